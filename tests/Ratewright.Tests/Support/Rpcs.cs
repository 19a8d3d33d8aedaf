using Google.Protobuf.Reflection;
using Ratewright.ServiceDefaults;

namespace Ratewright.Tests;

/// <summary>The RPCs of the contracts package.</summary>
internal static class Rpcs
{
    public static IEnumerable<MethodDescriptor> All =>
        typeof(Contracts.RatewrightClients)
            .Assembly.GetTypes()
            .Select(type => type.GetProperty("Descriptor")?.GetValue(null))
            .OfType<ServiceDescriptor>()
            .SelectMany(service => service.Methods);

    public static IEnumerable<MethodDescriptor> Unary => All.Where(IsUnary);

    public static bool IsUnary(this MethodDescriptor method) => !method.IsClientStreaming && !method.IsServerStreaming;

    /// <summary>Its path over HTTP.</summary>
    public static string Route(this MethodDescriptor method) => $"/v1/{Operations.AreaOf(method)}/{method.Name}";
}
