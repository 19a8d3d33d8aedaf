using System.Net;
using Ratewright.ServiceDefaults;

namespace Ratewright.Tests;

/// <summary>Tokens of an OpenID Connect issuer that has a certificate of a private authority.</summary>
public sealed class TokenTests : IAsyncLifetime
{
    private readonly Scratch _scratch = new();
    private readonly Authority _authority = new();
    private Issuer _issuer = null!;

    private string Trust => $"{Setting.JwtCaCertificate}={_scratch.Write("ca.pem", _authority.Pem)}";

    public async ValueTask InitializeAsync() => _issuer = await Issuer.Start(_authority);

    public async ValueTask DisposeAsync()
    {
        await _issuer.DisposeAsync();
        _scratch.Dispose();
    }

    [Fact]
    public async Task A_private_authority_is_trusted_only_when_it_is_named()
    {
        await using var doubting = await Start();
        Assert.Equal(HttpStatusCode.ServiceUnavailable, await Call(doubting, _issuer.Token(Permission.Read)));
        await using var trusting = await Start(Trust);
        Assert.Equal(HttpStatusCode.OK, await Call(trusting, _issuer.Token(Permission.Read)));
    }

    [Fact]
    public async Task The_first_token_of_each_new_key_is_taken_and_unknown_keys_share_a_fetch()
    {
        await using var server = await Start(Trust);
        var retired = _issuer.PublishedKey;
        foreach (var key in new[] { retired, Issuer.NewKey("second"), Issuer.NewKey("third") })
        {
            _issuer.PublishedKey = key;
            Assert.Equal(HttpStatusCode.OK, await Call(server, _issuer.Token(Permission.Read, key)));
        }

        int before = _issuer.KeyFetches;
        string stale = _issuer.Token(Permission.Read, retired);
        var answers = await Task.WhenAll(Enumerable.Range(0, 30).Select(_ => Call(server, stale)));
        Assert.All(answers, status => Assert.Equal(HttpStatusCode.Unauthorized, status));
        Assert.InRange(_issuer.KeyFetches - before, 1, 10);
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
            (_issuer.Token(Permission.Read, minutes: -5), "has expired"),
            (_issuer.Token(Permission.Read, audience: "claims"), Setting.JwtAudience),
            (_issuer.Token(Permission.Read, Issuer.NewKey("first")), "signature is wrong"),
            (_issuer.Token(Permission.Read, Issuer.NewKey("unpublished")), "a key that the issuer does not publish"),
        ];
        foreach (var (token, reason) in refusals)
        {
            Assert.Equal(HttpStatusCode.Unauthorized, await Call(server, token));
            Assert.Contains(reason, server.Log.Split('\n').Last(line => line.StartsWith(AuditLog.Category)));
            Assert.DoesNotContain(token ?? "Bearer", server.Log);
        }
    }

    private static async Task<HttpStatusCode> Call(Server server, string? token) =>
        (await Probes.Post($"{server.Http}/v1/study/ListStudies", "{}", token)).Status;

    private Task<Server> Start(params string[] settings) => Server.Start([.. _issuer.Settings, .. settings]);
}
