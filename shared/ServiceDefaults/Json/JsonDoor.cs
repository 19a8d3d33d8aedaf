using System.Diagnostics;
using System.Text;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Google.Rpc;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.DependencyInjection;
using Ratewright.Portfolios.V1;
using Status = Google.Rpc.Status;

namespace Ratewright.ServiceDefaults;

/// <summary>
/// Serves each unary RPC as <c>POST /v1/AREA/METHOD</c>, in protobuf's JSON mapping, and uploads as forms.
/// </summary>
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
    public const string OpenApiPath = "/v1/openapi.json";

    public static string RouteOf(MethodDescriptor method) => $"/v1/{Operations.AreaOf(method)}/{method.Name}";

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
        List<MethodDescriptor> served = [];
        void Map(MethodDescriptor method, Func<HttpContext, ServerCallContext, Task<IMessage>> call)
        {
            var route = app.MapPost(RouteOf(method), http => AnswerAsync(http, method, call));
            route.Add(endpoint => access.Protect(endpoint, Permission.PolicyOf(method)));
            served.Add(method);
        }

        foreach (var method in operations.Unary)
        {
            var size = new RequestSize(method, limits);
            Map(method, (http, context) => CallAsync(http, method, size, context));
        }

        if (operations.EndpointOf(FormUpload.Method.Service) is PortfolioService.PortfolioServiceBase portfolios)
            Map(FormUpload.Method, (http, context) => UploadAsync(http, portfolios, context));

        var document = new Lazy<string>(() => OpenApiDocument.Of(served, access));
        app.MapGet(OpenApiPath, http => Results.Text(document.Value, "application/json").ExecuteAsync(http))
            .Add(endpoint => access.Protect(endpoint, [.. Permission.All]));
    }

    private async Task<IMessage> CallAsync(
        HttpContext http,
        MethodDescriptor method,
        RequestSize size,
        ServerCallContext context
    )
    {
        // A web page can post other types to a loopback server without asking first.
        Require.That(http.Request.HasJsonContentType(), "", "send the request with Content-Type: application/json");
        var request = JsonRequest.Parse(await ReadBodyAsync(http, size), method.InputType);
        return await guard.RunAsync(context, request, () => operations.InvokeAsync(method, request, context));
    }

    private async Task<IMessage> UploadAsync(
        HttpContext http,
        PortfolioService.PortfolioServiceBase portfolios,
        ServerCallContext context
    )
    {
        access.RefuseOtherSitesForms(http.Request);
        var parts = new FormUpload(http.Request, limits);

        // The upload bounds each table as it arrives.
        http.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = null;
        return await guard.RunAsync(context, null, () => portfolios.UploadPortfolio(parts, context));
    }

    private async Task AnswerAsync(
        HttpContext http,
        MethodDescriptor method,
        Func<HttpContext, ServerCallContext, Task<IMessage>> call
    )
    {
        var context = Operations.Context(method, DateTime.MaxValue, http.RequestAborted);
        Caller.Attach(context, http);
        try
        {
            access.RefuseOtherSites(http.Request);
            await WriteAsync(http, await call(http, context));
        }
        catch (BadHttpRequestException failure)
        {
            await WriteAsync(http, Failures.Describe(StatusCode.InvalidArgument, failure.Message));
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
