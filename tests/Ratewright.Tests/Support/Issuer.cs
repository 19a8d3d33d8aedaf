using System.Security.Cryptography;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;
using Ratewright.ServiceDefaults;

namespace Ratewright.Tests;

/// <summary>An OpenID Connect issuer on loopback, which publishes one key at a time.</summary>
internal sealed class Issuer : IAsyncDisposable
{
    private const string Audience = "pricing";

    private WebApplication _app = null!;
    private Proxy? _tls;
    private int _keyFetches;

    public string Address => _tls is null ? _app.Urls.First() : $"https://127.0.0.1:{_tls.Port}";

    /// <summary>The settings of a server that accepts its tokens.</summary>
    public string[] Settings => [$"{Setting.JwtIssuer}={Address}", $"{Setting.JwtAudience}={Audience}"];

    public RsaSecurityKey PublishedKey { get; set; } = NewKey("first");

    public int KeyFetches => _keyFetches;

    public static RsaSecurityKey NewKey(string id) => new(RSA.Create(2048)) { KeyId = id };

    /// <param name="authority">Given, the issuer speaks TLS under a certificate of this authority.</param>
    public static async Task<Issuer> Start(Authority? authority = null)
    {
        var issuer = new Issuer();
        issuer._app = await Probes.Listen(issuer.Answer);
        if (authority is not null)
            issuer._tls = new Proxy(new Uri(issuer.Address).Port) { Certificate = authority.Issue() };
        return issuer;
    }

    /// <summary>A valid token, unless an optional argument spoils it.</summary>
    /// <param name="minutes">Until it expires.</param>
    public string Token(
        string scope,
        SecurityKey? key = null,
        int minutes = 5,
        string audience = Audience,
        string? from = null
    ) =>
        new JsonWebTokenHandler().CreateToken(
            new SecurityTokenDescriptor
            {
                Issuer = from ?? Address,
                Audience = audience,
                NotBefore = DateTime.UtcNow.AddHours(-1),
                Expires = DateTime.UtcNow.AddMinutes(minutes),
                Claims = new Dictionary<string, object> { ["scope"] = scope },
                SigningCredentials = new SigningCredentials(key ?? PublishedKey, SecurityAlgorithms.RsaSha256),
            }
        );

    public ValueTask DisposeAsync()
    {
        _tls?.Dispose();
        return _app.DisposeAsync();
    }

    private Task Answer(HttpContext http)
    {
        if (http.Request.Path != "/keys")
            return http.Response.WriteAsJsonAsync(new { issuer = Address, jwks_uri = $"{Address}/keys" });
        Interlocked.Increment(ref _keyFetches);
        var publicPart = PublishedKey.Rsa.ExportParameters(false);
        var key = new
        {
            kty = "RSA",
            kid = PublishedKey.KeyId,
            n = Base64UrlEncoder.Encode(publicPart.Modulus),
            e = Base64UrlEncoder.Encode(publicPart.Exponent),
        };
        return http.Response.WriteAsJsonAsync(new { keys = new[] { key } });
    }
}
