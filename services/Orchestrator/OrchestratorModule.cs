namespace Ratewright.Orchestrator;

/// <summary>
/// The orchestrator: it takes in portfolios, plans studies, sends their steps and gathers the outcomes.
/// </summary>
public static class OrchestratorModule
{
    /// <summary>Runs studies, and publishes nothing. It is all that a single command needs.</summary>
    public static ServiceModule ForStudies { get; } =
        new ServiceModule(Broker.Reports)
        {
            Orchestrates = true,
            Register = Register,
            Prepare = PrepareAsync,
        }
            .Serving<PortfolioEndpoint>()
            .Serving<StudyEndpoint>();

    public static ServiceModule Module =>
        (ForStudies with { Register = ForStudies.Register + AddMonitoring }).WithPublishing();

    /// <summary>Brings the database to this release's schema, and ends.</summary>
    internal static Task<int> MigrateAsync() =>
        ServiceHost.GuardAsync(async settings =>
        {
            using var database = Database.Open(settings, null, TimeProvider.System);
            await Schema.PrepareAsync(database, settings.With((Setting.Migrate, "true")));
            return 0;
        });

    private static void Register(IServiceCollection services)
    {
        services.AddSingleton(provider =>
            Database.Open(
                provider.GetRequiredService<Settings>(),
                provider.GetService<EmbeddedFolder>(),
                provider.GetRequiredService<TimeProvider>()
            )
        );
        services.AddSingleton<StudyPolicy>().AddSingleton<Changes>().AddSingleton<StudyJournal>();
        services.AddSingleton<Admission>().AddSingleton<Coordinator>().AddSingleton<IReportHandler, ReportHandler>();
        services.AddSingleton<RunningUploads>();
        services.AddSingleton<PortfolioRegister>().AddSingleton<Collector>().AddSingleton<Leftovers>();
        services.AddHostedService<Dispatcher>().AddHostedService<Sweeper>();
    }

    private static void AddMonitoring(IServiceCollection services)
    {
        services.AddHostedService<BacklogMeter>();
        services.AddHealthChecks().AddCheck<DatabaseHealth>("database");
    }

    private static async Task PrepareAsync(IServiceProvider services)
    {
        // Reading the policy now makes a wrong setting stop start-up.
        _ = services.GetRequiredService<StudyPolicy>();
        await Schema.PrepareAsync(services.GetRequiredService<Database>(), services.GetRequiredService<Settings>());
        if (services.GetService<EmbeddedFolder>() is { Scratch: false })
            await services.GetRequiredService<Coordinator>().ResumeAsync();
    }
}
