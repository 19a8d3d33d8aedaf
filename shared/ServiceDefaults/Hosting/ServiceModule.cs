using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace Ratewright.ServiceDefaults;

/// <summary>A class that serves a gRPC contract, and the call that gives it its routes.</summary>
internal sealed record ServedEndpoint(Type Type, Func<IEndpointRouteBuilder, IEndpointConventionBuilder> Map);

/// <summary>
/// One kind of process: its endpoints, and what else it registers. The embedded system hosts all six together.
/// </summary>
/// <param name="Name">Names its queue and its telemetry.</param>
public sealed record ServiceModule(string Name)
{
    internal IReadOnlyList<ServedEndpoint> Endpoints { get; private init; } = [];

    public Action<IServiceCollection>? Register { get; init; }

    /// <summary>
    /// Maps web pages on the HTTP port. No bearer token is asked of their callers: the pages sign users in themselves.
    /// </summary>
    /// <remarks>
    /// A module that has pages and no endpoints takes no steps. Alone, it needs no broker, store or keys.
    /// </remarks>
    public Action<IEndpointRouteBuilder>? Pages { get; init; }

    /// <summary>It takes the steps' reports from the bus, where the other modules take steps.</summary>
    public bool Orchestrates { get; init; }

    /// <summary>Runs before the process listens.</summary>
    public Func<IServiceProvider, Task>? Prepare { get; init; }

    public ServiceModule Serving<TEndpoint>()
        where TEndpoint : class =>
        this with
        {
            Endpoints = [.. Endpoints, new(typeof(TEndpoint), routes => routes.MapGrpcService<TEndpoint>())],
        };
}
