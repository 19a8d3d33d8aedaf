using System.Collections.Concurrent;
using System.Reflection;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;
using ServiceDescriptor = Google.Protobuf.Reflection.ServiceDescriptor;

namespace Ratewright.ServiceDefaults;

/// <summary>A process's unary RPCs, so that a bus step or a JSON request runs the very method that gRPC does.</summary>
public sealed class Operations(IReadOnlyList<ServiceModule> modules, IServiceProvider services)
{
    private readonly ConcurrentDictionary<MethodDescriptor, Handler> _handlers = new();

    private readonly Dictionary<ServiceDescriptor, Type> _endpoints = modules
        .SelectMany(module => module.Endpoints)
        .ToDictionary(endpoint => ServiceOf(endpoint.Type), endpoint => endpoint.Type);

    private delegate Task<IMessage> Handler(IMessage request, ServerCallContext context);

    public IEnumerable<MethodDescriptor> Unary =>
        _endpoints
            .Keys.SelectMany(service => service.Methods)
            .Where(method => !method.IsClientStreaming && !method.IsServerStreaming);

    /// <summary>
    /// The middle of a method's package, such as <c>tariff</c>. It names the service's queue and its JSON routes.
    /// </summary>
    public static string AreaOf(MethodDescriptor method) => method.File.Package.Split('.')[1];

    /// <summary>A context for a call that did not come over gRPC.</summary>
    public static ServerCallContext Context(
        MethodDescriptor method,
        DateTime deadline,
        CancellationToken cancellation
    ) => new LocalCall($"/{method.Service.FullName}/{method.Name}", deadline, cancellation);

    /// <summary>The same for a caller in this process, which sets no deadline.</summary>
    internal static ServerCallContext Context(IMethod method, CancellationToken cancellation) =>
        new LocalCall(method.FullName, DateTime.MaxValue, cancellation);

    /// <summary>
    /// The contract that an endpoint serves. Its generated base class is nested in the class that describes it.
    /// </summary>
    internal static ServiceDescriptor ServiceOf(Type endpoint)
    {
        var generated = endpoint.BaseType!.DeclaringType!;
        return (ServiceDescriptor)generated.GetProperty("Descriptor")!.GetValue(null)!;
    }

    /// <returns>Null if this process does not serve the contract.</returns>
    internal object? EndpointOf(ServiceDescriptor service) =>
        _endpoints.TryGetValue(service, out var type) ? services.GetRequiredService(type) : null;

    /// <summary>The endpoint's method that a client calls.</summary>
    internal THandler HandlerOf<THandler>(IMethod method)
        where THandler : Delegate
    {
        var endpoint = _endpoints.Single(served => served.Key.FullName == method.ServiceName).Value;
        return endpoint.GetMethod(method.Name)!.CreateDelegate<THandler>(services.GetRequiredService(endpoint));
    }

    public Task<IMessage> InvokeAsync(MethodDescriptor method, IMessage request, ServerCallContext context) =>
        _handlers.GetOrAdd(method, Bind)(request, context);

    /// <summary>Hides a method's own message types behind <see cref="IMessage"/>.</summary>
    private static Handler Erase<TRequest, TResponse>(object endpoint, MethodInfo method)
        where TRequest : class, IMessage
        where TResponse : class, IMessage
    {
        var handler = method.CreateDelegate<UnaryServerMethod<TRequest, TResponse>>(endpoint);
        return async (request, context) => await handler((TRequest)request, context);
    }

    private Handler Bind(MethodDescriptor method)
    {
        var endpoint = _endpoints[method.Service];
        var erase = typeof(Operations)
            .GetMethod(nameof(Erase), BindingFlags.NonPublic | BindingFlags.Static)!
            .MakeGenericMethod(method.InputType.ClrType, method.OutputType.ClrType);
        return (Handler)erase.Invoke(null, [services.GetRequiredService(endpoint), endpoint.GetMethod(method.Name)])!;
    }

    private sealed class LocalCall(string method, DateTime deadline, CancellationToken cancellation) : ServerCallContext
    {
        protected override string MethodCore => method;

        protected override string HostCore => "";

        protected override string PeerCore => "";

        protected override DateTime DeadlineCore => deadline;

        protected override Metadata RequestHeadersCore => Metadata.Empty;

        protected override CancellationToken CancellationTokenCore => cancellation;

        protected override Metadata ResponseTrailersCore { get; } = [];

        protected override Status StatusCore { get; set; }

        protected override WriteOptions? WriteOptionsCore { get; set; }

        protected override AuthContext AuthContextCore => new(null, []);

        protected override ContextPropagationToken CreatePropagationTokenCore(ContextPropagationOptions? options) =>
            throw new NotSupportedException();

        protected override Task WriteResponseHeadersAsyncCore(Metadata responseHeaders) => Task.CompletedTask;
    }
}
