using Microsoft.AspNetCore.Authentication.JwtBearer;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace Ratewright.ServiceDefaults;

/// <summary>The OpenID Connect issuer whose JWTs are accepted.</summary>
internal sealed class TokenIssuer
{
    public const string Scheme = "ratewright.jwt";

    private static readonly TimeSpan ClockSkew = TimeSpan.FromSeconds(30);

    private readonly Uri _address;
    private readonly string _name;
    private readonly string _audience;
    private readonly PrivateAuthority? _authority;

    /// <exception cref="SettingException">The issuer or the audience is missing or wrong.</exception>
    public TokenIssuer(Settings settings)
    {
        _address = settings.Url(Setting.JwtIssuer, "the issuer of the tokens for the audience", "https", "http");
        if (_address.Scheme == "http" && !_address.IsLoopback)
            throw new SettingException(Setting.JwtIssuer, "must use https, since the signing keys are fetched from it");
        _name = settings[Setting.JwtIssuer]!;
        _audience = settings.Required(Setting.JwtAudience, "the audience that tokens must name");
        _authority = PrivateAuthority.Read(settings, Setting.JwtCaCertificate);
    }

    /// <summary>Whether a request's token could not be judged, for want of the issuer's keys.</summary>
    public static bool WasUnreachable(HttpContext http) => http.Items.ContainsKey(typeof(IssuerKeys));

    /// <summary>Why a request's JWT was refused, for the log. It repeats nothing of the token.</summary>
    /// <returns>Null if it bore no JWT.</returns>
    public static string? FaultOf(HttpContext http) => http.Items[typeof(TokenIssuer)] as string;

    public void Configure(JwtBearerOptions options, ILogger<TokenIssuer> logger)
    {
        var keys = new IssuerKeys(_address, _authority, logger);
        options.MapInboundClaims = false;
        options.TokenValidationParameters = new TokenValidationParameters
        {
            ValidIssuer = _name,
            ValidAudience = _audience,
            ClockSkew = ClockSkew,
        };
        options.ConfigurationManager = keys;
        options.Events = new JwtBearerEvents
        {
            OnMessageReceived = received => AwaitKeyAsync(received, keys),
            OnAuthenticationFailed = failed =>
            {
                failed.HttpContext.Items[typeof(TokenIssuer)] = Describe(failed.Exception);
                return Task.CompletedTask;
            },
        };
    }

    private static string Describe(Exception failure) =>
        failure switch
        {
            SecurityTokenExpiredException => "the token has expired",
            SecurityTokenNotYetValidException => "the token is not valid yet; compare the clocks",
            SecurityTokenNoExpirationException => "the token has no time of expiry",
            SecurityTokenInvalidAudienceException => $"the token's audience is not that of {Setting.JwtAudience}",
            SecurityTokenInvalidIssuerException => $"the token's issuer is not that of {Setting.JwtIssuer}",
            SecurityTokenSignatureKeyNotFoundException =>
                "the token is signed by a key that the issuer does not publish",
            SecurityTokenInvalidSignatureException => "the token's signature is wrong or missing",
            _ => $"the token is malformed ({failure.GetType().Name})",
        };

    // The validator takes a failure to fetch the keys for a bad token. Once fetched, they are answered from memory.
    private static async Task AwaitKeyAsync(MessageReceivedContext received, IssuerKeys keys)
    {
        string token = received.Request.Headers.Authorization.ToString().Split(' ')[^1];
        if (token.Count('.') < 2)
        {
            received.NoResult();
            return;
        }

        try
        {
            await keys.LookForAsync(KeyIdOf(token)).WaitAsync(2 * IssuerKeys.TimeLimit);
        }
        catch (Exception failure) when (failure is InvalidOperationException or TimeoutException)
        {
            received.HttpContext.Items[typeof(IssuerKeys)] = true;
            received.Fail(failure);
        }
    }

    /// <returns>Empty if the token names no key, or is malformed, which the validator then says.</returns>
    private static string KeyIdOf(string token)
    {
        try
        {
            return new JsonWebToken(token).Kid;
        }
        catch (Exception failure) when (failure is ArgumentException or FormatException)
        {
            return "";
        }
    }
}
