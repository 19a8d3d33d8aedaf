using System.Security.Claims;
using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Authentication;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace Ratewright.ServiceDefaults;

/// <summary>
/// Authenticates by a static key, and leaves any other token to the issuer's scheme, if there is one.
/// </summary>
internal sealed class KeyHandler(
    AccessControl access,
    IOptionsMonitor<AuthenticationSchemeOptions> options,
    ILoggerFactory logger,
    UrlEncoder encoder
) : AuthenticationHandler<AuthenticationSchemeOptions>(options, logger, encoder)
{
    public const string Name = "ratewright.key";

    protected override async Task<AuthenticateResult> HandleAuthenticateAsync()
    {
        if (access.Keys.Identify(Request) is { } identity)
            return AuthenticateResult.Success(new AuthenticationTicket(new ClaimsPrincipal(identity), Name));
        return access.Issuer is null
            ? AuthenticateResult.NoResult()
            : await Context.AuthenticateAsync(TokenIssuer.Scheme);
    }
}
