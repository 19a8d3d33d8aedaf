using Ratewright.Numerics;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Treaties from the study file to the result, its tables and the report.</summary>
public sealed class TreatyStudyTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Monthly_claims_are_projected_once_and_priced_by_the_year_at_todays_exposure()
    {
        // One claim a month for two years. The second year has three times the exposure of the first.
        static double Cost(int month) => 1_000 + 100 * month;
        var months = Enumerable.Range(0, 24).ToArray();
        var rows = months.Select(month =>
            $"{2022 + month / 12}-{1 + month % 12:00},{(month < 12 ? 0.25 : 0.75)},1,{Cost(month)}"
        );
        _scratch.Write("policies.csv", string.Join('\n', rows.Prepend("month,years,claims,cost")));

        var result = _scratch.ResultOf(
            """
            portfolio:
              policies: {file: policies.csv, period: month, exposure: years, claim_count: claims, claim_amount: cost}
            projection: {to: 2025, severity_trend: 0.1, frequency_trend: 0.02}
            tariff: {}
            reinsurance:
              layers: [{attachment: 1500, limit: 2000}]
              losses: {severity: {pareto: {alpha: 2, minimum: 1000}}}
              inflation: {rate: 0.5}
              exposure_scaling: {}
              loading: {proportional: 0.2}
            """
        );

        static double YearsAhead(int month) => 3.5 - (month + 0.5) / 12;
        static double Size(int month) => Cost(month) * Math.Pow(1.1, YearsAhead(month));
        static double Count(int month) => Math.Pow(1.02, YearsAhead(month));
        double ceded = months.Sum(month => Count(month) * Math.Clamp(Size(month) - 1_500, 0, 2_000));
        double gross = months.Sum(month => Count(month) * Size(month));
        var tower = result.Reinsurance.Tower;
        Assert.Equal([(2022, 3), (2023, 1)], tower.Years.Select(year => (year.Period, year.ExposureScale)));
        Close(ceded * 9 / 12, tower.Layers[0].Experience.BurningCost);
        Close(24 * gross / months.Sum(Size) * 9 / 12, tower.ClaimsPerYear);
        result.Warned("inflation_not_applied");

        // Each of today's 9 years on risk carries its share of the margin.
        var loaded = result.Tariff.Loaded;
        Close(tower.Programme.Margin / 9, loaded.MeanPremium - loaded.MeanPurePremium, 1e-7);
        Assert.Contains("at the current exposure", File.ReadAllText(_scratch["out/report.html"]));
    }

    [Fact]
    public void An_accident_is_one_across_the_quarters_of_a_treaty_year_and_not_across_years()
    {
        _scratch.Write("claims.csv", "quarter,event,cost\n2023Q1,E1,80\n2023Q2,E1,80\n2024Q4,E1,80");
        var result = _scratch.ResultOf(
            """
            portfolio: {claims: {file: claims.csv, period: quarter, accident_id: event, amount: cost}}
            reinsurance: {layers: [{attachment: 100, limit: 100, basis: accident}]}
            """
        );
        Close(60, result.Reinsurance.Tower.Layers[0].Experience.ObservedLosses);
    }

    [Theory]
    [InlineData("", "", null)]
    [InlineData(
        "valuation_date: 2023-06-30",
        "[{period: 2021, exposure: 1}, {period: 2022, exposure: 2}, {period: 2023, exposure: 2}]",
        "exposure_looks_unearned"
    )]
    [InlineData(
        "valuation_date: 2023-06-30",
        "[{period: 2021, exposure: 1}, {period: 2022, exposure: 2}, {period: 2023, exposure: 1}]",
        null
    )]
    public void Years_whose_exposure_is_in_doubt_are_warned_of(string valuation, string exposures, string? code)
    {
        _scratch.Write("policies.csv", "id,from,to\n1,2021-07-01,2022-06-30\n2,2022-07-01,2023-06-30");
        _scratch.Write("claims.csv", "id,day,cost\n1,2021-09-01,150\n2,2022-09-01,150\n2,2023-03-01,150");
        string scaling = exposures.Length > 0 ? $"exposure_scaling: {{periods: {exposures}}}" : "";
        var result = _scratch.ResultOf(
            $$"""
            portfolio:
              policies: {file: policies.csv, id: id, start_date: from, end_date: to}
              claims: {file: claims.csv, policy_id: id, date: day, amount: cost}
              {{valuation}}
            reinsurance:
              layers: [{attachment: 100, limit: 100}]
              {{scaling}}
            """
        );
        var codes = result.Warnings.Select(entry => entry.Warning.Code);
        Assert.Equal(code, codes.Intersect(["years_partly_covered", "exposure_looks_unearned"]).SingleOrDefault());
    }

    [Fact]
    public void The_report_shows_the_interval_the_index_clause_and_the_present_value()
    {
        var law = new GeneralisedParetoSeverity(0.4, 1_000, 1_000);
        var rows = Enumerable.Range(0, 200).Select(i => $"{2020 + i % 4},{law.InverseSurvival((i + 0.5) / 200):F2}");
        _scratch.Write("claims.csv", string.Join('\n', rows.Prepend("year,amount")));

        var result = _scratch.ResultOf(
            """
            portfolio:
              claims: {file: claims.csv, period: year, amount: amount}
            reinsurance:
              layers: [{name: upper, attachment: 5000, limit: 20000, index_clause: {inflation: 0.1}}]
              tail_threshold: 2000
              payment_pattern: [0, 1]
              interest: 0.05
            """
        );

        var layer = result.Reinsurance.Tower.Layers[0];
        var interval = layer.Model.Uncertainty.PurePremium;
        Close(1.21, layer.Indexed.Factor);
        Close(layer.Model.PurePremium / 1.05 / 1.05, layer.Model.Settlement.PresentValue);
        Assert.InRange(50 * law.Layer(6_050, 30_250), interval.Lower, interval.Upper);

        static string Rounded(double amount) => $"{double.Parse($"{amount:G3}"):N0}";
        string report = File.ReadAllText(_scratch["out/report.html"]);
        Assert.Contains($"an expected loss of {Rounded(layer.Model.PurePremium)} a year", report);
        Assert.Contains($"95% interval of {Rounded(interval.Lower)} to {Rounded(interval.Upper)}", report);
        Assert.Contains($"present value of {Rounded(layer.Model.Settlement.PresentValue)}", report);
        Assert.Contains("Indexed terms at settlement", report);

        string header = File.ReadLines(_scratch["out/tables/reinsurance-tower-programme.csv"]).First();
        Assert.Contains("retained_tail_value_at_risk,simulated_years,gross_numerical_error_mean", header);
        Assert.True(result.Reinsurance.Tower.Programme.RetainedNumericalError.ValueAtRisk > 0);
    }
}
