using Ratewright.Portfolios;

namespace Ratewright.Cli;

/// <summary>Prices the pieces of a file on all cores while the next ones are read.</summary>
internal sealed class PiecePricing : IDisposable
{
    private const long MostGarbageBytes = 56 << 20;

    private readonly PolicySource _source;
    private readonly BookPricer _pricer;
    private readonly PriceList _list;
    private readonly Calculation _calculation;
    private readonly OrderedWork<PricedPiece> _work;
    private readonly List<Warning> _warnings = [];
    private long _allocatedAtCollection;

    public PiecePricing(PolicySource source, BookPricer pricer, PriceList list, Calculation calculation)
    {
        _source = source;
        _pricer = pricer;
        _list = list;
        _calculation = calculation;
        _work = new OrderedWork<PricedPiece>(Take);
        Pieces = new TablePieces(Add);
    }

    public TablePieces Pieces { get; }

    /// <summary>The file is long enough to come in pieces.</summary>
    public bool HasBegun => Pieces.HaveBegun;

    /// <param name="ofReading">The warnings of the file's reader.</param>
    /// <exception cref="WholeTableNeededException">The pieces were not read as the whole file would be.</exception>
    public PriceList Finish(RawTable lastPiece, IEnumerable<Warning> ofReading)
    {
        if (lastPiece.Rows > 0)
            Add(lastPiece);
        _work.Finish();
        Pieces.RequireProven();
        _list.Warnings.AddRange([.. ofReading, .. _warnings]);
        return _list;
    }

    public void Dispose() => _work.Dispose();

    private void Add(RawTable piece) => _work.Add(() => Price(piece));

    private PricedPiece Price(RawTable piece)
    {
        var reading = _calculation.Aside();
        var file = new PolicyFile(piece, _source, reading);
        var batches = BookPricer.BatchesOf(file.Rows).Select(rows => _pricer.Price(file, rows.FirstRow, rows.Count));
        return new PricedPiece([.. batches.Select(PriceList.Write)], reading.Warnings);
    }

    private void Take(PricedPiece piece)
    {
        // Pieces that word one doubt differently have each counted their own rows, and the user needs the total.
        bool IsNew(Warning warning) => !_warnings.Exists(known => known.Message == warning.Message);
        Warning[] added = [.. piece.Warnings.Where(IsNew)];
        if (added.Any(warning => _warnings.Exists(known => known.Code == warning.Code)))
            throw new WholeTableNeededException();
        _warnings.AddRange(added);
        Array.ForEach(piece.Batches, _list.Add);
        CollectFinishedPieces();
    }

    /// <summary>
    /// A piece lives long enough to seem old, and the runtime would let many pile up before freeing them.
    /// </summary>
    private void CollectFinishedPieces()
    {
        long allocated = GC.GetTotalAllocatedBytes();
        if (allocated - _allocatedAtCollection < MostGarbageBytes)
            return;
        _allocatedAtCollection = allocated;
        GC.Collect();
    }

    private sealed record PricedPiece(WrittenBatch[] Batches, IReadOnlyList<Warning> Warnings);
}
