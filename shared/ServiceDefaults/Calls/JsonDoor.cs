using System.Diagnostics;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Google.Rpc;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Status = Google.Rpc.Status;

namespace Ratewright.ServiceDefaults;

/// <summary>Serves each unary RPC as <c>POST /v1/AREA/METHOD</c>, in protobuf's JSON mapping.</summary>
/// <remarks>Routes by rule need no HTTP annotations, so the contracts import nothing that a caller's protoc lacks.</remarks>
public static class JsonDoor
{
    /// <summary>Fields keep their names in the contracts, and zeros are written.</summary>
    public static JsonFormatter.Settings Format => Contracts.ContractJson.Format;

    internal static void Map(WebApplication app)
    {
        var (operations, guard) = (
            app.Services.GetRequiredService<Operations>(),
            app.Services.GetRequiredService<CallGuard>()
        );
        foreach (var method in operations.Unary)
        {
            app.MapPost($"/v1/{Operations.AreaOf(method)}/{method.Name}", async http =>
            {
                var context = Operations.Context(method, DateTime.MaxValue, http.RequestAborted);
                try
                {
                    await WriteAsync(
                        http,
                        await guard.RunAsync(context, async () =>
                            await operations.InvokeAsync(method, await ReadAsync(http, method), context)
                        )
                    );
                }
                catch (RpcException failure)
                {
                    await WriteAsync(http, failure.GetRpcStatus() ?? throw new UnreachableException());
                }
            });
        }
    }

    /// <summary>Writes a response, or a status under its HTTP code.</summary>
    internal static Task WriteAsync(HttpContext http, IMessage message)
    {
        http.Response.ContentType = "application/json; charset=utf-8";
        http.Response.StatusCode = (StatusCode?)(message as Status)?.Code switch
        {
            null => 200,
            StatusCode.InvalidArgument or StatusCode.FailedPrecondition or StatusCode.OutOfRange => 400,
            StatusCode.Unauthenticated => 401,
            StatusCode.PermissionDenied => 403,
            StatusCode.NotFound => 404,
            StatusCode.AlreadyExists => 409,
            StatusCode.ResourceExhausted => 429,
            StatusCode.Cancelled => 499,
            StatusCode.Unavailable => 503,
            _ => 500,
        };
        if (http.Response.StatusCode == 401)
            http.Response.Headers.WWWAuthenticate = "Bearer";
        return http.Response.WriteAsync(
            new JsonFormatter(
                message is Status ? Format.WithTypeRegistry(TypeRegistry.FromFiles(ErrorInfo.Descriptor.File)) : Format
            ).Format(message)
        );
    }

    private static async Task<IMessage> ReadAsync(HttpContext http, MethodDescriptor method)
    {
        // A web page can post other types to a loopback server without asking first.
        Require.That(http.Request.HasJsonContentType(), "", "send the request with Content-Type: application/json");
        try
        {
            using var reader = new StreamReader(http.Request.Body);
            return JsonParser.Default.Parse(
                await reader.ReadToEndAsync(http.RequestAborted) is { Length: > 0 } body ? body : "{}",
                method.InputType
            );
        }
        catch (Exception failure)
            when (failure
                    is InvalidJsonException
                        or InvalidProtocolBufferException
                        or BadHttpRequestException
                        or FormatException
            )
        {
            throw new InputException("", $"the body is no {method.InputType.Name}: {failure.Message}");
        }
    }
}
