namespace Ratewright.Portfolios;

/// <summary>Blobs as files under a folder, which several processes may share.</summary>
/// <param name="durable">Wait for the disk before a blob counts as stored. A scratch folder need not.</param>
public sealed class FolderBlobStore(string root, bool durable = true) : IBlobStore
{
    /// <summary>Creates the folder, proves that it can be written, and removes what killed writers left over an hour ago.</summary>
    public void Prepare()
    {
        var incoming = Directory.CreateDirectory(Path.Combine(root, "incoming"));
        File.Create(Path.Combine(incoming.FullName, $"{Guid.NewGuid():N}"), 1, FileOptions.DeleteOnClose).Dispose();
        foreach (
            var stale in incoming.EnumerateFiles().Where(file => file.LastWriteTimeUtc < DateTime.UtcNow.AddHours(-1))
        )
            stale.Delete();
    }

    public async Task PutAsync(string key, Stream content, CancellationToken cancellation)
    {
        string partial = Path.Combine(
                Directory.CreateDirectory(Path.Combine(root, "incoming")).FullName,
                $"{Guid.NewGuid():N}"
            ),
            path = Path.Combine(root, key);
        try
        {
            await using (var file = File.Create(partial))
            {
                await content.CopyToAsync(file, 1 << 20, cancellation);
                file.Flush(flushToDisk: durable);
            }

            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.Move(partial, path, overwrite: true);
        }
        finally
        {
            File.Delete(partial);
        }
    }

    public Task<Stream?> OpenAsync(string key, CancellationToken cancellation)
    {
        try
        {
            return Task.FromResult<Stream?>(
                new FileStream(
                    Path.Combine(root, key),
                    FileMode.Open,
                    FileAccess.Read,
                    FileShare.Read | FileShare.Delete,
                    1 << 16
                )
            );
        }
        catch (IOException absent) when (absent is FileNotFoundException or DirectoryNotFoundException)
        {
            return Task.FromResult<Stream?>(null);
        }
    }

    public Task<bool> ExistsAsync(string key, CancellationToken cancellation) =>
        Task.FromResult(File.Exists(Path.Combine(root, key)));

    public Task DeleteFolderAsync(string folder, CancellationToken cancellation)
    {
        try
        {
            Directory.Delete(Path.Combine(root, folder), recursive: true);
        }
        catch (DirectoryNotFoundException)
        {
            // There was nothing to delete.
        }

        return Task.CompletedTask;
    }
}
