using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Ratewright.Portfolios;
using Ratewright.ServiceDefaults;
using Ratewright.Tariff.V1;

namespace Ratewright.Tests;

/// <summary>An S3 store that falls silent, wants unsigned payloads, or knows its callers by a role.</summary>
[Collection(nameof(LocalSystem))]
public class BucketTests
{
    private readonly LocalSystem _stack;

    public BucketTests(LocalSystem stack) => (_stack = stack).Up();

    [Fact]
    public async Task Unsigned_payloads_go_over_TLS_and_a_silent_store_stops_no_quote_and_hangs_no_call()
    {
        var result = await _stack.Clients.Run("{'tariff': {}}", LocalSystem.Book);
        var tariff = result.Tariff.Loaded.Tariff;
        using var scratch = new Scratch();
        var authority = new Authority();
        using var bucket = await Bucket.Start();
        using var network = new Proxy(bucket.Port) { Certificate = authority.Issue() };
        string[] settings =
        [
            .. Bucket.Settings($"https://127.0.0.1:{network.Port}"),
            $"SSL_CERT_FILE={scratch.Write("ca.pem", authority.Pem)}",
            $"AWS_CA_BUNDLE={scratch["ca.pem"]}",
            $"{Setting.S3UnsignedPayloads}=true",
        ];
        using (_stack.Add("tariff-3", [.. settings, $"{Setting.StoreSeconds}=4"]))
        {
            var tariffs = new Clients(_stack.Url("tariff-3")).Get<TariffService.TariffServiceClient>();
            await tariffs.CreateTariffAsync(new CreateTariffRequest { Tariff = tariff });
            Assert.Contains("UNSIGNED-PAYLOAD", network.Sent);
            Assert.DoesNotContain("STREAMING-", network.Sent);
            var quote = new QuoteRequest { TariffId = tariff.Id };
            var quotation = await tariffs.QuoteAsync(quote);

            network.IsSilent = true;
            await Probes.Refused(StatusCode.Unavailable, "the blob store cannot be reached", async () =>
                await tariffs.GetTariffAsync(new GetTariffRequest { TariffId = new string('a', 64) })
            );
            await _stack.UntilReadiness("tariff-3", "Degraded");
            Assert.Equal(quotation, await tariffs.QuoteAsync(quote));
            network.IsSilent = false;
            await _stack.UntilReadiness("tariff-3", "Healthy");
        }

        await bucket.Overwrite(BlobKeys.Tariff(tariff.Id), "damaged");
        Assert.Contains($"damaged: {BlobKeys.Tariff(tariff.Id)}", Verify(settings).Output);
        await UsesARoleOnlyWhenAsked(bucket, scratch);
    }

    private static Ran Verify(string[] settings) => Repo.Run(["dotnet", Repo.Program("Cli"), "verify"], settings);

    private static async Task UsesARoleOnlyWhenAsked(Bucket bucket, Scratch home)
    {
        int asked = 0;
        await using var roles = await Probes.Listen(http =>
        {
            Interlocked.Increment(ref asked);
            return http.Response.WriteAsync(
                $$"""{"AccessKeyId": "key-of-the-role", "SecretAccessKey": "made-up", "Token": "made-up", "Expiration": "{{DateTime.UtcNow.AddHours(6):s}}Z"}"""
            );
        });
        using var network = new Proxy(bucket.Port);

        // The SDK's one source of credentials is this test's: the metadata service is off, and the home folder is
        // empty.
        var inherited = Environment.GetEnvironmentVariables().Keys.Cast<string>();
        string[] settings =
        [
            .. inherited.Where(name => name.StartsWith("AWS_", StringComparison.Ordinal)).Select(name => $"{name}="),
            "AWS_EC2_METADATA_DISABLED=true",
            $"AWS_EC2_METADATA_SERVICE_ENDPOINT={roles.Urls.First()}",
            $"AWS_CONTAINER_CREDENTIALS_FULL_URI={roles.Urls.First()}/role",
            $"HOME={home.Folder}",
            .. Bucket.Settings($"http://127.0.0.1:{network.Port}"),
            $"{Setting.S3AccessKey}=",
            $"{Setting.S3SecretKey}=",
        ];
        Assert.Contains($"{Setting.S3AccessKey} is not set", Verify(settings).Error);
        Assert.Equal(0, asked);

        Assert.Contains("Faults: 1.", Verify([.. settings, $"{Setting.S3UseRole}=true"]).Output);
        Assert.Contains("Credential=key-of-the-role/", network.Sent);
    }
}
