namespace Ratewright.Portfolios;

/// <summary>Blobs as files under a folder, which several processes may share.</summary>
/// <param name="timeLimit">How long an operation may go without progress, as on a network share that hangs.</param>
public sealed class FolderBlobStore(string root, TimeSpan timeLimit) : IBlobStore
{
    private const int ProbeBytes = 64 << 10;
    private const double SlowestBytesPerSecond = 1 << 20;

    /// <summary>The folder lasts for one command, so a blob counts as stored before it has reached the disk.</summary>
    public bool IsScratch { get; init; }

    /// <summary>Blobs are written here, and moved into place once whole.</summary>
    private string Incoming => Path.Combine(root, "incoming");

    /// <summary>
    /// Creates the folder, proves that it can be written, and removes what killed writers left over an hour ago.
    /// </summary>
    public void Prepare()
    {
        var incoming = Directory.CreateDirectory(Incoming);
        File.Create(NewPartialPath(), 1, FileOptions.DeleteOnClose).Dispose();
        var staleBefore = DateTime.UtcNow.AddHours(-1);
        foreach (var stale in incoming.EnumerateFiles().Where(file => file.LastWriteTimeUtc < staleBefore))
            stale.Delete();
    }

    public Task PutAsync(string key, Stream content, CancellationToken cancellation)
    {
        var timeToWrite = TimeSpan.FromSeconds(content.Length / SlowestBytesPerSecond);
        return RunAsync(() => Put(PathOf(key), content), timeLimit + timeToWrite, cancellation);
    }

    public Task<Stream?> OpenAsync(string key, CancellationToken cancellation) =>
        UnlessAbsentAsync<Stream?>(
            () =>
                new FileStream(PathOf(key), FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete, 1 << 16),
            whenAbsent: null,
            cancellation
        );

    // File.Exists would answer false to any error.
    public Task<bool> ExistsAsync(string key, CancellationToken cancellation) =>
        UnlessAbsentAsync(
            () => !File.GetAttributes(PathOf(key)).HasFlag(FileAttributes.Directory),
            whenAbsent: false,
            cancellation
        );

    public Task<IReadOnlyList<string>> ListAsync(string folder, CancellationToken cancellation) =>
        UnlessAbsentAsync<IReadOnlyList<string>>(
            () => [.. Directory.EnumerateFiles(PathOf(folder), "*", SearchOption.AllDirectories).Select(KeyOf)],
            whenAbsent: [],
            cancellation
        );

    public Task DeleteAsync(string key, CancellationToken cancellation) =>
        UnlessAbsentAsync(() => Delete(PathOf(key)), whenAbsent: false, cancellation);

    public Task DeleteFolderAsync(string folder, CancellationToken cancellation) =>
        UnlessAbsentAsync(
            () =>
            {
                Directory.Delete(PathOf(folder), recursive: true);
                return true;
            },
            whenAbsent: false,
            cancellation
        );

    public Task ProbeAsync(CancellationToken cancellation) =>
        RunAsync(
            () =>
            {
                string path = NewPartialPath();
                using var file = new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.Delete, 0);
                File.Delete(path);
                file.Write(new byte[ProbeBytes]);
                file.Flush(flushToDisk: !IsScratch);
                return true;
            },
            timeLimit,
            cancellation
        );

    private static bool Delete(string path)
    {
        File.Delete(path);
        try
        {
            Directory.Delete(Path.GetDirectoryName(path)!);
        }
        catch (IOException)
        {
            // The folder holds other blobs.
        }

        return true;
    }

    private static void MoveIntoPlace(string partial, string path)
    {
        const int MostTries = 3;
        for (int tries = 1; ; tries++)
        {
            try
            {
                Directory.CreateDirectory(Path.GetDirectoryName(path)!);
                File.Move(partial, path, overwrite: true);
                return;
            }
            catch (IOException failure) when (IsAbsence(failure) && tries < MostTries)
            {
                // Another process deleted the folder between the two calls.
            }
        }
    }

    private static bool IsAbsence(Exception failure) => failure is FileNotFoundException or DirectoryNotFoundException;

    // File calls cannot be cancelled, so they run on another thread, which is abandoned if it hangs.
    private static async Task<T> RunAsync<T>(Func<T> operation, TimeSpan limit, CancellationToken cancellation)
    {
        try
        {
            return await Task.Run(operation, cancellation).WaitAsync(limit, cancellation);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or TimeoutException)
        {
            throw new OutageException("the blob store", OutageException.OfDisk(failure), failure);
        }
    }

    private Task<T> UnlessAbsentAsync<T>(Func<T> operation, T whenAbsent, CancellationToken cancellation) =>
        RunAsync(
            () =>
            {
                try
                {
                    return operation();
                }
                catch (IOException failure) when (IsAbsence(failure))
                {
                    RequireMounted();
                    return whenAbsent;
                }
            },
            timeLimit,
            cancellation
        );

    private bool Put(string path, Stream content)
    {
        string partial = NewPartialPath();
        try
        {
            using (var file = File.Create(partial))
            {
                content.CopyTo(file, 1 << 20);
                file.Flush(flushToDisk: !IsScratch);
            }

            MoveIntoPlace(partial, path);
            return true;
        }
        finally
        {
            File.Delete(partial);
        }
    }

    /// <summary>
    /// A prepared folder is never empty. One that is has lost its volume, and says nothing of the blobs.
    /// </summary>
    private void RequireMounted()
    {
        if (!Directory.EnumerateFileSystemEntries(root).Any())
            throw new IOException($"{root} is empty: its volume may not be mounted");
    }

    private string NewPartialPath()
    {
        RequireMounted();
        Directory.CreateDirectory(Incoming);
        return Path.Combine(Incoming, $"{Guid.NewGuid():N}");
    }

    private string PathOf(string key) => Path.Combine(root, key);

    private string KeyOf(string path) => Path.GetRelativePath(root, path).Replace(Path.DirectorySeparatorChar, '/');
}
