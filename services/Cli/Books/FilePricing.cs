using Ratewright.Portfolios;

namespace Ratewright.Cli;

/// <summary>
/// Prices a file of policies. A long text file is priced piece by piece as it is read, in memory that does not grow
/// with its rows. If a piece cannot be judged on its own, the file is read again, whole.
/// </summary>
internal sealed class FilePricing(PolicySource source, BookPricer pricer, Calculation calculation)
{
    /// <param name="target">Empty, and able to seek.</param>
    /// <exception cref="InputException">The file cannot be read, or lacks a factor or a named column.</exception>
    public PriceList WriteTo(Stream target)
    {
        var inPieces = new PiecePricing(source, pricer, NewList(target), calculation);
        try
        {
            var reading = calculation.Aside();
            var rest = source.Read(inPieces.Pieces, reading);
            return rest.RowsBefore > 0 ? inPieces.Finish(rest, reading.Warnings) : PriceWhole(rest, reading, target);
        }
        catch (Exception failure) when (failure is InputException or WholeTableNeededException && inPieces.HasBegun)
        {
            // A fault is worded from the whole file too, which may show that it is none.
            inPieces.Dispose();
            var reading = calculation.Aside();
            return PriceWhole(source.Read(pieces: null, reading), reading, target);
        }
        finally
        {
            inPieces.Dispose();
        }
    }

    private PriceList NewList(Stream target)
    {
        target.SetLength(0);
        var list = new PriceList(target, source.PricedCovers, pricer.Detail);
        list.Warnings.AddRange(calculation.Warnings);
        return list;
    }

    private PriceList PriceWhole(RawTable table, Calculation reading, Stream target)
    {
        var file = new PolicyFile(table, source, reading);
        var list = NewList(target);
        list.Warnings.AddRange(reading.Warnings);
        using var work = new OrderedWork<WrittenBatch>(list.Add);
        foreach (var (firstRow, count) in BookPricer.BatchesOf(file.Rows))
            work.Add(() => PriceList.Write(pricer.Price(file, firstRow, count)));
        work.Finish();
        return list;
    }
}
