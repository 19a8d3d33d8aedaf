namespace Ratewright.Cli;

/// <summary>Does jobs on all cores, a few at a time, and passes on their outcomes in the order of the jobs.</summary>
/// <remarks>It has threads of its own, since a job may wait for a server.</remarks>
/// <param name="take">Runs on the thread that adds the jobs, or finishes.</param>
internal sealed class OrderedWork<T>(Action<T> take) : IDisposable
{
    /// <summary>Enough to keep the cores, or a server, at work while the oldest outcome is taken.</summary>
    private static readonly int JobsAtOnce = Math.Clamp(Environment.ProcessorCount + 1, 2, 8);

    private readonly Queue<Task<T>> _running = [];

    /// <summary>Waits until there is room for one more job.</summary>
    public void Add(Func<T> job)
    {
        if (_running.Count == JobsAtOnce)
            TakeOldest();
        var options = TaskCreationOptions.LongRunning;
        _running.Enqueue(Task.Factory.StartNew(job, CancellationToken.None, options, TaskScheduler.Default));
    }

    public void Finish()
    {
        while (_running.Count > 0)
            TakeOldest();
    }

    /// <summary>After a failure, waits for the jobs in hand and drops their outcomes.</summary>
    public void Dispose()
    {
        foreach (Task job in _running)
            job.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
    }

    private void TakeOldest() => take(_running.Dequeue().GetAwaiter().GetResult());
}
