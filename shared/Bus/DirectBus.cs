using System.Threading.Channels;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Ratewright.ServiceDefaults;

/// <summary>The bus of a system that lasts for one command: two queues in memory, and no library to start.</summary>
/// <remarks>Stopping cancels the running steps at once, since nobody is left to read their results.</remarks>
public sealed class DirectBus : BackgroundService, IStepBus
{
    private readonly Channel<StepOrder> _orders = Channel.CreateUnbounded<StepOrder>();
    private readonly Channel<StepReport> _reports = Channel.CreateUnbounded<StepReport>();
    private readonly IServiceProvider _services;
    private readonly int _slots;

    private DirectBus(IServiceProvider services, int slots)
    {
        _services = services;
        _slots = slots;
    }

    // The handlers send on this bus, so they cannot be given to its constructor.
    private IStepHandler Steps => _services.GetRequiredService<IStepHandler>();

    private IReportHandler Reports => _services.GetRequiredService<IReportHandler>();

    /// <param name="slots">The steps to run at once.</param>
    public static void Register(IServiceCollection services, int slots)
    {
        services.AddSingleton(provider => new DirectBus(provider, slots));
        services.AddSingleton<IStepBus>(provider => provider.GetRequiredService<DirectBus>());
        services.AddHostedService(provider => provider.GetRequiredService<DirectBus>());
    }

    public Task OrderAsync(string service, StepOrder order, CancellationToken cancellation) =>
        _orders.Writer.WriteAsync(order, cancellation).AsTask();

    public Task ReportAsync(StepReport report, CancellationToken cancellation) =>
        _reports.Writer.WriteAsync(report, cancellation).AsTask();

    public Task StopAsync(StudyStopped stopped, CancellationToken cancellation)
    {
        Steps.StopStudy(stopped.StudyId);
        return Task.CompletedTask;
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken)
    {
        Task TakeSteps() => DeliverAsync(_orders.Reader, order => Steps.RunAsync(order, stoppingToken), stoppingToken);

        var reports = DeliverAsync(
            _reports.Reader,
            report => Reports.HandleAsync(report, stoppingToken),
            stoppingToken
        );
        return Task.WhenAll([reports, .. Enumerable.Range(0, _slots).Select(_ => TakeSteps())]);
    }

    private async Task DeliverAsync<T>(ChannelReader<T> queue, Func<T, Task> handle, CancellationToken stopping)
    {
        while (true)
        {
            var message = await queue.ReadAsync(stopping);
            try
            {
                await handle(message);
            }
            catch (Exception failure) when (!stopping.IsCancellationRequested)
            {
                // The orchestrator sends a step again if its report never comes.
                _services
                    .GetRequiredService<ILogger<DirectBus>>()
                    .LogError(failure, "A {Message} was lost", typeof(T).Name);
            }
        }
    }
}
