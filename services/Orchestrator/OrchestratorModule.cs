namespace Ratewright.Orchestrator;

/// <summary>The orchestrator: it takes in portfolios, plans studies, sends their steps and gathers the outcomes.</summary>
public static class OrchestratorModule
{
    public static ServiceModule Module { get; } =
        new ServiceModule(Broker.Reports)
        {
            Orchestrates = true,
            Register = services =>
            {
                services.AddSingleton(provider =>
                    Database.Open(provider.GetRequiredService<Settings>(), provider.GetService<EmbeddedFolder>())
                );
                services
                    .AddSingleton<StudyPolicy>()
                    .AddSingleton<Changes>()
                    .AddSingleton<Coordinator>()
                    .AddSingleton<Collector>();
                services
                    .AddSingleton<IReportHandler, ReportHandler>()
                    .AddHostedService<Dispatcher>()
                    .AddHostedService<Sweeper>();
                services.AddHealthChecks().AddCheck<DatabaseHealth>("database");
            },
            Prepare = async services =>
            {
                _ = services.GetRequiredService<StudyPolicy>();
                await Schema.PrepareAsync(
                    services.GetRequiredService<Database>(),
                    services.GetRequiredService<Settings>()
                );
                if (services.GetService<EmbeddedFolder>() is { Scratch: false })
                    await services.GetRequiredService<Coordinator>().ResumeAsync();
            },
        }
            .Serving<PortfolioEndpoint>()
            .Serving<StudyEndpoint>();

    /// <summary>Brings the database to this release's schema, and ends.</summary>
    internal static Task<int> MigrateAsync() =>
        ServiceHost.GuardAsync(async settings =>
        {
            using var database = Database.Open(settings, null);
            await Schema.PrepareAsync(database, settings.With((Setting.Migrate, "true")));
            return 0;
        });
}
