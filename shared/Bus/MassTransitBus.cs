namespace Ratewright.ServiceDefaults;

/// <summary>Sends over MassTransit, in memory or on RabbitMQ.</summary>
/// <param name="scheme">How the transport addresses a queue.</param>
internal sealed class MassTransitBus(BusHost host, string scheme) : IStepBus
{
    public Task OrderAsync(string service, StepOrder order, CancellationToken cancellation) =>
        InTimeAsync(limited => SendAsync(service, order, limited), cancellation);

    public Task ReportAsync(StepReport report, CancellationToken cancellation) =>
        InTimeAsync(limited => SendAsync(Broker.Reports, report, limited), cancellation);

    public Task StopAsync(StudyStopped stopped, CancellationToken cancellation) =>
        InTimeAsync(limited => host.Bus.Publish(stopped, limited), cancellation);

    // A broker that is short of disk or memory takes a message and never confirms it.
    private static async Task InTimeAsync(Func<CancellationToken, Task> send, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(Broker.TimeLimit);
        try
        {
            await send(limit.Token).WaitAsync(limit.Token);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new TimeoutException($"the broker did not take a message within {Broker.TimeLimit.TotalSeconds} s");
        }
    }

    private async Task SendAsync<T>(string service, T message, CancellationToken cancellation)
        where T : class
    {
        var queue = await host.Bus.GetSendEndpoint(new Uri($"{scheme}:{Broker.Queue(service)}"));
        await queue.Send(message, cancellation);
    }
}
