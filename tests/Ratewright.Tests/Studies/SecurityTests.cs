using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Grpc.Net.Client;
using Ratewright.ServiceDefaults;

namespace Ratewright.Tests;

/// <summary>Every RPC's need for a token, TLS, and settings that stop a start.</summary>
public class SecurityTests
{
    private static readonly string QuoteKey = RandomNumberGenerator.GetHexString(32);
    private static readonly string StudyKey = RandomNumberGenerator.GetHexString(32);

    [Fact]
    public async Task Every_RPC_and_route_but_health_needs_a_valid_token_with_its_permission()
    {
        await using var issuer = await Issuer.Start();
        var forged = Issuer.NewKey(issuer.PublishedKey.KeyId);
        const string Both = "ratewright.quote ratewright.studies";
        string?[] invalid =
        [
            null,
            "wrong-wrong-wrong-wrong",
            issuer.Token(Both, minutes: -5),
            issuer.Token(Both, key: forged),
            issuer.Token(Both, audience: "other"),
            issuer.Token(Both, from: "someone-else"),
        ];
        string[] quoting = [QuoteKey, issuer.Token("ratewright.quote")];
        string[] studying = [StudyKey, issuer.Token("other ratewright.studies")];

        await using var server = await Server.Start([
            $"{Setting.QuoteKeys}={QuoteKey}",
            $"{Setting.StudyKeys}={StudyKey}",
            .. issuer.Settings,
        ]);
        using var channel = GrpcChannel.ForAddress(server.Grpc);

        async Task AssertAnswers(MethodDescriptor method, string? token, StatusCode[] grpc, HttpStatusCode[] http)
        {
            var code = await Call(channel, method.Service.FullName, method.Name, token);
            Assert.True(grpc.Contains(code), $"{method.Name}: {code}");
            if (!method.IsUnary())
                return;
            var (status, _) = await Probes.Post(server.Http + method.Route(), "{}", token);
            Assert.True(http.Contains(status), $"{method.Name}: {status}");
        }

        Assert.True(Rpcs.All.Count() > 35);
        foreach (var method in Rpcs.All)
        {
            (string[] allowed, string[] denied) = method.Name switch
            {
                "GetCaller" => ([.. quoting, .. studying], []),
                "Quote" or "StreamQuotes" or "QuoteBatch" or "GetQuoteForm" or "ListQuoteNames" => (quoting, studying),
                _ => (studying, quoting),
            };
            foreach (string? token in invalid)
                await AssertAnswers(method, token, [StatusCode.Unauthenticated], [HttpStatusCode.Unauthorized]);
            foreach (string token in denied)
                await AssertAnswers(method, token, [StatusCode.PermissionDenied], [HttpStatusCode.Forbidden]);
            foreach (string token in allowed)
                await AssertAnswers(
                    method,
                    token,
                    [StatusCode.OK, StatusCode.InvalidArgument],
                    [HttpStatusCode.OK, HttpStatusCode.BadRequest]
                );
        }

        Assert.Equal(
            StatusCode.Unauthenticated,
            await Call(channel, "grpc.reflection.v1alpha.ServerReflection", "ServerReflectionInfo", null)
        );
        Assert.Equal(StatusCode.OK, await Call(channel, "grpc.health.v1.Health", "Check", null));
        using var anonymous = new HttpClient { BaseAddress = new Uri(server.Http) };
        Assert.Equal("Healthy", await anonymous.GetStringAsync(Health.LivePath));
        Assert.Equal("Healthy", await anonymous.GetStringAsync(Health.ReadyPath));

        Assert.Empty((await server.ClientsWith(StudyKey).Studies.ListStudiesAsync(new())).Studies);
    }

    [Fact]
    public async Task The_command_line_talks_TLS_with_a_token_and_trusts_no_stranger()
    {
        using var scratch = new Scratch();
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=test", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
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
        Ran List(params string[] environment) => Repo.CliWith(environment, "study", "list", "--server", server.Grpc);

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
        var failure = await Record.ExceptionAsync(async () => await call.ResponseStream.ReadAllAsync().ToListAsync());
        return failure is null ? StatusCode.OK : Assert.IsType<RpcException>(failure).StatusCode;
    }
}
