using System.Data.Common;
using Dapper;
using Microsoft.Data.Sqlite;
using Npgsql;
using Ratewright.Reporting;
using Ratewright.Tariff.V1;
using static Ratewright.Tests.SampleTariffs;

namespace Ratewright.Tests;

public sealed class SqliteExportTests(SharedServer shared) : SqlExportTests, IClassFixture<SharedServer>
{
    protected override Clients Clients => shared.Server.Clients;

    protected override DbConnection Connect() => new SqliteConnection("Data Source=:memory:");
}

[Collection(nameof(LocalSystem))]
public sealed class PostgresExportTests : SqlExportTests
{
    private readonly LocalSystem _stack;

    public PostgresExportTests(LocalSystem stack) => (_stack = stack).Up();

    protected override Clients Clients => field ??= new Clients(_stack.Url("tariff"));

    protected override DbConnection Connect() => new NpgsqlConnection($"{_stack.Url("database")};Pooling=false");
}

/// <summary>An exported query on a real database, against <c>Quote</c>.</summary>
public abstract class SqlExportTests
{
    protected abstract Clients Clients { get; }

    [Theory]
    [InlineData("DOUBLE PRECISION")]
    [InlineData("TEXT")]
    public async Task The_query_gives_a_whole_book_the_prices_refusals_and_warnings_of_its_quotes(string numberType)
    {
        var tariff = await Clients.Store(EveryKind());
        var book = SamplePolicy.Book(3_000);
        var quotes = await SamplePolicy.Quotes(Clients, book.Select(policy => policy.Request(tariff.Id)));
        await using var database = await Loaded(book, numberType);

        var rows = Run(database, tariff, new SqlExport { Keep = ["id"], CurrentPremium = "in force" });

        Assert.Equal(book.Select(policy => (long)policy.Id), rows.Select(row => row.Id));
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
        Assert.InRange(rows.Count(row => row.Refusal is not null), 100, 600);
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
    public async Task Text_that_is_no_number_gets_no_price(string text)
    {
        var tariff = await Clients.Store(EveryKind());
        await using var database = await Loaded([Ordinary], "TEXT");
        database.Execute("UPDATE policies SET km = @text", new { text });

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

        string insert =
            $"INSERT INTO policies VALUES ({string.Join(", ", columns.Select((_, place) => $"@p{place}"))})";
        object? Stored(double? number) => numberType == "TEXT" ? number?.ToString("R") ?? "" : number;
        foreach (var policy in book)
        {
            object?[] cells =
            [
                policy.Id,
                .. policy.Levels,
                .. policy.Numbers.Select(Stored),
                Stored(policy.Crm),
                Stored(policy.Current),
            ];
            database.Execute(insert, cells.Index().ToDictionary(cell => $"p{cell.Index}", cell => cell.Item));
        }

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
