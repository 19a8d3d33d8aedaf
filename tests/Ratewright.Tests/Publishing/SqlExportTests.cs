using System.Data.Common;
using Dapper;
using Ratewright.Reporting;
using Ratewright.Tariff.V1;
using static Ratewright.Tests.SampleTariffs;

namespace Ratewright.Tests;

/// <summary>An exported query on a real database, against <c>Quote</c>.</summary>
public abstract partial class SqlExportTests
{
    protected abstract Clients Clients { get; }

    [Theory]
    [InlineData("DOUBLE PRECISION")]
    [InlineData("REAL")]
    [InlineData("NUMERIC(30, 18)")]
    [InlineData("TEXT")]
    [InlineData("REAL", true)]
    public async Task The_query_gives_a_whole_book_the_prices_refusals_and_warnings_of_its_quotes(
        string numberType,
        bool hasCodes = false
    )
    {
        var tariff = await Clients.Store(hasCodes ? WithCodesAndBounds() : EveryKind());
        var book = SamplePolicy.Book(3_000);
        var quotes = await SamplePolicy.Quotes(Clients, book.Select(policy => policy.Request(tariff.Id)));
        await using var database = await Loaded(book, numberType);

        var rows = Run(database, tariff, new SqlExport { Keep = ["id"], CurrentPremium = "in force" });

        Assert.Equal(book.Select(policy => (long)policy.Id), rows.Select(row => row.Id));
        Assert.Equal(book.Length, quotes.Count);
        foreach (var (row, quote) in rows.Zip(quotes))
        {
            Assert.Equal((row.Id, quote.Refusal.Length > 0), (row.Id, row.Refusal is not null));
            if (row.Refusal is not null)
            {
                Assert.Equal((null, null, null), (row.Premium, row.PurePremium, row.ExpectedClaims));
                continue;
            }

            Expect.Close(
                [quote.Premium, quote.PurePremium, quote.ExpectedClaims],
                [row.Premium!.Value, row.PurePremium!.Value, row.ExpectedClaims!.Value],
                1e-12
            );
            Assert.Equal(
                quote.Warnings.Select(warning => warning.Code).Distinct().Order(),
                (row.Warnings?.Split(' ') ?? []).Order()
            );
        }

        // The book reaches every branch: refusals, the minimum premium, both limits, and renewals between them.
        Assert.InRange(rows.Count(row => row.Refusal is not null), 100, hasCodes ? 900 : 600);
        var steps = quotes.SelectMany(quote => quote.Perils).SelectMany(peril => peril.Steps).ToArray();
        IEnumerable<int> Directions(StepKind kind) =>
            steps.Where(step => step.Kind == kind).Select(step => step.Multiplier.CompareTo(1)).Distinct().Order();
        Assert.Equal([0, 1], Directions(StepKind.MinimumPremium));
        Assert.Equal([-1, 0, 1], Directions(StepKind.ChangeLimit));
    }

    [Theory]
    [InlineData("1,5")]
    [InlineData("12 km")]
    [InlineData("1..5")]
    [InlineData("--5")]
    [InlineData("1.2.3")]
    [InlineData("1980-01-31")]
    [InlineData("e5")]
    [InlineData("Infinity")]
    [InlineData("1e999")]
    public async Task Text_that_is_no_number_gets_no_price(string text)
    {
        var tariff = await Clients.Store(EveryKind());
        await using var database = await Loaded([Ordinary], "TEXT");
        database.Execute($"UPDATE policies SET km = '{text}'");

        var row = Assert.Single(Run(database, tariff, new SqlExport { Keep = ["id"] }));

        Assert.Equal((null, "'km' is not a number"), (row.Premium, row.Refusal));
    }

    [Fact]
    public async Task A_missing_column_is_an_error_and_a_tariff_without_factors_prices_every_row()
    {
        await using var database = await Loaded([Ordinary, Ordinary], "TEXT");
        database.Execute("ALTER TABLE policies DROP COLUMN \"Use\"");
        var tariff = await Clients.Store(EveryKind());
        Assert.ThrowsAny<DbException>(() => Run(database, tariff, new SqlExport()));

        var flat = database.Query<double>(
            $"SELECT annual_premium FROM ({TariffSql.Write(Flat(250), new SqlExport())}) AS priced"
        );
        Expect.Close([250, 250], flat);
    }

    protected abstract DbConnection Connect();

    private static SamplePolicy Ordinary =>
        new(0, ["O'Hara", "private", "1", "1"], [6, 9000, 10, 40, 45, 1], 100, null);

    /// <summary>The view <c>prices</c>, over policies with an index on their id.</summary>
    protected async Task<DbConnection> ViewOfEveryKind()
    {
        var database = await Loaded(SamplePolicy.Book(1_000), "REAL");
        Execute(database, "CREATE UNIQUE INDEX by_id ON policies (id)");
        Execute(
            database,
            $"CREATE TEMPORARY VIEW prices AS {TariffSql.Write(EveryKind(), new SqlExport { Keep = ["id"] })}"
        );
        return database;
    }

    // Dapper would take an @ or a ? in a text for a parameter.
    protected static void Execute(DbConnection database, string sql)
    {
        using var command = database.CreateCommand();
        command.CommandText = sql;
        command.ExecuteNonQuery();
    }

    private static Row[] Run(DbConnection database, Tariff.V1.Tariff tariff, SqlExport export)
    {
        using var command = database.CreateCommand();
        command.CommandText = TariffSql.Write(tariff, export);
        using var reader = command.ExecuteReader();
        double? Number(string column) => reader[column] as double?;
        List<Row> rows = [];
        while (reader.Read())
            rows.Add(
                new Row(
                    reader.GetInt64(0),
                    Number("annual_premium"),
                    Number("annual_pure_premium"),
                    Number("annual_expected_claims"),
                    reader["warnings"] as string,
                    reader["refusal"] as string
                )
            );
        return [.. rows.OrderBy(row => row.Id)];
    }

    private async Task<DbConnection> Loaded(SamplePolicy[] book, string numberType)
    {
        var database = Connect();
        await database.OpenAsync();
        string[] numbers = [.. SamplePolicy.NumberColumns, "crm", "in force"];
        string[] columns =
        [
            "id BIGINT",
            .. SamplePolicy.LevelColumns.Select(column => $"\"{column}\" TEXT"),
            .. numbers.Select(column => $"\"{column}\" {numberType}"),
        ];
        database.Execute($"CREATE TEMPORARY TABLE policies ({string.Join(", ", columns)})");

        static string Text(string text) => $"'{text.Replace("'", "''")}'";
        string Stored(double? number) =>
            numberType == "TEXT" ? Text($"{number:R}") : number?.ToString("0.0##############") ?? "NULL";
        string Row(SamplePolicy policy)
        {
            var figures = policy.Numbers.Append(policy.Crm).Append(policy.Current);
            return $"({policy.Id}, {string.Join(", ", policy.Levels.Select(Text).Concat(figures.Select(Stored)))})";
        }

        Execute(database, $"INSERT INTO policies VALUES {string.Join(",\n", book.Select(Row))}");
        return database;
    }

    private sealed record Row(
        long Id,
        double? Premium,
        double? PurePremium,
        double? ExpectedClaims,
        string? Warnings,
        string? Refusal
    );
}
