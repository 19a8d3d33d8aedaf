using Google.Protobuf;
using Grpc.Core;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Authorization.Policy;
using Microsoft.AspNetCore.Http;

namespace Ratewright.ServiceDefaults;

/// <summary>
/// Answers a call that its policy does not allow with a status, in gRPC or JSON as it came, and audits it.
/// </summary>
internal sealed class Refusals(AuditLog audit) : IAuthorizationMiddlewareResultHandler
{
    private const string GrpcContentType = "application/grpc";

    public Task HandleAsync(
        RequestDelegate next,
        HttpContext context,
        AuthorizationPolicy policy,
        PolicyAuthorizationResult authorizeResult
    )
    {
        if (authorizeResult.Succeeded)
            return next(context);
        if (authorizeResult.Forbidden)
        {
            var needed = policy.Requirements.OfType<AnyPermission>().First();
            return RefuseAsync(context, StatusCode.PermissionDenied, $"the token lacks the permission {needed}");
        }

        return TokenIssuer.WasUnreachable(context)
            ? RefuseAsync(
                context,
                StatusCode.Unavailable,
                "the token's issuer cannot be reached to check it; try again"
            )
            : RefuseAsync(context, StatusCode.Unauthenticated, "a valid bearer token is needed", FaultOf(context));
    }

    private static string FaultOf(HttpContext http) =>
        http.Request.Headers.Authorization.Count == 0
            ? "the call has no Authorization header"
            : TokenIssuer.FaultOf(http) ?? "the token is neither one of the static keys nor a JWT of a trusted issuer";

    /// <param name="cause">For the log, where the caller is told less.</param>
    private Task RefuseAsync(HttpContext http, StatusCode code, string message, string? cause = null)
    {
        audit.Refusal(http, code, cause ?? message);
        var status = Failures.Describe(code, message);
        if (http.Request.ContentType?.StartsWith(GrpcContentType, StringComparison.Ordinal) != true)
            return JsonDoor.WriteAsync(http, status);
        http.Response.ContentType = GrpcContentType;
        http.Response.Headers["grpc-status"] = $"{(int)code}";
        http.Response.Headers["grpc-message"] = message;
        http.Response.Headers["grpc-status-details-bin"] = Convert.ToBase64String(status.ToByteArray());
        return Task.CompletedTask;
    }
}
