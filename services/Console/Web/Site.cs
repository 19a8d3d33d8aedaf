using Grpc.Core;
using Microsoft.AspNetCore.Routing.Patterns;

namespace Ratewright.WebConsole;

/// <summary>Maps the console's routes, each behind the browser guard, and turns their failures into pages.</summary>
internal sealed class Site(IEndpointRouteBuilder routes)
{
    public static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(Site).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    public void Get(string pattern, Func<Visit, Task> page) => routes.MapGet(pattern, Guarded(Identified(page)));

    public void Post(string pattern, Func<Visit, Task> page) => routes.MapPost(pattern, Guarded(Identified(page)));

    /// <summary>A route that needs no sign-in.</summary>
    public void PostAsAnyone(string pattern, Func<Visit, Task> page) => routes.MapPost(pattern, Guarded(page));

    public void Asset(string path, string mediaType, string text) =>
        routes.MapGet(path, Guarded(visit => visit.WriteAsync(mediaType, text)));

    /// <summary>Answers a browser that opens an address which no other route has.</summary>
    public void Otherwise(Func<Visit, Task> page)
    {
        var policies = new RouteValueDictionary { ["path"] = new OpenedInBrowser() };
        var pattern = RoutePatternFactory.Parse("/{**path}", defaults: null, policies);
        routes.Map(pattern, Guarded(Identified(page))).WithOrder(int.MaxValue);
    }

    private static Func<Visit, Task> Identified(Func<Visit, Task> page) =>
        async visit =>
        {
            await visit.IdentifyAsync();
            await page(visit);
        };

    private static RequestDelegate Guarded(Func<Visit, Task> page) =>
        async http =>
        {
            BrowserGuard.SetHeaders(http.Response.Headers);
            var visit = new Visit(http);
            if (http.RequestServices.GetRequiredService<BrowserGuard>().Objection(http.Request) is { } objection)
            {
                http.Response.StatusCode = StatusCodes.Status403Forbidden;
                await visit.WriteAsync("text/plain", objection);
                return;
            }

            try
            {
                await page(visit);
            }
            catch (Exception) when (http.RequestAborted.IsCancellationRequested)
            {
                // The visitor has left.
            }
            catch (RpcException failure) when (failure.StatusCode == StatusCode.Unauthenticated)
            {
                await SignIn.AskAsync(visit);
            }
            catch (Exception failure) when (!http.Response.HasStarted)
            {
                var problem = Problem.Of(failure);
                if (problem.HttpStatus >= StatusCodes.Status500InternalServerError)
                    http.RequestServices.GetRequiredService<ILogger<Site>>()
                        .LogError(failure, "The page {Page} failed", http.GetEndpoint()?.DisplayName);
                await visit.ShowAsync<ProblemPage, Problem>(problem, problem.HttpStatus);
            }
        };

    /// <summary>A program that calls an unknown route of the API gets no page.</summary>
    private sealed class OpenedInBrowser : IRouteConstraint
    {
        public bool Match(
            HttpContext? httpContext,
            IRouter? route,
            string routeKey,
            RouteValueDictionary values,
            RouteDirection routeDirection
        ) => httpContext?.Request.Headers.Accept.ToString().Contains("text/html", StringComparison.Ordinal) == true;
    }
}
