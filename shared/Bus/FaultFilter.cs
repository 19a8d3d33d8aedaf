using System.Runtime.ExceptionServices;
using MassTransit;
using Microsoft.Extensions.Logging;

namespace Ratewright.ServiceDefaults;

/// <summary>Returns a message that met a fault to its queue, and drops it if it meets one again.</summary>
/// <remarks>
/// An error queue would leave the study waiting, and from RabbitMQ 4.3 a returned message does not count towards the
/// delivery limit. The orchestrator sends a dropped step again later.
/// </remarks>
internal sealed class FaultFilter(ILogger<FaultFilter> logger) : IFilter<ExceptionReceiveContext>
{
    public async Task Send(ExceptionReceiveContext context, IPipe<ExceptionReceiveContext> next)
    {
        var fault = context.Exception;
        bool isTransient =
            context.CancellationToken.IsCancellationRequested
            || fault is OperationCanceledException or TimeoutException or ConnectionException or TransportException;
        if (isTransient || !context.Redelivered)
        {
            if (!context.IsFaulted)
                await context.NotifyFaulted(fault);
            ExceptionDispatchInfo.Throw(fault);
        }

        logger.LogError(
            "A message on {Queue} is dropped, since it cannot be handled: {Fault}",
            context.InputAddress.AbsolutePath.TrimStart('/'),
            fault.GetType().Name
        );
    }

    public void Probe(ProbeContext context) => context.CreateFilterScope("faults");
}
