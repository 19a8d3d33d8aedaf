using Ratewright.Numerics;
using Ratewright.Studies.V1;
using Ratewright.StudyFiles;
using Ratewright.Tariff.V1;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Triangles from a ledger, from its rows to the rate change.</summary>
public class LedgerTests(StudyBench bench) : IClassFixture<StudyBench>
{
    private const string WithReserves = "amount: paid, reserve: reserve";
    private const string Cells =
        "book,year,years,premium|B,2020,1000,900000|B,2021,1000,920000|B,2022,1000,940000|B,2023,1000,960000|"
        + "B,2024,1000,980000";

    private static readonly DateOnly YearEnd = new(2024, 12, 31);
    private static readonly string[] Perils = ["glass", "injury"];
    private static readonly double[] Premiums = [900_000, 920_000, 940_000, 960_000, 980_000];

    [Theory]
    [InlineData("amount: paid", "", "2024-12-31")]
    [InlineData("amount: to_date, cumulative: true", "", "2024-06-30")]
    [InlineData(WithReserves, "", "2024-12-31")]
    [InlineData("amount: paid, reserve_change: change", "", "2024-08-15")]
    [InlineData("amount: to_date, cumulative: true, reserve: reserve", "", "2024-03-31")]
    [InlineData(WithReserves, ", develop: paid", "2024-06-30")]
    [InlineData(
        WithReserves + ", report_date: reported, deductible: deductible, limit: limit",
        ", develop: paid",
        "2024-06-30"
    )]
    public async Task Each_peril_is_priced_at_the_ultimates_of_its_own_triangle(string roles, string keys, string day)
    {
        var valuation = DateOnly.Parse(day);
        Func<Booking, double> figure = roles.Contains("reserve") && keys.Length == 0 ? Incurred : Paid;

        var result = await Run(roles, keys, day);

        double[][] ultimates =
        [
            .. Perils.Select(peril =>
                SyntheticLedger.Develop(peril, valuation, figure).Select(origin => origin.Ultimate).ToArray()
            ),
        ];
        foreach (var (expected, peril) in ultimates.Zip(result.Projection.Portfolio.Perils))
            Close(expected, peril.Periods.Select(period => period.ProjectedCost));
        Close(
            ultimates.Sum(peril => peril.Sum()) / result.DataQuality.Exposure,
            result.Tariff.Loaded.MeanPurePremium,
            1e-7
        );
        Assert.DoesNotContain(ReviewServer.Codes(result), code =>
            code is "development_of_cut_period" or "triangle_starts_late" or "reserve_misread"
        );
    }

    [Fact]
    public async Task Report_dates_tell_late_claims_from_growing_ones()
    {
        var valuation = new DateOnly(2024, 6, 30);

        var result = await Run($"{WithReserves}, report_date: reported", "", $"{valuation:O}");

        var counts = SyntheticLedger.Develop("injury", valuation, booking => Incurred(booking) > 0 ? 1 : 0);
        var costs = SyntheticLedger.Develop("injury", valuation, Incurred);
        var periods = result.Projection.Portfolio.Perils[1].Periods;
        Close(counts.Select(origin => origin.Ultimate / origin.Latest), periods.Select(period => period.CountFactor));
        Close(
            costs.Zip(counts, (cost, count) => cost.Ultimate / count.Ultimate),
            periods.Select(period => period.Severity)
        );
        var ofReports = result.Projection.ChainLadder.Triangles.Single(own =>
            own is { Peril: "injury", Measure: TriangleMeasure.ReportedClaims }
        );
        Close(
            SyntheticLedger.Claims.Count(claim => claim.Peril == "injury" && claim.Bookings[0].Day <= valuation),
            ofReports.Latest
        );
    }

    [Fact]
    public async Task Each_methods_rate_change_is_the_one_that_choosing_it_gives()
    {
        const string Trends = ", to: 2026, severity_trend: 0.04, perils: [{peril: injury, severity_trend: 0.08}]";

        var methods = (await Run(WithReserves, ", expected_loss_ratio: 0.75", more: Trends))
            .Projection
            .ChainLadder
            .Methods;

        Assert.Equal(6, methods.Count);
        Assert.Equal(6, methods.DistinctBy(method => Math.Round(method.Change, 5)).Count());
        foreach (var method in methods)
        {
            string keys =
                $", expected_loss_ratio: 0.75, develop: {method.Measure}, method: "
                + $"RESERVING_METHOD_{NameOf(method.Method)}";
            var chosen = await Run(WithReserves, keys, more: Trends);
            Close(chosen.Projection.ChainLadder.Ultimate, method.Ultimate);
            Close(chosen.Projection.Portfolio.ProjectedCost, method.ProjectedCost);
            Close(chosen.Tariff.Review.Change, method.Change, 1e-6);
        }
    }

    [Fact]
    public async Task Cape_Cod_pools_trended_losses_over_on_level_premiums()
    {
        const string More =
            ", to: 2026, severity_trend: 0.06, frequency_trend: -0.01, premium_levels: [{period: 2020, factor: 1.2}]";

        var result = await Run("amount: paid", ", method: cape_cod", more: More);

        var origins = SyntheticLedger
            .Develop("injury", YearEnd, Paid)
            .Select(
                (own, place) =>
                    (
                        own.Latest,
                        Emerged: own.Latest / own.Ultimate,
                        Premium: Premiums[place] * (place == 0 ? 1.2 : 1),
                        Trend: Math.Pow(1.06 * 0.99, 4 - place)
                    )
            )
            .ToArray();
        double ratio = origins.Sum(own => own.Latest * own.Trend) / origins.Sum(own => own.Premium * own.Emerged);
        Close(
            origins.Select(own => own.Latest + ratio / own.Trend * own.Premium * (1 - own.Emerged)),
            result.Projection.Portfolio.Perils[1].Periods.Select(period => period.RecordedCost * period.Development)
        );
    }

    [Fact]
    public async Task A_year_that_has_recorded_nothing_still_brings_its_reserve_to_the_price()
    {
        var claims = SyntheticLedger.Claims.Where(claim => claim.Peril == "injury" && claim.Loss.Year < 2024);

        var result = await Run(
            "amount: paid",
            ", method: bornhuetter_ferguson, expected_loss_ratio: 0.7",
            ledger: SyntheticLedger.Table(claims: claims)
        );

        var origins = SyntheticLedger.Develop("injury", YearEnd, Paid);
        double[] reserves =
        [
            .. origins.Zip(Premiums, (own, premium) => 0.7 * premium * (1 - own.Latest / own.Ultimate)),
        ];
        Close(reserves[^1], result.Projection.Portfolio.Periods[^1].AddedReserve);
        Close(
            (origins[..^1].Sum(own => own.Latest) + reserves.Sum()) / 5_000,
            result.Tariff.Loaded.MeanPurePremium,
            1e-7
        );
    }

    [Fact]
    public async Task Months_share_their_years_ultimate_and_the_later_ones_take_more_of_its_reserve()
    {
        string months = StudyBench.Table("book,year,years,premium", 60, month =>
            $"B,{2020 + month / 12}-{month % 12 + 1:00},100,80000"
        );

        var result = await Run($"{WithReserves}, report_date: reported", "", policies: months);

        var periods = result.Projection.Portfolio.Perils[1].Periods;
        Close(
            SyntheticLedger.Develop("injury", YearEnd, Incurred).Select(own => own.Ultimate),
            periods.Chunk(12).Select(year => year.Sum(month => month.ProjectedCost))
        );
        double[] lateClaims =
        [
            .. periods.TakeLast(12).Where(month => month.Claims > 0).Select(month => month.CountFactor),
        ];
        Assert.Equal(lateClaims.Order(), lateClaims);
        Assert.True(lateClaims[0] < 1.1 && lateClaims[^1] > 2);
    }

    [Fact]
    public async Task Recoveries_that_are_netted_develop_too()
    {
        // Each year pays 1,000 at once, and a year later recovers 200 under another number.
        string Line(int year, string claim, int later, int amount) =>
            $"B,{claim}{year},glass,{year}-03-01,,{year + later}-06-01,{amount},,,,,";
        var lines = Enumerable
            .Range(2020, 5)
            .SelectMany(year => new[] { Line(year, "C", 0, 1_000), Line(year, "R", 1, -200) });
        string ledger = string.Join('|', lines.Prepend(SyntheticLedger.Header));

        var net = await Run("amount: paid, recoveries: net", "", ledger: ledger);
        var gross = await Run("amount: paid", "", ledger: ledger);

        Close([0.8, 1], [net.Tariff.Loaded.MeanPurePremium, gross.Tariff.Loaded.MeanPurePremium], 1e-7);
    }

    [Theory]
    [InlineData(", first_valuation: 2022", "2024-12-31")]
    [InlineData("", "2024-12-31")]
    [InlineData("", "2024-06-30")]
    public async Task A_ledger_that_starts_late_has_its_earlier_payments_estimated(string key, string day)
    {
        // A loss of each month pays 50, 30, 15 and 5 in four years.
        int[] payments = [50, 30, 15, 5];
        var lines =
            from month in Enumerable.Range(0, 60)
            let loss = new DateOnly(2020, 1, 10).AddMonths(month)
            from payment in payments.Index()
            where loss.AddYears(payment.Index).Year >= 2022
            select $"B,{month},glass,{loss:O},,{loss.AddYears(payment.Index):O},{payment.Item},,,,,";

        var result = await Run(
            "amount: paid",
            key,
            day,
            ledger: string.Join('|', lines.Prepend(SyntheticLedger.Header))
        );

        Close(
            [1_200, 1_200, 1_200, 1_200, 100 * DateOnly.Parse(day).Month],
            result.Projection.Portfolio.Periods.Select(period => period.ProjectedCost),
            1e-8
        );
        if (key.Length == 0)
            result.Warned("triangle_starts_late");
    }

    [Fact]
    public async Task Doubts_about_a_ledger_are_raised()
    {
        var recent = SyntheticLedger.Claims.Where(claim => claim.Loss.Year >= 2023);
        string slow = SyntheticLedger.Table(
            claims: SyntheticLedger.Claims.Where(claim =>
                claim.Peril == "glass" || claim.Bookings[1].Day > claim.Loss.AddDays(31)
            )
        );

        (
            await Run(
                "amount: paid",
                "",
                ledger: SyntheticLedger.Table(booking => booking.Day < new DateOnly(2024, 7, 1))
            )
        ).Warned("ledger_ends_early");
        (await Run("amount: paid, reserve_change: reserve", "")).Warned("reserve_misread");
        (await Run("amount: paid, reserve: change", "")).Warned("reserve_misread");
        (await Run("amount: paid", "", ledger: SyntheticLedger.Table(claims: recent))).Warned("development_unfinished");
        (await Run("amount: paid", "", "2024-01-31", ledger: slow)).Warned("age_without_factor");
    }

    [Fact]
    public async Task A_peril_may_have_a_tail_of_its_own()
    {
        var result = await Run("amount: paid", ", tail_factors: [{peril: injury, factor: 1.1}]");

        double[] ultimates =
        [
            .. Perils.Select(peril => SyntheticLedger.Develop(peril, YearEnd, Paid).Sum(origin => origin.Ultimate)),
        ];
        Close(
            [ultimates[0], 1.1 * ultimates[1]],
            result.Projection.Portfolio.Perils.Select(peril => peril.ProjectedCost)
        );
    }

    [Fact]
    public async Task Given_triangles_develop_the_perils_that_they_name()
    {
        const string Triangle =
            "cumulative: true, cells: [{peril: Injury, origin: 2023, age: 1, amount: 100}, "
            + "{peril: Injury, origin: 2023, age: 2, amount: 250}, {peril: Injury, origin: 2024, age: 1, amount: 90}]";
        string study = Study("amount: paid", "", "2024-12-31", "").Replace("from_claims: true", Triangle);

        var result = await bench.Run(study, Cells, SyntheticLedger.Table());

        Close([1, 2.5], result.Projection.Portfolio.Perils.Select(peril => peril.Periods[^1].Development));
        Assert.Contains("glass", result.Warned("peril_not_in_triangle").Message);

        // The triangle is of a far smaller book, so this one's premiums give it no other method.
        Assert.Equal(
            [ReservingMethod.ChainLadder],
            result.Projection.ChainLadder.Methods.Select(method => method.Method)
        );
    }

    [Theory]
    [InlineData("ClaimNo,Peril,LossDate,ReportDate,PaymentDate,Paid,Reserve", new[] { 1, 2, 3, 4, 5, 6, 8 })]
    [InlineData("Claim,Cover,AccidentDate,Notified,Booked,Payment,ReserveMovement", new[] { 1, 2, 3, 4, 5, 6, 9 })]
    [InlineData("ClaimId,Peril,LossDate,AsAt,Paid,Outstanding", new[] { 1, 2, 3, 5, 7, 8 })]
    [InlineData("Sinistre,Garantie,Survenance,d,Montant", new[] { 1, 2, 3, 5, 6 })]
    public async Task A_ledger_is_drafted_to_its_ultimates(string header, int[] columns)
    {
        var rows = SyntheticLedger
            .Table(booking => booking.Day <= YearEnd)
            .Split('\n')
            .Skip(1)
            .Select(line => line.Split(','));
        using var folder = new Scratch();
        string path = folder.Write(
            "ledger.csv",
            string.Join(
                '\n',
                rows.Select(cells => string.Join(',', columns.Select(column => cells[column]))).Prepend(header)
            )
        );

        var draft = StudyDraft.Of([new DraftTable("ledger.csv", new DiskFiles("").Find(path))], new Calculation());
        var result = await bench.Run(draft.Text, folder);

        Func<Booking, double> figure = columns[^1] > 7 ? Incurred : Paid;
        Assert.True(result.Projection?.ChainLadder is not null, draft.Text);
        Close(
            Perils.Sum(peril => SyntheticLedger.Develop(peril, YearEnd, figure).Sum(origin => origin.Ultimate)),
            result.Projection.Portfolio.ProjectedCost
        );
    }

    [Theory]
    [InlineData("transaction_date: booked, ", "", "needs a ledger")]
    [InlineData("from_claims: true", "from_claims: true, develop: incurred", "must be paid")]
    [InlineData("from_claims: true", "from_claims: true, cumulative: true", "takes no cells")]
    [InlineData(", valuation_date: 2024-06-30", "", "set portfolio.valuation_date")]
    [InlineData("2024-06-30", "2020-06-30", "shows no development")]
    public async Task A_ledger_that_cannot_give_triangles_says_why(string keys, string instead, string words)
    {
        string study = Study("amount: paid", "", "2024-06-30", "").Replace(keys, instead);
        using var folder = new Scratch();
        folder.Write("policies.csv", Cells.Replace('|', '\n'));
        folder.Write("claims.csv", SyntheticLedger.Table(booking => booking.Day <= new DateOnly(2024, 6, 30)));

        var result = await bench.Attempt(study, folder);

        Assert.Contains(words, result.Failures[0].Message);
    }

    private static double Paid(Booking booking) => booking.Paid;

    private static double Incurred(Booking booking) => booking.Paid + booking.Reserve;

    private static string NameOf(ReservingMethod method) =>
        method switch
        {
            ReservingMethod.ChainLadder => "CHAIN_LADDER",
            ReservingMethod.CapeCod => "CAPE_COD",
            _ => "BORNHUETTER_FERGUSON",
        };

    private static string Study(string roles, string keys, string valuation, string more) =>
        "portfolio: "
        + "{policies: {file: policies.csv, rows: cells, id: book, period: year, exposure: years, premium: premium}, "
        + "claims: "
        + $"{{file: claims.csv, policy_id: book, id: claim, peril: peril, date: loss, transaction_date: booked, "
        + $"{roles}}}, "
        + $"basis: accident, valuation_date: {valuation}}}\n"
        + $"projection: {{triangle: {{from_claims: true{keys}}}{more}}}\n"
        + "tariff: {folds: 0, loadings: {expenses: 0.3, fixed_expense: 20}}";

    private Task<StudyResult> Run(
        string roles,
        string keys,
        string valuation = "2024-12-31",
        string more = "",
        string policies = Cells,
        string? ledger = null
    ) => bench.Run(Study(roles, keys, valuation, more), policies, ledger ?? SyntheticLedger.Table());
}
