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
            : RefuseAsync(context, StatusCode.Unauthenticated, "a valid bearer token is needed");
    }

    private Task RefuseAsync(HttpContext http, StatusCode code, string message)
    {
        audit.Refusal(http, code, message);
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
