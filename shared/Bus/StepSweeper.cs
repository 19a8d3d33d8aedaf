namespace Ratewright.ServiceDefaults;

/// <summary>Frees the columns that a step on a large portfolio leaves behind, before the next step allocates its own.</summary>
/// <remarks>A full collection pauses every thread. A single command can afford that, and a server that answers quotes cannot.</remarks>
internal sealed class StepSweeper
{
    private const long HeapWorthSweeping = 200 << 20;
    private const long GrowthWorthSweeping = 48 << 20;

    private readonly Lock _gate = new();
    private long _heapAfterSweep;

    public void SweepIfWorthwhile()
    {
        lock (_gate)
        {
            long heap = GC.GetTotalMemory(forceFullCollection: false);
            _heapAfterSweep = Math.Min(_heapAfterSweep, heap);
            if (heap < HeapWorthSweeping || heap - _heapAfterSweep < GrowthWorthSweeping)
                return;
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            _heapAfterSweep = GC.GetTotalMemory(forceFullCollection: false);
        }
    }
}
