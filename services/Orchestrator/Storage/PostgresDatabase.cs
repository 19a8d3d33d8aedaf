using System.Data.Common;
using Npgsql;
using Ratewright.Portfolios;

namespace Ratewright.Orchestrator;

/// <summary>The database that the orchestrators of a cluster share.</summary>
internal sealed class PostgresDatabase : Database
{
    private const int Connections = 20;

    /// <summary>
    /// A statement that waits for a vanished orchestrator's lock must outlast that orchestrator's transaction.
    /// </summary>
    private static readonly TimeSpan StatementMargin = TimeSpan.FromSeconds(10);

    private readonly NpgsqlDataSource _source;
    private readonly string _timeLimits;

    public PostgresDatabase(Settings settings, TimeProvider clock)
        : base(clock)
    {
        _source = Connect(settings);

        // With these limits, the server ends a vanished orchestrator's transaction and frees its locks. They are set
        // for each transaction, since a pooler passes on no start-up options.
        long milliseconds = (long)settings.StoreTimeLimit.TotalMilliseconds;
        _timeLimits = $"""
            SELECT set_config('idle_in_transaction_session_timeout', '{milliseconds}', true),
                set_config('tcp_user_timeout', '{milliseconds}', true),
                set_config('tcp_keepalives_idle', '10', true),
                set_config('tcp_keepalives_interval', '5', true)
            """;
    }

    public override void Dispose() => _source.Dispose();

    protected override async Task<T> ConnectAndRunAsync<T>(Func<Session, Task<T>> work, CancellationToken cancellation)
    {
        await using var connection = await _source.OpenConnectionAsync(cancellation);
        return await TransactAsync(
            connection,
            async session =>
            {
                await session.ExecuteAsync(_timeLimits);
                return await work(session);
            },
            cancellation
        );
    }

    protected override Outage? OutageOf(DbException failure) =>
        failure switch
        {
            PostgresException { SqlState: PostgresErrorCodes.DiskFull } => Outage.Full,
            PostgresException { SqlState: PostgresErrorCodes.ReadOnlySqlTransaction } => Outage.Refusing,
            // A fatal error ends the connection and says nothing of the work: a refused login, a shutdown, an idle
            // transaction.
            PostgresException { InvariantSeverity: "FATAL" or "PANIC" } => Outage.Unreachable,
            PostgresException { IsTransient: false } => null,
            _ => Outage.Unreachable,
        };

    private static NpgsqlDataSource Connect(Settings settings)
    {
        const string Example = "a PostgreSQL connection string, as Host=…;Database=…;Username=…;Password=…";
        try
        {
            var connection = new NpgsqlConnectionStringBuilder(settings.Required(Setting.Database, Example));

            // Npgsql's defaults would use up PostgreSQL's 100 connections, and look for Kerberos, which small images
            // lack.
            if (!connection.ShouldSerialize("Maximum Pool Size"))
                connection.MaxPoolSize = Connections;
            if (!connection.ShouldSerialize("GSS Encryption Mode"))
                connection.GssEncryptionMode = GssEncryptionMode.Disable;
            if (!connection.ShouldSerialize("Command Timeout"))
                connection.CommandTimeout = (int)(settings.StoreTimeLimit + StatementMargin).TotalSeconds;
            return NpgsqlDataSource.Create(connection);
        }
        catch (Exception failure) when (failure is ArgumentException or FormatException or KeyNotFoundException)
        {
            throw new SettingException(Setting.Database, $"must be {Example}");
        }
    }
}
