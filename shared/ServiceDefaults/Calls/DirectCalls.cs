using Grpc.Core;

namespace Ratewright.ServiceDefaults;

/// <summary>
/// Carries a gRPC client's calls to endpoints in the same process. Each side gets its own copy of a message, and a
/// failure arrives as the status that a server would send.
/// </summary>
internal sealed class DirectCalls(Operations operations) : CallInvoker
{
    public override TResponse BlockingUnaryCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method,
        string? host,
        CallOptions options,
        TRequest request
    ) => AsyncUnaryCall(method, host, options, request).GetAwaiter().GetResult();

    public override AsyncUnaryCall<TResponse> AsyncUnaryCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method,
        string? host,
        CallOptions options,
        TRequest request
    )
    {
        var handler = operations.HandlerOf<UnaryServerMethod<TRequest, TResponse>>(method);
        var call = new Call(method, options);
        var sent = DirectStream<TRequest>.CopyOf(request);
        var response = call.AnswerAsync(context => handler(sent, context));
        return new(response, Call.NoHeaders, () => Status.DefaultSuccess, () => Metadata.Empty, call.Dispose);
    }

    public override AsyncClientStreamingCall<TRequest, TResponse> AsyncClientStreamingCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method,
        string? host,
        CallOptions options
    )
    {
        var handler = operations.HandlerOf<ClientStreamingServerMethod<TRequest, TResponse>>(method);
        var call = new Call(method, options);
        var requests = new DirectStream<TRequest>();
        var response = call.AnswerAsync(context => handler(requests, context));
        requests.EndWith(response);
        return new(requests, response, Call.NoHeaders, () => Status.DefaultSuccess, () => Metadata.Empty, call.Dispose);
    }

    public override AsyncServerStreamingCall<TResponse> AsyncServerStreamingCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method,
        string? host,
        CallOptions options,
        TRequest request
    )
    {
        var handler = operations.HandlerOf<ServerStreamingServerMethod<TRequest, TResponse>>(method);
        var call = new Call(method, options);
        var sent = DirectStream<TRequest>.CopyOf(request);
        var responses = new DirectStream<TResponse>();
        responses.EndWith(call.RunAsync(context => handler(sent, responses, context)));
        return new(responses, Call.NoHeaders, () => Status.DefaultSuccess, () => Metadata.Empty, call.Dispose);
    }

    public override AsyncDuplexStreamingCall<TRequest, TResponse> AsyncDuplexStreamingCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method,
        string? host,
        CallOptions options
    ) => throw new NotSupportedException($"{method.FullName} streams both ways, which no study needs");

    /// <summary>One call, which is cancelled when its caller cancels or disposes of it.</summary>
    private sealed class Call(IMethod method, CallOptions options) : IDisposable
    {
        private readonly CancellationTokenSource _ended = CancellationTokenSource.CreateLinkedTokenSource(
            options.CancellationToken
        );

        public static Task<Metadata> NoHeaders { get; } = Task.FromResult(Metadata.Empty);

        public async Task<TResponse> AnswerAsync<TResponse>(Func<ServerCallContext, Task<TResponse>> handle)
            where TResponse : class
        {
            TResponse? response = null;
            await RunAsync(async context => response = await handle(context));
            return DirectStream<TResponse>.CopyOf(response!);
        }

        /// <exception cref="RpcException">Whatever the method threw.</exception>
        public async Task RunAsync(Func<ServerCallContext, Task> handle)
        {
            try
            {
                await Task.Run(() => handle(Operations.Context(method, _ended.Token)));
            }
            catch (Exception) when (_ended.IsCancellationRequested)
            {
                throw new RpcException(Status.DefaultCancelled);
            }
            catch (Exception failure)
            {
                var (code, message, field) = Failures.Classify(failure);
                throw Failures.Describe(code, message, field).ToRpcException();
            }
        }

        public void Dispose() => _ended.Cancel();
    }
}
