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
            $"{Setting.S3CaCertificate}={scratch.Write("ca.pem", authority.Pem)}",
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
        string stranger = scratch.Write("stranger.pem", new Authority().Pem);
        Assert.Contains("certificate", Verify([.. settings, $"{Setting.S3CaCertificate}={stranger}"]).Error);
        await UsesARoleOnlyWhenAsked(bucket, scratch);
        await TradesAWebIdentityForARole(bucket, scratch);
    }

    [Fact]
    public async Task Trial_writes_leave_nothing_in_a_bucket_that_keeps_versions()
    {
        using var bucket = await Bucket.Start();
        await bucket.KeepVersions();
        var store = Blobs.Open(Server.SettingsOf(Bucket.Settings($"http://127.0.0.1:{bucket.Port}")), null);
        for (int trial = 0; trial < 3; trial++)
            await store.ProbeAsync(default);
        Assert.Equal(0, await bucket.CountRemains());

        await store.PutAsync("real", new MemoryStream([1]), default);
        Assert.Equal(1, await bucket.CountRemains());
    }

    private static async Task TradesAWebIdentityForARole(Bucket bucket, Scratch home)
    {
        await using var tokens = await Probes.Listen(async http =>
        {
            var form = await http.Request.ReadFormAsync();
            await http.Response.WriteAsync(
                $"""
                <AssumeRoleWithWebIdentityResponse xmlns="https://sts.amazonaws.com/doc/2011-06-15/">
                <AssumeRoleWithWebIdentityResult><Credentials>
                <AccessKeyId>key-for-{form["WebIdentityToken"]}</AccessKeyId><SecretAccessKey>made-up</SecretAccessKey>
                <SessionToken>made-up</SessionToken><Expiration>{DateTime.UtcNow.AddHours(1):s}Z</Expiration>
                </Credentials>
                <AssumedRoleUser><Arn>arn:aws:sts::123456789012:assumed-role/pricing/test</Arn></AssumedRoleUser>
                </AssumeRoleWithWebIdentityResult></AssumeRoleWithWebIdentityResponse>
                """
            );
        });
        using var network = new Proxy(bucket.Port);
        using var nowhere = new Proxy();
        string[] settings =
        [
            .. WithoutCredentials(home, network),
            $"AWS_WEB_IDENTITY_TOKEN_FILE={home.Write("token", "this-pod")}",
            "AWS_ROLE_ARN=arn:aws:iam::123456789012:role/pricing",
            $"AWS_ENDPOINT_URL_STS={tokens.Urls.First()}",
            "AWS_REGION=us-east-1",
            // A call to any other host would end here.
            $"https_proxy=http://127.0.0.1:{nowhere.Port}",
            "no_proxy=127.0.0.1",
            $"{Setting.S3UseRole}=true",
        ];
        var ran = Verify(settings);
        Assert.True(network.Sent.Contains("Credential=key-for-this-pod/"), ran.Error);
        Assert.Equal(0, nowhere.Accepted);
    }

    /// <summary>
    /// Leaves the SDK only the sources that a test gives it: no keys, no metadata service, an empty home.
    /// </summary>
    private static string[] WithoutCredentials(Scratch home, Proxy bucket)
    {
        var inherited = Environment.GetEnvironmentVariables().Keys.Cast<string>();
        return
        [
            .. inherited.Where(name => name.StartsWith("AWS_", StringComparison.Ordinal)).Select(name => $"{name}="),
            "AWS_EC2_METADATA_DISABLED=true",
            $"HOME={home.Folder}",
            .. Bucket.Settings($"http://127.0.0.1:{bucket.Port}"),
            $"{Setting.S3AccessKey}=",
            $"{Setting.S3SecretKey}=",
        ];
    }

    private static Ran Verify(string[] settings) => Repo.CliWith(settings, "verify");

    private static async Task UsesARoleOnlyWhenAsked(Bucket bucket, Scratch home)
    {
        int asked = 0;
        await using var roles = await Probes.Listen(http =>
        {
            Interlocked.Increment(ref asked);
            return http.Response.WriteAsync(
                $$"""
                {"AccessKeyId": "key-of-the-role", "SecretAccessKey": "made-up", "Token": "made-up",
                 "Expiration": "{{DateTime.UtcNow.AddHours(6):s}}Z"}
                """
            );
        });
        using var network = new Proxy(bucket.Port);
        string[] settings =
        [
            .. WithoutCredentials(home, network),
            $"AWS_EC2_METADATA_SERVICE_ENDPOINT={roles.Urls.First()}",
            $"AWS_CONTAINER_CREDENTIALS_FULL_URI={roles.Urls.First()}/role",
        ];
        Assert.Contains($"{Setting.S3AccessKey} is not set", Verify(settings).Error);
        Assert.Equal(0, asked);

        Assert.Contains("Faults: 1.", Verify([.. settings, $"{Setting.S3UseRole}=true"]).Output);
        Assert.Contains("Credential=key-of-the-role/", network.Sent);
    }
}
