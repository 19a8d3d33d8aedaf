using System.Data.Common;
using System.Text;
using DuckDB.NET.Data;
using Microsoft.Data.Sqlite;
using Npgsql;
using Ratewright.Reporting;

namespace Ratewright.Tests;

public sealed class SqliteExportTests(SharedServer shared) : SqlExportTests, IClassFixture<SharedServer>
{
    protected override Clients Clients => shared.Server.Clients;

    [Fact]
    public async Task A_view_prices_only_the_policy_that_is_asked_for()
    {
        await using var database = await ViewOfEveryKind();

        var plan = Query(database, "EXPLAIN QUERY PLAN SELECT * FROM prices WHERE id = 7")["detail"];

        Assert.Contains(plan, line => line.StartsWith("SEARCH policy USING", StringComparison.Ordinal));
        Assert.DoesNotContain("SCAN policy", plan);
    }

    // The shell counts the steps of SQLite's virtual machine, which measure work without a clock.
    [Fact]
    public void In_the_shell_the_work_for_a_policy_does_not_grow_with_the_number_of_places()
    {
        long StepsToPrice(int places, int policies)
        {
            var tariff = ByOneFactor("", [.. Enumerable.Range(0, places).Select(place => $"{place}")]);
            string output = InShell(
                $"""
                CREATE TABLE policies AS SELECT value % {places} AS x FROM generate_series(1, {policies});
                .stats vmstep
                SELECT COUNT(annual_premium) FROM ({TariffSql.Write(tariff, new SqlExport())});
                """
            );
            Assert.StartsWith($"{policies}\n", output);
            return long.Parse(output.Split(':')[^1]);
        }

        long ForMorePolicies(int places) => StepsToPrice(places, 400) - StepsToPrice(places, 200);
        Assert.InRange((double)ForMorePolicies(40_000) / ForMorePolicies(5_000), 0.5, 1.5);
    }

    [Fact]
    public void The_shell_reads_levels_with_line_breaks_and_backslashes()
    {
        var rows = RiskyLevels.Select(level =>
            $"(CAST(x'{Convert.ToHexString(Encoding.UTF8.GetBytes(level))}' AS TEXT))"
        );

        string output = InShell(
            $"""
            CREATE TABLE policies (x TEXT);
            INSERT INTO policies VALUES {string.Join(", ", rows)};
            SELECT ROUND(annual_premium) FROM ({TariffSql.Write(ByOneFactor("", RiskyLevels), new SqlExport())});
            """
        );

        Assert.Equal([100, 200, 300, 400, 500, 600], output.Trim().Split('\n').Select(double.Parse));
    }

    protected override DbConnection Connect() => new SqliteConnection("Data Source=:memory:");

    private static string InShell(string script)
    {
        using var scratch = new Scratch();
        string[] command = [Repo.Tool("sqlite3"), "-bail", ":memory:", $".read {scratch.Write("run.sql", script)}"];
        return Repo.Run(command).Succeeded().Output;
    }
}

public sealed class DuckDbExportTests(SharedServer shared) : SqlExportTests, IClassFixture<SharedServer>
{
    protected override Clients Clients => shared.Server.Clients;

    [Fact]
    public async Task A_view_prices_only_the_policy_that_is_asked_for()
    {
        await using var database = await ViewOfEveryKind();

        string plan = Query(database, "EXPLAIN (FORMAT JSON) SELECT * FROM prices WHERE id = 7")["explain_value"][0];

        Assert.Matches("\"Filters\": \"id ?= ?7\"", plan);
    }

    // Nothing that the query uses is an extension, and none may be fetched.
    protected override DbConnection Connect() =>
        new DuckDBConnection("Data Source=:memory:;autoinstall_known_extensions=false");
}

[Collection(nameof(LocalSystem))]
public sealed class PostgresExportTests : SqlExportTests
{
    private readonly LocalSystem _stack;

    public PostgresExportTests(LocalSystem stack) => (_stack = stack).Up();

    protected override Clients Clients => field ??= new Clients(_stack.Url("tariff"));

    [Fact]
    public async Task A_view_prices_only_the_policy_that_is_asked_for()
    {
        await using var database = await ViewOfEveryKind();

        var plan = Query(database, "EXPLAIN SELECT * FROM prices WHERE id = 7")["QUERY PLAN"];

        Assert.Contains(plan, line => line.Contains("Index Cond: (id = 7)"));
        Assert.DoesNotContain(plan, line => line.Contains("Seq Scan on policies"));
    }

    [Theory]
    [InlineData("on")]
    [InlineData("off")]
    public async Task Backslashes_in_levels_match_whatever_the_server_takes_them_for(string conforming)
    {
        await using var database = await TableOf("x TEXT", [.. RiskyLevels.Select(level => $"$level${level}$level$")]);
        Execute(database, $"SET standard_conforming_strings = {conforming}");

        var prices = Query(
            database,
            $"{TariffSql.Write(ByOneFactor("", RiskyLevels), new SqlExport { Keep = ["id"] })} ORDER BY 1"
        );

        prices.Has("annual_premium", 100, 200, 300, 400, 500, 600);
    }

    protected override DbConnection Connect() => new NpgsqlConnection($"{_stack.Url("database")};Pooling=false");
}
