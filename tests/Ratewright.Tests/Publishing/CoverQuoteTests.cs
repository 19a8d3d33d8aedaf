using Grpc.Core;
using Ratewright.Tariff.V1;
using static Ratewright.Tests.CoverTariffs;
using static Ratewright.Tests.SampleTariffs;
using TariffMessage = Ratewright.Tariff.V1.Tariff;

namespace Ratewright.Tests;

/// <summary>Quotes from tariffs of format 3, against prices worked out by hand.</summary>
public sealed class CoverQuoteTests(SharedServer shared) : IClassFixture<SharedServer>
{
    private Clients Clients => shared.Server.Clients;

    [Fact]
    public async Task A_policy_pays_for_its_covers_and_for_the_fixed_expense_once()
    {
        string id = (await Clients.Store(ThreeCovers())).Id;

        var full = await Quote(Request(id, "Excess=low", "liability", "Own Damage"));
        var basic = await Quote(new QuoteRequest(Request(id, "", "liability")) { Exposure = 0.5, Brief = true });

        // (480 + 40) / 0.8 = 650, of which liability has a quarter.
        Assert.Equal(["liability", "own damage"], full.Covers.Select(cover => cover.Peril));
        Assert.Equal(["liability", "own damage"], full.Perils.Select(peril => peril.Peril));
        Expect.Close([162.5 * 1.33, 487.5 * 1.18], full.Covers.Select(cover => cover.Premium));
        Expect.Close([100, 300], full.Covers.Select(cover => cover.PurePremium));
        Expect.Close([791.375, 400], [full.Premium, full.PurePremium]);

        // Only own damage reads the excess, so this quote need not give one.
        Expect.Close([133, 50, 133], [basic.Premium, basic.PurePremium, Assert.Single(basic.Covers).Premium]);
    }

    [Fact]
    public async Task A_quote_with_no_cover_or_an_unknown_one_is_refused()
    {
        string id = (await Clients.Store(ThreeCovers())).Id;
        string flat = (await Clients.Store(Flat(100))).Id;

        await Fails(StatusCode.InvalidArgument, "has no cover;", Quote(Request(id, "Excess=low")));
        await Fails(StatusCode.InvalidArgument, "no cover 'theft'", Quote(Request(id, "Excess=low", "theft")));
        await Fails(StatusCode.InvalidArgument, "'Excess' has no value", Quote(Request(id, "", "own damage")));
        await Fails(StatusCode.InvalidArgument, "charges every peril", Quote(Request(flat, "", "all")));
    }

    [Fact]
    public async Task A_batch_gives_each_cover_its_price()
    {
        var request = Expect.Json<QuoteBatchRequest>(
            """
            {'policies': 4, 'columns': [{'column': 'Excess', 'levels': ['low', '', 'low', '']}],
             'cover_codes': [0, 1, 2, 0],
             'cover_choices': [{'covers': ['liability', 'own damage']}, {'covers': ['liability']}, {}]}
            """
        );
        request.TariffId = (await Clients.Store(ThreeCovers())).Id;
        var books = Clients.Get<BookService.BookServiceClient>();

        var batch = await books.QuoteBatchAsync(request);

        Expect.Close([791.375, 266, 0, 0], batch.Premiums);
        Assert.Equal(["liability", "own damage", "glass"], batch.Covers.Select(cover => cover.Peril));
        Expect.Close([216.125, 266, 0, 0], batch.Covers[0].Premiums);
        Expect.Close([300, 0, 0, 0], batch.Covers[1].PurePremiums);
        Assert.Equal([2, 3], batch.Refusals.SelectMany(refusal => refusal.Policies));

        request.CoverChoices.Clear();
        request.CoverCodes.Clear();
        await Fails(StatusCode.InvalidArgument, "cover_choices", books.QuoteBatchAsync(request).ResponseAsync);
    }

    [Fact]
    public async Task A_rate_book_gives_the_premium_and_its_model_the_pure_premium()
    {
        string id = (await Clients.Store(RateBook())).Id;

        var young = await Quote(Request(id, "Zone=City Age=25 Fuel=diesel"));
        var cheap = await Quote(Request(id, "Zone=Rural Age=26 Fuel=petrol"));
        var elsewhere = await Quote(Request(id, "Zone=Island Age=40 Fuel=petrol"));
        var electric = await Quote(Request(id, "Zone=Town Age=40 Fuel=electric"));

        Expect.Close([(310 * 1.45 * 1.9 + 35) * 1.1, 200 * 1.5 * 1.1 * 1.1], [young.Premium, young.PurePremium]);
        Expect.Close([260 * 1.1, 200 * 1.5 * 1.1], [cheap.Premium, cheap.PurePremium]);
        Expect.Close((310 * 1.2 + 35) * 1.1, elsewhere.Premium);
        Assert.Empty(elsewhere.Warnings);
        Expect.Close([345 * 1.1, 0], [electric.Premium, electric.PurePremium]);
        Assert.Contains("'electric'", electric.Warnings.Warned("no_pure_premium").Message);
    }

    [Fact]
    public async Task A_rate_book_refers_and_declines_its_marked_cells()
    {
        string id = (await Clients.Store(RateBook())).Id;

        var old = await Quote(Request(id, "Zone=Town Age=85 Fuel=petrol"));

        Expect.Close((310 * 1.25 + 35) * 1.1, old.Premium);
        Assert.Contains("needs a medical", old.Warnings.Warned("referred").Message);
        await Fails(
            StatusCode.InvalidArgument,
            "declines Zone = City × Age in [18, 21) (theft)",
            Quote(Request(id, "Zone=City Age=20"))
        );
        await Fails(StatusCode.InvalidArgument, "no rate for Age < 18", Quote(Request(id, "Zone=Town Age=17")));
        Assert.Empty((await Quote(Request(id, "Zone=City Age=21 Fuel=petrol"))).Warnings);
    }

    // The new premium is (100 + 30) / (1 - 0.1 - 0.12 - 0.13) = 200, and the scale 1.1.
    [Theory]
    [InlineData(false, false, null, 200)]
    [InlineData(false, false, 210.0, 220)]
    [InlineData(false, false, 100.0, 125)]
    [InlineData(false, false, 300.0, 270)]
    [InlineData(false, true, 300.0, 200)]
    [InlineData(true, false, null, 220)]
    [InlineData(true, true, 300.0, 220)]
    [InlineData(true, true, 100.0, 125)]
    public async Task Renewals_follow_the_scale_the_limits_and_the_ceiling(
        bool everyone,
        bool ceiling,
        double? current,
        double premium
    )
    {
        var tariff = Flat(100);
        tariff.FormatVersion = 3;
        tariff.Commercial = new()
        {
            FixedExpense = 30,
            Commission = 0.1,
            VariableExpense = 0.12,
            Profit = 0.13,
        };
        tariff.Limits = new()
        {
            MaxIncrease = 0.25,
            MaxDecrease = 0.1,
            Scale = 1.1,
            ScalesNewBusiness = everyone,
            NewBusinessCeiling = ceiling,
        };
        var request = Request((await Clients.Store(tariff)).Id, "");
        if (current is { } paid)
            request.CurrentPremium = paid;

        Expect.Close(premium, (await Quote(request)).Premium);
    }

    [Theory]
    [InlineData("{'covers': [{'peril': 'all', 'premium': ['Paid']}]}")]
    [InlineData("{'rate_book': {}}")]
    [InlineData("{'commercial': {'variable_expense': 0.1}}")]
    [InlineData("{'commercial': {'profit': 0.1}}")]
    [InlineData("{'limits': {'scale': 1, 'scales_new_business': true}}")]
    [InlineData("{'limits': {'scale': 1, 'new_business_ceiling': true}}")]
    [InlineData("{'limits': {'scale': 1, 'against_charged': true}}")]
    public async Task What_an_earlier_release_would_pass_over_needs_the_third_format(string fields)
    {
        var tariff = Flat(100);
        tariff.MergeFrom(Expect.Json<TariffMessage>(fields));

        await Fails(StatusCode.InvalidArgument, "must be 3", Clients.Store(new(tariff) { FormatVersion = 2 }));
        Assert.Equal(3, (await Clients.Store(new(tariff) { FormatVersion = 3 })).FormatVersion);
    }

    private Task<Quotation> Quote(QuoteRequest request) => Clients.Tariffs().QuoteAsync(request).ResponseAsync;
}
