using System.Diagnostics;
using Amazon.S3;
using Ratewright.ServiceDefaults;

namespace Ratewright.Tests;

/// <summary>An S3 bucket, played by moto on loopback.</summary>
public sealed class Bucket : IDisposable
{
    private const string Name = "blobs";
    private const string Key = "made-up";
    private const string NoMetadataService = "AWS_EC2_METADATA_DISABLED";

    private readonly Process _moto;
    private readonly AmazonS3Client _client;

    private Bucket(Process moto, Uri address)
    {
        // No test may reach a cloud's metadata service, from this process or from those that it starts.
        Environment.SetEnvironmentVariable(NoMetadataService, "true");
        _moto = moto;
        Port = address.Port;
        var config = new AmazonS3Config
        {
            ServiceURL = address.ToString(),
            ForcePathStyle = true,
            AuthenticationRegion = "us-east-1",
        };
        _client = new AmazonS3Client(Key, Key, config);
    }

    public int Port { get; }

    public static async Task<Bucket> Start()
    {
        var moto = Repo.Start(
            [Repo.Tool("moto_server"), "--host", "127.0.0.1", "--port", "0"],
            [$"{NoMetadataService}=true"]
        );
        string line;
        do line = (await moto.StandardError.ReadLineAsync())!;
        while (!line.Contains("Running on http"));
        _ = moto.StandardError.ReadToEndAsync();
        var bucket = new Bucket(moto, new Uri(line[line.IndexOf("http", StringComparison.Ordinal)..].Trim()));
        await bucket._client.PutBucketAsync(Name);
        return bucket;
    }

    /// <summary>The settings of a process that uses the bucket at this address.</summary>
    public static string[] Settings(string endpoint) =>
        [
            $"{Setting.S3Endpoint}={endpoint}",
            $"{Setting.S3Bucket}={Name}",
            $"{Setting.S3AccessKey}={Key}",
            $"{Setting.S3SecretKey}={Key}",
        ];

    public async Task<string[]> Keys()
    {
        var listing = await _client.ListObjectsV2Async(new() { BucketName = Name });
        return [.. (listing.S3Objects ?? []).Select(blob => blob.Key)];
    }

    public Task KeepVersions() =>
        _client.PutBucketVersioningAsync(
            new()
            {
                BucketName = Name,
                VersioningConfig = new() { Status = VersionStatus.Enabled },
            }
        );

    /// <summary>The versions, marks of deletion and unfinished uploads that it holds.</summary>
    public async Task<int> CountRemains()
    {
        var versions = await _client.ListVersionsAsync(Name);
        var uploads = await _client.ListMultipartUploadsAsync(Name);
        return (versions.Versions?.Count ?? 0) + (uploads.MultipartUploads?.Count ?? 0);
    }

    public Task Overwrite(string key, string content) =>
        _client.PutObjectAsync(
            new()
            {
                BucketName = Name,
                Key = key,
                ContentBody = content,
            }
        );

    public void Dispose()
    {
        _client.Dispose();
        _moto.Kill(entireProcessTree: true);
        _moto.Dispose();
    }
}
