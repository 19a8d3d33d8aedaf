using Ratewright.Portfolios;

namespace Ratewright.ServiceDefaults;

/// <summary>Opens the blob store that the settings name.</summary>
internal static class Blobs
{
    public static async Task<IBlobStore> OpenAsync(Settings settings, EmbeddedFolder? embedded)
    {
        if (embedded is not null)
            return Folder(Path.Combine(embedded.Path, "blobs"), "the data folder", !embedded.Scratch);
        if (settings[Setting.S3Endpoint] is null && settings[Setting.S3Bucket] is null)
            return Folder(
                settings.Required(
                    Setting.BlobFolder,
                    $"the folder that all the processes share, unless {Setting.S3Bucket} names a bucket"
                ),
                Setting.BlobFolder,
                durable: true
            );
        if (settings[Setting.BlobFolder] is not null)
            throw new SettingException(Setting.BlobFolder, $"and {Setting.S3Bucket} name two blob stores; keep one");

        var store = new S3BlobStore(
            settings.Url(Setting.S3Endpoint, "the address of the S3 store", "https", "http"),
            settings[Setting.S3Region] ?? "us-east-1",
            settings.Required(Setting.S3Bucket, "the bucket's name"),
            settings.Required(Setting.S3AccessKey, "the S3 access key"),
            settings.Required(Setting.S3SecretKey, "the S3 secret key")
        );
        await settings.ReachAsync(
            $"{Setting.S3Bucket}, with {Setting.S3Endpoint} and its keys,",
            store.PrepareAsync,
            failure => failure.InnerException is HttpRequestException
        );
        return store;
    }

    private static FolderBlobStore Folder(string path, string setting, bool durable)
    {
        try
        {
            var store = new FolderBlobStore(path, durable);
            store.Prepare();
            return store;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new SettingException(setting, $"cannot be written: {failure.Message}");
        }
    }
}
