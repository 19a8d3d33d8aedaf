using System.Data.Common;
using Dapper;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Npgsql;

namespace Ratewright.Orchestrator;

/// <summary>One transaction.</summary>
internal sealed class Session(DbConnection connection, DbTransaction transaction, CancellationToken cancellation)
{
    public Task<int> ExecuteAsync(string sql, object? values = null) => connection.ExecuteAsync(Command(sql, values));

    public async Task<List<T>> ListAsync<T>(string sql, object? values = null) =>
        (await connection.QueryAsync<T>(Command(sql, values))).AsList();

    public async Task<T?> FirstAsync<T>(string sql, object? values = null) =>
        (await ListAsync<T>(sql, values)).FirstOrDefault();

    private CommandDefinition Command(string sql, object? values) =>
        new(sql, values, transaction, cancellationToken: cancellation);
}

/// <summary>The studies' database: PostgreSQL, or SQLite in the embedded system. The same SQL runs on both.</summary>
internal sealed class Database : IDisposable
{
    private readonly DbDataSource _source;
    private readonly SemaphoreSlim? _oneAtATime;
    private readonly FileStream? _owner;
    private readonly bool _scratch;
    private DbConnection? _shared;

    private Database(DbDataSource source, FileStream? owner, bool scratch)
    {
        DefaultTypeMap.MatchNamesWithUnderscores = true;
        (_source, _owner, _scratch, _oneAtATime) = (
            source,
            owner,
            scratch,
            owner is null ? null : new SemaphoreSlim(1)
        );
    }

    public bool IsPostgres => _owner is null;

    /// <summary>Milliseconds since 1970, as the tables keep time.</summary>
    public static long Now => DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();

    /// <exception cref="SettingException">The connection string is missing or wrong, or another server has the folder.</exception>
    public static Database Open(Settings settings, EmbeddedFolder? embedded) =>
        embedded is null ? OpenPostgres(settings) : OpenSqlite(embedded);

    /// <summary>Runs work in a transaction, which commits unless the work throws.</summary>
    public async Task<T> RunAsync<T>(Func<Session, Task<T>> work, CancellationToken cancellation)
    {
        if (_oneAtATime is null)
        {
            await using var connection = await _source.OpenConnectionAsync(cancellation);
            return await TransactAsync(connection, work, cancellation);
        }

        // SQLite has one writer, and would make the others poll.
        await _oneAtATime.WaitAsync(cancellation);
        try
        {
            if (_shared is null)
            {
                _shared = await _source.OpenConnectionAsync(cancellation);
                await _shared.ExecuteAsync(
                    _scratch
                        ? "PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF"
                        : "PRAGMA auto_vacuum = FULL; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL"
                );
            }

            return await TransactAsync(_shared, work, CancellationToken.None);
        }
        finally
        {
            _oneAtATime.Release();
        }
    }

    public void Dispose()
    {
        _oneAtATime?.Wait();
        _shared?.Dispose();
        _source.Dispose();
        _owner?.Dispose();
        _oneAtATime?.Release();
    }

    private static async Task<T> TransactAsync<T>(
        DbConnection connection,
        Func<Session, Task<T>> work,
        CancellationToken cancellation
    )
    {
        await using var transaction = await connection.BeginTransactionAsync(cancellation);
        var result = await work(new Session(connection, transaction, cancellation));
        await transaction.CommitAsync(CancellationToken.None);
        return result;
    }

    private static Database OpenPostgres(Settings settings)
    {
        const string Example = "a PostgreSQL connection string, as Host=…;Database=…;Username=…;Password=…";
        try
        {
            var connection = new NpgsqlConnectionStringBuilder(settings.Required(Setting.Database, Example));

            // Npgsql's defaults would use up PostgreSQL's 100 connections, and look for Kerberos, which small images lack.
            connection.MaxPoolSize = connection.ShouldSerialize("Maximum Pool Size") ? connection.MaxPoolSize : 20;
            connection.GssEncryptionMode = connection.ShouldSerialize("GSS Encryption Mode")
                ? connection.GssEncryptionMode
                : GssEncryptionMode.Disable;
            return new Database(NpgsqlDataSource.Create(connection), null, false);
        }
        catch (Exception failure) when (failure is ArgumentException or FormatException or KeyNotFoundException)
        {
            throw new SettingException(Setting.Database, $"must be {Example}");
        }
    }

    private static Database OpenSqlite(EmbeddedFolder folder)
    {
        try
        {
            var owner = new FileStream(
                Path.Combine(folder.Path, "lock"),
                FileMode.OpenOrCreate,
                FileAccess.Write,
                FileShare.None
            );
            var connection = new SqliteConnectionStringBuilder
            {
                DataSource = Path.Combine(folder.Path, "studies.db"),
                Pooling = false,
                ForeignKeys = true,
            };
            return new Database(SqliteFactory.Instance.CreateDataSource(connection.ToString()), owner, folder.Scratch);
        }
        catch (IOException)
        {
            throw new SettingException($"the data folder {folder.Path}", "is in use by another server");
        }
    }
}

internal sealed class DatabaseHealth(Database database) : IHealthCheck
{
    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken = default
    )
    {
        await database.RunAsync(session => session.FirstAsync<long>("SELECT total FROM admissions"), cancellationToken);
        return HealthCheckResult.Healthy();
    }
}
