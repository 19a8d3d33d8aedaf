using System.Data.Common;
using Dapper;
using Microsoft.Data.Sqlite;
using Ratewright.Portfolios;

namespace Ratewright.Orchestrator;

/// <summary>The embedded system's database, which one process owns.</summary>
internal sealed class SqliteDatabase(EmbeddedFolder folder, TimeProvider clock) : Database(clock)
{
    // SQLite's primary result codes.
    private const int Busy = 5;
    private const int ReadOnly = 8;
    private const int InputOutput = 10;
    private const int Full = 13;

    private readonly FileStream _owner = Claim(folder);

    /// <summary>SQLite has one writer, and would make the others poll.</summary>
    private readonly SemaphoreSlim _oneAtATime = new(1);

    private SqliteConnection? _connection;

    /// <summary>
    /// Checks a folder's database and reads from it, without taking the folder from its server.
    /// </summary>
    /// <exception cref="InvalidDataException">SQLite finds damage.</exception>
    public static async Task<T> InspectAsync<T>(
        EmbeddedFolder folder,
        Func<Session, Task<T>> read,
        CancellationToken cancellation
    )
    {
        // A stopped server leaves no write-ahead log. SQLite would create one, unless the file is opened as immutable.
        string path = PathOf(folder);
        bool hasLog = File.Exists($"{path}-wal");
        string source = hasLog ? path : $"file:{Uri.EscapeDataString(path)}?immutable=1";
        using var connection = Open(source, SqliteOpenMode.ReadOnly);
        string verdict = connection.QueryFirst<string>("PRAGMA integrity_check");
        if (verdict != "ok")
            throw new InvalidDataException(verdict);
        using var transaction = connection.BeginTransaction(deferred: true);
        return await read(new Session(connection, transaction, TimeProvider.System, cancellation));
    }

    public override void Dispose()
    {
        _oneAtATime.Wait();
        _connection?.Dispose();
        _owner.Dispose();
        _oneAtATime.Release();
    }

    protected override async Task<T> ConnectAndRunAsync<T>(Func<Session, Task<T>> work, CancellationToken cancellation)
    {
        await _oneAtATime.WaitAsync(cancellation);
        try
        {
            _connection ??= Connect();
            return await TransactAsync(_connection, work, CancellationToken.None);
        }
        finally
        {
            _oneAtATime.Release();
        }
    }

    protected override Outage? OutageOf(DbException failure) =>
        (failure as SqliteException)?.SqliteErrorCode switch
        {
            Full => Outage.Full,
            ReadOnly => Outage.Refusing,
            Busy or InputOutput => Outage.Unreachable,
            _ => null,
        };

    private static FileStream Claim(EmbeddedFolder folder)
    {
        try
        {
            return new FileStream(
                Path.Combine(folder.Path, "lock"),
                FileMode.OpenOrCreate,
                FileAccess.Write,
                FileShare.None
            );
        }
        catch (IOException)
        {
            throw new SettingException($"the data folder {folder.Path}", "is in use by another server");
        }
    }

    private static string PathOf(EmbeddedFolder folder) => Path.Combine(folder.Path, "studies.db");

    private static SqliteConnection Open(string source, SqliteOpenMode mode)
    {
        var address = new SqliteConnectionStringBuilder
        {
            DataSource = source,
            Mode = mode,
            Pooling = false,
            ForeignKeys = true,
        };
        var connection = new SqliteConnection(address.ToString());
        connection.Open();
        return connection;
    }

    private SqliteConnection Connect()
    {
        var connection = Open(PathOf(folder), SqliteOpenMode.ReadWriteCreate);
        connection.Execute(
            folder.Scratch
                ? "PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF"
                : "PRAGMA auto_vacuum = FULL; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL"
        );
        return connection;
    }
}
