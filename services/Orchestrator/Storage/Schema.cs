using System.Data.Common;

namespace Ratewright.Orchestrator;

/// <summary>Applies the numbered SQL scripts that a database has not had, all in one transaction.</summary>
internal static class Schema
{
    /// <exception cref="SettingException">The database cannot be reached, or is behind and may not be migrated by this process.</exception>
    public static Task PrepareAsync(Database database, Settings settings)
    {
        bool migrate = !database.IsPostgres || settings.Flag(Setting.Migrate, true);
        return settings.ReachAsync(
            database.IsPostgres ? Setting.Database : "the data folder",
            cancellation =>
                database.RunAsync(session => MigrateAsync(session, database.IsPostgres, migrate), cancellation),
            failure => failure is DbException { IsTransient: true }
        );
    }

    private static async Task<bool> MigrateAsync(Session session, bool isPostgres, bool migrate)
    {
        // Replicas that start together take turns.
        if (isPostgres)
            await session.ExecuteAsync("SELECT pg_advisory_xact_lock(hashtext('ratewright.schema'))");
        if (migrate)
            await session.ExecuteAsync("CREATE TABLE IF NOT EXISTS migrations (name TEXT PRIMARY KEY)");
        bool tracked = migrate || await session.FirstAsync<bool>("SELECT to_regclass('migrations') IS NOT NULL");
        var applied = tracked ? await session.ListAsync<string>("SELECT name FROM migrations") : [];

        var assembly = typeof(Schema).Assembly;
        foreach (
            string name in assembly
                .GetManifestResourceNames()
                .Where(name => name.EndsWith(".sql", StringComparison.Ordinal))
                .Except(applied)
                .Order(StringComparer.Ordinal)
        )
        {
            if (!migrate)
                throw new SettingException(
                    Setting.Migrate,
                    $"is false, and the database lacks migration {name}: run the orchestrator once with --migrate"
                );
            using var script = new StreamReader(assembly.GetManifestResourceStream(name)!);
            await session.ExecuteAsync(await script.ReadToEndAsync());
            await session.ExecuteAsync("INSERT INTO migrations VALUES (@name)", new { name });
        }

        return true;
    }
}
