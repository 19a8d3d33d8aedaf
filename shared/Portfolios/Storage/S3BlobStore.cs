using System.Net;
using Amazon.Runtime;
using Amazon.S3;
using Amazon.S3.Model;
using Amazon.S3.Transfer;

namespace Ratewright.Portfolios;

/// <summary>Blobs in a bucket of S3-compatible storage. The keys are explicit, so the SDK looks for credentials nowhere else.</summary>
public sealed class S3BlobStore(Uri endpoint, string region, string bucket, string accessKey, string secretKey)
    : IBlobStore,
        IDisposable
{
    private readonly AmazonS3Client _client = new(
        new BasicAWSCredentials(accessKey, secretKey),
        new AmazonS3Config
        {
            ServiceURL = endpoint.ToString(),
            AuthenticationRegion = region,
            ForcePathStyle = true,
            DefaultConfigurationMode = DefaultConfigurationMode.Standard,
            RequestChecksumCalculation = RequestChecksumCalculation.WHEN_REQUIRED,
            ResponseChecksumValidation = ResponseChecksumValidation.WHEN_REQUIRED,
        }
    );

    /// <summary>Proves that the bucket exists and can be listed.</summary>
    public Task PrepareAsync(CancellationToken cancellation) =>
        Call(() =>
            _client.ListObjectsV2Async(new ListObjectsV2Request { BucketName = bucket, MaxKeys = 1 }, cancellation)
        );

    public Task PutAsync(string key, Stream content, CancellationToken cancellation) =>
        Call(async () =>
        {
            using var transfer = new TransferUtility(_client);
            await transfer.UploadAsync(
                new TransferUtilityUploadRequest
                {
                    BucketName = bucket,
                    Key = key,
                    InputStream = content,
                    AutoCloseStream = false,
                },
                cancellation
            );
            return true;
        });

    public Task<Stream?> OpenAsync(string key, CancellationToken cancellation) =>
        Call<Stream?>(
            async () =>
            {
                using var response = await _client.GetObjectAsync(bucket, key, cancellation);
                var spool = Spool.Create();
                await response.ResponseStream.CopyToAsync(spool, cancellation);
                spool.Position = 0;
                return spool;
            },
            whenAbsent: () => null
        );

    public Task<bool> ExistsAsync(string key, CancellationToken cancellation) =>
        Call(
            async () => await _client.GetObjectMetadataAsync(bucket, key, cancellation) is not null,
            whenAbsent: () => false
        );

    public Task DeleteFolderAsync(string folder, CancellationToken cancellation) =>
        Call(async () =>
        {
            await foreach (
                var blob in _client
                    .Paginators.ListObjectsV2(new ListObjectsV2Request { BucketName = bucket, Prefix = folder + "/" })
                    .S3Objects.WithCancellation(cancellation)
            )
                await _client.DeleteObjectAsync(bucket, blob.Key, cancellation);
            return true;
        });

    public void Dispose() => _client.Dispose();

    private static async Task<T> Call<T>(Func<Task<T>> request, Func<T>? whenAbsent = null)
    {
        try
        {
            return await request();
        }
        catch (AmazonS3Exception absent)
            when (whenAbsent is not null
                && absent.StatusCode == HttpStatusCode.NotFound
                && absent.ErrorCode != "NoSuchBucket"
            )
        {
            return whenAbsent();
        }
        catch (Exception failure)
            when (failure is AmazonServiceException or AmazonClientException or HttpRequestException or TimeoutException
            )
        {
            throw new IOException($"the S3 store failed: {failure.Message}", failure);
        }
    }
}
