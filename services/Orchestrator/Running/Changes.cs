namespace Ratewright.Orchestrator;

/// <summary>
/// Wakes this process's dispatcher and watchers when it changes a study. Other orchestrators' changes are found by
/// polling.
/// </summary>
internal sealed class Changes
{
    private TaskCompletionSource _next = NewSignal();
    private TaskCompletionSource _nextEnd = NewSignal();

    /// <summary>Completes at the next change. Take it before looking at the database, so that none is missed.</summary>
    public Task Next => _next.Task;

    /// <summary>The same for the next end of any study.</summary>
    public Task NextEnd => _nextEnd.Task;

    public static async Task WaitAsync(Task change, TimeSpan poll, CancellationToken cancellation)
    {
        await change.WaitAsync(poll, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellation.ThrowIfCancellationRequested();
    }

    public void Announce() => Interlocked.Exchange(ref _next, NewSignal()).SetResult();

    public void AnnounceEnd() => Interlocked.Exchange(ref _nextEnd, NewSignal()).SetResult();

    private static TaskCompletionSource NewSignal() => new(TaskCreationOptions.RunContinuationsAsynchronously);
}
