namespace Ratewright.WebConsole;

/// <summary>Keeps the other sites open in a visitor's browser from acting or reading through the console.</summary>
/// <remarks>None of this rests on a sign-in, so it holds on an open loopback server too.</remarks>
internal sealed class BrowserGuard(AccessControl access)
{
    /// <summary>The report has its styles inline, and no script.</summary>
    public const string ReportPolicy = "default-src 'none'; style-src 'unsafe-inline'; " + NoFrames;

    private const string NoFrames = "frame-ancestors 'none'; base-uri 'none'";

    private const string PagePolicy =
        "default-src 'none'; style-src 'self'; script-src 'self'; connect-src 'self'; img-src data:; "
        + "form-action 'self'; "
        + NoFrames;

    public static void SetHeaders(IHeaderDictionary headers)
    {
        headers.ContentSecurityPolicy = PagePolicy;
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        headers["Referrer-Policy"] = "same-origin";
        headers["Cross-Origin-Resource-Policy"] = "same-origin";
        headers["Cross-Origin-Opener-Policy"] = "same-origin";
    }

    /// <returns>Null if the request may go on.</returns>
    public string? Objection(HttpRequest request)
    {
        if (!IsOwnHost(request))
            return $"The console does not answer to the name {request.Host.Host}. "
                + $"If that name is its own, add it to {Setting.AllowedHosts}.";
        if (IsFromAnotherSite(request) && !IsFollowedLink(request))
            return "The console takes no requests from other sites.";
        return null;
    }

    // Browsers say where a request comes from, to HTTPS and loopback addresses in Sec-Fetch-Site, and for every POST
    // in Origin. A program says neither, and has no one else's cookie to lend.
    private static bool IsFromAnotherSite(HttpRequest request)
    {
        string site = request.Headers["Sec-Fetch-Site"].ToString();
        if (site.Length > 0)
            return site is not ("same-origin" or "none");
        string origin = request.Headers.Origin.ToString();
        if (origin.Length == 0)
            return false;
        return !Uri.TryCreate(origin, UriKind.Absolute, out var from)
            || !from.Authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>A link opens a page that its own site cannot read, and no GET changes anything.</summary>
    private static bool IsFollowedLink(HttpRequest request) =>
        HttpMethods.IsGet(request.Method) && request.Headers["Sec-Fetch-Dest"] == "document";

    // A site can point its own name at this address (DNS rebinding), and so pass as the same origin. It cannot do
    // that with a bare address, with localhost, or against a certificate.
    private bool IsOwnHost(HttpRequest request) => request.IsHttps || access.IsOwnHost(request.Host);
}
