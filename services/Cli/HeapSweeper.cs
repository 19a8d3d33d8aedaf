namespace Ratewright.Cli;

/// <summary>
/// Frees the columns that work on a large portfolio leaves behind, before new ones pile on top of them.
/// </summary>
/// <remarks>
/// Left alone, the runtime lets a large heap double. A full collection pauses every thread, which a single command can
/// afford, and a server that answers quotes cannot. A small heap is never swept.
/// </remarks>
internal static class HeapSweeper
{
    private const long HeapWorthSweeping = 224 << 20;
    private const double GrowthWorthSweeping = 1.05;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(10);

    /// <summary>Sweeps until the process ends, on a thread that busy workers cannot keep waiting.</summary>
    public static void Start() => new Thread(Watch) { IsBackground = true, Name = "sweeper" }.Start();

    private static void Watch()
    {
        long leastSinceSweep = 0;
        while (true)
        {
            Thread.Sleep(Pause);
            long heap = GC.GetTotalMemory(forceFullCollection: false);
            leastSinceSweep = Math.Min(leastSinceSweep, heap);
            if (heap < HeapWorthSweeping || heap < GrowthWorthSweeping * leastSinceSweep)
                continue;
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            leastSinceSweep = GC.GetTotalMemory(forceFullCollection: false);
        }
    }
}
