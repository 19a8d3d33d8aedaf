using static Ratewright.Tests.Expect;
using static Ratewright.Tests.SmallBook;

namespace Ratewright.Tests;

/// <summary>An exposure beside whole terms' dates, which may or may not be cut to an extract's days.</summary>
public sealed class ExtractTests(StudyBench bench) : IClassFixture<StudyBench>
{
    [Theory]
    [InlineData("")]
    [InlineData(", observed_from: 2022-01-01, valuation_date: 2022-12-31")]
    [InlineData(", valuation_date: 2023-06-30")]
    public async Task The_exposure_of_one_calendar_year_is_not_cut_again_by_its_terms_dates(string bounds)
    {
        var rows = TermsOf2022().Select(term => $"|{term.Cells},{term.Days / 365.0:F3},{term.Days}");

        var result = await bench.Run(
            $"portfolio: {{{Dated}, exposure: years, premium: premium}}, {Losses}{bounds}}}\n"
                + $"tariff: {{folds: 0}}\n{Layer}",
            "id,from,to,years,premium" + string.Concat(rows),
            "id,day,cost|1,2021-08-01,1100|1,2022-08-01,1100|5,2023-02-01,1100"
        );

        Close(12, result.DataQuality.Exposure, 1e-3);
        Close(12 * 365, result.Tariff.Review.CurrentPremium, 1e-3);
        Close(1000, BurningCost(result), 0.003);
        if (!bounds.Contains("observed_from"))
            result.Warned("extract_taken_from_exposure");
    }

    [Theory]
    [InlineData("0.5", "0.5", "0.5")]
    [InlineData("1", "1", "0.3")]
    public async Task Shares_and_a_cancellation_are_no_cut(string first, string second, string third)
    {
        var result = await bench.Run(
            $"portfolio: {{{Dated}, exposure: years}}, {Losses}}}\n{Layer}",
            $"id,from,to,years|0,2021-01-01,2021-12-31,{first}|1,2021-01-01,2021-12-31,{second}"
                + $"|2,2021-01-01,2021-12-31,{third}",
            OneLoss
        );

        Close(1000, BurningCost(result));
    }

    [Theory]
    [InlineData("cancellations", 1, false)]
    [InlineData("cancellations", 3, true)]
    [InlineData("seasons", 1, false)]
    [InlineData("seasons", 3, true)]
    [InlineData("a new share", 3, false)]
    public async Task Short_exposures_beside_annual_dates_cut_off_no_claim(string cause, int years, bool inMonths)
    {
        const int Policies = 1_000;
        var random = new Random(years);
        double Exposure(int year) =>
            cause switch
            {
                "cancellations" => random.NextDouble() < 0.1 ? random.Next(30, 365) / 365.0 : 1,
                "seasons" => random.NextDouble() < 0.95 ? 7 / 12.0 : 1,
                _ => year == years - 1 ? 0.5 : 1,
            };
        var rows =
            from year in Enumerable.Range(0, years)
            from id in Enumerable.Range(0, Policies)
            let exposure = inMonths ? Math.Round(12 * Exposure(year)) : Exposure(year)
            select $"|{id},{2021 + year}-01-01,{2021 + year}-12-31,{exposure:R}";
        var claims = Enumerable
            .Range(0, 12 * years)
            .Select(month => $"|{month},{new DateOnly(2021, 1, 15).AddMonths(month):O},1100");

        var result = await bench.Run(
            $"portfolio: {{{Dated}, exposure: time, exposure_unit: {(inMonths ? "months" : "years")}}}, "
                + $"{Losses}}}\n{Layer}",
            "id,from,to,time" + string.Concat(rows),
            "id,day,cost" + string.Concat(claims)
        );

        Close(12_000, BurningCost(result));
        if (cause == "a new share")
            Assert.Contains("stops on 2023-06-30", result.Warned("exposure_may_be_cut").Message);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_coinsurers_share_is_cut_to_the_days_observed_once(bool isEarned)
    {
        var rows = TermsOf2022().Select(term => $"|{term.Cells},{0.6 * (isEarned ? term.Days : 365) / 365:R}");

        var result = await bench.Run(
            $"portfolio: {{{Dated}, exposure: years}}, {Losses}, observed_from: 2022, valuation_date: 2022}}\n{Layer}",
            "id,from,to,years" + string.Concat(rows),
            "id,day,cost|1,2022-08-01,1100"
        );

        Close(0.6 * 12, result.DataQuality.Exposure);
    }

    [Fact]
    public async Task Two_vehicles_earned_for_half_a_year_are_not_one_that_is_written()
    {
        const string Term = "2021-01-01,2021-12-31,181";

        var result = await bench.Run(
            $"portfolio: {{{Dated}, exposure: days, exposure_unit: days}}, {Losses}, "
                + $"valuation_date: 2021-06-30}}\n{Layer}",
            $"id,from,to,days|0,{Term}|1,{Term}|1,{Term}",
            "id,day,cost|0,2021-02-01,1100"
        );

        Close(3 * 181 / 365.0, result.DataQuality.Exposure);
    }

    /// <summary>The terms that run in 2022, of twelve policies that renew in a month each.</summary>
    /// <returns>Each one's id and dates, and its days in that year.</returns>
    private static IEnumerable<(string Cells, int Days)> TermsOf2022()
    {
        var year = (First: new DateOnly(2022, 1, 1).DayNumber, Last: new DateOnly(2022, 12, 31).DayNumber);
        return from month in Enumerable.Range(1, 23)
            let start = new DateOnly(2021, 1, 1).AddMonths(month)
            let end = start.AddYears(1).AddDays(-1)
            let days = Math.Min(end.DayNumber, year.Last) - Math.Max(start.DayNumber, year.First) + 1
            select ($"{month % 12},{start:O},{end:O}", days);
    }
}
