using System.Net;
using System.Security.Cryptography.X509Certificates;
using Amazon.Runtime;
using Amazon.S3;
using Amazon.S3.Model;
using Amazon.S3.Transfer;

namespace Ratewright.Portfolios;

/// <summary>A bucket of S3-compatible storage, and how to call it.</summary>
/// <param name="Keys">
/// Null lets the SDK find the credentials of a role, for which it may call a metadata service.
/// </param>
/// <param name="TimeLimit">How long a call may go without progress.</param>
public sealed record S3Options(Uri Endpoint, string Region, string Bucket, AWSCredentials? Keys, TimeSpan TimeLimit)
{
    /// <summary>
    /// Leave uploads' bodies out of the signature, for stores that do not take signed chunks. Needs https.
    /// </summary>
    public bool UnsignedPayloads { get; init; }

    /// <summary>Judges the store's certificate. Null trusts the system's authorities.</summary>
    public X509ChainPolicy? Trust { get; init; }
}

/// <summary>Blobs in a bucket.</summary>
public sealed class S3BlobStore(S3Options options) : IBlobStore, IDisposable
{
    private const string ProbeKey = "incoming/probe";

    private readonly AmazonS3Client _client = Connect(options);

    /// <summary>The trial upload that is open, if there is one.</summary>
    private string? _trialId;

    private string Bucket => options.Bucket;

    /// <summary>Proves that the bucket exists and can be listed.</summary>
    public Task PrepareAsync(CancellationToken cancellation) =>
        CallAsync(
            watch =>
                _client.ListObjectsV2Async(new ListObjectsV2Request { BucketName = Bucket, MaxKeys = 1 }, watch.Token),
            cancellation
        );

    public Task PutAsync(string key, Stream content, CancellationToken cancellation) =>
        CallAsync(
            async watch =>
            {
                var upload = new TransferUtilityUploadRequest
                {
                    BucketName = Bucket,
                    Key = key,
                    InputStream = content,
                    AutoCloseStream = false,
                    DisablePayloadSigning = options.UnsignedPayloads,
                };
                upload.UploadProgressEvent += (_, _) => watch.NoteProgress();
                using var transfer = new TransferUtility(_client);
                await transfer.UploadAsync(upload, watch.Token);
                return true;
            },
            cancellation
        );

    public Task<Stream?> OpenAsync(string key, CancellationToken cancellation) =>
        CallAsync<Stream?>(
            async watch =>
            {
                using var response = await _client.GetObjectAsync(Bucket, key, watch.Token);
                return await DownloadAsync(response.ResponseStream, watch);
            },
            cancellation,
            whenAbsent: () => null
        );

    public Task<bool> ExistsAsync(string key, CancellationToken cancellation) =>
        CallAsync(
            async watch => await _client.GetObjectMetadataAsync(Bucket, key, watch.Token) is not null,
            cancellation,
            whenAbsent: () => false
        );

    public Task<IReadOnlyList<string>> ListAsync(string folder, CancellationToken cancellation) =>
        CallAsync<IReadOnlyList<string>>(
            async watch =>
            {
                var request = new ListObjectsV2Request { BucketName = Bucket, Prefix = folder + "/" };
                List<string> keys = [];
                var listing = _client.Paginators.ListObjectsV2(request).S3Objects;
                await foreach (var blob in listing.WithCancellation(watch.Token))
                {
                    keys.Add(blob.Key);
                    watch.NoteProgress();
                }

                return keys;
            },
            cancellation
        );

    public Task DeleteAsync(string key, CancellationToken cancellation) =>
        CallAsync(
            async watch => await _client.DeleteObjectAsync(Bucket, key, watch.Token) is not null,
            cancellation,
            whenAbsent: () => false
        );

    public async Task DeleteFolderAsync(string folder, CancellationToken cancellation)
    {
        foreach (string key in await ListAsync(folder, cancellation))
            await DeleteAsync(key, cancellation);
    }

    /// <remarks>An upload in parts that is never completed makes no object, and so no version of one.</remarks>
    public async Task ProbeAsync(CancellationToken cancellation)
    {
        _trialId ??= await CallAsync(
            async watch => (await _client.InitiateMultipartUploadAsync(Bucket, ProbeKey, watch.Token)).UploadId,
            cancellation
        );
        var part = new UploadPartRequest
        {
            BucketName = Bucket,
            Key = ProbeKey,
            UploadId = _trialId,
            PartNumber = 1,
            InputStream = new MemoryStream([0]),
            DisablePayloadSigning = options.UnsignedPayloads,
        };
        bool isOver = await CallAsync(
            async watch =>
            {
                await _client.UploadPartAsync(part, watch.Token);
                return await TryAbortAsync(part.UploadId, watch.Token);
            },
            cancellation,
            whenAbsent: () => true
        );
        if (isOver)
            _trialId = null;
    }

    public void Dispose() => _client.Dispose();

    private static AmazonS3Client Connect(S3Options options)
    {
        var config = new AmazonS3Config
        {
            ServiceURL = options.Endpoint.ToString(),
            AuthenticationRegion = options.Region,
            ForcePathStyle = true,
            DefaultConfigurationMode = DefaultConfigurationMode.Standard,
            RequestChecksumCalculation = RequestChecksumCalculation.WHEN_REQUIRED,
            ResponseChecksumValidation = ResponseChecksumValidation.WHEN_REQUIRED,
        };
        if (options.Trust is { } trust)
            config.HttpClientFactory = new TrustingClients(trust);
        return options.Keys is null ? new AmazonS3Client(config) : new AmazonS3Client(options.Keys, config);
    }

    private static async Task<Stream> DownloadAsync(Stream source, ProgressWatch watch)
    {
        var spool = Spool.Create();
        try
        {
            var chunk = new byte[1 << 16];
            while (await source.ReadAsync(chunk, watch.Token) is > 0 and var count)
            {
                await spool.WriteAsync(chunk.AsMemory(0, count), watch.Token);
                watch.NoteProgress();
            }

            spool.Position = 0;
            return spool;
        }
        catch
        {
            await spool.DisposeAsync();
            throw;
        }
    }

    private static bool IsAbsence(AmazonS3Exception failure) =>
        failure is { StatusCode: HttpStatusCode.NotFound, ErrorCode: not "NoSuchBucket" };

    private static bool IsOutage(Exception failure) =>
        failure is AmazonServiceException or AmazonClientException or HttpRequestException or TimeoutException;

    private static Outage OutageOf(Exception failure) =>
        failure switch
        {
            AmazonS3Exception { StatusCode: HttpStatusCode.InsufficientStorage } => Outage.Full,
            AmazonS3Exception { ErrorCode: { } code } when code.Contains("Quota", StringComparison.Ordinal) =>
                Outage.Full,
            AmazonS3Exception { StatusCode: HttpStatusCode.Forbidden or HttpStatusCode.MethodNotAllowed } =>
                Outage.Refusing,
            _ => Outage.Unreachable,
        };

    /// <returns>
    /// False if the role may not abort. The next trial then uses the same upload, so that none pile up.
    /// </returns>
    private async Task<bool> TryAbortAsync(string uploadId, CancellationToken cancellation)
    {
        try
        {
            await _client.AbortMultipartUploadAsync(Bucket, ProbeKey, uploadId, cancellation);
            return true;
        }
        catch (AmazonS3Exception refusal) when (refusal.StatusCode == HttpStatusCode.Forbidden)
        {
            return false;
        }
    }

    private async Task<T> CallAsync<T>(
        Func<ProgressWatch, Task<T>> request,
        CancellationToken cancellation,
        Func<T>? whenAbsent = null
    )
    {
        using var watch = new ProgressWatch(options.TimeLimit, cancellation);
        try
        {
            // Parts of the SDK, such as its search for credentials, heed no token.
            return await Task.Run(() => request(watch), watch.Token).WaitAsync(watch.Token);
        }
        catch (AmazonS3Exception failure) when (whenAbsent is not null && IsAbsence(failure))
        {
            return whenAbsent();
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            var silence = new TimeoutException($"the S3 store was silent for {options.TimeLimit.TotalSeconds} s");
            throw new OutageException("the blob store", Outage.Unreachable, silence);
        }
        catch (Exception failure) when (IsOutage(failure))
        {
            throw new OutageException("the blob store", OutageOf(failure), failure);
        }
    }

    /// <summary>Gives the SDK its one HTTP client, which trusts a private authority.</summary>
    private sealed class TrustingClients(X509ChainPolicy trust) : HttpClientFactory
    {
        private readonly string _name = Guid.NewGuid().ToString();

        public override HttpClient CreateHttpClient(IClientConfig clientConfig)
        {
            var handler = new SocketsHttpHandler { AllowAutoRedirect = false };
            handler.SslOptions.CertificateChainPolicy = trust;
            return new HttpClient(handler) { Timeout = Timeout.InfiniteTimeSpan };
        }

        public override string GetConfigUniqueString(IClientConfig clientConfig) => _name;
    }

    /// <summary>Cancels a call that makes no progress, so that a large transfer may take as long as it needs.</summary>
    private sealed class ProgressWatch : IDisposable
    {
        private readonly CancellationTokenSource _source;
        private readonly Timer _timer;
        private readonly TimeSpan _limit;
        private readonly CancellationTokenRegistration _link;

        public ProgressWatch(TimeSpan limit, CancellationToken cancellation)
        {
            // The source is left to the collector: an abandoned call may still look at it.
            _source = new CancellationTokenSource();
            _limit = limit;
            _timer = new Timer(_ => _source.Cancel(), null, limit, Timeout.InfiniteTimeSpan);
            _link = cancellation.Register(_source.Cancel);
        }

        public CancellationToken Token => _source.Token;

        public void NoteProgress() => _timer.Change(_limit, Timeout.InfiniteTimeSpan);

        public void Dispose()
        {
            _timer.Dispose();
            _link.Dispose();
        }
    }
}
