using static Ratewright.Tests.CoverTariffs;
using TariffMessage = Ratewright.Tariff.V1.Tariff;

namespace Ratewright.Tests;

/// <summary>Files of policies under tariffs with covers, and under rate books.</summary>
public sealed class CoverFileTests(SharedServer shared) : IClassFixture<SharedServer>, IDisposable
{
    private const string Listed = """
        Excess,Years,covers
        low,0.5,Own damage; liability
        ,1,liability
        high,1,own damage glass
        low,1,
        low,1,liability+theft
        """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData]
    [InlineData("--explain")]
    public async Task A_file_that_lists_its_covers_gets_the_price_of_each_and_the_total(params string[] options)
    {
        var ran = Run([
            "quote",
            await Stored(ThreeCovers()),
            _scratch.Write("listed.csv", Listed),
            "--exposure",
            "Years",
            .. options,
        ]);

        // The third has (288 + 24 + 40) / 0.8 = 440 before tax, shared as 288 to 24.
        var prices = new PriceTable(ran.Output);
        prices.Has("premium", 791.375 / 2, 266, 440 * 1.18, null, null);
        prices.Has("premium_liability", 216.125 / 2, 266, null, null, null);
        prices.Has("premium_glass", null, null, 440 * 1.18 * 24 / 312, null, null);
        prices.Has("pure_premium_own damage", 150, null, 240, null, null);
        Assert.Contains("has no cover;", prices["refusal"][3]);
        Assert.Contains("no cover 'theft'", prices["refusal"][4]);
    }

    [Fact]
    public async Task A_file_that_does_not_say_who_holds_what_is_refused()
    {
        var ran = Run("quote", await Stored(ThreeCovers()), _scratch.Write("bare.csv", "Excess,Formula\nlow,Full"));

        Assert.Contains("the study's 'Front' and 'Side', or a column 'covers'", ran.Error);
        Assert.Empty(ran.Output);
    }

    [Fact]
    public async Task Two_tariffs_are_compared_cover_by_cover()
    {
        var next = ThreeCovers();
        next.Loadings[2].Steps[1].Rate = 0.298;
        next.Covers[0].Where[0].Levels.Add("Plus");

        string[] tariffs = [await Stored(ThreeCovers()), await Stored(next)];
        var ran = Run([
                "tariff",
                "diff",
                .. tariffs,
                _scratch.Write("listed.csv", Listed),
                "--out",
                _scratch["changes.csv"],
            ])
            .Succeeded();

        Assert.Contains("is Full, and is held by policies whose Formula is Full or Plus.", ran.Output);
        Assert.Matches(@"of which glass +1 .* \+10\.00%", ran.Output);
        Assert.Matches(@"of which liability +2 .* 0\.00%", ran.Output);
        new PriceTable(File.ReadAllText(_scratch["changes.csv"])).Has(
            "new_annual_premium_glass",
            null,
            null,
            440 * 1.298 * 24 / 312,
            null,
            null
        );
    }

    [Fact]
    public async Task Publishing_a_tariff_with_covers_tells_callers_to_name_them()
    {
        var clients = shared.Server.Clients;
        await clients.Publish("bundle", await Stored(SampleTariffs.Flat(100)));

        var published = await clients.Publish("bundle", await Stored(ThreeCovers()));

        Assert.Contains(published.Warnings, warning => warning.Message.Contains("among liability, own damage, glass"));
    }

    [Fact]
    public async Task A_rate_book_prices_a_file_with_or_without_the_factors_of_its_model()
    {
        string id = await Stored(RateBook());

        var whole = new PriceTable(
            Run(
                "quote",
                id,
                _scratch.Write("whole.csv", "Zone,Age,Fuel\nTown,40,diesel\nTown,90,gas\nCity,19,diesel")
            ).Output
        );
        var bare = new PriceTable(Run("quote", id, _scratch.Write("bare.csv", "Zone,Age\nTown,40")).Output);

        whole.Has("premium", 379.5, 464.75, null);
        whole.Has("pure_premium", 242, null, null);
        Assert.Equal("referred no_pure_premium", whole["warnings"][1]);
        Assert.Contains("declines", whole["refusal"][2]);
        bare.Has("premium", 379.5);
        Assert.Equal([""], bare["pure_premium"]);
    }

    private async Task<string> Stored(TariffMessage tariff) => (await shared.Server.Clients.Store(tariff)).Id;

    private Ran Run(params string[] arguments) => Repo.Cli([.. arguments, "--server", shared.Server.Grpc]);
}
