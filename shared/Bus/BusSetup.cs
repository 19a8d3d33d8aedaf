using System.Security.Authentication;
using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Ratewright.ServiceDefaults;

/// <summary>What a process takes from the bus.</summary>
/// <param name="Queues">
/// The services whose steps go to its <see cref="IStepHandler"/>, and <see cref="Broker.Reports"/> if it has an
/// <see cref="IReportHandler"/>.
/// </param>
/// <param name="Slots">The steps that a replica runs, and so fetches, at once.</param>
/// <param name="Drain">How long running steps may finish when the process stops.</param>
public sealed record BusSetup(IReadOnlyList<string> Queues, int Slots, TimeSpan Drain)
{
    private const int ReportsAtOnce = 8;

    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan TimeToDisconnect = TimeSpan.FromSeconds(3);

    /// <summary>Registers <see cref="IStepBus"/> and the consumers.</summary>
    /// <param name="broker">Null for the bus in memory.</param>
    public void Register(IServiceCollection services, Broker? broker)
    {
        string scheme = broker is null ? "queue" : "exchange";
        services.AddSingleton(provider => new BusHost(() => BuildContainer(provider, broker)));
        services.AddHostedService(provider => provider.GetRequiredService<BusHost>());
        services.AddSingleton<IStepBus>(provider => new MassTransitBus(provider.GetRequiredService<BusHost>(), scheme));
        if (broker is null)
            return;
        services.AddSingleton(broker).AddHostedService<BusWatch>();
        services.AddHealthChecks().AddCheck<BusHost>("bus");
    }

    private static void Connect(IRabbitMqBusFactoryConfigurator bus, Broker broker)
    {
        var address = broker.Factory;
        bus.Host(address.HostName, (ushort)address.Endpoint.Port, address.VirtualHost, host =>
        {
            host.Username(address.UserName);
            host.Password(address.Password);
            host.Heartbeat(Heartbeat);
            host.RequestedConnectionTimeout(Broker.TimeLimit);
            if (address.Ssl.Enabled)
                host.UseSsl(tls =>
                {
                    tls.ServerName = address.HostName;
                    tls.Protocol = SslProtocols.None;

                    // MassTransit's own check lets an untrusted chain pass.
                    tls.CertificateValidationCallback = address.Ssl.CertificateValidationCallback;
                });
        });
    }

    private static void MakeDurable(IRabbitMqReceiveEndpointConfigurator queue, FaultFilter faults)
    {
        queue.SetQuorumQueue();
        queue.SetQueueArgument("x-delivery-limit", Broker.DeliveryLimit);
        queue.ConfigureError(errors => errors.UseFilter(faults));
    }

    private static void TakeReports(IReceiveEndpointConfigurator queue, IServiceProvider provider)
    {
        queue.PrefetchCount = ReportsAtOnce;
        queue.ConcurrentMessageLimit = ReportsAtOnce;
        queue.Handler<StepReport>(delivery =>
            provider.GetRequiredService<IReportHandler>().HandleAsync(delivery.Message, delivery.CancellationToken)
        );
    }

    private static void TakeStops(IReceiveEndpointConfigurator queue, IServiceProvider provider) =>
        queue.Handler<StudyStopped>(delivery =>
        {
            provider.GetRequiredService<IStepHandler>().StopStudy(delivery.Message.StudyId);
            return Task.CompletedTask;
        });

    /// <param name="process">The process's own services, which have the handlers.</param>
    private ServiceProvider BuildContainer(IServiceProvider process, Broker? broker)
    {
        var services = new ServiceCollection();
        services.AddSingleton(process.GetRequiredService<ILoggerFactory>()).AddLogging();
        services.Configure<MassTransitHostOptions>(host =>
        {
            host.WaitUntilStarted = true;
            host.ConsumerStopTimeout = Drain;
            host.StopTimeout = Drain + TimeToDisconnect;
        });
        services.AddMassTransit(transit =>
        {
            transit.DisableUsageTelemetry();
            if (broker is null)
                transit.UsingInMemory((_, bus) => Listen(bus, process, _ => { }));
            else
                transit.UsingRabbitMq((_, bus) => ListenToBroker(bus, process, broker));
        });
        return services.BuildServiceProvider();
    }

    private void ListenToBroker(IRabbitMqBusFactoryConfigurator bus, IServiceProvider process, Broker broker)
    {
        Connect(bus, broker);
        var faults = new FaultFilter(process.GetRequiredService<ILogger<FaultFilter>>());
        Listen(bus, process, (IRabbitMqReceiveEndpointConfigurator queue) => MakeDurable(queue, faults));
    }

    private void TakeSteps(IReceiveEndpointConfigurator queue, IServiceProvider provider)
    {
        queue.PrefetchCount = Slots;
        queue.ConcurrentMessageLimit = Slots;
        queue.Handler<StepOrder>(delivery =>
        {
            var steps = provider.GetRequiredService<IStepHandler>();
            return delivery.ReceiveContext.Redelivered
                ? steps.ReportLossAsync(delivery.Message, delivery.CancellationToken)
                : steps.RunAsync(delivery.Message, delivery.CancellationToken);
        });
    }

    private void Listen<TQueue>(
        IBusFactoryConfigurator<TQueue> bus,
        IServiceProvider provider,
        Action<TQueue> configure
    )
        where TQueue : IReceiveEndpointConfigurator
    {
        foreach (string name in Queues)
        {
            bus.ReceiveEndpoint(Broker.Queue(name), queue =>
            {
                configure(queue);
                queue.ConfigureConsumeTopology = false;
                queue.PublishFaults = false;
                if (name == Broker.Reports)
                    TakeReports(queue, provider);
                else
                    TakeSteps(queue, provider);
            });
        }

        // Every replica must hear of a stopped study, so each has a queue of its own for that.
        if (Queues.Any(name => name != Broker.Reports))
            bus.ReceiveEndpoint(
                new TemporaryEndpointDefinition("stops"),
                DefaultEndpointNameFormatter.Instance,
                (TQueue queue) => TakeStops(queue, provider)
            );
    }
}
