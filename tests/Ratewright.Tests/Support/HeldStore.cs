using Ratewright.Portfolios;

namespace Ratewright.Tests;

/// <summary>A real store whose answers a test can hold back, slow down or cut off.</summary>
internal sealed class HeldStore(IBlobStore real) : IBlobStore
{
    private readonly TaskCompletionSource _firstHeld = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _released = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Func<string, bool> _isHeld = _ => false;
    private Reads _reads;

    public enum Reads
    {
        Only,
        AndLookups,
    }

    public Task FirstHeld => _firstHeld.Task;

    /// <summary>The time that each read of a blob takes.</summary>
    public TimeSpan Delay { get; set; }

    /// <summary>Every read of a blob fails.</summary>
    public bool IsDown { get; set; }

    /// <summary>The key of a blob that cannot be written.</summary>
    public string? Unwritable { get; init; }

    public void Hold(Func<string, bool> keys, Reads reads) => (_reads, _isHeld) = (reads, keys);

    public void Release() => _released.TrySetResult();

    public async Task<Stream?> OpenAsync(string key, CancellationToken cancellation)
    {
        await Task.Delay(Delay, cancellation);
        if (IsDown)
            throw new OutageException("the blob store", Outage.Unreachable, new TimeoutException());
        var stream = await real.OpenAsync(key, cancellation);
        await WaitAsync(key);
        return stream;
    }

    public async Task<bool> ExistsAsync(string key, CancellationToken cancellation)
    {
        if (_reads == Reads.AndLookups)
            await WaitAsync(key);
        return await real.ExistsAsync(key, cancellation);
    }

    public Task PutAsync(string key, Stream content, CancellationToken cancellation) =>
        key == Unwritable ? throw new IOException("the disk is full") : real.PutAsync(key, content, cancellation);

    public Task<IReadOnlyList<string>> ListAsync(string folder, CancellationToken cancellation) =>
        real.ListAsync(folder, cancellation);

    public Task DeleteAsync(string key, CancellationToken cancellation) => real.DeleteAsync(key, cancellation);

    public Task DeleteFolderAsync(string folder, CancellationToken cancellation) =>
        real.DeleteFolderAsync(folder, cancellation);

    public Task ProbeAsync(CancellationToken cancellation) => real.ProbeAsync(cancellation);

    private Task WaitAsync(string key)
    {
        if (!_isHeld(key))
            return Task.CompletedTask;
        _firstHeld.TrySetResult();
        return _released.Task;
    }
}
