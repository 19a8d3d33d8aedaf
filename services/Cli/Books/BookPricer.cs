using Ratewright.Tariff.Engine;

namespace Ratewright.Cli;

/// <summary>What a price comes with.</summary>
internal enum Detail
{
    Brief,
    Explained,
}

/// <summary>Prices the policies of a file with one tariff, a batch at a time. Threads may share it.</summary>
internal abstract class BookPricer(Detail detail)
{
    /// <summary>A batch of this many rows stays within a few megabytes, and costs far more than its call.</summary>
    private const int BatchRows = 20_000;

    public Detail Detail => detail;

    /// <summary>Cuts a table into batches, each as its first row and its number of rows.</summary>
    public static IEnumerable<(int FirstRow, int Count)> BatchesOf(int rows)
    {
        for (int firstRow = 0; firstRow < rows; firstRow += BatchRows)
            yield return (firstRow, Math.Min(BatchRows, rows - firstRow));
    }

    public abstract PricedBatch Price(PolicyFile file, int firstRow, int count);

    /// <summary>Such as "injury: 0.1 [frequency] × 1800 [severity] × 1.2 [Area = C]".</summary>
    protected static string Explain(IEnumerable<PerilQuote> perils)
    {
        static string Step(QuoteStep step) =>
            $"{step.Multiplier:G6} [{(step.Label.Length > 0 ? step.Label : Words.Of(step.Kind))}]";

        return string.Join(" + ", perils.Select(own => $"{own.Peril}: {string.Join(" × ", own.Steps.Select(Step))}"));
    }
}
