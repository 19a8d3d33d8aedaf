namespace Ratewright.Portfolios;

/// <summary>Where portfolios, tariffs and large outcomes are kept. Keys are paths made by the services, never by callers.</summary>
/// <remarks>A failure that may pass, such as a store that is down, is an <see cref="IOException"/>.</remarks>
public interface IBlobStore
{
    /// <summary>Stores the stream from its position on. A reader sees all of it or none.</summary>
    Task PutAsync(string key, Stream content, CancellationToken cancellation);

    /// <returns>A stream that can be read synchronously; null if there is no such blob.</returns>
    Task<Stream?> OpenAsync(string key, CancellationToken cancellation);

    Task<bool> ExistsAsync(string key, CancellationToken cancellation);

    /// <summary>Deletes every blob under a folder, such as <c>portfolios/ID</c>, if there are any.</summary>
    Task DeleteFolderAsync(string folder, CancellationToken cancellation);
}
