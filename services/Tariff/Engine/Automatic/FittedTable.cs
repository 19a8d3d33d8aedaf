namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>A tuned term once it is fitted. Its rows can still be joined or parted.</summary>
/// <param name="Effects">By cell of <paramref name="Sides"/>, on the log scale.</param>
/// <param name="Information">By cell.</param>
/// <param name="Origins">By cell, the cell of the tuned term that says most of it.</param>
internal sealed record FittedTable(
    TunedTerm Source,
    IPosterior Posterior,
    TableRows[] Sides,
    double[] Effects,
    double[] Information,
    int[] Origins
)
{
    /// <summary>By cell of the tuned term.</summary>
    public required double[] SourceInformation { get; init; }

    /// <summary>The cells of the second side; 1 if there is none.</summary>
    public int Columns => Sides.Length == 2 ? Sides[1].Count : 1;

    public int Cells => Sides[0].Count * Columns;

    public static FittedTable Of(TunedTerm term, WorkingRows rows, double dispersion)
    {
        var (information, posterior) = term.Assess(rows, dispersion);
        int cells = term.Sides.Aggregate(1, (count, side) => count * side.Count);
        return new FittedTable(
            term,
            posterior,
            term.Sides,
            term.Effects[..cells],
            information[..cells],
            Selection.All(cells)
        )
        {
            SourceInformation = information,
        };
    }

    /// <summary>The cells at one row of a side, in the order of the other side.</summary>
    public int[] CellsAt(int side, int row) =>
        side == 0
            ? [.. Enumerable.Range(row * Columns, Columns)]
            : [.. Enumerable.Range(0, Sides[0].Count).Select(other => other * Columns + row)];

    /// <summary>
    /// With some rows of one side joined. A joined cell takes the mean of its parts, weighted by information.
    /// </summary>
    public FittedTable Joined(int side, TableRows coarser)
    {
        var joined = Resized(side, coarser);
        int[] targets = Sides[side].Within(coarser);
        var parts = Enumerable
            .Range(0, targets.Length)
            .SelectMany(row => CellsAt(side, row).Zip(joined.CellsAt(side, targets[row])))
            .GroupBy(pair => pair.Second, pair => pair.First);
        foreach (var cells in parts)
        {
            double information = cells.Sum(cell => Information[cell]);
            joined.Information[cells.Key] = information;
            joined.Origins[cells.Key] = Origins[cells.MaxBy(cell => Information[cell])];
            joined.Effects[cells.Key] =
                information > 0
                    ? cells.Sum(cell => Information[cell] * Effects[cell]) / information
                    : cells.Average(cell => Effects[cell]);
        }

        return joined;
    }

    /// <summary>
    /// With some rows of one side parted. No effect changes, and the parts share the information by their years.
    /// </summary>
    public FittedTable Parted(int side, TableRows finer)
    {
        var parted = Resized(side, finer);
        double[] wholeYears = Sides[side].Years;
        double[] years = finer.Years;
        foreach (var (row, source) in finer.Within(Sides[side]).Index())
        {
            double share = years[row] > 0 ? years[row] / wholeYears[source] : 0;
            foreach (var (cell, whole) in parted.CellsAt(side, row).Zip(CellsAt(side, source)))
            {
                parted.Effects[cell] = Effects[whole];
                parted.Information[cell] = Information[whole] * share;
                parted.Origins[cell] = Origins[whole];
            }
        }

        return parted;
    }

    private FittedTable Resized(int side, TableRows rows)
    {
        TableRows[] sides = [.. Sides];
        sides[side] = rows;
        int cells = sides.Aggregate(1, (count, own) => count * own.Count);
        return this with
        {
            Sides = sides,
            Effects = new double[cells],
            Information = new double[cells],
            Origins = new int[cells],
        };
    }
}
