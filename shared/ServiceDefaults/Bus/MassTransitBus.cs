using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Ratewright.ServiceDefaults;

/// <summary>The one adapter to MassTransit, in memory or on RabbitMQ.</summary>
internal sealed class MassTransitBus(IBus bus, string scheme) : IStepBus
{
    private const int ReportsAtOnce = 8;

    /// <param name="broker">Null for the bus in memory.</param>
    /// <param name="slots">The steps that a replica runs, and so fetches, at once.</param>
    public static void Register(
        IServiceCollection services,
        IReadOnlyList<ServiceModule> modules,
        Broker? broker,
        int slots,
        TimeSpan drain
    )
    {
        services
            .AddSingleton<IStepBus>(provider => new MassTransitBus(
                provider.GetRequiredService<IBus>(),
                broker is null ? "queue" : "exchange"
            ))
            .AddSingleton<StepRunner>();
        services.Configure<MassTransitHostOptions>(host =>
            (host.WaitUntilStarted, host.ConsumerStopTimeout, host.StopTimeout) = (
                true,
                drain,
                drain + TimeSpan.FromSeconds(3)
            )
        );
        services.AddMassTransit(transit =>
        {
            transit.DisableUsageTelemetry();
            transit.ConfigureHealthCheckOptions(health => health.MinimalFailureStatus = HealthStatus.Degraded);
            if (broker is null)
                transit.UsingInMemory(
                    (provider, configurator) => Listen(configurator, provider, modules, slots, _ => { })
                );
            else
                UseRabbitMq(transit, broker, modules, slots);
        });
    }

    public Task OrderAsync(string service, StepOrder order, CancellationToken cancellation) =>
        SendAsync(service, order, cancellation);

    public Task ReportAsync(StepReport report, CancellationToken cancellation) =>
        SendAsync(Broker.Reports, report, cancellation);

    public Task StopAsync(StudyStopped stopped, CancellationToken cancellation) => bus.Publish(stopped, cancellation);

    private static void UseRabbitMq(
        IBusRegistrationConfigurator transit,
        Broker broker,
        IReadOnlyList<ServiceModule> modules,
        int slots
    ) =>
        transit.UsingRabbitMq(
            (provider, configurator) =>
            {
                var address = broker.Factory();
                configurator.Host(address.HostName, (ushort)address.Endpoint.Port, address.VirtualHost, host =>
                {
                    host.Username(address.UserName);
                    host.Password(address.Password);
                    host.Heartbeat(TimeSpan.FromSeconds(20));
                    if (address.Ssl.Enabled)
                        host.UseSsl(ssl =>
                            (ssl.ServerName, ssl.Protocol) = (
                                address.HostName,
                                System.Security.Authentication.SslProtocols.None
                            )
                        );
                });
                Listen(configurator, provider, modules, slots, queue =>
                {
                    queue.SetQuorumQueue();
                    queue.SetQueueArgument("x-delivery-limit", Broker.DeliveryLimit);

                    // A fault returns the message to its queue, where an error queue would leave the study waiting.
                    queue.RethrowFaultedMessages();
                });
            }
        );

    private static void Listen<TQueue>(
        IBusFactoryConfigurator<TQueue> configurator,
        IServiceProvider provider,
        IReadOnlyList<ServiceModule> modules,
        int slots,
        Action<TQueue> durable
    )
        where TQueue : IReceiveEndpointConfigurator
    {
        foreach (var module in modules)
        {
            configurator.ReceiveEndpoint(Broker.Queue(module.Name), queue =>
            {
                durable(queue);
                (queue.ConfigureConsumeTopology, queue.PublishFaults) = (false, false);
                queue.ConcurrentMessageLimit = queue.PrefetchCount = module.Orchestrates ? ReportsAtOnce : slots;
                if (module.Orchestrates)
                    queue.Handler<StepReport>(delivery =>
                        provider
                            .GetRequiredService<IReportHandler>()
                            .HandleAsync(delivery.Message, delivery.CancellationToken)
                    );
                else
                    queue.Handler<StepOrder>(delivery =>
                        provider
                            .GetRequiredService<StepRunner>()
                            .RunAsync(delivery.Message, delivery.ReceiveContext.Redelivered, delivery.CancellationToken)
                    );
            });
        }

        if (modules.Any(module => !module.Orchestrates))
        {
            configurator.ReceiveEndpoint(
                new TemporaryEndpointDefinition("stops"),
                DefaultEndpointNameFormatter.Instance,
                (TQueue queue) =>
                    queue.Handler<StudyStopped>(delivery =>
                    {
                        provider.GetRequiredService<StepRunner>().Stop(delivery.Message.StudyId);
                        return Task.CompletedTask;
                    })
            );
        }
    }

    private async Task SendAsync<T>(string service, T message, CancellationToken cancellation)
        where T : class =>
        await (await bus.GetSendEndpoint(new Uri($"{scheme}:{Broker.Queue(service)}"))).Send(message, cancellation);
}
