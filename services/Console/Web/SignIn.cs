using Grpc.Core;
using Microsoft.AspNetCore.Authentication.Cookies;

namespace Ratewright.WebConsole;

/// <param name="Next">The page to go on to.</param>
public sealed record SignInForm(string Next, string? Error);

/// <summary>
/// A visitor signs in with a token of the API, which their browser keeps in a cookie until it closes.
/// </summary>
internal static class SignIn
{
    private const string Scheme = "Bearer ";

    /// <summary>A JWT can be longer than one cookie.</summary>
    private static readonly ChunkingCookieManager Cookies = new();

    /// <summary>A program's header, or else the browser's cookie; null if there is neither.</summary>
    public static string? TokenOf(HttpContext http)
    {
        string header = http.Request.Headers.Authorization.ToString();
        string? token = header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase)
            ? header[Scheme.Length..].Trim()
            : Cookies.GetRequestCookie(http, CookieName(http));
        return CanBeSent(token) ? token : null;
    }

    /// <summary>Shows the form in place of a page that needs a token.</summary>
    public static Task AskAsync(Visit visit)
    {
        var request = visit.Http.Request;
        string next = HttpMethods.IsGet(request.Method) ? $"{request.Path}{request.QueryString}" : "/";
        string? error = visit.Token is null ? null : "Your token is no longer valid.";
        return ShowAsync(visit, new SignInForm(next, error));
    }

    public static async Task EnterAsync(Visit visit)
    {
        var form = await visit.FormAsync();
        string token = form["token"].ToString().Trim();
        string next = IsOwnPath(form["next"].ToString()) ? form["next"].ToString() : "/";
        if (!await IsAcceptedAsync(visit, token))
        {
            await ShowAsync(visit, new SignInForm(next, "The server does not accept this token."));
            return;
        }

        Cookies.AppendResponseCookie(visit.Http, CookieName(visit.Http), token, CookieOptions(visit.Http));
        await visit.RedirectAsync(next);
    }

    public static Task LeaveAsync(Visit visit)
    {
        Cookies.DeleteCookie(visit.Http, CookieName(visit.Http), CookieOptions(visit.Http));
        return visit.RedirectAsync("/");
    }

    private static async Task<bool> IsAcceptedAsync(Visit visit, string token)
    {
        if (!CanBeSent(token))
            return false;
        try
        {
            visit.Token = token;
            await visit.IdentifyAsync();
            return true;
        }
        catch (RpcException failure) when (failure.StatusCode == StatusCode.Unauthenticated)
        {
            return false;
        }
    }

    private static Task ShowAsync(Visit visit, SignInForm form)
    {
        visit.Http.Response.Headers.WWWAuthenticate = "Bearer";
        return visit.ShowAsync<SignInPage, SignInForm>(form, StatusCodes.Status401Unauthorized);
    }

    private static bool CanBeSent(string? text) =>
        text is { Length: > 0 } && text.All(letter => letter is >= ' ' and <= '~');

    /// <summary>A browser takes <c>//host</c> and <c>/\host</c> for another site.</summary>
    private static bool IsOwnPath(string path) => CanBeSent(path) && path is ['/'] or ['/', not ('/' or '\\'), ..];

    /// <summary>Cookies know no ports, so two consoles on one host need two names.</summary>
    private static string CookieName(HttpContext http) => $"ratewright-token{http.Request.Host.Port}";

    // Behind a proxy that ends TLS, only the browser's Origin tells that the page came over HTTPS.
    private static CookieOptions CookieOptions(HttpContext http) =>
        new()
        {
            HttpOnly = true,

            // A link from another site keeps the sign-in. No GET changes anything, and the guard refuses all else.
            SameSite = SameSiteMode.Lax,
            Secure =
                http.Request.IsHttps
                || http.Request.Headers.Origin.ToString().StartsWith("https:", StringComparison.Ordinal),
        };
}
