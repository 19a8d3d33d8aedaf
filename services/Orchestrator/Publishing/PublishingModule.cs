using Microsoft.Extensions.DependencyInjection.Extensions;
using Ratewright.Portfolios;

namespace Ratewright.Orchestrator;

internal static class PublishingModule
{
    /// <summary>Adds the tariffs by name to the orchestrator.</summary>
    public static ServiceModule WithPublishing(this ServiceModule orchestrator)
    {
        var extended = orchestrator with
        {
            Register = orchestrator.Register + AddServices,
            Prepare = services =>
            {
                // A wrong setting stops start-up, and not the first publication.
                services.GetRequiredService<ApprovalPolicy>();
                return orchestrator.Prepare!(services);
            },
        };
        return extended.Serving<PublishingEndpoint>().Serving<AccessEndpoint>();
    }

    private static void AddServices(IServiceCollection services)
    {
        services.TryAddSingleton<CatalogueBlob>();
        services.AddSingleton<Register>().AddSingleton<CatalogueKeeper>().AddSingleton<ApprovalPolicy>();
        services.AddHostedService(provider => provider.GetRequiredService<CatalogueKeeper>());
        services.AddHealthChecks().AddCheck<CatalogueKeeper>("publishing");
    }
}
