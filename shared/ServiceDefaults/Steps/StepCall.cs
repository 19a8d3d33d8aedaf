using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Microsoft.Extensions.Logging;
using Ratewright.Portfolios;

namespace Ratewright.ServiceDefaults;

/// <summary>Calls the method that a step names, and turns whatever comes of it into a report.</summary>
internal sealed class StepCall(Operations operations, IBlobStore blobs, TimeProvider clock, ILogger<StepCall> logger)
{
    private const int LargestInlineResponse = 1 << 20;

    /// <param name="started">The report of the step's start, which the outcome builds on.</param>
    /// <param name="stopped">The study was cancelled or deleted.</param>
    /// <param name="shutdown">
    /// Nothing can be reported any more, so the step ends with an exception and is delivered again.
    /// </param>
    public async Task<StepReport> RunAsync(
        StepOrder order,
        StepReport started,
        CancellationToken stopped,
        CancellationToken shutdown
    )
    {
        var allowed = TimeSpan.FromSeconds(order.DeadlineSeconds);
        using var deadline = new CancellationTokenSource(allowed);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(stopped, deadline.Token);
        try
        {
            var method = MethodOf(order);
            var request = await RequestOfAsync(order, method, either.Token);
            var context = Operations.Context(method, clock.GetUtcNow().UtcDateTime + allowed, either.Token);
            var response = await operations.InvokeAsync(method, request, context);
            return await SucceededAsync(started, response.ToByteArray(), either.Token);
        }
        catch (Exception) when (deadline.IsCancellationRequested && !shutdown.IsCancellationRequested)
        {
            return started with
            {
                Event = StepEvent.Failed,
                Code = Failures.Name(StatusCode.DeadlineExceeded),
                Message =
                    $"the step ran past its deadline of {order.DeadlineSeconds} s; "
                    + $"raise {Setting.StepSeconds} to allow more",
            };
        }
        catch (Exception failure) when (!shutdown.IsCancellationRequested)
        {
            return Failed(started, failure);
        }
    }

    private static RefusalException TooOld(string lack) =>
        new(StatusCode.Unimplemented, $"this release of the service has no {lack}");

    private MethodDescriptor MethodOf(StepOrder order)
    {
        string name = StepMethod.Plain(order.Method);
        return operations.Unary.FirstOrDefault(known => known.FullName == name) ?? throw TooOld($"method {name}");
    }

    private async Task<IMessage> RequestOfAsync(
        StepOrder order,
        MethodDescriptor method,
        CancellationToken cancellation
    )
    {
        byte[] request = order.RequestHash is { } hash
            ? await FetchAsync(order.StudyId, hash, cancellation)
            : order.Request;

        // Protobuf would pass over a newer release's setting, and the answer would seem to have applied it.
        if (Wire.FirstUnknown(request, method.InputType) is { } unknown)
            throw TooOld($"setting for {unknown} of {method.InputType.Name}");
        return method.InputType.Parser.ParseFrom(request);
    }

    // The orchestrator stores the request anew for each attempt, so losing it is worth another.
    private async Task<byte[]> FetchAsync(string studyId, string hash, CancellationToken cancellation)
    {
        try
        {
            return await blobs.ReadAsync(BlobKeys.Request(studyId, hash), hash, cancellation)
                ?? throw new RefusalException(StatusCode.Unavailable, "its request was not in the blob store");
        }
        catch (DamagedBlobException)
        {
            throw new RefusalException(StatusCode.Unavailable, "its request was damaged in the blob store");
        }
    }

    private async Task<StepReport> SucceededAsync(StepReport started, byte[] response, CancellationToken cancellation)
    {
        var succeeded = started with { Event = StepEvent.Succeeded };
        if (response.Length <= LargestInlineResponse)
            return succeeded with { Response = response };
        var blob = Guid.NewGuid();
        await blobs.PutAsync(BlobKeys.Outcome(started.StudyId, blob), new MemoryStream(response), cancellation);
        return succeeded with { ResponseBlob = blob, ResponseHash = CheckedBlobs.Hash(response) };
    }

    private StepReport Failed(StepReport started, Exception failure)
    {
        var (code, message, field) = Failures.Classify(failure);
        if (Failures.IsServersFault(failure, code))
            logger.LogError(failure, "Step '{Step}' of study {Study} failed", started.Step, started.StudyId);
        bool isTransient = code == StatusCode.Unavailable || failure is OutageException;
        return started with
        {
            Event = isTransient ? StepEvent.Interrupted : StepEvent.Failed,
            Code = Failures.Name(code),
            Message = message,
            Field = field,
        };
    }
}
