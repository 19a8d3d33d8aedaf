using static Ratewright.Tests.Expect;
using static Ratewright.Tests.SmallBook;

namespace Ratewright.Tests;

/// <summary>The years that a small book's periods count for.</summary>
public sealed class YearsCountedTests(StudyBench bench) : IClassFixture<StudyBench>
{
    [Theory]
    [InlineData(7, 12, 1, 1)]
    [InlineData(7, 12, 3, 1)]
    [InlineData(7, 12, 3, 30)]
    [InlineData(7, 24, 3, 1)]
    [InlineData(7, 18, 1, 1)]
    [InlineData(1, 30, 1, 1)]
    public async Task Few_or_seldom_writings_count_for_the_months_that_they_span(
        int firstMonth,
        int months,
        int monthsApart,
        int policiesADay
    )
    {
        string policies = Terms(new DateOnly(2021, firstMonth, 1), months, monthsApart, policiesADay, termMonths: 12);

        var result = await bench.Run($"portfolio: {{{Dated}}}, {Losses}}}\n{Layer}", policies, OneLoss);

        Close(1000 / (months / 12.0), BurningCost(result));
    }

    [Fact]
    public async Task A_common_expiry_date_is_no_cut()
    {
        var rows =
            from year in Enumerable.Range(2021, 3)
            from month in Enumerable.Range(4, 9)
            select $"|{9 * (year - 2021) + month - 4},{new DateOnly(year, month, 1):O},{year + 1}-03-31,{year}";

        var result = await bench.Run(
            $"portfolio: {{{Dated}, period: year}}, {Losses}}}\n{Layer}",
            "id,from,to,year" + string.Concat(rows),
            OneLoss
        );

        Close(1000 / 3.0, BurningCost(result));
    }

    [Fact]
    public async Task A_mid_term_change_after_the_valuation_date_leaves_its_term_whole()
    {
        async Task<double> YearsCounted(Func<int, DateOnly, string> rowsOf)
        {
            var rows = Enumerable.Range(0, 24).Select(id => rowsOf(id, new DateOnly(2021, 1, 1).AddMonths(id)));
            var result = await bench.Run(
                $"portfolio: {{{Dated}}}, {Losses}, valuation_date: 2022-12-31}}\n{Layer}",
                "id,from,to" + string.Concat(rows),
                OneLoss
            );
            return result.DataQuality.Periods.Sum(period => period.Length);
        }

        static string Row(int id, DateOnly start, int from, int to) =>
            $"|{id},{start.AddMonths(from):O},{start.AddMonths(to).AddDays(-1):O}";

        Close(
            await YearsCounted((id, start) => Row(id, start, 0, 12)),
            await YearsCounted((id, start) => Row(id, start, 0, 4) + Row(id, start, 4, 12))
        );
    }

    [Fact]
    public async Task One_term_repeated_under_the_next_year_cuts_no_other()
    {
        var rows = Enumerable
            .Range(0, 20)
            .Select(id => $"|{id},{2021 + id / 10}-07-01,{2022 + id / 10}-06-30,{2021 + id / 10}");

        var result = await bench.Run(
            $"portfolio: {{{Dated}, period: year}}, {Losses}}}\n{Layer}",
            $"id,from,to,year{string.Concat(rows)}|5,2021-07-01,2022-06-30,2022",
            OneLoss
        );

        Close(21, result.DataQuality.Exposure);
    }

    [Fact]
    public async Task Claim_free_fiscal_years_count_up_to_the_valuation_date()
    {
        var result = await bench.Run(
            "portfolio: {claims: {file: claims.csv, period: year, amount: cost}, valuation_date: 2024-06-30}\n" + Layer,
            policies: "",
            "year,cost|2019/20,1100|2021/22,1100"
        );

        Close(2000 / 5.0, BurningCost(result));
        result.Warned("fiscal_periods_not_cut");
    }

    [Fact]
    public async Task Changes_in_the_last_terms_neither_open_a_year_nor_move_the_review_into_the_run_off()
    {
        // Each policy changes once in its only term, after 4 to 8 months.
        var rows =
            from id in Enumerable.Range(0, 120)
            let start = new DateOnly(2021, 1, 1).AddDays(3 * id)
            let change = start.AddMonths(4 + id % 5)
            let end = start.AddYears(1)
            from part in new[] { (From: start, Until: change), (From: change, Until: end) }
            select $"|{id},{part.From:O},{part.Until.AddDays(-1):O},{part.Until.DayNumber - part.From.DayNumber}";

        var result = await bench.Run(
            $"portfolio: {{{Dated}, premium: premium}}, {Losses}}}\ntariff: {{folds: 0}}\n{Layer}",
            "id,from,to,premium" + string.Concat(rows),
            OneLoss
        );

        Close(1000, BurningCost(result));
        Close(120 * 365, result.Tariff.Review.CurrentPremium);
    }

    [Fact]
    public async Task Cancellations_among_half_year_terms_open_no_earlier_year()
    {
        // A third of the terms of 1 January are cancelled, each on its own day.
        var rows =
            from month in Enumerable.Range(0, 12)
            from place in Enumerable.Range(0, 75)
            let start = new DateOnly(2021, 1, 1).AddMonths(month)
            let end = month == 0 && place < 25 ? start.AddDays(20 + 5 * place) : start.AddMonths(6).AddDays(-1)
            select $"|{75 * month + place},{start:O},{end:O}";

        var result = await bench.Run(
            $"portfolio: {{{Dated}}}, {Losses}}}\n{Layer}",
            "id,from,to" + string.Concat(rows),
            OneLoss
        );

        Close(1000, BurningCost(result));
    }

    [Theory]
    [InlineData(4, true, 275)]
    [InlineData(7, true, 184)]
    [InlineData(7, false, 184)]
    public async Task One_renewal_date_does_not_hide_that_the_last_terms_are_cut(int month, bool renews, int daysShown)
    {
        var rows =
            from year in Enumerable.Range(2021, 3)
            from place in Enumerable.Range(0, 5)
            let start = new DateOnly(year, month, 1)
            let end = year < 2023 ? start.AddYears(1).AddDays(-1) : new DateOnly(2023, 12, 31)
            select $"|{(renews ? place : 5 * (year - 2021) + place)},{start:O},{end:O}";

        var result = await bench.Run(
            $"portfolio: {{{Dated}}}, {Losses}}}\n{Layer}",
            "id,from,to" + string.Concat(rows),
            OneLoss
        );

        // The last term is taken to be as long as the one before.
        Close(1000 / (2 + daysShown / 365.0), BurningCost(result));
    }

    [Fact]
    public async Task January_terms_that_expire_before_the_observation_are_missed_from_their_year()
    {
        // Of each year's ten terms, eight start on 1 January, one the next day, and one on 2 July.
        var rows =
            from year in Enumerable.Range(2021, 2)
            from id in Enumerable.Range(0, 10)
            let start = new DateOnly(year, 1, 1).AddDays(
                id < 8 ? 0
                : id == 8 ? 1
                : 182
            )
            select $"|{id},{start:O},{start.AddYears(1).AddDays(-1):O}";

        var result = await bench.Run(
            $"portfolio: {{{Dated}}}, {Losses}, observed_from: 2022, valuation_date: 2022}}\n{Layer}",
            "id,from,to" + string.Concat(rows),
            "id,day,cost|0,2022-08-01,1100"
        );

        Close(1000, BurningCost(result));
    }

    [Fact]
    public async Task Terms_of_six_months_open_no_earlier_year()
    {
        string policies = Terms(new DateOnly(2021, 1, 1), months: 24, monthsApart: 1, policiesADay: 1, termMonths: 6);

        var result = await bench.Run($"portfolio: {{{Dated}}}, {Losses}}}\n{Layer}", policies, OneLoss);

        Assert.Equal(["2021", "2022"], result.DataQuality.Periods.Select(period => period.Label));
        Close(500, BurningCost(result));
    }

    [Fact]
    public async Task Half_year_terms_that_renew_on_the_first_day_observed_add_no_time()
    {
        // Eight policies renew every January and July, and two every April for a year.
        var rows =
            from id in Enumerable.Range(0, 10)
            let months = id < 8 ? 6 : 12
            from term in Enumerable.Range(0, 24 / months)
            let start = new DateOnly(2021, id < 8 ? 1 : 4, 1).AddMonths(term * months)
            select $"|{id},{start:O},{start.AddMonths(months).AddDays(-1):O}";

        var result = await bench.Run(
            $"portfolio: {{{Dated}}}, {Losses}, observed_from: 2021-07-01, valuation_date: 2022-06-30}}\n{Layer}",
            "id,from,to" + string.Concat(rows),
            OneLoss
        );

        Close(1000, BurningCost(result));
    }
}
