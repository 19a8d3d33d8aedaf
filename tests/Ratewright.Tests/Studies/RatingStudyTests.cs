using MathNet.Numerics.Distributions;
using Ratewright.BonusMalus.V1;
using Ratewright.Numerics;
using Ratewright.Reporting;
using Ratewright.Studies.V1;
using Ratewright.StudyFiles;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Experience rating, credibility and scale design, from study files.</summary>
public sealed class RatingStudyTests : IAsyncLifetime
{
    private const string Drivers = """
        bonus_malus:
          frequency: 0.15
          shape: 1.2
          base_premium: 500
          hunger: {interest: 0.05, severity: {lognormal: {mu: 7, sigma: 1.1}}}

        """;

    private readonly Scratch _scratch = new();
    private Server _server = null!;

    public async ValueTask InitializeAsync() => _server = await Server.Start();

    public async ValueTask DisposeAsync()
    {
        await _server.DisposeAsync();
        _scratch.Dispose();
    }

    [Fact]
    public async Task A_design_in_steps_is_the_design_of_one_call_and_its_winner_can_be_pasted()
    {
        var study = await Finish(Drivers + "  design: {classes: [3, 5], up: [1, 2], max_ratio: 3, lapse_rate: 0.1}");
        var result = await _server.Clients.Result(study.Id);
        var design = result.BonusMalus.Design;
        var request = Json<DesignScaleRequest>(
            """
            {'design': {'classes': [3, 5], 'up': [1, 2], 'max_ratio': 3, 'lapse_rate': 0.1},
             'population': {'frequency': 0.15, 'shape': 1.2, 'base_premium': 500},
             'hunger': {'interest': 0.05, 'severity': {'lognormal': {'mu': 7, 'sigma': 1.1}}}}
            """
        );
        var client = _server.Clients.Get<BonusMalusService.BonusMalusServiceClient>();
        Assert.Equal(
            await client.DesignScaleAsync(request, cancellationToken: TestContext.Current.CancellationToken),
            design
        );
        Assert.Equal(
            4,
            study.Steps.Count(step => step.Name.StartsWith("bonus-malus/design/", StringComparison.Ordinal))
        );

        string report = Report.Render(result, new RunRecord(study, [], null));
        Assert.Contains("Error against unreported accidents", report);
        string entry = report[report.IndexOf($"- name: {design.Best.Name}", StringComparison.Ordinal)..]
            .Split("</pre>")[0];
        var pasted = (await Run(Drivers + "  systems:\n    " + entry.Replace("\n", "\n    "))).BonusMalus.Systems[0];
        Close(design.Best.Levels, pasted.Classes.Select(scaleClass => scaleClass.Level), 1e-4);
        Assert.Equal(1, pasted.Driver.Path[0].Shares[design.Best.EntryClass - 1]);
    }

    [Fact]
    public async Task Months_are_rated_as_the_years_that_they_make_up()
    {
        const string Study = """
            portfolio: {policies: {file: FILE, id: id, period: period, exposure: years, claim_count: claims}}
            experience: {credibility: {parent: region, group: district}}
            """;
        var months = Months().ToArray();
        var years = months
            .GroupBy(month => (month.Id, Year: month.Period / 100))
            .Select(year => new Row(year.Key.Id, year.Key.Year, 1, year.Sum(month => month.Claims)));
        var byMonth = (await Run(Study.Replace("FILE", Table("months.csv", months)))).Experience;
        var byYear = (await Run(Study.Replace("FILE", Table("years.csv", years)))).Experience;

        static IEnumerable<double> Figures(ExperienceResult result) =>
            [
                result.Panel.BackTestPeriod,
                .. result.Scales.Tables[0].Cells.Select(cell => cell.Frequency),
                .. result.Panel.AfterTwoYears.Select(row => row.Observed),
                .. result.Panel.BackTest.OrderBy(test => test.Rule).Select(test => test.Deviance),
            ];
        Close(Figures(byYear), Figures(byMonth), 1e-5);
        Assert.Equal((3, 12), (byYear.Credibility.Parents.Count, byYear.Credibility.Groups.Count));
    }

    [Fact]
    public async Task Counts_that_only_say_whether_a_policy_claimed_give_no_finding_on_experience()
    {
        var rows = Enumerable.Range(0, 3_000).Select(id => new Row(id, 2023, 1, id % 5 == 0 ? 1 : 0));
        string study = $$$"""
            portfolio: {policies: {file: {{{Table("flags.csv", rows)}}}, exposure: years, claim_count: claims}}
            frequency: {}
            experience: {}
            """;
        var result = await Run(study);
        Assert.Contains(result.Warnings, entry => entry.Warning.Code == "heterogeneity_unknown");
        Assert.DoesNotContain(result.Warnings, entry => entry.Warning.Code == "no_heterogeneity");
        Assert.DoesNotContain(Findings.Of(result), finding =>
            finding.Contains("claim-free year") || finding.Contains("best fitted")
        );
    }

    [Fact]
    public async Task A_finding_says_when_even_the_best_law_fails_its_test()
    {
        var result = await Run(
            "frequency: {tables: [{name: good, counts: [1316, 323, 81, 18, 4, 2]}, {name: odd, counts: [900, 100, 300, "
                + "20, 90, 10]}]}"
        );
        Assert.Equal(
            [false, true],
            Findings.Of(result).Select(finding => finding.Contains("fails the chi-square test"))
        );
    }

    [Fact]
    public async Task Hunger_and_design_see_the_projected_claims()
    {
        async Task<BonusMalusResult> Under(double size, string projection)
        {
            var random = new Random(4);
            string Line(int id) =>
                id % 8 == 0 ? $"{id},2023,1,{size * LogNormal.Sample(random, 7, 1)}" : $"{id},2023,0,0";
            _scratch.Write(
                "costs.csv",
                string.Join('\n', Enumerable.Range(0, 2_000).Select(Line).Prepend("id,year,claims,cost"))
            );
            string study = $$$"""
                portfolio: {policies: {file: costs.csv, id: id, period: year, claim_count: claims, claim_amount: cost}}
                {{{projection}}}
                bonus_malus:
                  systems: [{levels: [0.7, 1, 1.4], entry_class: 2, up: [1]}]
                  shape: 1.5
                  hunger: {interest: 0.05}
                  design: {classes: [3], up: [1]}
                """;
            return (await Run(study)).BonusMalus;
        }

        static IEnumerable<double> Figures(BonusMalusResult result) =>
            [
                result.Design.BasePremium,
                result.Hunger[0].Summary.OwnCost,
                .. result.Hunger[0].States.Select(state => state.Retention),
            ];
        Close(
            Figures(await Under(1.21, "")),
            Figures(await Under(1, "projection: {to: 2025, severity_trend: 0.1}")),
            1e-6
        );
    }

    /// <summary>Synthetic: 600 drivers over three years.</summary>
    private static IEnumerable<Row> Months()
    {
        var random = new Random(9);
        for (int id = 0; id < 600; id++)
        {
            double frequency = 0.3 * Gamma.Sample(random, 1.5, 1.5);
            for (int month = 0; month < 36; month++)
                yield return new Row(
                    id,
                    202_101 + month / 12 * 100 + month % 12,
                    1 / 12.0,
                    Poisson.Sample(random, frequency / 12)
                );
        }
    }

    private string Table(string name, IEnumerable<Row> rows)
    {
        var lines = rows.Select(row => $"{row.Id},{row.Period},{row.Years},{row.Claims},R{row.Id % 3},D{row.Id % 12}");
        _scratch.Write(name, string.Join('\n', lines.Prepend("id,period,years,claims,region,district")));
        return name;
    }

    private async Task<Study> Finish(string text)
    {
        var file = StudyFile.Load(_scratch.Write("study.yaml", text), new Limits());
        var runner = new StudyRunner(
            _server.Clients.Portfolios,
            _server.Clients.Studies,
            TestContext.Current.CancellationToken
        );
        var submission = await runner.SubmitAsync(file, new Limits());
        var study = await runner.WatchAsync(submission.Study.Id, _ => { });
        study.Spec = file.Spec;
        return study;
    }

    private async Task<StudyResult> Run(string text)
    {
        var result = await _server.Clients.Result((await Finish(text)).Id);
        Assert.Empty(result.Failures);
        return result;
    }

    private sealed record Row(int Id, int Period, double Years, int Claims);
}
