using Grpc.Core;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Web;
using Ratewright.Access.V1;
using Ratewright.Contracts;
using Ratewright.Portfolios.V1;
using Ratewright.Publishing.V1;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.WebConsole;

/// <summary>Who is looking at a page.</summary>
/// <param name="IsSignedIn">They gave a token. On an open server no one does.</param>
public sealed record Visitor(string Name, IReadOnlyList<string> Permissions, bool IsSignedIn)
{
    public static Visitor Unknown { get; } = new("", [], false);

    public bool SeesTariffs => May(Permission.Read) || May(Permission.Publish);

    /// <summary>The first page that their token opens.</summary>
    public string Home =>
        May(Permission.Read) ? "/studies"
        : SeesTariffs ? "/tariffs"
        : "/quote";

    /// <summary>This only decides what a page offers. The API checks every call itself.</summary>
    public bool May(string permission)
    {
        bool comesWithStudies = permission is Permission.Read or Permission.Publish;
        return Permissions.Contains(permission) || (comesWithStudies && Permissions.Contains(Permission.Studies));
    }
}

/// <summary>One request: what it says, the API as its visitor may call it, and the ways to answer it.</summary>
internal sealed class Visit(HttpContext http)
{
    public HttpContext Http => http;

    public CancellationToken Cancellation => http.RequestAborted;

    public Limits Limits => http.RequestServices.GetRequiredService<Limits>();

    public string? Token { get; set; } = SignIn.TokenOf(http);

    public Visitor Visitor { get; private set; } = Visitor.Unknown;

    public StudyService.StudyServiceClient Studies => new(Backend.Orchestrator.CallsWith(Token));

    public PortfolioService.PortfolioServiceClient Portfolios => new(Backend.Orchestrator.CallsWith(Token));

    public PublishingService.PublishingServiceClient Publishing => new(Backend.Orchestrator.CallsWith(Token));

    public TariffService.TariffServiceClient Tariffs => new(Backend.Tariff.CallsWith(Token));

    /// <summary>For a short call: it ends with the request, or after a minute.</summary>
    public CallOptions Call => new(deadline: DateTime.UtcNow.AddMinutes(1), cancellationToken: Cancellation);

    private Backend Backend => http.RequestServices.GetRequiredService<Backend>();

    public string Route(string name) => http.Request.RouteValues[name] as string ?? "";

    public string Query(string name) => http.Request.Query[name].ToString();

    public Task<IFormCollection> FormAsync()
    {
        Require.That(http.Request.HasFormContentType, "", "this address takes a form");
        return http.Request.ReadFormAsync(Cancellation);
    }

    /// <exception cref="RpcException">The server is secured, and the token is missing or not valid.</exception>
    public async Task IdentifyAsync()
    {
        var access = new AccessService.AccessServiceClient(Backend.Orchestrator.CallsWith(Token));
        var caller = await access.GetCallerAsync(new GetCallerRequest(), Call);
        Visitor = new Visitor(caller.Name, caller.Permissions, IsSignedIn: Token is not null);
    }

    /// <summary>Guards work that the console does before any call, such as reading uploads.</summary>
    public void RequirePermission(string permission)
    {
        if (!Visitor.May(permission))
            throw new RefusalException(StatusCode.PermissionDenied, $"the token lacks the permission {permission}");
    }

    public async Task ShowAsync<TView, TModel>(TModel model, int status = StatusCodes.Status200OK)
        where TView : View<TModel>
    {
        var parameters = new Dictionary<string, object?>
        {
            [nameof(View<>.Model)] = model,
            [nameof(View<>.Visitor)] = Visitor,
        };
        var services = http.RequestServices;
        await using var renderer = new HtmlRenderer(services, services.GetRequiredService<ILoggerFactory>());
        string html = await renderer.Dispatcher.InvokeAsync(async () =>
        {
            var page = await renderer.RenderComponentAsync<TView>(ParameterView.FromDictionary(parameters));
            return page.ToHtmlString();
        });
        http.Response.StatusCode = status;
        await WriteAsync("text/html", $"<!DOCTYPE html>\n{html}");
    }

    public Task WriteAsync(string mediaType, string text)
    {
        http.Response.ContentType = $"{mediaType}; charset=utf-8";
        return http.Response.WriteAsync(text, Cancellation);
    }

    public Task RedirectAsync(string path)
    {
        http.Response.StatusCode = StatusCodes.Status303SeeOther;
        http.Response.Headers.Location = path;
        return Task.CompletedTask;
    }
}
