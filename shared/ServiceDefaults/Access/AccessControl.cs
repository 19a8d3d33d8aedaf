using System.Net;
using Grpc.Core;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.JwtBearer;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Ratewright.ServiceDefaults;

/// <summary>Sets up ASP.NET Core's authentication from the settings, and gives each endpoint its policy.</summary>
/// <remarks>A policy belongs to an endpoint and not to a path, so it holds however the route is spelt.</remarks>
public sealed class AccessControl
{
    private readonly string[] _allowedHosts;

    /// <exception cref="SettingException">A key, the issuer or the audience is wrong.</exception>
    internal AccessControl(Settings settings, Listener listener)
    {
        IsLoopback = listener.IsLoopback;
        Keys = new StaticKeys(settings);
        if (settings[Setting.JwtIssuer] is not null || settings[Setting.JwtAudience] is not null)
            Issuer = new TokenIssuer(settings);
        _allowedHosts = settings.List(Setting.AllowedHosts);
    }

    /// <summary>No key or issuer is set, so every call is allowed.</summary>
    public bool IsOpen => Keys.IsEmpty && Issuer is null;

    /// <summary>Only this machine can reach the server.</summary>
    public bool IsLoopback { get; }

    internal StaticKeys Keys { get; }

    internal TokenIssuer? Issuer { get; }

    /// <summary>
    /// Whether a request names this server as no other site could: by address, as localhost, or by an allowed name.
    /// </summary>
    public bool IsOwnHost(HostString host) =>
        IPAddress.TryParse(host.Host, out _)
        || host.Host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || _allowedHosts.Contains(host.Host, StringComparer.OrdinalIgnoreCase);

    /// <exception cref="SettingException">
    /// The server would be open to other machines, and nobody said that it may.
    /// </exception>
    internal void RequireSafeToServe(Settings settings)
    {
        if (IsOpen && !settings.Flag(Setting.AllowAnonymous, false) && !IsLoopback)
            throw new SettingException(
                Setting.Host,
                $"is reachable from other machines, so the server needs authentication: set {Setting.StudyKeys}, "
                    + $"{Setting.QuoteKeys} or {Setting.JwtIssuer}, or else {Setting.AllowAnonymous}=true"
            );
    }

    internal void Register(IServiceCollection services)
    {
        services.AddSingleton(this).AddSingleton<AuditLog>();
        if (IsOpen)
            return;

        // AddAuthentication would also bring data protection, which writes keys to disk that bearer tokens do not need.
        services.AddAuthenticationCore(options => options.DefaultScheme = KeyHandler.Name).AddWebEncoders();
        var schemes = new AuthenticationBuilder(services);
        schemes.AddScheme<AuthenticationSchemeOptions, KeyHandler>(KeyHandler.Name, null);
        if (Issuer is not null)
        {
            schemes.AddScheme<JwtBearerOptions, JwtBearerHandler>(TokenIssuer.Scheme, null);
            services.AddOptions<JwtBearerOptions>(TokenIssuer.Scheme).Configure<ILogger<TokenIssuer>>(Issuer.Configure);
        }

        // A route that nobody gave a policy is not left open.
        services.AddAuthorization(options => options.FallbackPolicy = PolicyFor([Permission.Studies]));
        services.AddSingleton<IAuthorizationMiddlewareResultHandler, Refusals>();
    }

    internal void Use(WebApplication app)
    {
        if (!IsOpen)
            app.UseAuthentication().UseAuthorization();
    }

    /// <param name="permissions">Those of which a caller needs one. None means any valid token.</param>
    internal void Protect(EndpointBuilder endpoint, string[] permissions)
    {
        if (!IsOpen)
            endpoint.Metadata.Add(PolicyFor(permissions));
    }

    /// <summary>
    /// A site can point its own name at this machine, and a browser then lets its pages call an open server.
    /// </summary>
    /// <exception cref="RefusalException">A browser sent the request to a name that is not this server's.</exception>
    internal void RefuseOtherSites(HttpRequest request)
    {
        bool fromBrowser = request.Headers.Origin.Count > 0;
        if (IsOpen && fromBrowser && !IsOwnHost(request.Host))
            throw new RefusalException(
                StatusCode.PermissionDenied,
                "a browser may call an open server only by its address, as localhost, "
                    + $"or by a name in {Setting.AllowedHosts}"
            );
    }

    /// <summary>Any page can make a browser post a form, without asking the server first.</summary>
    /// <exception cref="RefusalException">The server is open, and the form comes from another site's page.</exception>
    internal void RefuseOtherSitesForms(HttpRequest request)
    {
        var origin = request.Headers.Origin;
        if (IsOpen && origin.Count > 0 && origin != $"{request.Scheme}://{request.Host}")
            throw new RefusalException(StatusCode.PermissionDenied, "another site's page may not upload here");
    }

    private static AuthorizationPolicy PolicyFor(string[] permissions)
    {
        var policy = new AuthorizationPolicyBuilder().RequireAuthenticatedUser();
        if (permissions.Length > 0)
            policy.AddRequirements(new AnyPermission(permissions));
        return policy.Build();
    }
}

/// <summary>The caller must hold one of these permissions.</summary>
internal sealed class AnyPermission(string[] permissions)
    : AuthorizationHandler<AnyPermission>,
        IAuthorizationRequirement
{
    public override string ToString() => string.Join(" or ", permissions);

    protected override Task HandleRequirementAsync(AuthorizationHandlerContext context, AnyPermission requirement)
    {
        if (Array.Exists(permissions, permission => Caller.Holds(context.User, permission)))
            context.Succeed(this);
        return Task.CompletedTask;
    }
}
