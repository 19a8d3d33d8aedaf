using System.Collections.Concurrent;

namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>The policies on which a rate book is priced. Threads may share it.</summary>
/// <param name="data">Each row's exposure is the years that it counts for.</param>
internal sealed class RatedRows(RatingData data)
{
    private readonly ConcurrentDictionary<string, Column> _columns = new(Level.Equality);

    /// <summary>For a book that is read without a portfolio.</summary>
    public static RatedRows None => new(new RatingData([], [], [], name => new Column(name, [], [], [])));

    public RatingData Data => field ??= data with { Column = name => _columns.GetOrAdd(name, data.Column) };

    public double[] Years => data.Exposure;

    public int Count => Years.Length;

    /// <exception cref="InputException">
    /// The portfolio lacks the column, and the book assumes no level of it.
    /// </exception>
    public Column ColumnOf(BookFactor factor)
    {
        var column = ColumnsAsRated.Read(Data, factor.Column, factor.TakesNumber, factor.Assumed);
        return factor.TakesNumber ? column.WithMissing(factor.MissingCodes) : column;
    }

    /// <summary>By row, whether it holds a peril of a book; null if all do.</summary>
    public bool[]? HoldersOf(string peril, RateBook book) =>
        book.IsOfWholePolicy ? null : data.Perils.FirstOrDefault(own => Level.SameName(own.Name, peril))?.Holders;

    /// <summary>
    /// By peril of a book, each row's years times its coefficient; 0 where it does not hold the peril.
    /// </summary>
    public double[][] WeightsOf(RateBook book, Calculation calculation)
    {
        var factors = book.Factors.Select(factor => new Factor(factor.Column));
        var coefficient = Count > 0 ? book.Coefficient : null;
        double[] weights = coefficient?.Weigh(Data, factors, calculation).Exposure ?? Years;
        return Array.ConvertAll(book.Perils, peril => OnHolders(weights, peril.Name, book));
    }

    /// <summary>A figure of the rows, with 0 where a peril is not held. The array may be the one given.</summary>
    public double[] OnHolders(double[] byRow, string peril, RateBook book) =>
        HoldersOf(peril, book) is { } holds ? [.. byRow.Select((figure, row) => holds[row] ? figure : 0)] : byRow;

    /// <summary>By row, whether it holds no peril at all.</summary>
    public bool[] WithoutCover() =>
        [.. Enumerable.Range(0, Count).Select(row => !data.Perils.Any(peril => peril.IsHeldBy(row)))];

    /// <summary>By row, whether a mark of a book falls on it.</summary>
    public bool[] Marked(BookMark mark, RateBook book, Calculation calculation)
    {
        var isMarked = new bool[Count];
        TableOnRows.Of(mark.Sides, book, this, calculation).Flag(isMarked, _ => true);
        return HoldersOf(mark.Peril, book) is { } holds
            ? [.. isMarked.Zip(holds, (marked, held) => marked && held)]
            : isMarked;
    }
}
