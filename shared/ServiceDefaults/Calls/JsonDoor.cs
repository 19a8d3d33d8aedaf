using System.Diagnostics;
using System.Text;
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
/// <remarks>
/// Routes by rule need no HTTP annotations, so the contracts import nothing that a caller's protoc lacks.
/// </remarks>
internal sealed class JsonDoor(
    Operations operations,
    CallGuard guard,
    AccessControl access,
    AuditLog audit,
    Limits limits
)
{
    public static void Map(WebApplication app)
    {
        var door = ActivatorUtilities.CreateInstance<JsonDoor>(app.Services);
        door.MapRoutes(app);
    }

    /// <summary>Writes a response, or a status under its HTTP code.</summary>
    public static Task WriteAsync(HttpContext http, IMessage message)
    {
        var format = Contracts.ContractJson.Format;
        if (message is Status status)
        {
            format = format.WithTypeRegistry(TypeRegistry.FromFiles(ErrorInfo.Descriptor.File));
            http.Response.StatusCode = HttpCode((StatusCode)status.Code);
        }

        if (http.Response.StatusCode == StatusCodes.Status401Unauthorized)
            http.Response.Headers.WWWAuthenticate = "Bearer";
        http.Response.ContentType = "application/json; charset=utf-8";
        return http.Response.WriteAsync(new JsonFormatter(format).Format(message));
    }

    private static int HttpCode(StatusCode code) =>
        code switch
        {
            StatusCode.InvalidArgument or StatusCode.FailedPrecondition or StatusCode.OutOfRange => 400,
            StatusCode.Unauthenticated => 401,
            StatusCode.PermissionDenied => 403,
            StatusCode.NotFound => 404,
            StatusCode.AlreadyExists or StatusCode.Aborted => 409,
            StatusCode.ResourceExhausted => 429,
            StatusCode.Cancelled => 499,
            StatusCode.Unavailable => 503,
            _ => 500,
        };

    private void MapRoutes(WebApplication app)
    {
        foreach (var method in operations.Unary)
        {
            var size = new RequestSize(method, limits);
            var route = app.MapPost($"/v1/{Operations.AreaOf(method)}/{method.Name}", http =>
                AnswerAsync(http, method, size)
            );
            route.Add(endpoint => access.Protect(endpoint, Permission.PolicyOf(method)));
        }
    }

    private async Task AnswerAsync(HttpContext http, MethodDescriptor method, RequestSize size)
    {
        var context = Operations.Context(method, DateTime.MaxValue, http.RequestAborted);
        Caller.Attach(context, http);
        try
        {
            var request = await ReadAsync(http, method, size);
            var response = await guard.RunAsync(context, request, () =>
                operations.InvokeAsync(method, request, context)
            );
            await WriteAsync(http, response);
        }
        catch (RpcException failure)
        {
            await WriteAsync(http, failure.GetRpcStatus() ?? throw new UnreachableException());
        }
        catch (Exception refusal) when (refusal is InputException or RefusalException)
        {
            var (code, message, field) = Failures.Classify(refusal);
            audit.Call(context, code, null, null);
            await WriteAsync(http, Failures.Describe(code, message, field));
        }
    }

    private async Task<IMessage> ReadAsync(HttpContext http, MethodDescriptor method, RequestSize size)
    {
        access.RefuseOtherSites(http.Request);

        // A web page can post other types to a loopback server without asking first.
        Require.That(http.Request.HasJsonContentType(), "", "send the request with Content-Type: application/json");
        try
        {
            string body = await ReadBodyAsync(http, size);
            return JsonParser.Default.Parse(body.Length > 0 ? body : "{}", method.InputType);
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

    private static async Task<string> ReadBodyAsync(HttpContext http, RequestSize size)
    {
        size.CheckBytes(http.Request.ContentLength ?? 0);
        var reader = http.Request.BodyReader;
        while (true)
        {
            var read = await reader.ReadAsync(http.RequestAborted);
            try
            {
                size.CheckBytes(read.Buffer.Length);
                if (!read.IsCompleted)
                    continue;
                size.CheckJsonItems(read.Buffer);
                const char ByteOrderMark = '\uFEFF';
                return Encoding.UTF8.GetString(read.Buffer).TrimStart(ByteOrderMark);
            }
            finally
            {
                var consumed = read.IsCompleted ? read.Buffer.End : read.Buffer.Start;
                reader.AdvanceTo(consumed, read.Buffer.End);
            }
        }
    }
}
