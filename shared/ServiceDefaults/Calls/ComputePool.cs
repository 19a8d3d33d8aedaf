using System.Collections.Concurrent;
using System.Diagnostics;
using Google.Protobuf;
using Grpc.Core;

namespace Ratewright.ServiceDefaults;

/// <summary>
/// The threads that do mathematics. They are few and apart from the thread pool, so health checks and quotes never wait
/// for a fit.
/// </summary>
public sealed class ComputePool : TaskScheduler, IDisposable
{
    private const int MostWaiting = 1_000;

    [ThreadStatic]
    private static ComputePool? _owner;

    private readonly BlockingCollection<Task> _queue = [];
    private readonly Limits _limits;
    private int _waiting;

    public ComputePool(Settings settings, Limits limits)
    {
        _limits = limits;
        MaximumConcurrencyLevel = ThreadsOf(settings);
        for (int i = 0; i < MaximumConcurrencyLevel; i++)
            new Thread(Work) { IsBackground = true, Name = "compute" }.UnsafeStart();
    }

    public override int MaximumConcurrencyLevel { get; }

    public static int ThreadsOf(Settings settings) =>
        (int)settings.Number(Setting.ComputeThreads, Environment.ProcessorCount, 1, 1024);

    /// <summary>
    /// Answers a request: checks it, runs the work, attaches its warnings, and lets no NaN or infinity out.
    /// </summary>
    public Task<TResponse> RunAsync<TResponse>(
        IMessage request,
        ServerCallContext context,
        Func<Calculation, TResponse> work
    )
        where TResponse : IMessage =>
        RunAsync(
            calculation =>
            {
                Messages.Check(request);
                var response = work(calculation);
                Messages.Warnings(response)?.Add(calculation.Warnings.Select(SharedMapping.ToMessage));
                if (Messages.FirstInvalid(response) is { } path)
                    throw new RefusalException(
                        StatusCode.OutOfRange,
                        $"the result {path} has no finite value; look for an input that is far too large or too small"
                    );
                return response;
            },
            context.CancellationToken
        );

    public async Task<T> RunAsync<T>(Func<Calculation, T> work, CancellationToken cancellation)
    {
        var calculation = new Calculation(_limits, this, cancellation);
        try
        {
            if (Interlocked.Increment(ref _waiting) > MostWaiting)
                throw new RefusalException(
                    StatusCode.ResourceExhausted,
                    $"{MostWaiting} computations are already waiting; try again later"
                );
            const TaskCreationOptions Options =
                TaskCreationOptions.RunContinuationsAsynchronously
                | TaskCreationOptions.HideScheduler
                | TaskCreationOptions.DenyChildAttach;
            return await Task
                .Factory.StartNew(() => work(calculation), cancellation, Options, this)
                .WaitAsync(cancellation);
        }
        finally
        {
            Interlocked.Decrement(ref _waiting);
            Activity.Current?.SetTag("ratewright.iterations", calculation.Iterations);
        }
    }

    public void Dispose() => _queue.CompleteAdding();

    protected override void QueueTask(Task task) => _queue.Add(task);

    // A parallel loop takes back the shares that no idle thread has started.
    protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) =>
        _owner == this && TryExecuteTask(task);

    protected override IEnumerable<Task> GetScheduledTasks() => [.. _queue];

    private void Work()
    {
        _owner = this;
        foreach (var task in _queue.GetConsumingEnumerable())
            TryExecuteTask(task);
    }
}
