using Amazon.Runtime;
using Ratewright.Portfolios;

namespace Ratewright.ServiceDefaults;

/// <summary>Opens the blob store that the settings name.</summary>
public static class Blobs
{
    /// <summary>Whether any setting names a store.</summary>
    public static bool AreSet(Settings settings) => settings[Setting.BlobFolder] is not null || NamesBucket(settings);

    /// <summary>Opens the store for reading, and writes nothing to it.</summary>
    /// <param name="embedded">Given, the store is in this folder whatever the settings say.</param>
    /// <exception cref="SettingException">A setting is missing or wrong.</exception>
    public static IBlobStore Open(Settings settings, EmbeddedFolder? embedded)
    {
        if (embedded is not null)
            return new FolderBlobStore(Path.Combine(embedded.Path, "blobs"), settings.StoreTimeLimit)
            {
                IsScratch = embedded.Scratch,
            };
        if (!NamesBucket(settings))
        {
            const string Purpose = $"the folder that all the processes share, unless {Setting.S3Bucket} names a bucket";
            return new FolderBlobStore(settings.Required(Setting.BlobFolder, Purpose), settings.StoreTimeLimit);
        }

        if (settings[Setting.BlobFolder] is not null)
            throw new SettingException(Setting.BlobFolder, $"and {Setting.S3Bucket} name two blob stores; keep one");
        return new S3BlobStore(BucketOf(settings));
    }

    /// <summary>Opens the store for a server, and proves that it can be used.</summary>
    internal static async Task<IBlobStore> PrepareAsync(Settings settings, EmbeddedFolder? embedded)
    {
        var store = Open(settings, embedded);
        if (store is S3BlobStore bucket)
            await settings.ReachAsync(
                $"{Setting.S3Bucket}, with {Setting.S3Endpoint}, its keys and any {Setting.S3CaCertificate},",
                bucket.PrepareAsync,
                failure => failure.InnerException is HttpRequestException or TimeoutException
            );
        else
            Prepare((FolderBlobStore)store, embedded is null ? Setting.BlobFolder : "the data folder");
        return store;
    }

    private static bool NamesBucket(Settings settings) =>
        settings[Setting.S3Endpoint] is not null || settings[Setting.S3Bucket] is not null;

    private static S3Options BucketOf(Settings settings)
    {
        var endpoint = settings.Url(Setting.S3Endpoint, "the address of the S3 store", "https", "http");
        bool unsignedPayloads = settings.Flag(Setting.S3UnsignedPayloads, false);
        if (unsignedPayloads && endpoint.Scheme != "https")
            throw new SettingException(
                Setting.S3UnsignedPayloads,
                $"needs https in {Setting.S3Endpoint}, since only TLS then protects an upload"
            );
        var authority = PrivateAuthority.Read(settings, Setting.S3CaCertificate);
        if (authority is not null && endpoint.Scheme != "https")
            throw new SettingException(Setting.S3CaCertificate, $"needs https in {Setting.S3Endpoint}");
        string region = settings[Setting.S3Region] ?? "us-east-1";
        string bucket = settings.Required(Setting.S3Bucket, "the bucket's name");
        return new S3Options(endpoint, region, bucket, KeysOf(settings), settings.StoreTimeLimit)
        {
            UnsignedPayloads = unsignedPayloads,
            Trust = authority?.NewPolicy(),
        };
    }

    /// <returns>Null only where the settings ask for a role's credentials.</returns>
    private static BasicAWSCredentials? KeysOf(Settings settings)
    {
        if (!settings.Flag(Setting.S3UseRole, false))
            return new BasicAWSCredentials(
                settings.Required(Setting.S3AccessKey, $"the S3 access key, unless {Setting.S3UseRole} is true"),
                settings.Required(Setting.S3SecretKey, "the S3 secret key")
            );
        if (settings[Setting.S3AccessKey] is not null || settings[Setting.S3SecretKey] is not null)
            throw new SettingException(
                Setting.S3UseRole,
                $"and {Setting.S3AccessKey} name two sources of credentials; keep one"
            );
        return null;
    }

    private static void Prepare(FolderBlobStore folder, string setting)
    {
        try
        {
            folder.Prepare();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new SettingException(setting, $"cannot be written: {failure.Message}");
        }
    }
}
