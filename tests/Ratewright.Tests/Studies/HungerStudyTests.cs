using Ratewright.Studies.V1;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>The steps of one study speak of the same drivers.</summary>
public class HungerStudyTests
{
    private const string Corrected = """
        'bonus_malus': {
          'systems': [{'levels': [0.7, 0.85, 1, 1.2], 'entry_class': 3, 'up': [1]},
                      {'levels': [0.8, 1], 'entry_class': 2, 'up': [1]}],
          'hunger': {'interest': 0.05, 'correction': 'CORRECTION_LOGNORMAL'}, 'sweep': {'interests': [0.05]},
          'questions': [{'state': '1', 'amount': 300}], 'design': {'classes': [3], 'up': [1]}}
        """;

    private static readonly string Book = Books.Synthetic(6_000);

    [Theory]
    [InlineData("")]
    [InlineData("'factors': [{'column': 'zone'}], 'tariff': {}, ")]
    public async Task After_a_correction_every_step_has_one_base_premium_frequency_and_shape(string tariff)
    {
        await using var server = await Server.Start();
        var study = await server.Clients.Run($"{{{tariff}{Corrected}}}", Book);
        Assert.Empty(study.Failures);
        var result = study.BonusMalus;
        var truth = result.Hunger[0].Correction;
        if (tariff.Length > 0)
            study.Warned("correction_for_mean_class");

        foreach (var (system, analysis) in result.Systems.Index())
        {
            var table = result.Hunger[system].Summary;
            Assert.Equal((analysis.BasePremium, truth.Frequency), (table.BasePremium, table.Frequency));
            Assert.Equal(table, result.Sweeps[system].Points.Single());
            Assert.Equal(table, result.Comparison.Systems[system].Hunger);
        }

        Close(result.Hunger[0].States[0].Retention, result.Advice[0].Threshold, 1e-6);
        Assert.Equal(result.Systems[0].Shape, truth.ReportedShape);
        Assert.NotEqual(truth.ReportedShape, truth.Shape);
        Assert.Equal((truth.Frequency, truth.Shape), (result.Design.Frequency, result.Design.Shape));
    }

    [Fact]
    public async Task Nil_claims_do_not_move_hunger_or_its_correction()
    {
        // Every third row without a claim gets one that cost nothing.
        static string WithNilClaim(string line, int row) =>
            row % 3 == 0 ? line.Replace(",0,0.00,", ",1,0.00,", StringComparison.Ordinal) : line;
        await using var server = await Server.Start();
        var plain = await server.Clients.Run($"{{{Corrected}}}", Book);
        var padded = await server.Clients.Run(
            $"{{{Corrected}}}",
            string.Join('\n', Book.Split('\n').Select(WithNilClaim))
        );

        static double[] Figures(StudyResult result) =>
            [
                result.BonusMalus.Hunger[0].Correction.Frequency,
                result.BonusMalus.Hunger[0].Correction.Shape,
                result.BonusMalus.Systems[0].BasePremium,
                result.BonusMalus.Hunger[1].Summary.NetLoss,
            ];
        padded.Warned("hunger_without_nil_claims");
        Close(Figures(plain), Figures(padded));
    }

    [Fact]
    public async Task Experience_rating_alone_is_told_that_an_offset_flattens_its_scale()
    {
        const string Tariff = "'tariff': {'coefficient': {'column': 'crm', 'base': 100, 'offset': true}}";
        await using var server = await Server.Start();
        var estimated = await server.Clients.Run($"{{{Tariff}, 'experience': {{}}}}", Book);
        Assert.Contains("experience.mixing", estimated.Warned("shape_after_coefficient").Message);

        var given = await server.Clients.Run($"{{{Tariff}, 'experience': {{'mixing': {{'shape': 2}}}}}}", Book);
        Assert.DoesNotContain(given.Warnings, raised => raised.Warning.Code == "shape_after_coefficient");
    }

    [Fact]
    public void Experience_rating_and_the_bonus_malus_both_take_the_projected_frequency()
    {
        using var scratch = new Scratch();
        scratch.Write(
            "book.csv",
            "years,claims,cost,year\n"
                + string.Concat(Enumerable.Repeat("1,0,0,2023\n1,0,0,2023\n1,0,0,2023\n1,2,500,2023\n", 50))
        );
        string study = """
            portfolio:
              policies: {file: book.csv, exposure: years, claim_count: claims, claim_amount: cost, period: year}
            projection: {to: 2025, frequency_trend: 0.1}
            experience: {}
            bonus_malus: {systems: [{builtin: belgium-1971}]}
            """;
        var result = scratch.ResultOf(study);
        double projected = 0.5 * 1.1 * 1.1;
        Close([projected, projected], [result.Experience.Scales.Frequency, result.BonusMalus.Systems[0].Frequency]);
    }

    [Fact]
    public async Task A_sweep_fans_out_and_a_correction_serves_every_system()
    {
        await using var server = await Server.Start();
        string id = await server.Clients.Submit(
            """
            {'bonus_malus': {'systems': [{'builtin': 'belgium-1971'}, {'builtin': 'france'}],
             'hunger': {'interest': 0.05, 'correction': 'CORRECTION_LOGNORMAL'}, 'base_premium': 50,
             'sweep': {'interests': [0.03, 0.05], 'base_premiums': [100, 200]}}}
            """,
            (await server.Clients.Upload(Books.Synthetic(3_000))).Id
        );
        Assert.Empty((await server.Clients.Result(id)).Failures);
        var result = (await server.Clients.Result(id)).BonusMalus;
        Assert.Equal(8, (await server.Clients.Study(id)).Steps.Count(step => step.Name.Contains("/sweep/")));
        Assert.All(result.Sweeps, sweep =>
            Assert.Equal(
                [(0.03, 100), (0.03, 200), (0.05, 100), (0.05, 200)],
                sweep.Points.Select(point => (point.Interest, point.BasePremium))
            )
        );
        Assert.True(result.Hunger[0].Correction.Frequency > result.Hunger[0].Correction.ReportedFrequency);
        Close(
            result.Hunger.Select(hunger => hunger.Summary.NetLoss),
            result.Comparison.Systems.Select(system => system.Hunger.NetLoss),
            1e-6
        );
    }
}
