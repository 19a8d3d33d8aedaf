namespace Ratewright.Portfolios;

/// <summary>
/// Where portfolios, tariffs and large steps are kept. Keys are paths made by the services, never by callers.
/// </summary>
/// <remarks>
/// A failure that may pass, such as a store that is down, is an <see cref="IOException"/>. It never reads as an absent
/// blob.
/// </remarks>
public interface IBlobStore
{
    /// <summary>
    /// Stores the stream from its position on, in place of what the key held. A reader sees all of it or none.
    /// </summary>
    Task PutAsync(string key, Stream content, CancellationToken cancellation);

    /// <returns>A stream that can seek and be read synchronously; null if there is no such blob.</returns>
    Task<Stream?> OpenAsync(string key, CancellationToken cancellation);

    Task<bool> ExistsAsync(string key, CancellationToken cancellation);

    /// <summary>The keys of every blob under a folder, such as <c>tariffs</c>.</summary>
    Task<IReadOnlyList<string>> ListAsync(string folder, CancellationToken cancellation);

    /// <summary>Deletes a blob, if it is there.</summary>
    Task DeleteAsync(string key, CancellationToken cancellation);

    /// <summary>Deletes every blob under a folder, such as <c>portfolios/ID</c>, if there are any.</summary>
    Task DeleteFolderAsync(string folder, CancellationToken cancellation);

    /// <summary>Proves that the store takes a write, and leaves nothing in it.</summary>
    Task ProbeAsync(CancellationToken cancellation);
}
