using static Ratewright.Tests.Expect;
using static Ratewright.Tests.SmallBook;

namespace Ratewright.Tests;

/// <summary>The premiums in force and the covers of books with too few rows to outvote an oddity.</summary>
public sealed class SmallBookTests(StudyBench bench) : IClassFixture<StudyBench>
{
    [Fact]
    public async Task A_closed_book_in_monthly_rows_is_reviewed_on_the_policies_that_are_left()
    {
        var rows =
            from id in Enumerable.Range(0, 20)
            from month in Enumerable.Range(0, Math.Min(12, id + 2))
            let first = new DateOnly(2021, 1, 1).AddMonths(month)
            let days = DateTime.DaysInMonth(2021, month + 1)
            select $"|{id},{first:O},{first.AddDays(days - 1):O},{days}";

        var result = await bench.Run(
            $"portfolio: {{{Dated}, premium: premium}}, {Losses}}}\ntariff: {{folds: 0}}",
            "id,from,to,premium" + string.Concat(rows),
            "id,day,cost|19,2021-08-01,1100"
        );

        Close(10 * 365, result.Tariff.Review.CurrentPremium);
    }

    [Fact]
    public async Task A_fleet_whose_exposure_goes_by_months_is_as_large_in_February()
    {
        var result = await bench.Run(
            $"portfolio: {{{Dated}, exposure: months, exposure_unit: months, premium: premium}}, {Losses}}}\n"
                + "tariff: {folds: 0}",
            "id,from,to,months,premium|0,2022-01-01,2022-01-31,3,150|0,2022-02-01,2022-02-28,3,150",
            "id,day,cost|0,2022-01-10,150"
        );

        Close(1800, result.Tariff.Review.CurrentPremium);
    }

    [Fact]
    public async Task A_premium_that_has_missed_a_rate_change_has_not_renewed_since()
    {
        // Policy p renews in month p. The rates rise in July, and the extract ends in the next February.
        var rows =
            from policy in Enumerable.Range(1, 12)
            from month in Enumerable.Range(0, 14)
            let first = new DateOnly(2022, 1, 1).AddMonths(month)
            let renewal = policy >= 7 ? policy - 1 : policy + 11
            select $"|{policy},{first:O},{first.AddMonths(1).AddDays(-1):O},{(month >= renewal ? 55 : 50)}";

        var result = await bench.Run(
            $"portfolio: {{{Dated}, premium: premium}}, {Losses}}}\ntariff: {{folds: 0}}\n"
                + "projection: {rate_changes: [{date: 2022-07-01, change: 0.1}]}",
            "id,from,to,premium" + string.Concat(rows),
            "id,day,cost|1,2022-01-10,150"
        );

        Close(12 * 660, result.Tariff.Review.CurrentPremium);
    }

    [Theory]
    [InlineData("id,from,to,premium|0,2022-02-01,2022-02-28,50")]
    [InlineData("id,month,premium|0,2022-02,50")]
    [InlineData("id,days,premium|0,28,50")]
    [InlineData("id,month,from,to,premium|0,2022-02,2022-02-01,,50")]
    [InlineData("id,from,to,premium|0,2024-01-01,2024-12-31,600")]
    [InlineData("id,premium|0,600")]
    public void A_renewal_is_capped_on_a_years_premium_whichever_column_tells_its_time(string renewals)
    {
        using var folder = new Scratch();
        folder.Write(
            "policies.csv",
            "id,month,from,to,days,n,cost,premium\n0,2022-01,2022-01-01,2022-01-31,31,1,900,50\n"
                + "0,2022-02,2022-02-01,2022-02-28,28,0,0,50"
        );
        string study = folder.Write(
            "study.yaml",
            $"portfolio: {{{Dated}, period: month, exposure: days, exposure_unit: days, premium: premium, "
                + "claim_count: n, claim_amount: cost}}\ntariff: {folds: 0, review: {max_increase: 0.1, restore: none}}"
        );
        Repo.Cli("study", "run", study, "--out", folder["out"]).Succeeded();

        var quoted = Repo.Cli("quote", folder["out"], folder.Write("renewals.csv", renewals.Replace('|', '\n')));

        string[][] lines = [.. quoted.Succeeded().Output.Trim().Split('\n').Select(line => line.Split(','))];
        Close(660, double.Parse(lines[1][Array.IndexOf(lines[0], "annual_premium")]));
    }

    [Fact]
    public async Task A_book_that_is_valued_after_its_run_off_is_reviewed_as_it_last_stood()
    {
        string policies = Terms(new DateOnly(2021, 1, 1), months: 12, monthsApart: 1, policiesADay: 1, termMonths: 12);

        var result = await bench.Run(
            $"portfolio: {{{Dated}, premium: premium}}, {Losses}, valuation_date: 2024-12-31}}\ntariff: {{folds: 0}}",
            policies,
            OneLoss
        );

        Close(1200, result.Tariff.Review.CurrentPremium);
    }

    [Theory]
    [InlineData("1,2022-01-01,2022-12-31,1,100", 100)]
    [InlineData("1,2022-01-01,2022-12-31,4,400", 450)]
    public async Task A_cancellation_takes_a_policy_out_of_force_but_not_a_whole_fleet(string written, double inForce)
    {
        var result = await bench.Run(
            $"portfolio: {{{Dated}, exposure: years, premium: premium}}, {Losses}, valuation_date: 2022-12-31}}\n"
                + "tariff: {folds: 0}",
            $"id,from,to,years,premium|0,2022-01-01,2022-12-31,1,100|{written}|1,2022-07-02,2022-12-31,-0.5,-50",
            "id,day,cost|0,2022-03-01,150"
        );

        Close(inForce, result.Tariff.Review.CurrentPremium);
    }

    [Theory]
    [InlineData("2021-07-01")]
    [InlineData("2021-01-01")]
    public async Task A_break_in_each_term_starts_no_term(string first)
    {
        // The rise falls within the first term, whose two halves both pay 50. Those of the second pay 55.
        var start = DateOnly.Parse(first);
        string policies = StudyBench.Table("id,from,to,premium", 4, half =>
            $"0,{start.AddMonths(6 * half):O},{start.AddMonths(6 * half + 6).AddDays(-1):O},{(half < 2 ? 50 : 55)}"
        );

        var result = await bench.Run(
            $"portfolio: {{{Dated}, premium: premium}}, {Losses}}}\n"
                + $"projection: {{rate_changes: [{{date: {start.AddMonths(3):O}, "
                + $"change: 0.1}}]}}\ntariff: {{folds: 0}}",
            policies,
            OneLoss
        );

        Close(1100 / 220.0, result.Tariff.Review.LossRatio);
    }

    [Theory]
    [InlineData(12)]
    [InlineData(1)]
    public async Task A_premium_that_moves_by_the_rate_change_shows_the_renewal_in_a_monthly_extract(int months)
    {
        // The rates rose in July 2020, and the policy renews in April.
        var first = new DateOnly(2021, 1, 1);
        string policies = StudyBench.Table("id,from,to,premium", months, month =>
            $"0,{first.AddMonths(month):O},{first.AddMonths(month + 1).AddDays(-1):O},{(month < 3 ? 50 : 55)}"
        );

        var result = await bench.Run(
            $"portfolio: {{{Dated}, premium: premium}}, {Losses}}}\n"
                + "projection: {rate_changes: [{date: 2020-07-01, change: 0.1}]}",
            policies,
            "id,day,cost|0,2021-01-09,100"
        );

        if (months == 1)
            Assert.Contains("+10%", result.Warned("term_starts_unknown").Message);
        else
            Close(12 * 55, result.Projection.Portfolio.CurrentPremium);
    }

    [Fact]
    public async Task The_parallelogram_starts_on_the_first_day_observed()
    {
        var result = await bench.Run(
            """
            portfolio:
              policies: {file: policies.csv, rows: cells, period: year, exposure: years, claim_amount: cost,
                  premium: premium}
              observed_from: 2024-07-01
            projection: {rate_changes: [{date: 2024-01-01, change: 0.1}]}
            """,
            "year,years,cost,premium|2024,100,1000,2000"
        );

        // Three quarters of what the second half-year earns was written after the rise.
        Close(1.1 / 1.075, result.Projection.Portfolio.Periods[0].OnLevelFactor);
    }

    [Fact]
    public async Task Summed_cells_beside_a_claims_table_take_a_cap_and_a_layer()
    {
        var result = await bench.Run(
            $$"""
            portfolio:
              policies: {file: policies.csv, rows: cells, id: zone, exposure: years}
              claims: {file: claims.csv, policy_id: zone, amount: cost}
            factors: [zone]
            large_losses: {cap: 100}
            tariff: {folds: 0, quotes: [{values: [{column: zone, level: A}]}]}
            {{Layer}}
            """,
            "zone,years|A,10|B,10",
            "zone,cost|A,100|A,100|B,100|B,500"
        );

        Close([40, 400], [result.Tariff.Quotes[0].PurePremium, BurningCost(result)]);
    }

    [Fact]
    public void Limits_on_a_renewal_follow_the_covers_that_it_keeps()
    {
        using var folder = new Scratch();
        folder.Write("policies.csv", "id,injury,glass\n1,150,300\n2,150,");
        folder.Write("claims.csv", "id,peril,cost\n1,injury,200\n1,glass,200");
        string study = folder.Write(
            "study.yaml",
            """
            portfolio:
              policies: {file: policies.csv, id: id, covers: [{peril: injury, premium: injury}, {peril: glass,
                  premium: glass}]}
              claims: {file: claims.csv, policy_id: id, peril: peril, amount: cost}
            tariff: {folds: 0, review: {max_increase: 0.1, max_decrease: 0.1, restore: none}}
            """
        );
        Repo.Cli("study", "run", study, "--out", folder["out"]).Succeeded();
        const string KeptDroppedAdded = "injury,glass,covers\n150,300,injury glass\n150,300,injury\n150,,injury glass";

        var quoted = Repo.Cli("quote", folder["out"], folder.Write("renewals.csv", KeptDroppedAdded)).Succeeded();

        string[][] lines = [.. quoted.Output.Trim().Split('\n').Select(line => line.Split(','))];
        int premium = Array.IndexOf(lines[0], "annual_premium");
        Close([405, 135, 300], lines.Skip(1).Select(cells => double.Parse(cells[premium])));
        Assert.Contains("line 4", quoted.Warned("current_premium_not_usable"));
    }

    [Fact]
    public void A_file_without_dates_is_on_levelled_up_to_the_valuation_as_the_study_was()
    {
        using var folder = new Scratch();
        string policies = folder.Write("policies.csv", "id,year,years,claims,cost,premium\n1,2024,0.5,1,500,100");
        string study = folder.Write(
            "study.yaml",
            """
            portfolio:
              policies: {file: policies.csv, id: id, period: year, exposure: years, claim_count: claims,
                  claim_amount: cost, premium: premium}
              valuation_date: 2024-06-30
            projection: {rate_changes: [{date: 2024-01-01, change: 0.1}]}
            tariff: {folds: 0, review: {max_increase: 0.2, restore: none}}
            """
        );
        Repo.Cli("study", "run", study, "--out", folder["out"]).Succeeded();

        var quoted = Repo.Cli("quote", folder["out"], policies).Succeeded();

        // A quarter of what the first half-year earns was written after the rise.
        string[][] lines = [.. quoted.Output.Trim().Split('\n').Select(line => line.Split(','))];
        Close(200 * 1.1 / 1.025 * 1.2, double.Parse(lines[1][Array.IndexOf(lines[0], "annual_premium")]), 1e-4);
    }

    [Fact]
    public void Flat_premiums_by_cover_are_drafted_as_covers_and_not_as_factors()
    {
        using var folder = new Scratch();
        var policies = Enumerable.Range(0, 2000).Select(id => $"P{id},{"ABC"[id % 3]},200,{(id % 2 == 0 ? 40 : 0)}");
        var claims = Enumerable
            .Range(0, 300)
            .Select(id => id % 2 == 0 ? $"P{id},glass,{200 + id}" : $"P{id},injury,{1500 + id}");

        string draft = Repo.Cli(
                "study",
                "init",
                folder.Write(
                    "policies.csv",
                    string.Join('\n', policies.Prepend("policy_id,zone,premium_injury,premium_glass"))
                ),
                folder.Write("claims.csv", string.Join('\n', claims.Prepend("policy_id,peril,amount")))
            )
            .Succeeded()
            .Output;

        Assert.Matches("peril: glass, premium: .?premium_glass", draft);
        Assert.DoesNotMatch(@"(?m)^\s*- (\{column: )?premium_glass", draft);
    }
}
