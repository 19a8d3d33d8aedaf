using System.Text;
using Ratewright.Numerics;
using Ratewright.StudyFiles;
using Ratewright.Tariff.V1;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Triangles as they are kept, and the methods and judgement that develop them.</summary>
public class TriangleTests(ReviewServer server) : IClassFixture<ReviewServer>
{
    private const string ByAge = "origin: o, age: a, amount: y";

    // Factors 1.6, 1.2 and 1.1, so shares emerged of 1/2.112, 1/1.32, 1/1.1 and 1.
    private static readonly double[][] Totals =
    [
        [100, 150, 186, 204.6],
        [200, 340, 402],
        [300, 470],
        [400],
    ];

    private const double Reserve = 402 * 0.1 + 470 * 0.32 + 400 * 1.112;

    public static TheoryData<string> KeptForms =>
        [
            Long("Origin,Lag,Paid", (origin, age, total, _) => $"{2020 + origin},{age},{total}"),
            Long("AY,Calendar Year,Paid", (origin, age, _, added) => $"{2020 + origin},{2020 + origin + age},{added}"),
            Long("x,y,z", (origin, age, total, _) => $"{2020 + origin + age}-12-31,{2020 + origin}-01-01,{total}"),
            Long("Survenance,Arrete,Montant", (origin, age, total, _) =>
                $"{2020 + origin},31/12/{2020 + origin + age},{total}"
            ),
            Long("origin,development,paid", (origin, age, total, _) =>
                $"Q{(2 + origin) % 4 + 1} "
                + $"{2020 + (2 + origin) / 4},{new DateOnly(2020, 9, 1).AddMonths(3 * (origin + age)):yyyy-MM},{total}"
            ),
            Long(
                "AccidentYear,DevelopmentYear,DevelopmentLag,CumPaidLoss,BulkLoss,EarnedPrem,Single,Line",
                (origin, age, total, _) =>
                    $"{2020 + origin},{2020 + origin + age},{age + 1},{total},0,{900 + origin},1,motor"
            ),
            Long("Year,Age,Type,Amount", (origin, age, total, _) =>
                $"{2020 + origin},{age},Incurred,{total}|{2020 + origin},{age},Paid,{total * (age + 1) / 4}"
            ),
            "Year,12,24,36,48|2020,100,150,186,204.6|2021,200,340,402,|2022,300,470,,|2023,400,,,",
            ",1,2,3,4|1,100,50,36,18.6|2,200,140,62,0|3,300,170,0,0|4,400,0,0,0",
            "Paid claims,,,,,|AY,Dev 1,Dev 2,Dev 3,Dev "
                + "4,Total|2020,100,50,36,18.6,204.6|2021,200,140,62,,402|2022,300,170,,,470|2023,400,,,,400|"
                + "Total,1000,360,98,18.6,1476.6",
            "Year,1.2E+01,24.0,36,48|2020,100,150,186,204.6|2021,200,340,402|2022,300,470|2023,400",
            "Age,2020,2021,2022,2023|12,100,200,300,400|24,150,340,470,|36,186,402,,|48,204.6,,,",
            Long("Year,Development,Paid", (origin, age, total, _) =>
                $"{2020 + origin},{12 * (age + 1)} months,{total}"
            ),
            "AY,2020,2021,2022,2023|2020,100,150,186,204.6|2021,,200,340,402|2022,,,300,470|2023,,,,400",
            "AY,31/12/2020,31/12/2021,31/12/2022,31/12/2023|2023,0,0,0,400|2022,0,0,300,470|2021,0,200,340,402|"
                + "2020,100,150,186,204.6",
        ];

    [Theory]
    [MemberData(nameof(KeptForms))]
    public async Task Every_way_of_keeping_a_triangle_is_drafted_and_gives_one_reserve(string table)
    {
        var ladder = await Develop(
            StudyDraft.Of([new DraftTable("t.csv", [File(table)])], new Calculation()).Text,
            table
        );

        Close([1.6, 1.2, 1.1], ladder.Factors);
        Close(Reserve, ladder.Reserve);
    }

    [Fact]
    public async Task Each_peril_has_its_own_factors_though_it_has_no_row_where_nothing_was_paid()
    {
        string table = Long("Year,Age,Cover,Paid", (origin, age, _, added) =>
            $"{2020 + origin},{age},injury,{added}"
            + (age < 2 && origin < 3 ? $"|{2020 + origin},{age},glass,{(age == 0 ? 90 : 10)}" : "")
        );

        var ladder = await Develop(
            StudyDraft.Of([new DraftTable("t.csv", [File(table)])], new Calculation()).Text,
            table
        );

        Assert.Equal(["glass", "injury"], ladder.Triangles.Select(triangle => triangle.Peril));
        Close([100 / 90.0, 1, 1], ladder.Triangles[0].Steps.Select(step => step.Factor));
        Close([1.6, 1.2, 1.1], ladder.Triangles[1].Steps.Select(step => step.Factor));
        Close(Reserve, ladder.Reserve);
    }

    [Fact]
    public async Task A_wide_triangle_that_cannot_be_read_in_full_says_why()
    {
        const string Thousands =
            "Year,12,24,36|2020,\"1,100\",\"1,500\",\"1,600\"|2021,\"1,200\",\"1,700\",|2022,\"1,300\",,";
        var unheaded = File("Year,first,24,36,48|2020,100,150,186,204.6|2021,200,340,402,|2022,300,470,,|2023,400,,,");
        var study = StudyFile.Parse(
            "projection: {triangle: {file: t.csv, wide: true}}",
            "study.yaml",
            new SentFiles([unheaded]),
            new Limits()
        );

        var submission = await new StudyRunner(
            server.Clients.Portfolios,
            server.Clients.Studies,
            CancellationToken.None
        ).SubmitAsync(study, new Limits());

        Assert.Equal(["2023"], submission.Warnings.Warned("triangle_gaps").Examples);
        Refused("decimal_mark", () => StudyDraft.Of([new DraftTable("t.csv", [File(Thousands)])], new Calculation()));
    }

    [Fact]
    public async Task A_column_for_each_peril_gives_a_triangle_each()
    {
        string table = Long("Year,Age,Injury,Glass", (origin, age, total, _) =>
            $"{2020 + origin},{age},{total},{total / 2}"
        );

        var ladder = await Develop(
            StudyDraft.Of([new DraftTable("t.csv", [File(table)])], new Calculation()).Text,
            table
        );

        Assert.Equal(["Glass", "Injury"], ladder.Triangles.Select(triangle => triangle.Peril));
        Close([Reserve / 2, Reserve], ladder.Triangles.Select(triangle => triangle.Reserve));
    }

    [Theory]
    [InlineData(", first_valuation: 3", "")]
    [InlineData("", "")]
    [InlineData(", first_valuation: 3", "|1,1,0|1,2,0|2,1,0")]
    [InlineData(", first_valuation: 3", "|1,2,777")]
    public async Task An_extract_that_starts_late_has_the_reserve_of_Rs_Poisson_GLM(string key, string earlier)
    {
        const string Table = "o,a,y|1,3,61|1,4,22|2,2,118|2,3,47|2,4,30|3,1,205|3,2,96|3,3,70|4,1,260|4,2,131|5,1,190";

        var ladder = await DevelopWith(ByAge + key, Table + earlier);

        // The future cells of glm(y ~ factor(o) + factor(a), poisson).
        Close(309.61949122148, ladder.Reserve);
        Assert.False(ladder.HasStandardError);
        if (key.Length == 0)
            ladder.Warnings.Warned("triangle_starts_late");
        if (earlier.EndsWith('7'))
            ladder.Warnings.Warned("amounts_before_first_valuation");
    }

    [Theory]
    [InlineData(6, 2, 1e-3)]
    [InlineData(40, 2, 1)]
    [InlineData(120, 12, 1e9)]
    public async Task A_late_extract_of_one_pattern_gives_its_true_reserve_at_any_size(
        int size,
        int diagonals,
        double unit
    )
    {
        double Paid(int origin, int age) =>
            unit * Math.Pow(1.07, origin) * (1 + origin % 3) * (age + 1) * Math.Pow(0.8, age);
        var square = Enumerable.Range(0, size * size).Select(cell => (Origin: cell / size, Age: cell % size)).ToArray();
        var extract = square.Where(cell => cell.Origin + cell.Age >= size - diagonals && cell.Origin + cell.Age < size);
        string table = string.Join(
            '|',
            extract.Select(cell => $"{cell.Origin + 1},{cell.Age},{Paid(cell.Origin, cell.Age):E14}").Prepend("o,a,y")
        );

        var ladder = await DevelopWith($"{ByAge}, first_valuation: {size - diagonals + 1}", table);

        Close(
            square.Where(cell => cell.Origin + cell.Age >= size).Sum(cell => Paid(cell.Origin, cell.Age)),
            ladder.Reserve,
            1e-8
        );
    }

    [Fact]
    public async Task Years_that_are_valued_quarterly_keep_their_diagonal_though_the_old_ones_pay_nothing()
    {
        // Each year pays 10 a quarter for six quarters, and the first 5 more in its twelfth. The extract ends with
        // 2022.
        var rows = Enumerable
            .Range(0, 3)
            .SelectMany(origin =>
                Enumerable.Range(1, Math.Min(6, 12 - 4 * origin)).Select(quarter => $"{2020 + origin},{3 * quarter},10")
            );
        string table = string.Join('|', ["o,a,y", .. rows, "2020,36,5", "2021,24,1"]);

        var ladder = await DevelopWith(ByAge, table);

        Close([36, 24, 12], ladder.Origins.Select(origin => origin.Age));
        Close([65, 61 * 65 / 60.0, 60.5 * 65 / 60], ladder.Origins.Select(origin => origin.Ultimate));
    }

    [Fact]
    public async Task An_age_without_payments_is_a_zero_in_the_past_and_none_in_the_future()
    {
        const string Table = "o,a,y|1,1,100|1,2,50|1,4,30|2,1,100|2,2,50|3,1,100|3,2,50|4,1,100";

        var ladder = await DevelopWith(ByAge, Table);

        Close([180, 180, 180, 180], ladder.Origins.Select(origin => origin.Ultimate));
    }

    [Theory]
    [InlineData("|2021,0,200", "2021 at age 0")]
    [InlineData("|2021,2,402", "2021 at age 2")]
    public async Task A_hole_in_a_cumulative_triangle_is_named(string row, string hole)
    {
        var ladder = await DevelopWith($"{ByAge}, cumulative: true", Cumulative().Replace(row, ""));

        Assert.Equal([hole], ladder.Warnings.Warned("triangle_gaps").Examples);
    }

    [Fact]
    public async Task A_short_last_diagonal_gives_no_link_and_is_developed_from_between_two_ages()
    {
        string ends =
            "|2020,2024-06-30,204.6|2021,2024-06-30,420|2022,2024-06-30,520|2023,2024-06-30,510|2024,2024-06-30,90";
        string table =
            Long("o,v,y", (origin, age, total, _) => $"{2020 + origin},{2020 + origin + age}-12-31,{total}") + ends;

        var ladder = await DevelopWith("origin: o, valuation: v, amount: y, cumulative: true", table);

        Close([1.6, 1.2, 1.1], ladder.Factors);
        double[] emerged = [1, (1 / 1.1 + 1) / 2, (1 / 1.32 + 1 / 1.1) / 2, (1 / 2.112 + 1 / 1.32) / 2, 1 / 2.112 / 2];
        Close(emerged, ladder.Origins.Select(origin => origin.Emerged));
        Close([204.6, 420, 520, 510, 90], ladder.Origins.Select(origin => origin.Latest));
        ladder.Warnings.Warned("short_diagonal_interpolated");
    }

    [Theory]
    [InlineData("latest_periods: 2", 810 / 500.0, 1.2)]
    [InlineData("exclude: [{origin: 2021, age: 0}]", 620 / 400.0, 1.2)]
    [InlineData("latest_periods: 2, exclude: [{origin: 2022, age: 0}]", 1.7, 1.2)]
    [InlineData("select: [{age: 1, factor: 1.25}]", 1.6, 1.25)]
    public async Task Judgement_changes_the_factors(string keys, double first, double second)
    {
        var ladder = await DevelopWith($"{ByAge}, cumulative: true, {keys}", Cumulative());

        Close([first, second, 1.1], ladder.Factors);
        Close(400 * first * second * 1.1, ladder.Origins[^1].Ultimate);
        Assert.Equal(first != 1.6, ladder.Triangles[0].Cells.Any(cell => cell.LeftOut));
    }

    [Fact]
    public async Task Residuals_are_the_link_ratios_distances_in_Macks_standard_deviations()
    {
        var ladder = await DevelopWith($"{ByAge}, cumulative: true", Cumulative());

        double[] distances = [-0.1 * Math.Sqrt(100), 0.1 * Math.Sqrt(200), -Math.Sqrt(300) / 30];
        double sigma = Math.Sqrt(distances.Sum(distance => distance * distance) / 2);
        var firstLinks = ladder.Triangles[0].Cells.Where(cell => cell is { Age: 0, HasResidual: true });
        Close(distances.Select(distance => distance / sigma), firstLinks.Select(cell => cell.Residual));
    }

    [Fact]
    public async Task The_methods_stand_side_by_side_and_the_one_chosen_gives_the_reserve()
    {
        string table = Long("o,a,y,p", (origin, age, total, _) =>
            $"{2020 + origin},{age},{total},{300 * (origin + 1)}"
        );

        var ladder = await DevelopWith(
            $"{ByAge}, cumulative: true, premium: p, method: cape_cod, expected_loss_ratio: 0.6",
            table
        );

        double usedUp = 300 + 600 / 1.1 + 900 / 1.32 + 1200 / 2.112;
        double capeCod = 1476.6 / usedUp;
        Close(
            [Reserve, 0.6 * (3000 - usedUp), capeCod * (3000 - usedUp)],
            ladder.Methods.Select(method => method.Reserve)
        );
        Close(capeCod * (3000 - usedUp), ladder.Reserve);
        Close(capeCod, ladder.Triangles[0].CapeCodLossRatio);
        Assert.False(ladder.HasStandardError);
    }

    [Fact]
    public async Task A_loss_ratio_to_the_whole_premium_is_shared_among_the_perils_and_not_given_to_each()
    {
        string table = Long("o,a,k,y,p", (origin, age, total, _) =>
            $"{2020 + origin},{age},x,{total * 0.75},1000|{2020 + origin},{age},z,{total * 0.25},1000"
        );

        var ladder = await DevelopWith(
            $"{ByAge}, cumulative: true, peril: k, premium: p, method: bornhuetter_ferguson, expected_loss_ratio: 0.6",
            table
        );

        double reserve = 600 * (3 - 1 / 1.1 - 1 / 1.32 - 1 / 2.112);
        Close([0.75 * reserve, 0.25 * reserve], ladder.Triangles.Select(triangle => triangle.Reserve));
    }

    [Fact]
    public async Task An_origin_without_a_premium_keeps_the_chain_ladders_ultimate()
    {
        var ladder = await DevelopWith(
            $"{ByAge}, cumulative: true, premiums: [{{origin: 2023, premium: 1000}}], method: "
                + "bornhuetter_ferguson, expected_loss_ratio: 0.6",
            Cumulative()
        );

        Close(
            [204.6, 402 * 1.1, 470 * 1.32, 400 + 600 * (1 - 1 / 2.112)],
            ladder.Origins.Select(origin => origin.Ultimate)
        );
        Assert.Equal(["2021", "2022"], ladder.Warnings.Warned("origin_without_premium").Examples);
    }

    [Theory]
    [InlineData("exclude: [{origin: 2023, age: 0}]", "no link of origin '2023'")]
    [InlineData("exclude: [{origin: 2020, age: 2}]", "select a factor")]
    [InlineData("select: [{age: 12, factor: 1.1}]", "no link starts at age 12")]
    [InlineData("select: [{age: 1, factor: 0.05}]", "must be a factor")]
    [InlineData("select: [{age: 1, factor: 1.1, peril: glass}]", "no triangle of the peril 'glass'")]
    [InlineData("latest_periods: 0", "1 or more")]
    [InlineData("method: cape_cod", "name the triangle's column of premiums")]
    [InlineData("method: bornhuetter_ferguson", "expected_loss_ratio: is needed")]
    [InlineData("method: cape_cod, premiums: [{origin: 1999, premium: 5}]", "no origin of the triangle has a premium")]
    [InlineData("expected_loss_ratio: 70", "must be a ratio")]
    [InlineData("develop: paid", "only for from_claims")]
    public Task A_choice_that_cannot_be_meant_is_refused(string keys, string words) =>
        ReviewServer.Refused(words, () => DevelopWith($"{ByAge}, cumulative: true, {keys}", Cumulative()));

    private static string Cumulative() => Long("o,a,y", (origin, age, total, _) => $"{2020 + origin},{age},{total}");

    /// <param name="row">From an origin and an age, both from 0, its total and what was added then.</param>
    private static string Long(string header, Func<int, int, double, double, string> row) =>
        string.Join(
            '|',
            Totals
                .SelectMany(
                    (totals, origin) =>
                        totals.Select(
                            (total, age) =>
                                row(origin, age, total, Math.Round(total - totals.ElementAtOrDefault(age - 1), 6))
                        )
                )
                .Prepend(header)
        );

    private static SourceFile File(string table)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(table.Replace('|', '\n'));
        return new SourceFile("t.csv", bytes.Length, () => new MemoryStream(bytes));
    }

    private Task<ChainLadder> DevelopWith(string keys, string table) =>
        Develop($"projection: {{triangle: {{file: t.csv, {keys}}}}}", table);

    private async Task<ChainLadder> Develop(string study, string table)
    {
        var file = StudyFile.Parse(study, "study.yaml", new SentFiles([File(table)]), new Limits());
        var prepared = await PreparedStudy.OfAsync(file, new Limits(), CancellationToken.None);
        Assert.True(prepared.Spec.Projection is not null, study);
        return await server.Tariffs.DevelopTriangleAsync(
            new DevelopTriangleRequest { Triangle = prepared.Spec.Projection.Triangle }
        );
    }
}
