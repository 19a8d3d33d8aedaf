using MathNet.Numerics.Distributions;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Three zones whose technical premiums are 100, 200 and 400, under a book that charges each 150.</summary>
public sealed class SelectionTests(ReviewServer server) : IClassFixture<ReviewServer>
{
    private const string Policies =
        "years,claims,cost,zone,age,card|50,5,5000,A,20,yes|50,5,5000,A,40,no|60,6,12000,B,40,no|40,4,16000,C,40,no";

    private const string Book = "factor,level,relativity|(base),,150|zone,A,1|zone,B,1|zone,C,1";
    private const double Total = 38_000;

    [Fact]
    public async Task A_move_goes_part_of_the_way_for_the_book_or_for_one_table()
    {
        var study = await Select("'move': 0.5");
        Close([1, Math.Sqrt(2), 2], Selected(study), 1e-7);
        Close(Total / (100 + 60 * Math.Sqrt(2) + 80), study.RateBook.BaseRates[0].Selected, 1e-7);
        Close([150, 100], [study.RateBook.BaseRates[0].Current, study.RateBook.BaseRates[0].Indicated], 1e-7);

        // A table's own move comes first, wherever it is listed.
        study = await Select(
            "'move': 0.5, 'selections': [{'factor': 'zone', 'level': 'B', 'relativity': 3}, {'factor': "
                + "'zone', 'move': 0}]"
        );
        Assert.Equal([1, 3, 1], Selected(study));
    }

    [Fact]
    public async Task A_selection_moves_premium_from_its_cell_to_all_others_and_refits_none()
    {
        var study = await Select(
            "'selections': [{'factor': 'Zone', 'level': 'c', 'relativity': 3, 'reason': 'competition'}]"
        );
        double rate = Total / (100 + 120 + 120);
        Close([1, 2, 3], Selected(study), 1e-7);
        Close(3 * rate, await server.Premium(study, "zone=C"), 1e-7);
        Assert.Equal("competition", study.Cells("zone").Last().Reason);

        var cost = study.RateBook.Choices[^1];
        double moved = 16_000 - 120 * rate;
        Close(40, cost.Exposure, 1e-6);
        Close(-4_000, cost.PremiumEffect, 1e-6);
        Close(rate / 100 - 1, cost.BaseChange, 1e-6);
        Close(moved, cost.PremiumMoved, 1e-6);
        Close([3 * rate / 400 - 1, rate / 100 - 1], [cost.CellsOverTechnical, cost.OthersOverTechnical], 1e-6);
        Close([0.8, 0.2, moved, moved], [cost.ShareAbove, cost.ShareBelow, cost.PremiumAbove, cost.PremiumBelow], 1e-6);
    }

    [Theory]
    [InlineData("'min': 1.2, 'max': 3", 1.2, 2, 3)]
    [InlineData("'max_step': 0.5", 1, 1.5, 2.25)]
    public async Task Limits_hold_a_tables_range_or_steps(string limits, double a, double b, double c) =>
        Close([a, b, c], Selected(await Select($"'selections': [{{'factor': 'zone', {limits}}}]")), 1e-7);

    [Fact]
    public async Task A_new_table_is_paid_for_by_the_base_rate_unless_nobody_has_its_discount_yet()
    {
        const string Table = "'table': [{'level': 'yes', 'relativity': 0.8}, {'level': 'no', 'relativity': 1}]";
        var study = await Select($"'selections': [{{'factor': 'card', {Table}}}]");
        Close(0.8 * 100 * Total / (Total - 1_000), await server.Premium(study, "zone=A card=yes"), 1e-7);

        study = await Select($"'selections': [{{'factor': 'box', 'assume': 'no', {Table}}}]");
        Close(80, await server.Premium(study, "zone=A box=yes"), 1e-7);
        Assert.Equal("no", Assert.Single(study.Tariff.Review.Levels, level => level.Factor == "box").Level);
    }

    [Fact]
    public async Task Deductible_credits_become_a_table_against_the_base_deductible()
    {
        const string Settings =
            "'rate_book': {'selections': [{'factor': 'excess', 'level': '100', 'assume': '100', "
            + "'deductible_credits': true}]}";
        const string Sizes =
            "'claim_sizes': {'distribution': 'SIZE_DISTRIBUTION_LOGNORMAL', 'deductibles': [100, 500]}";
        double[] logs = [.. Enumerable.Range(0, 200).Select(claim => 7 + Normal.InvCDF(0, 1, (claim + 0.5) / 200))];
        string policies = "years,claims,cost|" + string.Join('|', logs.Select(log => $"1,1,{Math.Exp(log)}"));
        var study = await server.RunBook($"{{'tariff': {{}}, {Sizes}, {Settings}}}", book: null, policies);

        // The lognormal's mean excess over d, as a share of its mean.
        double sigma = Math.Sqrt(logs.Average(log => (log - 7) * (log - 7)));
        double Above(double z) => 1 - Normal.CDF(0, 1, z);
        double Paid(double d) =>
            Above((Math.Log(d) - 7) / sigma - sigma)
            - d * Above((Math.Log(d) - 7) / sigma) / Math.Exp(7 + sigma * sigma / 2);
        Close([1 / Paid(100), 1, Paid(500) / Paid(100)], study.Cells("excess").Select(cell => cell.Selected), 1e-6);
        Close(logs.Average(Math.Exp), await server.Premium(study, "excess=100"));
        Assert.Contains("claim_sizes", await server.BookFault($"{{'tariff': {{}}, {Settings}}}", null, policies));
    }

    [Fact]
    public async Task A_pairs_cell_can_be_set_where_the_book_has_no_such_table()
    {
        const string First = "{'factor': 'zone', 'level': 'A', 'factor2': 'age', 'level2': '< 25', 'relativity': 2}";
        const string Second = "{'factor': 'age', 'level': '30+', 'factor2': 'zone', 'level2': 'C', 'relativity': 0.5}";
        var study = await Select($"'selections': [{First}, {Second}]");
        double rate = 100 * Total / (Total + 5_000 - 8_000);
        Close(2 * rate, await server.Premium(study, "zone=A age=24"), 1e-7);
        Close(rate, await server.Premium(study, "zone=A age=25"), 1e-7);
        Close(2 * rate, await server.Premium(study, "zone=C age=30"), 1e-7);
    }

    [Fact]
    public async Task Declined_policies_leave_the_totals_and_referred_ones_stay()
    {
        const string Marks =
            "{'factor': 'zone', 'level': 'C', 'decline': true}, {'factor': 'age', 'level': '< 21', 'refer': true}, "
            + "{'factor': 'card', 'level': 'yse', 'refer': true}";
        var study = await Select($"'move': 0, 'selections': [{Marks}]");
        var quote = await server.Quote(study, "zone=A age=20 card=no");
        Close(22_000.0 / 160, quote.Premium, 1e-7);
        quote.Warnings.Warned("referred");
        await ReviewServer.Refused("declines zone = C", () => server.Quote(study, "zone=C age=40 card=no"));
        Close(3, study.Tariff.Review.Rows, 1e-7);
        Close(24_000, study.Tariff.Review.CurrentPremium, 1e-7);
        Close(22_000, study.Tariff.Review.NewPremium, 1e-7);
        Assert.Contains("'yse'", study.Warned("marked_level_unseen").Message);
    }

    [Fact]
    public async Task Halves_round_up_and_the_base_rate_is_solved_on_the_rounded_relativities()
    {
        var study = await Select(
            "'selections': [{'factor': 'zone', 'level': 'B', 'relativity': 1.005}], 'round': {'relativities': 0.01, "
                + "'base': 0.5}"
        );
        Assert.Equal([1, 1.01, 4], Selected(study));

        // 38,000 / 320.6 is 118.53.
        Assert.Equal(118.5, study.RateBook.BaseRates[0].Selected);
        Close(118.5 * 320.6 - Total, study.RateBook.Choices[^1].PremiumEffect, 1e-4);
    }

    [Theory]
    [InlineData(0.1, (33_000.0 - 100 * 120 - 100 * 10) / (60 * 190 + 40 * 390))]
    [InlineData(-0.15, (25_500.0 - 160 * 120 - 40 * 10) / (40 * 390))]
    public async Task A_chosen_change_is_met_with_the_fee_and_the_minimum(double change, double scale)
    {
        // Less the fee, the technical premiums are 90, 190 and 390. Zone A is at the minimum and, under the cut, B too.
        const string WithMinimum =
            "factor,level,relativity|(base),,140|(fee),,10|(minimum),,120|zone,A,1|zone,B,1|zone,C,1";
        var study = await server.RunBook(Spec($"'change': {change}"), WithMinimum, Policies);
        Close(90 * scale, study.RateBook.BaseRates[0].Selected, 1e-7);

        var review = study.Tariff.Review;
        Close(change, study.RateBook.Change);
        Close(change, review.Change);
        Close(change, review.Causes.Sum(cause => cause.Effect));
        Close(Total / 30_000 - 1, review.IndicatedChange, 1e-7);
    }

    [Theory]
    [InlineData("", "", 25, 130)]
    [InlineData("|(fee),,0|(minimum),,50", "", 0, 50)]
    [InlineData("|(fee),,0|(minimum),,50", "'fee': 40, 'minimum': 0", 40, 0)]
    public async Task The_fee_and_the_minimum_are_those_chosen_or_the_books_or_the_loadings(
        string rows,
        string chosen,
        double fee,
        double minimum
    )
    {
        const string Loadings = "'loadings': {'fixed_expense': 20, 'commission': 0.2, 'minimum_premium': 130}";
        var study = await server.RunBook(
            Spec(chosen).Replace("'folds': 0", $"'folds': 0, {Loadings}"),
            Book + rows,
            Policies
        );
        Assert.Equal((fee, minimum), (study.RateBook.Fee, study.RateBook.Minimum));
        Close([30_000, 420 / 0.8], [study.Tariff.Review.CurrentPremium, await server.Premium(study, "zone=C")], 1e-7);
        if (minimum == 50)
            study.Warned("book_keeps_its_minimum");
    }

    [Fact]
    public async Task The_models_own_tables_are_indicated_again_beside_another_fee() =>
        Close([1, 3, 7], Selected(await server.RunBook(Spec("'fee': 50"), book: null, Policies)), 1e-7);

    [Fact]
    public async Task Without_a_model_the_base_rate_stays_unless_a_change_is_chosen()
    {
        const string Selection = "'selections': [{'factor': 'zone', 'level': 'C', 'relativity': 2}]";
        var study = await server.RunBook($"{{'rate_book': {{{Selection}}}}}", Book);
        Close(300, await server.Premium(study, "zone=C"));
        study = await server.RunBook($"{{'rate_book': {{{Selection}, 'change': 0.2}}}}", Book, Policies);
        Close(2 * 36_000.0 / 240, await server.Premium(study, "zone=C"));
    }

    [Fact]
    public async Task A_preview_gives_the_studys_own_book_and_review_and_stores_nothing()
    {
        var study = await Select("'move': 0.5");
        var request = new BuildRateBookRequest
        {
            PortfolioId = await server.Upload(Policies),
            Model = study.Tariff.Technical,
            Settings = new() { Current = BookStudies.Typed(Book), Move = 0.25 },
            Preview = true,
        };
        Assert.NotEqual(study.RateBook, (await server.Tariffs.BuildRateBookAsync(request)).Selection);

        request.Settings.Move = 0.5;
        var preview = await server.Tariffs.BuildRateBookAsync(request);
        Assert.Equal(study.RateBook, preview.Selection);
        Assert.Equal(study.Tariff.Review, preview.Review);
        Assert.Equal("", preview.Tariff.Id);
    }

    [Theory]
    [InlineData("'move': 50", "rate_book.move: must be from 0")]
    [InlineData("'change': 5", "rate_book.change: must be a share")]
    [InlineData(
        "'selections': [{'factor': 'zon', 'max': 2}]",
        "selections[0].factor: the rate book has no table 'zon'; it has zone"
    )]
    [InlineData(
        "'selections': [{'factor': 'zone', 'level': 'D', 'relativity': 2}]",
        "has no level 'D'; it has A; B; C"
    )]
    [InlineData(
        "'selections': [{'factor': 'zone', 'level': 'A', 'relativity': 2, 'refer': true}]",
        "takes exactly one of"
    )]
    [InlineData(
        "'selections': [{'factor': 'zone', 'level': 'A', 'peril': 'glass', 'relativity': 2}]",
        "no peril 'glass'"
    )]
    [InlineData(
        "'selections': [{'factor': 'card', 'table': [{'level': 'yes', 'relativity': 0.8}]}]",
        "whose card is 'no'"
    )]
    [InlineData(
        "'selections': [{'factor': 'zone', 'table': [{'level': 'A', 'relativity': 0.8}]}]",
        "has a table 'zone' already"
    )]
    [InlineData("'selections': [{'factor': 'age', 'level': '18+', 'decline': true}]", "leaves no policy")]
    [InlineData(
        "'selections': [{'factor': 'zone', 'level': 'A', 'relativity': 0.04}], 'round': {'relativities': 0.1}",
        "zone A, 0.04, to 0"
    )]
    public async Task A_choice_that_cannot_be_made_is_refused_by_name(string settings, string words) =>
        Assert.Contains(words, await server.BookFault(Spec(settings), Book, Policies));

    [Fact]
    public Task A_book_may_not_rate_a_protected_column() =>
        ReviewServer.Refused("'zone' is protected", () =>
            server.RunBook("{'protected': [{'column': 'zone'}], 'tariff': {}}", Book, Policies)
        );

    private static string Spec(string settings) =>
        $"{{'factors': [{{'column': 'zone'}}], 'tariff': {{'folds': 0}}, 'rate_book': {{{settings}}}}}";

    private static IEnumerable<double> Selected(StudyResult study) => study.Cells("zone").Select(cell => cell.Selected);

    private Task<StudyResult> Select(string settings) => server.RunBook(Spec(settings), Book, Policies);
}
