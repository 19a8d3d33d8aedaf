using System.Globalization;

namespace Ratewright.Tests;

/// <summary>
/// A long file is priced in pieces. It must give what the whole table does, which a folder of files is always read as.
/// </summary>
public sealed class LongQuoteTests(LongQuoteTests.Study study) : IClassFixture<LongQuoteTests.Study>
{
    // With their padding, one piece and most of a second.
    private const int Rows = 50_000;
    private const int Late = Rows - 100;

    private static readonly string Padding = new('x', 120);

    [Fact]
    public void Every_row_has_its_own_price_and_number_and_a_refusal_its_line()
    {
        var ran = Quote(Table(row => $"{Years(row)};{(row == Late ? "Z" : Zone(row))}"));

        string[][] lines = [.. ran.Output.TrimEnd().Split('\n').Skip(1).Select(line => line.Split(','))];
        Assert.Equal(Enumerable.Range(1, Rows).Select(number => $"{number}"), lines.Select(cells => cells[0]));
        foreach (int row in Enumerable.Range(0, Rows).Where(row => row != Late))
            Expect.Close(100 * (1 + row % 3) * double.Parse(Years(row)), double.Parse(lines[row][2]), 1e-9);
        Assert.Contains($"line {Late + 2}:", ran.Error);
        Assert.Contains("49,999 policies priced, 1 refused", ran.Error);
    }

    [Fact]
    public void A_decimal_comma_far_down_settles_the_rows_above_it()
    {
        var ran = QuoteLikeWhole(Table(row => $"{(row == Late ? "0,5" : "1,250")};A"));
        Assert.StartsWith("1,1.25,", ran.Succeeded().Output.Split('\n')[1]);
    }

    [Fact]
    public void Two_decimal_marks_in_different_pieces_are_refused()
    {
        var ran = QuoteLikeWhole(Table(row => $"{(row < 10 ? "0.5" : row == Late ? "0,5" : "1")};A"));
        Assert.Equal((2, ""), (ran.Code, ran.Output));
        Assert.Contains("a different decimal mark", ran.Error);
    }

    [Theory]
    [InlineData("25000;;\n", "totals_row")]
    [InlineData("25000;Total;\n", "totals_row")]
    [InlineData("Exported on 3 May\n", "footer_left_out")]
    [InlineData("(50001 rows)\n", "row_count_differs")]
    public void What_ends_the_table_is_not_priced(string foot, string warning)
    {
        var ran = QuoteLikeWhole(Table(row => $"0.5;{Zone(row)}") + foot).Succeeded();
        Assert.Contains($"[{warning}]", ran.Error);
        Assert.Contains("50,000 policies priced.", ran.Error);
    }

    [Theory]
    [InlineData(0, "24999.5")]
    [InlineData(40_000, "20000")]
    public void A_sum_of_rows_in_other_pieces_is_not_priced(int place, string sum)
    {
        var ran = QuoteLikeWhole(Table(row => row == place ? $"{sum};Total" : $"0.5;{Zone(row)}")).Succeeded();
        ran.Warned("subtotal_rows");
        Assert.Contains("49,999 policies priced.", ran.Error);
    }

    [Fact]
    public void An_encoding_that_shows_only_far_down_prices_no_row_twice()
    {
        using var scratch = new Scratch();
        string table = Table(row => $"0.5;{(row == Late ? "É" : "A")}");
        File.WriteAllText(scratch["quote.csv"], table, System.Text.Encoding.Latin1);

        var ran = Repo.Cli("quote", study.Scratch["out"], scratch["quote.csv"]);
        ran.Warned("encoding_assumed");
        Assert.Equal(1 + Rows, ran.Output.Count('\n'));
        Assert.Contains("'É'", ran.Error);
    }

    [Fact]
    public void A_failure_leaves_the_earlier_prices_and_no_other_file()
    {
        using var scratch = new Scratch();
        string prices = scratch["prices.csv"];
        Ran QuoteTo(string table) =>
            Repo.Cli("quote", study.Scratch["out"], scratch.Write("quote.csv", table), "--out", prices);
        QuoteTo("Years,Zone\n1,A").Succeeded();
        string earlier = File.ReadAllText(prices);

        Assert.Equal(2, QuoteTo(Table(row => $"{(row == Late ? "soon" : "0.5")};A")).Code);
        Assert.Equal(earlier, File.ReadAllText(prices));
        Assert.Equal(["prices.csv", "quote.csv"], Directory.GetFiles(scratch.Folder).Select(Path.GetFileName).Order());
    }

    [Fact]
    public void Prices_can_go_through_a_link_to_a_pipe()
    {
        using var scratch = new Scratch();
        string table = scratch.Write("quote.csv", "Years,Zone\n1,A");
        var ran = Repo.Cli("quote", study.Scratch["out"], table, "--out", "/dev/stdout").Succeeded();
        Assert.Equal(Quote("Years,Zone\n1,A").Output, ran.Output);
    }

    [Fact]
    public void Numbers_are_written_as_the_runtime_writes_them()
    {
        // Prices are a hundred times the years, and so reach the sizes that take an exponent.
        var random = new Random(1);
        double[] edges = [.. Enumerable.Range(-20, 59).Select(power => Math.ScaleB(1, power))];
        edges = [.. edges, .. Enumerable.Range(-6, 18).Select(power => double.Parse($"1e{power}"))];
        double[] years =
        [
            .. edges.SelectMany(edge => new[] { edge, Math.BitDecrement(edge), Math.BitIncrement(edge) }),
            .. Enumerable.Range(0, 40_000).Select(_ => Math.Pow(10, 18 * random.NextDouble() - 6)),
            .. Enumerable.Range(0, 10_000).Select(_ => Math.Round(1000 * random.NextDouble(), random.Next(9))),
            .. Enumerable.Range(0, 10_000).Select(_ => Math.ScaleB(random.NextInt64(1L << 53), -random.Next(14, 20))),
        ];
        using var scratch = new Scratch();
        string table = scratch.Write("quote.csv", "Years,Zone\n" + string.Concat(years.Select(own => $"{own:R},C\n")));

        var ran = Repo.Cli("quote", study.Scratch["out"], table, "--totals-row", "false").Succeeded();
        string[][] lines = [.. ran.Output.TrimEnd().Split('\n').Skip(1).Select(line => line.Split(','))];
        double yearly = double.Parse(lines[0][4]);
        static string Written(double number) => number.ToString(CultureInfo.InvariantCulture);
        Assert.Equal(years.Select(Written), lines.Select(cells => cells[1]));
        Assert.Equal(years.Select(own => Written(yearly * own)), lines.Select(cells => cells[2]));
    }

    private static string Years(int row) => $"0.{1 + row % 997}";

    private static char Zone(int row) => "ABC"[row % 3];

    private static string Table(Func<int, string> yearsAndZone) =>
        "Years;Zone;Note\n"
        + string.Concat(Enumerable.Range(0, Rows).Select(row => $"{yearsAndZone(row)};{Padding}\n"));

    private Ran Quote(string table)
    {
        using var scratch = new Scratch();
        return Repo.Cli("quote", study.Scratch["out"], scratch.Write("quote.csv", table));
    }

    private Ran QuoteLikeWhole(string table)
    {
        using var scratch = new Scratch();
        Directory.CreateDirectory(scratch["year=2025"]);
        scratch.Write("year=2025/quote.csv", table);
        var whole = Repo.Cli("quote", study.Scratch["out"], scratch.Folder);

        var ran = Quote(table);
        Assert.Equal(whole.Code, ran.Code);
        Assert.Equal(whole.Output, ran.Output);
        return ran;
    }

    /// <summary>A year in zone A costs 100, in B 200 and in C 300.</summary>
    public sealed class Study : IDisposable
    {
        public Study()
        {
            Scratch.Write("book.csv", "Years,Zone,Cost\n1,A,90\n1,A,110\n1,B,190\n1,B,210\n1,C,290\n1,C,310");
            const string Text = """
                portfolio:
                  policies: {file: book.csv, exposure: Years, claim_amount: Cost}
                factors: [Zone]
                tariff: {}
                """;
            Repo.Cli("study", "run", Scratch.Write("study.yaml", Text), "--out", Scratch["out"]).Succeeded();
        }

        public Scratch Scratch { get; } = new();

        public void Dispose() => Scratch.Dispose();
    }
}
