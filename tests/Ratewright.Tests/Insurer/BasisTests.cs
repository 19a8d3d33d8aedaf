using Ratewright.Portfolios.V1;
using Ratewright.Studies.V1;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>The years, the window and the trend dates of small books whose right figures follow by hand.</summary>
public sealed class BasisTests(StudyBench bench) : IClassFixture<StudyBench>
{
    private const string Layer = "reinsurance: {layers: [{attachment: 100, limit: 1000}]}";
    private const string ScaledLayer = "reinsurance: {layers: [{attachment: 100, limit: 1000}], exposure_scaling: {}}";
    private const string Dated = "policies: {file: policies.csv, id: id, start_date: from, end_date: to";
    private const string Losses = "claims: {file: claims.csv, policy_id: id, date: day, amount: cost}";
    private const string LossesAlone = "claims: {file: claims.csv, date: day, amount: cost";
    private const string Cells =
        "policies: {file: policies.csv, rows: cells, period: year, exposure: years, claim_count: n, "
        + "claim_amount: cost, premium: premium}";

    [Theory]
    [InlineData("", 2)]
    [InlineData(", valuation_date: 2024-12-31", 4)]
    [InlineData(", valuation_date: 2024-12-31, observed_from: 2019", 6)]
    [InlineData(", valuation_date: 2023-03-14, observed_from: 2020-10-20", 2.2 + 73 / 366.0)]
    public async Task Claim_free_time_at_either_end_counts(string window, double years)
    {
        var result = await bench.Run(
            $"portfolio: {{{LossesAlone}}}{window}}}\n{Layer}",
            "",
            "day,cost|2021-03-01,1100|2022-09-01,1100"
        );
        Close(2000 / years, BurningCost(result));
    }

    [Fact]
    public async Task Time_that_a_condition_leaves_out_is_not_claim_free()
    {
        var result = await bench.Run(
            $"portfolio: {{{LossesAlone}, where: [{{column: day, max: 2022}}]}}, valuation_date: 2024-12-31}}\n{Layer}",
            "",
            "day,cost|2021-03-01,1100|2022-09-01,1100|2023-09-01,1100"
        );
        Close(1000, BurningCost(result));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(7, 1)]
    [InlineData(7, 3)]
    public async Task A_year_of_writings_counts_once_wherever_it_starts(int month, int years)
    {
        var first = new DateOnly(2021, month, 1);
        var starts = Enumerable
            .Range(0, 12 * years)
            .SelectMany(months => Enumerable.Repeat(first.AddMonths(months), 10));
        string policies = Rows("id,from,to", starts.Select((start, id) => $"{id},{start:O},{start.AddDays(364):O}"));

        var result = await bench.Run(
            $"portfolio: {{{Dated}}}, {Losses}}}\n{Layer}",
            policies,
            $"id,day,cost|0,{first:O},1100"
        );

        Assert.Equal(ExperienceBasis.Underwriting, result.DataQuality.Basis);
        Close(1000.0 / years, BurningCost(result));
        Close(120, result.DataQuality.YearlyExposure);
    }

    [Fact]
    public async Task Months_of_underwriting_count_by_their_writings_and_no_month_stands_for_the_year()
    {
        // Each year 89 policies renew in January, and one in each other month.
        var starts =
            from months in Enumerable.Range(0, 25)
            from policy in Enumerable.Range(0, months % 12 == 0 ? 89 : 1)
            select new DateOnly(2021, 1, 1).AddMonths(months);
        string policies = Rows(
            "id,month,from,to",
            starts.Select((start, id) => $"{id},{start:yyyy-MM},{start:O},{start.AddDays(364):O}")
        );
        string portfolio = $"portfolio: {{{Dated}, period: month}}, {Losses}, valuation_date: 2023-01-31}}";

        var plain = await bench.Run($"{portfolio}\n{Layer}", policies, "id,day,cost|0,2021-02-01,1100");
        var scaled = await bench.Run($"{portfolio}\n{ScaledLayer}", policies, "id,day,cost|0,2021-02-01,1100");

        double years = plain.DataQuality.Exposure / 100;
        Close([1000 / years, 1000 / years], [BurningCost(plain), BurningCost(scaled)]);
    }

    [Theory]
    [InlineData("2021/22", "2022/23")]
    [InlineData("1", "2")]
    public async Task Dates_place_years_that_are_not_the_calendars(string earlier, string label)
    {
        var result = await bench.Run(
            $"portfolio: {{{Dated}, period: year}}, {Losses}, valuation_date: 2022-09-11}}\n{Layer}",
            $"id,year,from,to|1,{earlier},2021-07-01,2021-12-31|2,{earlier},2021-07-01,2022-06-30|"
                + $"2,{label},2022-07-01,2023-06-30",
            "id,day,cost|1,2021-09-01,1100"
        );

        Assert.Equal(
            (ExperienceBasis.Accident, "2021-07-01"),
            (result.DataQuality.Basis, result.DataQuality.ObservedFrom)
        );
        Close(1000 / 1.2, BurningCost(result));
    }

    [Fact]
    public async Task A_dated_loss_finds_its_underwriting_year_without_dates_of_cover()
    {
        var result = await bench.Run(
            $"portfolio: {{policies: {{file: policies.csv, id: id, period: year}}, {Losses}, "
                + $"basis: underwriting}}\n{Layer}",
            "id,year|1,2021|2,2021|2,2022",
            "id,day,cost|1,2022-03-01,200|2,2022-03-01,300|2,2023-03-01,400"
        );

        Assert.Equal([200, 700], result.Reinsurance.Tower.Years.Select(year => year.Gross));
        Assert.Equal(1, result.Warned("claims_in_either_term").Count);
    }

    [Fact]
    public async Task Policies_that_run_for_years_are_taken_by_accident_year()
    {
        var result = await bench.Run(
            $"portfolio: {{{Dated}}}, {Losses}, valuation_date: 2023-12-31}}\n{Layer}",
            "id,from,to|1,2021-01-01,|2,2021-01-01,",
            "id,day,cost|1,2021-09-01,1100|2,2023-09-01,600"
        );
        Close(500, BurningCost(result));
    }

    [Fact]
    public async Task The_accident_basis_shares_a_row_among_its_years_and_warns_of_the_run_up()
    {
        const string Policies = "id,from,to|1,2021-07-02,2022-07-01|2,2021-01-01,2021-01-10|1,2022-07-02,2023-07-01";
        var result = await bench.Run(
            $"portfolio: {{{Dated}}}, {Losses}, basis: accident, valuation_date: 2022-12-31}}\n{Layer}",
            Policies,
            "id,day,cost|1,2022-03-01,1100"
        );

        Close([193 / 365.0, 1], result.DataQuality.Periods.Select(period => period.Exposure));
        Assert.Equal([0, 1100], result.Reinsurance.Tower.Years.Select(year => year.Gross));
        result.Warned("years_partly_covered");
    }

    [Fact]
    public async Task The_first_day_observed_cuts_cover_and_premium_and_silences_the_doubt()
    {
        var ids = Enumerable.Range(0, 60).ToArray();
        string policies = Rows("id,from,to,premium", ids.Select(id => $"{id},2022-01-01,2022-12-31,365"));
        string claims = Rows("id,day,cost", ids.Select(id => $"{id},{new DateOnly(2022, 7, 2).AddDays(2 * id):O},100"));
        string Study(string window) =>
            $"portfolio: {{{Dated}, premium: premium}}, {Losses}{window}}}\ntariff: {{folds: 0}}";

        var doubtful = await bench.Run(Study(""), policies, claims);
        var cut = await bench.Run(Study(", observed_from: 2022-07-02, valuation_date: 2022-10-29"), policies, claims);

        Assert.Contains("observed_from", doubtful.Warned("claims_start_late").Message);
        Assert.Contains("valuation_date", doubtful.Warned("claims_end_early").Message);
        Close([100 * 365 / 120.0, 100 / 120.0], [cut.Tariff.Loaded.MeanPurePremium, cut.Tariff.Review.LossRatio]);
        Assert.DoesNotContain(cut.Warnings, raised =>
            raised.Warning.Code.StartsWith("claims_", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("0.27,0.27", 0.54)]
    [InlineData("1,1", 2 * 97 / 365.0)]
    [InlineData("2.6575,5.3151", 7.9726)]
    [InlineData("10,20", 30 * 97 / 365.0)]
    public async Task An_exposure_is_cut_only_if_it_is_not_yet_earned(string given, double earned)
    {
        var result = await bench.Run(
            $"portfolio: {{{Dated}, exposure: years, rows: policies}}, {Losses}, valuation_date: 2022-12-31}}",
            Rows("id,from,to,years", given.Split(',').Select((years, id) => $"{id},2022-09-26,2023-09-25,{years}")),
            "id,day,cost|1,2022-11-01,54"
        );
        Close(earned, result.DataQuality.Exposure);
    }

    [Fact]
    public async Task A_layer_sees_a_claim_whole_however_perils_split_it()
    {
        var result = await bench.Run(
            $"portfolio: {{{LossesAlone}, policy_id: id, peril: peril}}}}\n{Layer}",
            "",
            "id,day,peril,cost|7,2024-03-01,injury,90|7,2024-03-01,damage,60|8,2024-03-01,damage,60"
        );
        Close(50, BurningCost(result));
        result.Warned("claims_of_several_perils");
    }

    [Theory]
    [InlineData(202122, 202324, 202425)]
    [InlineData(2122, 2324, 2425)]
    [InlineData(1819, 2021, 2122)]
    public async Task Listed_claims_of_split_years_count_for_those_years(int first, int last, int priced)
    {
        var result = await bench.Run(
            $"reinsurance: {{layers: [{{attachment: 100, limit: 1000}}], "
                + $"inflation: {{rate: 0.1, to_period: {priced}}}, "
                + $"claims: [{{amount: 200, period: {first}}}, {{amount: 200, period: {last}}}]}}"
        );
        Close((200 * 1.331 + 200 * 1.1 - 200) / 3, BurningCost(result));
    }

    [Fact]
    public async Task A_count_factor_of_a_period_that_the_triangle_lacks_leaves_its_claims_their_size()
    {
        var result = await bench.Run(
            $$"""
            portfolio: {{{Cells}}}
            projection:
              development: [{period: 2024, count_factor: 1.25}]
              triangle: {cumulative: true, cells: [{origin: 2022, age: 1, amount: 800}, {origin: 2022, age: 2,
                  amount: 1000}, {origin: 2023, age: 1, amount: 800}]}
            """,
            "year,years,n,cost,premium|2022,100,10,1000,2000|2023,100,10,800,2000|2024,100,8,800,2000"
        );
        Close([1000, 1000, 1000], result.Projection.Portfolio.Periods.Select(period => period.ProjectedCost));
    }

    [Theory]
    [InlineData("factor: 1.0001", true)]
    [InlineData("factor: 0.5", true)]
    [InlineData("count_factor: 2", false)]
    public async Task Only_factors_that_suffice_silence_the_warning_of_immaturity(string factor, bool isWarned)
    {
        var result = await bench.Run(
            $"portfolio: {{{Cells}}}\nprojection: {{development: [{{period: 2024, {factor}}}]}}",
            "year,years,n,cost,premium|2023,1000,400,4000,1|2024,1000,200,2000,1|2025,5,2,20,1"
        );
        Assert.Equal(isWarned, result.Warnings.Any(raised => raised.Warning.Code == "latest_period_undeveloped"));
        if (factor == "factor: 0.5")
            Assert.Contains("inverse, 2", result.Warned("development_below_one").Message);
    }

    [Theory]
    [InlineData("5000,5000,5000,5000", "100,100,100,50", "severity_trend: 0", true)]
    [InlineData("5000,5000,5000,5000", "100,120,144,125", "severity_trend: 0.2", true)]
    [InlineData("5000,5000,5000,5000", "100,100,100,100", "severity_trend: 0.2", false)]
    [InlineData("5000,4500,4050,3645", "100,100,100,100", "frequency_trend: -0.1", false)]
    [InlineData("5000,5000,5000,4000", "100,100,100,100", "frequency_trend: -0.1", true)]
    public async Task Immaturity_is_judged_against_the_trend_that_earlier_years_bear_out(
        string claims,
        string means,
        string trend,
        bool isWarned
    )
    {
        var rows = claims
            .Split(',')
            .Zip(means.Split(','))
            .Select(
                (own, year) => $"|{2021 + year},50000,{own.First},{int.Parse(own.First) * int.Parse(own.Second)},1"
            );
        var result = await bench.Run(
            $"portfolio: {{{Cells}}}\nprojection: {{to: 2026, {trend}}}",
            "year,years,n,cost,premium" + string.Concat(rows)
        );
        Assert.Equal(isWarned, result.Warnings.Any(raised => raised.Warning.Code == "latest_period_undeveloped"));
    }

    [Fact]
    public async Task Counts_without_amounts_are_projected_too()
    {
        var result = await bench.Run(
            "portfolio: {policies: {file: policies.csv, rows: cells, period: year, exposure: years, claim_count: n}}\n"
                + "factors: [channel]\ntariff: {folds: 0}\n"
                + "projection: {to: 2026, frequency_trend: 0.1, development: [{period: 2024, count_factor: 2}]}\n"
                + "bonus_malus: {systems: [{builtin: belgium-1971}], shape: 2}",
            "year,channel,years,n|2023,agent,900,90|2023,web,100,10|2024,agent,200,11|2024,web,800,44"
        );

        Close([0.1, 0.11], result.Projection.Portfolio.Periods.Select(period => period.Frequency));
        Close(0.1331, result.BonusMalus.Systems[0].Frequency);
        var levels = result.Tariff.Models[0].Components[0].Terms.Single(term => term.Name == "channel").Levels;
        Assert.All(levels, level => Close(1, Math.Exp(level.Coefficient), 1e-6));
    }

    [Fact]
    public void Counts_without_amounts_refuse_a_factor_on_their_size()
    {
        using var folder = new Scratch();
        folder.Write("policies.csv", "year,n\n2023,1\n2024,0");
        string study = folder.Write(
            "study.yaml",
            "portfolio: {policies: {file: policies.csv, period: year, claim_count: n}}\n"
                + "projection: {development: [{period: 2024, factor: 1.25}]}"
        );

        Assert.Contains("take only count_factor", Repo.Cli("study", "run", study, "--out", folder["out"]).Error);
    }

    [Theory]
    [InlineData("accident", 12, 0.125, 0.875)]
    [InlineData("accident", 6, 0.25, 1)]
    [InlineData("underwriting", 12, 0.5, 1)]
    public async Task Without_dates_premiums_are_on_levelled_by_the_parallelogram(
        string basis,
        int months,
        double first,
        double second
    )
    {
        // The last two arguments are each year's share of exposure that was written after the rise.
        var result = await bench.Run(
            $"portfolio: {{{Cells}, basis: {basis}}}\n"
                + $"projection: {{policy_months: {months}, rate_changes: [{{date: 2022-07-01, change: 0.2}}]}}",
            "year,years,n,cost,premium|2022,100,10,1000,2000|2023,100,10,1000,2000"
        );
        Close(
            [1.2 / (1 + 0.2 * first), 1.2 / (1 + 0.2 * second)],
            result.Projection.Portfolio.Periods.Select(period => period.OnLevelFactor)
        );
    }

    [Theory]
    [InlineData("accident", "", 2.75)]
    [InlineData("underwriting", "", 2.25)]
    [InlineData("accident", ", rates_months: 24, policy_months: 6", 3)]
    public async Task Without_dates_trends_run_between_the_middles_of_the_losses(
        string basis,
        string terms,
        double years
    )
    {
        var result = await bench.Run(
            $"portfolio: {{{Cells}, basis: {basis}}}\nprojection: {{effective: 2026-04-01, "
                + $"severity_trend: 0.06{terms}}}\ntariff: {{folds: 0}}",
            "year,years,n,cost,premium|2024,100,10,1000,2000"
        );
        Close(10 * Math.Pow(1.06, years), result.Tariff.Loaded.MeanPurePremium);
    }

    [Theory]
    [InlineData("to: 2026, effective: 2026-04-01")]
    [InlineData("rate_changes: [{date: 2024-01-01, change: 0.05}], premium_levels: [{period: 2024, factor: 1.1}]")]
    public async Task Two_ways_to_say_one_thing_are_refused_before_the_study_starts(string settings)
    {
        using var folder = new Scratch();
        folder.Write("policies.csv", "year,years,n,cost,premium\n2024,100,10,1000,2000");
        var refusal = await Assert.ThrowsAsync<Numerics.InputException>(() =>
            bench.Attempt($"portfolio: {{{Cells}}}\nprojection: {{{settings}}}", folder)
        );
        Assert.Contains("not both", refusal.Message);
    }

    [Theory]
    [InlineData("effective: April", "must be a date")]
    [InlineData("rates_months: 6", "needs effective")]
    [InlineData("rate_changes: [{date: 2024-01-01, change: 5}]", "must be a ratio")]
    [InlineData("perils: [{peril: fire, severity_trend: 0}]", "no peril 'fire'")]
    public async Task A_projection_that_cannot_be_meant_is_refused(string settings, string words)
    {
        using var folder = new Scratch();
        folder.Write("policies.csv", "year,years,n,cost,premium\n2024,100,10,1000,2000");
        var result = await bench.Attempt($"portfolio: {{{Cells}}}\nprojection: {{{settings}}}", folder);
        Assert.Contains(words, result.Failures[0].Message);
    }

    [Theory]
    [InlineData("id,month,premium\n1,202412,50", "")]
    [InlineData("id,month,premium\n1,2024-12-01,50", "")]
    [InlineData("id,premium\n1,50", "premium_of_one_period")]
    public void A_monthly_row_is_quoted_as_the_study_read_it(string renewals, string code)
    {
        using var folder = new Scratch();
        folder.Write(
            "policies.csv",
            "id,month,premium,n,cost\n1,202411,50,1,80\n2,202411,50,0,0\n1,202412,50,0,0\n2,202412,50,1,80"
        );
        string study = folder.Write(
            "study.yaml",
            """
            portfolio: {policies: {file: policies.csv, id: id, period: month, premium: premium, claim_count: n,
                claim_amount: cost}}
            tariff: {folds: 0, loadings: {expenses: 0.25}, review: {max_increase: 0.2, max_decrease: 0.2}}
            """
        );
        Repo.Cli("study", "run", study, "--out", folder["out"]).Succeeded();

        var quoted = Repo.Cli("quote", folder["out"], folder.Write("renewals.csv", renewals)).Succeeded();

        string[][] lines = [.. quoted.Output.Trim().Split('\n').Select(line => line.Split(','))];
        Close(600, double.Parse(lines[1][Array.IndexOf(lines[0], "annual_premium")]));
        if (code.Length > 0)
            quoted.Warned("premium_of_one_period");
    }

    private static string Rows(string header, IEnumerable<string> rows) => string.Join('|', rows.Prepend(header));

    private static double BurningCost(StudyResult result) => result.Reinsurance.Tower.Layers[0].Experience.BurningCost;
}
