using System.Security.Claims;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Ratewright.ServiceDefaults;

/// <summary>Who makes a call.</summary>
/// <param name="Name">
/// A JWT's user or subject; for a static key, <c>key:</c> and the start of its SHA-256; else <c>anonymous</c>.
/// </param>
/// <param name="Permissions">Those that the token holds; all of them on an open server.</param>
public sealed record Caller(string Name, IReadOnlyList<string> Permissions)
{
    internal const string ScopeClaim = "scope";
    internal const string SubjectClaim = "sub";

    private const string HttpKey = "ratewright.http";
    private const int LongestName = 200;

    private static readonly string[] NameClaims = ["preferred_username", "email", SubjectClaim, "client_id"];

    /// <summary>The caller of a gRPC or JSON request.</summary>
    public static Caller Of(ServerCallContext context) => Of(HttpOf(context));

    internal static Caller Of(HttpContext http)
    {
        if (http.RequestServices.GetRequiredService<AccessControl>().IsOpen)
            return new Caller("anonymous", Permission.All);
        string name = NameClaims.Select(http.User.FindFirstValue).FirstOrDefault(claim => !string.IsNullOrEmpty(claim))
            ?? "anonymous";
        return new Caller(
            AuditLog.Printable(name, LongestName),
            [.. Permission.All.Where(permission => Holds(http.User, permission))]
        );
    }

    internal static bool Holds(ClaimsPrincipal user, string permission)
    {
        var grants = user.Claims.Where(claim => claim.Type is ScopeClaim or "scp" or "roles");
        return grants.Any(grant => grant.Value.Split(' ').Contains(permission));
    }

    /// <summary>Lets a JSON request's method find its caller.</summary>
    internal static void Attach(ServerCallContext context, HttpContext http) => context.UserState[HttpKey] = http;

    internal static HttpContext HttpOf(ServerCallContext context) =>
        context.UserState.TryGetValue(HttpKey, out object? http) ? (HttpContext)http : context.GetHttpContext();
}
