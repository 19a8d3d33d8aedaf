using System.Data.Common;
using Dapper;
using Ratewright.Portfolios;

namespace Ratewright.Orchestrator;

/// <summary>The studies' database: PostgreSQL, or SQLite in the embedded system. The same SQL runs on both.</summary>
internal abstract class Database(TimeProvider clock) : IDisposable
{
    static Database() => DefaultTypeMap.MatchNamesWithUnderscores = true;

    public bool IsPostgres => this is PostgresDatabase;

    /// <exception cref="SettingException">
    /// The connection string is missing or wrong, or another server has the folder.
    /// </exception>
    public static Database Open(Settings settings, EmbeddedFolder? embedded, TimeProvider clock) =>
        embedded is null ? new PostgresDatabase(settings, clock) : new SqliteDatabase(embedded, clock);

    /// <summary>Runs work in a transaction, which commits unless the work throws.</summary>
    /// <exception cref="OutageException">The database cannot be used for now.</exception>
    /// <exception cref="DbException">It refuses the work, and would again.</exception>
    public async Task<T> RunAsync<T>(Func<Session, Task<T>> work, CancellationToken cancellation)
    {
        try
        {
            return await ConnectAndRunAsync(work, cancellation);
        }
        catch (DbException failure) when (OutageOf(failure) is { } outage)
        {
            throw new OutageException("the database", outage, failure);
        }
    }

    public abstract void Dispose();

    protected abstract Task<T> ConnectAndRunAsync<T>(Func<Session, Task<T>> work, CancellationToken cancellation);

    /// <returns>Null if waiting would not help.</returns>
    protected abstract Outage? OutageOf(DbException failure);

    protected async Task<T> TransactAsync<T>(
        DbConnection connection,
        Func<Session, Task<T>> work,
        CancellationToken cancellation
    )
    {
        await using var transaction = await connection.BeginTransactionAsync(cancellation);
        var result = await work(new Session(connection, transaction, clock, cancellation));
        await transaction.CommitAsync(CancellationToken.None);
        return result;
    }
}
