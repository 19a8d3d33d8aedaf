using System.Diagnostics;
using Google.Protobuf;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Microsoft.Extensions.Logging;

namespace Ratewright.ServiceDefaults;

/// <summary>Times and audits every call, and turns its exceptions into statuses with details.</summary>
internal sealed class CallGuard(AuditLog audit, ILogger<CallGuard> logger) : Interceptor
{
    public override Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request,
        ServerCallContext context,
        UnaryServerMethod<TRequest, TResponse> continuation
    ) => RunAsync(context, request as IMessage, () => continuation(request, context));

    public override Task<TResponse> ClientStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        ServerCallContext context,
        ClientStreamingServerMethod<TRequest, TResponse> continuation
    ) => RunAsync(context, null, () => continuation(requestStream, context));

    public override Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation
    ) => RunAsync(context, null, () => Finish(continuation(request, responseStream, context)));

    public override Task DuplexStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        DuplexStreamingServerMethod<TRequest, TResponse> continuation
    ) => RunAsync(context, null, () => Finish(continuation(requestStream, responseStream, context)));

    /// <param name="request">Null for a stream.</param>
    /// <exception cref="RpcException">Whatever the call threw.</exception>
    public async Task<T> RunAsync<T>(ServerCallContext context, IMessage? request, Func<Task<T>> call)
    {
        long start = Stopwatch.GetTimestamp();
        var code = StatusCode.OK;
        T? response = default;
        try
        {
            response = await call();
            return response;
        }
        catch (Exception failure)
        {
            (code, string message, string field) = Classify(failure, context);
            if (Failures.IsServersFault(failure, code))
                logger.LogError(failure, "{Method} failed", context.Method);
            throw Failures.Describe(code, message, field).ToRpcException();
        }
        finally
        {
            audit.Call(context, code, request, response as IMessage);
            if (Telemetry.CallDuration.Enabled)
                Telemetry.CallDuration.Record(
                    Stopwatch.GetElapsedTime(start).TotalSeconds,
                    Telemetry.Tag("method", context.Method),
                    Telemetry.Tag("status", Failures.Name(code))
                );
        }
    }

    private static CallFailure Classify(Exception failure, ServerCallContext context)
    {
        if (!context.CancellationToken.IsCancellationRequested)
            return Failures.Classify(failure);
        return context.Deadline <= DateTime.UtcNow
            ? new(StatusCode.DeadlineExceeded, "the deadline passed")
            : new(StatusCode.Cancelled, "the call was cancelled");
    }

    private static async Task<bool> Finish(Task call)
    {
        await call;
        return true;
    }
}
