using System.Data.Common;
using Dapper;
using Npgsql;

namespace Ratewright.Orchestrator;

/// <summary>One transaction.</summary>
internal sealed class Session(
    DbConnection connection,
    DbTransaction transaction,
    TimeProvider clock,
    CancellationToken cancellation
)
{
    /// <summary>Milliseconds since 1970, as the tables keep time.</summary>
    public long Now => clock.GetUtcNow().ToUnixTimeMilliseconds();

    /// <summary>Lifts the time limit on statements, as a migration needs.</summary>
    public bool IsUnhurried { get; set; }

    public Task<int> ExecuteAsync(string sql, object? values = null) => connection.ExecuteAsync(Command(sql, values));

    public async Task<List<T>> ListAsync<T>(string sql, object? values = null) =>
        (await connection.QueryAsync<T>(Command(sql, values))).AsList();

    public async Task<T?> FirstAsync<T>(string sql, object? values = null) =>
        (await ListAsync<T>(sql, values)).FirstOrDefault();

    /// <summary>Holds a name until the transaction ends. SQLite's transactions already run one at a time.</summary>
    public Task LockAsync(string name) =>
        connection is NpgsqlConnection
            ? ExecuteAsync("SELECT pg_advisory_xact_lock(hashtext(@name))", new { name })
            : Task.CompletedTask;

    private CommandDefinition Command(string sql, object? values) =>
        new(sql, values, transaction, commandTimeout: IsUnhurried ? 0 : null, cancellationToken: cancellation);
}
