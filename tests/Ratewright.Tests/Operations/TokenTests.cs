using System.Net;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;
using Ratewright.ServiceDefaults;

namespace Ratewright.Tests;

/// <summary>An OpenID Connect issuer on loopback, behind a certificate of a private authority.</summary>
public sealed class TokenTests : IAsyncLifetime
{
    private readonly Scratch _scratch = new();
    private readonly Authority _authority = new();
    private WebApplication _issuer = null!;
    private Proxy _tls = null!;
    private RsaSecurityKey _published = NewKey("first");
    private int _fetches;

    private string Issuer => $"https://127.0.0.1:{_tls.Port}";

    private string Trust => $"{Setting.JwtCaCertificate}={_scratch.Write("ca.pem", _authority.Pem)}";

    public async ValueTask InitializeAsync()
    {
        _issuer = await Probes.Listen(http =>
        {
            if (http.Request.Path != "/keys")
                return http.Response.WriteAsJsonAsync(new { issuer = Issuer, jwks_uri = $"{Issuer}/keys" });
            Interlocked.Increment(ref _fetches);
            var open = _published.Rsa.ExportParameters(false);
            var key = new
            {
                kty = "RSA",
                kid = _published.KeyId,
                n = Base64UrlEncoder.Encode(open.Modulus),
                e = Base64UrlEncoder.Encode(open.Exponent),
            };
            return http.Response.WriteAsJsonAsync(new { keys = new[] { key } });
        });
        _tls = new Proxy(new Uri(_issuer.Urls.First()).Port) { Certificate = _authority.Issue() };
    }

    public async ValueTask DisposeAsync()
    {
        _tls.Dispose();
        await _issuer.DisposeAsync();
        _scratch.Dispose();
    }

    [Fact]
    public async Task A_private_authority_is_trusted_only_when_it_is_named()
    {
        await using var doubting = await Start();
        Assert.Equal(HttpStatusCode.ServiceUnavailable, await Call(doubting, Jwt(_published)));
        await using var trusting = await Start(Trust);
        Assert.Equal(HttpStatusCode.OK, await Call(trusting, Jwt(_published)));
    }

    [Fact]
    public async Task The_first_token_of_each_new_key_is_taken_and_unknown_keys_share_a_fetch()
    {
        await using var server = await Start(Trust);
        var retired = _published;
        foreach (var key in new[] { retired, NewKey("second"), NewKey("third") })
        {
            _published = key;
            Assert.Equal(HttpStatusCode.OK, await Call(server, Jwt(key)));
        }

        int before = _fetches;
        string stale = Jwt(retired);
        var answers = await Task.WhenAll(Enumerable.Range(0, 30).Select(_ => Call(server, stale)));
        Assert.All(answers, status => Assert.Equal(HttpStatusCode.Unauthorized, status));
        Assert.InRange(_fetches - before, 1, 10);
    }

    [Fact]
    public async Task The_log_says_why_each_token_was_refused_and_holds_none()
    {
        await using var server = await Start(Trust);
        (string? Token, string Reason)[] refusals =
        [
            (null, "has no Authorization header"),
            ("a-key-that-nobody-has", "neither one of the static keys"),
            ("three.plain.words", "is malformed"),
            (Jwt(_published, minutes: -5), "has expired"),
            (Jwt(_published, audience: "claims"), Setting.JwtAudience),
            (Jwt(NewKey("first")), "signature is wrong"),
            (Jwt(NewKey("unpublished")), "a key that the issuer does not publish"),
        ];
        foreach (var (token, reason) in refusals)
        {
            Assert.Equal(HttpStatusCode.Unauthorized, await Call(server, token));
            Assert.Contains(reason, server.Log.Split('\n').Last(line => line.StartsWith(AuditLog.Category)));
            Assert.DoesNotContain(token ?? "Bearer", server.Log);
        }
    }

    private static RsaSecurityKey NewKey(string id) => new(RSA.Create(2048)) { KeyId = id };

    private static async Task<HttpStatusCode> Call(Server server, string? token) =>
        (await Probes.Post($"{server.Http}/v1/study/ListStudies", "{}", token)).Status;

    private Task<Server> Start(params string[] settings) =>
        Server.Start([$"{Setting.JwtIssuer}={Issuer}", $"{Setting.JwtAudience}=pricing", .. settings]);

    private string Jwt(SecurityKey key, int minutes = 5, string audience = "pricing") =>
        new JsonWebTokenHandler().CreateToken(
            new SecurityTokenDescriptor
            {
                Issuer = Issuer,
                Audience = audience,
                NotBefore = DateTime.UtcNow.AddHours(-1),
                Expires = DateTime.UtcNow.AddMinutes(minutes),
                Claims = new Dictionary<string, object> { ["scope"] = Permission.Read },
                SigningCredentials = new SigningCredentials(key, SecurityAlgorithms.RsaSha256),
            }
        );
}
