using System.Net;
using System.Net.Http.Headers;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Grpc.Net.Client;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;
using Ratewright.ServiceDefaults;

namespace Ratewright.Tests;

public class SecurityTests
{
    private static readonly string QuoteKey = RandomNumberGenerator.GetHexString(32);
    private static readonly string StudyKey = RandomNumberGenerator.GetHexString(32);

    /// <summary>Every RPC of the contracts package.</summary>
    public static IEnumerable<MethodDescriptor> Methods =>
        typeof(Contracts.RatewrightClients)
            .Assembly.GetTypes()
            .Select(type => type.GetProperty("Descriptor")?.GetValue(null))
            .OfType<ServiceDescriptor>()
            .SelectMany(service => service.Methods);

    [Fact]
    public async Task Every_RPC_and_route_but_health_needs_a_valid_token_with_its_permission()
    {
        RsaSecurityKey signer = new(RSA.Create(2048)) { KeyId = "k" },
            stranger = new(RSA.Create(2048)) { KeyId = "k" };
        await using var issuer = await StartIssuer(signer);
        string Jwt(
            string scope,
            int minutes = 5,
            SecurityKey? key = null,
            string audience = "pricing",
            string? from = null
        ) =>
            new JsonWebTokenHandler().CreateToken(
                new SecurityTokenDescriptor
                {
                    Issuer = from ?? issuer.Urls.First(),
                    Audience = audience,
                    NotBefore = DateTime.UtcNow.AddHours(-1),
                    Expires = DateTime.UtcNow.AddMinutes(minutes),
                    Claims = new Dictionary<string, object> { ["scope"] = scope },
                    SigningCredentials = new SigningCredentials(key ?? signer, SecurityAlgorithms.RsaSha256),
                }
            );
        const string Both = "ratewright.quote ratewright.studies";
        string?[] invalid =
        [
            null,
            "wrong-wrong-wrong-wrong",
            Jwt(Both, minutes: -5),
            Jwt(Both, key: stranger),
            Jwt(Both, audience: "other"),
            Jwt(Both, from: "someone-else"),
        ];
        string[] quoting = [QuoteKey, Jwt("ratewright.quote")],
            studying = [StudyKey, Jwt("other ratewright.studies")];

        await using var server = await Server.Start(
            $"{Setting.QuoteKeys}={QuoteKey}",
            $"{Setting.StudyKeys}={StudyKey}",
            $"{Setting.JwtIssuer}={issuer.Urls.First()}",
            $"{Setting.JwtAudience}=pricing"
        );
        using var channel = GrpcChannel.ForAddress(server.Grpc);
        using var http = new HttpClient { BaseAddress = new Uri(server.Http) };
        async Task<HttpStatusCode> Post(string route, string? token)
        {
            using var request = new HttpRequestMessage(HttpMethod.Post, route)
            {
                Content = new StringContent("{}", Encoding.UTF8, "application/json"),
            };
            request.Headers.Authorization = token is null ? null : new AuthenticationHeaderValue("Bearer", token);
            using var response = await http.SendAsync(request);
            return response.StatusCode;
        }

        Assert.True(Methods.Count() > 35);
        foreach (var method in Methods)
        {
            (string[] allowed, string[] denied) = method.Name switch
            {
                "GetCaller" => ([.. quoting, .. studying], []),
                "Quote" or "StreamQuotes" or "QuoteBatch" or "GetQuoteForm" or "ListQuoteNames" => (quoting, studying),
                _ => (studying, quoting),
            };
            foreach (string? token in invalid.Concat(denied).Concat(allowed))
            {
                var code = await Call(channel, method.Service.FullName, method.Name, token);
                Assert.True(
                    allowed.Contains(token)
                        ? code is StatusCode.OK or StatusCode.InvalidArgument
                        : code == (denied.Contains(token) ? StatusCode.PermissionDenied : StatusCode.Unauthenticated),
                    $"{method.Name}: {code}"
                );
                if (method.IsClientStreaming || method.IsServerStreaming)
                    continue;
                var status = await Post($"/v1/{Operations.AreaOf(method)}/{method.Name}", token);
                Assert.True(
                    allowed.Contains(token)
                        ? status is HttpStatusCode.OK or HttpStatusCode.BadRequest
                        : status == (denied.Contains(token) ? HttpStatusCode.Forbidden : HttpStatusCode.Unauthorized),
                    $"{method.Name}: {status}"
                );
            }
        }

        Assert.Equal(
            StatusCode.Unauthenticated,
            await Call(channel, "grpc.reflection.v1alpha.ServerReflection", "ServerReflectionInfo", null)
        );
        Assert.Equal(StatusCode.OK, await Call(channel, "grpc.health.v1.Health", "Check", null));
        Assert.Equal(
            ["Healthy", "Healthy"],
            [await http.GetStringAsync(Health.LivePath), await http.GetStringAsync(Health.ReadyPath)]
        );
        var keyed = new Clients(
            new Contracts.RatewrightOptions(new Uri(server.Grpc)) { Token = _ => Task.FromResult(StudyKey) }
        );
        Assert.Empty((await keyed.Studies.ListStudiesAsync(new())).Studies);
    }

    [Fact]
    public async Task The_command_line_talks_TLS_with_a_token_and_trusts_no_stranger()
    {
        using var scratch = new Scratch();
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var (request, names) = (
            new CertificateRequest("CN=test", key, HashAlgorithmName.SHA256),
            new SubjectAlternativeNameBuilder()
        );
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        string certificate = scratch.Write(
            "tls.crt",
            request
                .CreateSelfSigned(DateTimeOffset.UtcNow.AddHours(-1), DateTimeOffset.UtcNow.AddHours(1))
                .ExportCertificatePem()
        );
        string[] tls =
        [
            $"{Setting.TlsCertificate}={certificate}",
            $"{Setting.TlsKey}={scratch.Write("tls.key", key.ExportPkcs8PrivateKeyPem())}",
        ];
        await using var server = await Server.Start([.. tls, $"{Setting.StudyKeys}={StudyKey}"]);
        Ran List(params string[] environment) =>
            Repo.Run(["dotnet", Repo.Program("Cli"), "study", "list", "--server", server.Grpc], environment);

        Assert.StartsWith("https://", server.Grpc);
        List($"{Setting.CaCertificate}={certificate}", $"{Setting.Token}={StudyKey}").Succeeded();
        Assert.Contains(Setting.Token, List($"{Setting.CaCertificate}={certificate}").Error);
        Assert.Contains("certificate", List($"{Setting.Token}={StudyKey}").Error);
        Assert.Contains("holds no PEM certificate", List($"{Setting.CaCertificate}={scratch["tls.key"]}").Error);
        Assert.Contains("cannot be loaded", List($"{Setting.CaCertificate}={scratch["absent.pem"]}").Error);
        Repo.Run(
                ["dotnet", Repo.Program("Tariff.Service"), "--health"],
                [.. tls, $"{Setting.HttpPort}={new Uri(server.Http).Port}"]
            )
            .Succeeded();
    }

    [Theory]
    [InlineData("Tariff.Service", "RATEWRIGHT_HOST=0.0.0.0", "RATEWRIGHT_HOST is reachable from other machines")]
    [InlineData("Tariff.Service", "RATEWRIGHT_STUDY_KEYS=hunter2", "RATEWRIGHT_STUDY_KEYS")]
    [InlineData("Tariff.Service", "RATEWRIGHT_BROKER_URL=hunter2", "RATEWRIGHT_BROKER_URL must be a URL")]
    [InlineData("Tariff.Service", "RATEWRIGHT_BROKR_URL=hunter2", "the nearest is RATEWRIGHT_BROKER_URL")]
    [InlineData("Tariff.Service", "RATEWRIGHT_BLOB_FOLDER=blobs", "RATEWRIGHT_BROKER_URL is not set")]
    [InlineData("Tariff.Service", "RATEWRIGHT_GRPC_PORT=many", "RATEWRIGHT_GRPC_PORT must be a whole number")]
    [InlineData("Orchestrator", "RATEWRIGHT_GRPC_PORT=0", "RATEWRIGHT_BROKER_URL is not set")]
    public void A_wrong_setting_stops_start_up_by_name_and_shows_no_secret(string service, string setting, string words)
    {
        var ran = Repo.Run(["dotnet", Repo.Program(service)], [setting]);
        Assert.Equal(2, ran.Code);
        Assert.Contains(words, ran.Error);
        Assert.DoesNotContain("hunter2", ran.Error + ran.Output);
    }

    private static async Task<StatusCode> Call(GrpcChannel channel, string service, string name, string? token)
    {
        var bytes = Marshallers.Create<byte[]>(message => message, message => message);
        using var call = channel
            .CreateCallInvoker()
            .AsyncServerStreamingCall(
                new Method<byte[], byte[]>(MethodType.ServerStreaming, service, name, bytes, bytes),
                null,
                new CallOptions(token is null ? [] : [new("authorization", $"Bearer {token}")]),
                []
            );
        return
            await Record.ExceptionAsync(async () => await call.ResponseStream.ReadAllAsync().ToListAsync())
                is RpcException failure
            ? failure.StatusCode
            : StatusCode.OK;
    }

    /// <summary>An OpenID Connect issuer on loopback that publishes one key.</summary>
    private static async Task<WebApplication> StartIssuer(RsaSecurityKey key)
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        var app = builder.Build();
        var open = key.Rsa.ExportParameters(false);
        app.Run(http =>
            http.Response.WriteAsJsonAsync<object>(
                http.Request.Path == "/keys"
                    ? new
                    {
                        keys = new[]
                        {
                            new
                            {
                                kty = "RSA",
                                kid = key.KeyId,
                                n = Base64UrlEncoder.Encode(open.Modulus),
                                e = Base64UrlEncoder.Encode(open.Exponent),
                            },
                        },
                    }
                    : new { issuer = app.Urls.First(), jwks_uri = $"{app.Urls.First()}/keys" }
            )
        );
        await app.StartAsync();
        return app;
    }
}
