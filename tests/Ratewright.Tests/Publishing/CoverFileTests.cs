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
        string id = await Stored(ThreeCovers());
        var ran = Run(["quote", id, _scratch.Write("listed.csv", Listed), "--exposure", "Years", .. options]);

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
    public void A_study_with_covers_and_a_rate_book_gives_one_price_by_quote_and_SQL_and_exports_its_rules()
    {
        _scratch.Write(
            "cells.csv",
            "Formula,Age,Years,NL,CL,ND,CD\nFull,40,1000,100,100000,150,300000\nBasic,40,3000,300,300000,0,0"
        );
        _scratch.Write(
            "current.csv",
            "peril,factor,level,relativity\nliability,(base),,90\ndamage,(base),,280\n,(fee),,50\n"
                + ",Age,18-79,1\n,Age,80+,1"
        );
        const string Study = """
            portfolio:
              policies:
                file: cells.csv
                rows: cells
                exposure: Years
                perils:
                  - {name: liability, claim_count: NL, claim_amount: CL}
                  - {name: damage, claim_count: ND, claim_amount: CD}
                covers: [{peril: damage, where: [{column: Formula, levels: [Full]}]}]
            tariff: {loadings: {expenses: 0.2, fixed_expense: 40, commission: 0.2}}
            rate_book:
              current: {file: current.csv}
              selections: [{peril: damage, factor: Age, level: 80+, decline: true, reason: No experience}]
            """;
        _scratch.RunStudy(Study).Succeeded();
        string policies = _scratch.Write("policies.csv", "Formula,Age\nFull,40\nBasic,40\nFull,80");

        var quoted = new PriceTable(Repo.Cli("quote", _scratch["out"], policies).Output);
        string query = _scratch.Write(
            "tariff.sql",
            $"{Repo.Cli("tariff", "export", _scratch["out"]).Succeeded().Output};"
        );
        string[] shell =
        [
            Repo.Tool("sqlite3"),
            "-csv",
            "-header",
            ":memory:",
            $".import {policies} policies",
            $".read {query}",
        ];
        var selected = new PriceTable(Repo.Run(shell).Succeeded().Output);

        // (1.2 × 400 + 40) / 0.8, of which damage has three quarters; and (1.2 × 100 + 40) / 0.8.
        quoted.Has("premium", 650, 200, null);
        quoted.Has("premium_damage", 487.5, null, null);
        selected.Has("annual_premium", 650, 200, null);
        selected.Has("annual_premium_damage", 487.5, null, null);
        Assert.Contains(
            "damage,policies whose Formula is Full,",
            File.ReadLines(_scratch["out/tables/tariff-covers.csv"])
        );
        Assert.Contains(
            "decline,Age >= 80,damage,No experience",
            File.ReadLines(_scratch["out/tables/tariff-rules.csv"])
        );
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
        string listed = _scratch.Write("listed.csv", Listed);
        var ran = Run(["tariff", "diff", .. tariffs, listed, "--out", _scratch["changes.csv"]]).Succeeded();

        Assert.Contains("is Full, and is held by policies whose Formula is Full or Plus.", ran.Output);
        Assert.Matches(@"of which glass +1 .* \+10\.00%", ran.Output);
        Assert.Matches(@"of which liability +2 .* 0\.00%", ran.Output);
        var changes = new PriceTable(File.ReadAllText(_scratch["changes.csv"]));
        changes.Has("new_annual_premium_glass", null, null, 440 * 1.298 * 24 / 312, null, null);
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
