using Ratewright.Studies.V1;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Reviews and monitoring use the selected book. Zone B costs three times what A does, and C twice.</summary>
public sealed class BookReviewTests(ReviewServer server) : IClassFixture<ReviewServer>
{
    private const string Book = "factor,level,relativity|(base),,200|(fee),,10|zone,A,1|zone,B,1|zone,C,1";
    private const string DeclineC = "'selections': [{'factor': 'zone', 'level': 'C', 'decline': true}]";

    private static readonly string Policies = StudyBench.Table("years,claims,cost,zone,sex", 3_000, Policy);

    [Fact]
    public async Task The_double_lift_is_that_of_the_selected_book()
    {
        var following = (await Run("")).Tariff.Review.DoubleLift;
        Assert.True(following.NewError < following.CurrentError / 4);

        var contrary = await Run("'selections': [{'factor': 'zone', 'level': 'B', 'relativity': 0.3}]");
        contrary.Warned("current_premium_predicts_better");
    }

    [Fact]
    public async Task The_protected_columns_show_the_books_premiums_on_the_policies_that_it_takes()
    {
        var study = await Run($"'move': 0, {DeclineC}", "'protected': [{'column': 'sex'}],");
        var levels = study.Tariff.Protected.Columns[0].Levels;
        Close([200, 200], levels.Select(level => level.MeanPremium), 1e-7);
        Close([0.5, 1.5], levels.Select(level => level.LossRatio), 1e-7);
        Close(400_000, study.Tariff.Review.PurePremium, 1e-7);
    }

    [Fact]
    public async Task A_book_is_monitored_against_its_model_or_else_against_its_premiums()
    {
        var byModel = (await Monitor(await Run("'move': 0"))).Monitoring;
        Close([1, 1, 1], byModel.Levels.Select(level => level.CostRatio), 1e-7);

        var byPremium = await Monitor(await server.RunBook($"{{'rate_book': {{{DeclineC}}}}}", Book));
        byPremium.Warned("monitored_against_premium");
        Close(
            [100 / 210.0, 300 / 210.0],
            byPremium.Monitoring.Levels.Where(level => level.Exposure > 0).Select(level => level.CostRatio)
        );
        Assert.Equal(1000, byPremium.Monitoring.UnpricedRows);
        Assert.Equal("the rate book declines zone = C", byPremium.Monitoring.Unpriced[0].Reason);
    }

    private static string Policy(int row)
    {
        int zone = row % 3;
        int[] claimantsInTen = [1, 3, 2];
        int claims = row / 3 % 10 < claimantsInTen[zone] ? 1 : 0;
        return $"1,{claims},{1000 * claims},{"ABC"[zone]},{(zone == 0 ? "F" : "M")}";
    }

    private Task<StudyResult> Run(string settings, string sections = "") =>
        server.RunBook(
            $"{{{sections} 'factors': [{{'column': 'zone'}}], 'tariff': {{}}, 'rate_book': {{{settings}}}}}",
            Book,
            Policies
        );

    private Task<StudyResult> Monitor(StudyResult earlier) =>
        server.Run($"{{'monitoring': {{'tariff_id': '{earlier.Tariff.Loaded.Tariff.Id}'}}}}", Policies);
}
