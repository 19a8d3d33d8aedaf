using System.Diagnostics;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Microsoft.Extensions.Logging;

namespace Ratewright.ServiceDefaults;

/// <summary>Times every call, and turns its exceptions into statuses with details.</summary>
internal sealed class CallGuard(ILogger<CallGuard> logger) : Interceptor
{
    public override Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request,
        ServerCallContext context,
        UnaryServerMethod<TRequest, TResponse> continuation
    ) => RunAsync(context, () => continuation(request, context));

    public override Task<TResponse> ClientStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        ServerCallContext context,
        ClientStreamingServerMethod<TRequest, TResponse> continuation
    ) => RunAsync(context, () => continuation(requestStream, context));

    public override Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation
    ) => RunAsync(context, () => Finish(continuation(request, responseStream, context)));

    public override Task DuplexStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        DuplexStreamingServerMethod<TRequest, TResponse> continuation
    ) => RunAsync(context, () => Finish(continuation(requestStream, responseStream, context)));

    /// <exception cref="RpcException">Whatever the call threw.</exception>
    public async Task<T> RunAsync<T>(ServerCallContext context, Func<Task<T>> call)
    {
        long start = Stopwatch.GetTimestamp();
        var code = StatusCode.OK;
        try
        {
            return await call();
        }
        catch (Exception failure)
        {
            (code, string message, string field) =
                !context.CancellationToken.IsCancellationRequested ? Failures.Classify(failure)
                : context.Deadline <= DateTime.UtcNow ? (StatusCode.DeadlineExceeded, "the deadline passed", "")
                : (StatusCode.Cancelled, "the call was cancelled", "");
            if (code is StatusCode.Internal or StatusCode.Unavailable && failure is not RefusalException)
                logger.LogError(failure, "{Method} failed", context.Method);
            throw Failures.Describe(code, message, field).ToRpcException();
        }
        finally
        {
            if (Telemetry.CallDuration.Enabled)
                Telemetry.CallDuration.Record(
                    Stopwatch.GetElapsedTime(start).TotalSeconds,
                    new("method", context.Method),
                    new("status", Failures.Name(code))
                );
        }
    }

    private static async Task<bool> Finish(Task call)
    {
        await call;
        return true;
    }
}
