using Google.Protobuf;
using Ratewright.Tariff.Engine.RateBooks;

namespace Ratewright.Tariff.Service;

/// <summary>
/// The rate books that were last set against their models, so that the next edit of one needs no fit.
/// </summary>
internal sealed class BookWorkbenches
{
    private const int MostKept = 4;

    /// <summary>Over all of them. Each takes some hundred bytes a row.</summary>
    private const long MostRows = 3_000_000;

    /// <summary>From the least to the most recently used.</summary>
    private readonly List<(ByteString Key, BookWorkbench Bench)> _kept = [];

    /// <param name="create">Runs if none is kept for the request. Two callers may both run it.</param>
    public BookWorkbench For(V1.BuildRateBookRequest request, Func<BookWorkbench> create)
    {
        var key = KeyOf(request);
        var bench = Find(key) ?? create();
        lock (_kept)
        {
            _kept.RemoveAll(entry => entry.Key == key);
            _kept.Add((key, bench));
            while (_kept.Count > MostKept || _kept.Sum(entry => RowsOf(entry.Bench)) > MostRows)
                _kept.RemoveAt(0);
        }

        return bench;
    }

    private static long RowsOf(BookWorkbench bench) => bench.Sources.Portfolio?.Data.Rows ?? 0;

    /// <summary>All of a request but the choices.</summary>
    private static ByteString KeyOf(V1.BuildRateBookRequest request) =>
        new V1.BuildRateBookRequest
        {
            PortfolioId = request.PortfolioId,
            Settings = WithoutChoices(request.Settings ?? new()),
            Model = new() { Tariff = request.Model?.Tariff },
            Capping = request.Capping,
            Factors = { request.Factors },
            Review = new() { Rows = request.Review?.Rows ?? default },
        }.ToByteString();

    private static V1.RateBookSettings WithoutChoices(V1.RateBookSettings settings)
    {
        var kept = new V1.RateBookSettings(settings) { Round = null };
        kept.ClearMove();
        kept.ClearChange();
        kept.Selections.Clear();
        return kept;
    }

    private BookWorkbench? Find(ByteString key)
    {
        lock (_kept)
            return _kept.Find(entry => entry.Key == key).Bench;
    }
}
