using Ratewright.Studies.V1;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Ledgers without chance, whose losses fall differently in each year and whose ultimates are known.</summary>
public sealed class UnevenLedgerTests(StudyBench bench) : IClassFixture<StudyBench>
{
    private const int Cost = 100;
    private static readonly DateOnly FirstLoss = new(2021, 1, 10);

    /// <summary>By month from January 2021, the number of losses.</summary>
    private static readonly Dictionary<string, Func<int, int>> Books = new()
    {
        ["runs up"] = month => 10 * Math.Min(month + 1, 12),
        ["opens in July"] = month => month < 6 ? 0 : 20,
        ["grows"] = month => 20 + 10 * Math.Max(0, month - 35),
        ["shrinks"] = month => 130 - 10 * Math.Max(0, month - 35),
    };

    [Theory]
    [InlineData("runs up", "2024-12-31")]
    [InlineData("runs up", "2024-06-30")]
    [InlineData("opens in July", "2024-12-31")]
    [InlineData("opens in July", "2023-12-31")]
    [InlineData("grows", "2024-12-31")]
    [InlineData("shrinks", "2024-12-31")]
    public async Task Each_year_is_developed_by_losses_that_fell_as_its_own(string book, string valuation)
    {
        DateOnly[] losses = LossesOf(book, valuation);

        var result = await Run(losses, valuation, PaidAsTheyAge);

        Close(CostsByYear(losses), result.Projection.ChainLadder.Origins.Select(origin => origin.Ultimate));
        Assert.Contains($"{Cost * losses.Length:N0}", result.Warned("factors_by_month_of_loss").Message);
    }

    [Fact]
    public async Task Payments_that_follow_the_calendar_keep_the_plain_factors()
    {
        static (DateOnly, int)[] AtYearEnds(DateOnly loss) =>
            [.. new[] { 50, 30, 20 }.Select((paid, years) => (new DateOnly(loss.Year + years, 12, 31), paid))];
        DateOnly[] losses = LossesOf("opens in July", "2023-12-31");

        var result = await Run(losses, "2023-12-31", AtYearEnds);

        Close(CostsByYear(losses), result.Projection.ChainLadder.Origins.Select(origin => origin.Ultimate));
        Assert.DoesNotContain("factors_by_month_of_loss", ReviewServer.Codes(result));
    }

    [Fact]
    public async Task A_selected_factor_is_used_as_it_is()
    {
        const string Selections = ", select: [{age: 12, factor: 2}, {age: 24, factor: 1.1}, {age: 36, factor: 1}]";

        var result = await Run(LossesOf("runs up", "2024-12-31"), "2024-12-31", PaidAsTheyAge, Selections);

        Close([1, 1, 1.1, 2.2], result.Projection.ChainLadder.Origins.Select(origin => origin.Factor));
    }

    [Fact]
    public async Task A_part_year_whose_losses_have_no_dates_is_warned_of()
    {
        var result = await bench.Run(
            """
            portfolio:
              claims: {file: claims.csv, id: claim, period: year, transaction_date: paid_on, amount: paid}
              observed_from: 2021-07-01
              valuation_date: 2022-12-31
            projection: {triangle: {from_claims: true}}
            """,
            claims: "claim,year,paid_on,paid|a,2021,2021-11-01,50|a,2021,2022-03-01,50|b,2022,2022-12-01,90"
        );

        Assert.Contains("2021", result.Warned("first_year_runs_up").Message);
    }

    private static (DateOnly, int)[] PaidAsTheyAge(DateOnly loss) =>
        [(loss, 10), (loss.AddMonths(4), 40), (loss.AddMonths(9), 30), (loss.AddMonths(20), 20)];

    private static DateOnly[] LossesOf(string book, string valuation) =>
        [
            .. Enumerable
                .Range(0, 48)
                .SelectMany(month => Enumerable.Repeat(FirstLoss.AddMonths(month), Books[book](month)))
                .Where(loss => loss <= DateOnly.Parse(valuation)),
        ];

    private static IEnumerable<double> CostsByYear(DateOnly[] losses) =>
        losses.CountBy(loss => loss.Year).Select(year => (double)Cost * year.Value);

    private Task<StudyResult> Run(
        DateOnly[] losses,
        string valuation,
        Func<DateOnly, (DateOnly Day, int Paid)[]> paymentsOf,
        string keys = ""
    )
    {
        var lines =
            from loss in losses.Index()
            from payment in paymentsOf(loss.Item)
            select $"{loss.Index},{loss.Item:O},{payment.Day:O},{payment.Paid}";
        return bench.Run(
            $$"""
            portfolio:
              claims: {file: claims.csv, id: claim, date: day, transaction_date: paid_on, amount: paid}
              valuation_date: {{valuation}}
            projection: {triangle: {from_claims: true{{keys}} } }
            """,
            claims: string.Join('|', lines.Prepend("claim,day,paid_on,paid"))
        );
    }
}
