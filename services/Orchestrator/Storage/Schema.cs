using System.Data.Common;
using Ratewright.Portfolios;

namespace Ratewright.Orchestrator;

/// <summary>Applies the numbered SQL scripts that a database has not had, all in one transaction.</summary>
internal static class Schema
{
    /// <exception cref="SettingException">
    /// The database cannot be reached, or is behind and may not be migrated by this process.
    /// </exception>
    public static async Task PrepareAsync(Database database, Settings settings)
    {
        string name = database.IsPostgres ? Setting.Database : "the data folder";
        await settings.ReachAsync(
            name,
            cancellation => database.RunAsync(session => session.ExecuteAsync("SELECT 1"), cancellation),
            failure => failure.InnerException is DbException { IsTransient: true }
        );

        // Only reaching the database has a time limit. A migration takes as long as its tables need.
        bool mayMigrate = !database.IsPostgres || settings.Flag(Setting.Migrate, true);
        try
        {
            await database.RunAsync(
                session => mayMigrate ? MigrateAsync(session) : RequireMigratedAsync(session),
                CancellationToken.None
            );
        }
        catch (Exception failure) when (failure is DbException or OutageException)
        {
            throw new SettingException(
                name,
                $"names something that cannot be used: {failure.GetBaseException().Message}"
            );
        }
    }

    private static async Task<bool> MigrateAsync(Session session)
    {
        await TakeTurnAsync(session);
        await session.ExecuteAsync("CREATE TABLE IF NOT EXISTS migrations (name TEXT PRIMARY KEY)");
        foreach (string name in Missing(await AppliedAsync(session)))
        {
            using var script = new StreamReader(typeof(Schema).Assembly.GetManifestResourceStream(name)!);
            await session.ExecuteAsync(await script.ReadToEndAsync());
            await session.ExecuteAsync("INSERT INTO migrations VALUES (@name)", new { name });
        }

        return true;
    }

    private static async Task<bool> RequireMigratedAsync(Session session)
    {
        await TakeTurnAsync(session);
        bool isTracked = await session.FirstAsync<bool>("SELECT to_regclass('migrations') IS NOT NULL");
        var applied = isTracked ? await AppliedAsync(session) : [];
        if (Missing(applied).FirstOrDefault() is { } name)
            throw new SettingException(
                Setting.Migrate,
                $"is false, and the database lacks migration {name}: run the orchestrator once with --migrate"
            );
        return true;
    }

    /// <summary>Replicas that start together take turns.</summary>
    private static Task TakeTurnAsync(Session session)
    {
        session.IsUnhurried = true;
        return session.LockAsync("ratewright.schema");
    }

    private static Task<List<string>> AppliedAsync(Session session) =>
        session.ListAsync<string>("SELECT name FROM migrations");

    private static IEnumerable<string> Missing(IEnumerable<string> applied) =>
        typeof(Schema)
            .Assembly.GetManifestResourceNames()
            .Where(name => name.EndsWith(".sql", StringComparison.Ordinal))
            .Except(applied)
            .Order(StringComparer.Ordinal);
}
