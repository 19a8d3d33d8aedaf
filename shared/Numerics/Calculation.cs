using System.Runtime.ExceptionServices;

namespace Ratewright.Numerics;

/// <summary>
/// What one piece of work runs under (cancellation, threads, limits) and what it reports beside its result.
/// </summary>
/// <param name="scheduler">The threads for parallel loops. Default: the thread pool.</param>
public sealed class Calculation(
    Limits? limits = null,
    TaskScheduler? scheduler = null,
    CancellationToken cancellation = default
)
{
    private const int MaxExamples = 5;
    private const int SumChunkRows = 1 << 15;

    private static readonly Limits DefaultLimits = new();

    private readonly List<Warning> _warnings = [];
    private readonly TaskScheduler _scheduler = scheduler ?? TaskScheduler.Default;
    private int _iterations;
    private long _gridPoints;

    public Limits Limits { get; } = limits ?? DefaultLimits;

    /// <summary>The warnings raised so far, in order and without repeats.</summary>
    public IReadOnlyList<Warning> Warnings => _warnings;

    /// <summary>Rounds of iterative methods so far.</summary>
    public int Iterations => _iterations;

    /// <summary>The same threads, limits and cancellation, for trial work whose warnings the caller sifts.</summary>
    public Calculation Aside() => new(Limits, _scheduler, cancellation);

    /// <summary>Raises a warning. Call it outside parallel loops, so that the order of warnings is fixed.</summary>
    public void Warn(string code, string message, int count = 1, IEnumerable<string>? examples = null)
    {
        if (!_warnings.Exists(known => known.Code == code && known.Message == message))
            _warnings.Add(new Warning(code, message, count, [.. (examples ?? []).Take(MaxExamples)]));
    }

    /// <summary>Raises the warnings of other work, such as that which was done <see cref="Aside"/>.</summary>
    public void WarnOfAll(IReadOnlyList<Warning> warnings)
    {
        for (int i = 0; i < warnings.Count; i++)
            Warn(warnings[i].Code, warnings[i].Message, warnings[i].Count, warnings[i].Examples);
    }

    /// <summary>Counts one round of an iterative method.</summary>
    /// <exception cref="OperationCanceledException">The work is cancelled.</exception>
    public void Iterate()
    {
        Interlocked.Increment(ref _iterations);
        ThrowIfCancelled();
    }

    /// <summary>Counts the points of one more lattice towards <see cref="Limits.GridWork"/>.</summary>
    /// <returns>Those of all lattices so far.</returns>
    public long AddGridPoints(long points) => Interlocked.Add(ref _gridPoints, points);

    public void ThrowIfCancelled() => cancellation.ThrowIfCancellationRequested();

    /// <summary>Runs <paramref name="body"/> for 0 to count - 1, in parallel and in no fixed order.</summary>
    public void For(int count, Action<int> body)
    {
        int threads = Math.Min(count, Math.Min(_scheduler.MaximumConcurrencyLevel, Environment.ProcessorCount));
        int next = -1;
        void Drain()
        {
            for (int index; (index = Interlocked.Increment(ref next)) < count; )
            {
                ThrowIfCancelled();
                body(index);
            }
        }

        if (threads <= 1)
        {
            Drain();
            return;
        }

        try
        {
            Parallel.For(0, threads, new ParallelOptions { TaskScheduler = _scheduler }, _ => Drain());
        }
        catch (AggregateException failure)
        {
            ExceptionDispatchInfo.Throw(failure.InnerExceptions[0]);
        }
        finally
        {
            // An idle thread may still hold its last task, and through this closure all the rows that the body reached.
            body = static _ => { };
        }
    }

    /// <summary>Runs <paramref name="body"/>(from, to) over fixed chunks of the rows, in parallel.</summary>
    public void ForRows(int rows, Action<int, int> body) =>
        For((rows + SumChunkRows - 1) / SumChunkRows, chunk =>
            body(chunk * SumChunkRows, Math.Min(rows, (chunk + 1) * SumChunkRows))
        );

    /// <summary>
    /// Adds <paramref name="part"/>(from, to) over fixed chunks of the rows, so that the threads cannot change the sum.
    /// </summary>
    public double Sum(int rows, Func<int, int, double> part) => Parts(rows, part).Sum();

    /// <summary>Runs <paramref name="part"/>(from, to) over the same chunks, for several sums in one pass.</summary>
    /// <returns>In the order of the rows.</returns>
    public T[] Parts<T>(int rows, Func<int, int, T> part)
    {
        var parts = new T[(rows + SumChunkRows - 1) / SumChunkRows];
        ForRows(rows, (from, to) => parts[from / SumChunkRows] = part(from, to));
        return parts;
    }
}
