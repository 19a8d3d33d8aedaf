namespace Ratewright.Tariff.Engine.Projections;

/// <summary>Makes a triangle for each peril of the cells that a study gives, and tells blanks from zeros.</summary>
/// <remarks>The perils share their ages and diagonals, since a small one alone may not show where those are.</remarks>
internal sealed class GivenTriangles
{
    /// <summary>Fewer steps from one age to the next say nothing of a triangle's form.</summary>
    private const int FewestStepsToJudge = 6;

    // Shares of the steps from one age to the next at which the amount falls.
    private const double FewestFallsOfIncrements = 0.1;
    private const double MostFallsOfTotals = 0.6;

    private readonly TriangleGrid _grid;
    private readonly TriangleForm _form;

    // By origin.
    private readonly int[] _agesReached;
    private readonly int[] _agesUnobserved;

    private readonly List<string> _gaps = [];

    private GivenTriangles(TriangleGrid grid, TriangleForm form, int[] agesReached, int[] agesUnobserved)
    {
        _grid = grid;
        _form = form;
        _agesReached = agesReached;
        _agesUnobserved = agesUnobserved;
    }

    /// <param name="firstValuation">The first period whose payments the cells hold; empty if it is not given.</param>
    /// <exception cref="InputException">The cells make no triangle.</exception>
    public static Triangle[] Of(
        IReadOnlyList<TriangleCell> cells,
        TriangleForm form,
        string firstValuation,
        Calculation calculation
    )
    {
        Require.That(cells.Count > 0, "cells", "give the amounts; a server opens no file");
        Require.That(cells.Any(cell => cell.Amount > 0), "cells", "no amount is above 0, so nothing can be developed");
        Require.That(cells.All(cell => cell.Origin.Trim().Length > 0), "cells", "every amount needs an origin");
        Require.That(
            cells.DistinctBy(cell => cell.Peril.Length > 0).Count() == 1,
            "cells",
            "give every amount a peril, or none"
        );
        var shortDiagonal = ShortDiagonal.Find(cells, calculation);
        TriangleCell[] whole = [.. cells.Where(cell => !shortDiagonal.Holds(cell))];
        var grid = TriangleGrid.Of(cells.Select(cell => cell.Origin), whole.Select(cell => cell.Age), form);

        double[][] pooled = Tabulate(whole, grid);
        RefuseCalendarPeriods(pooled);
        grid = grid.FittedTo(LastAges(pooled, amount => amount != 0 && double.IsFinite(amount)));
        DropZerosBeyondDiagonal(pooled, grid, form, calculation);
        WarnOfWrongForm(pooled, form, calculation);

        int[] agesReached =
        [
            .. AgesReached(pooled, grid).Select((age, origin) => shortDiagonal.Reached(grid, origin) ?? age),
        ];
        int[] agesUnobserved = LateStart.AgesUnobserved(pooled, grid, form, firstValuation, calculation);
        var given = new GivenTriangles(grid, form, agesReached, agesUnobserved);
        Triangle[] triangles =
        [
            .. cells
                .GroupBy(cell => cell.Peril, Level.Equality)
                .OrderBy(peril => peril.Key, Level.Order)
                .Select(peril => given.TriangleOf(peril.Key, [.. peril], shortDiagonal, calculation)),
        ];
        given.WarnOfGaps(calculation);
        return triangles;
    }

    /// <returns>By origin and age, the sum of the cells; NaN where there is none.</returns>
    private static double[][] Tabulate(IEnumerable<TriangleCell> cells, TriangleGrid grid)
    {
        var placeOf = grid.Origins.Index().ToDictionary(origin => origin.Item, origin => origin.Index, Level.Equality);
        double[][] amounts = [.. grid.Origins.Select(_ => Array.ConvertAll(grid.Ages, _ => double.NaN))];
        foreach (var cell in cells)
        {
            ref double amount = ref amounts[placeOf[Level.Of(cell.Origin)]][Array.BinarySearch(grid.Ages, cell.Age)];
            amount = double.IsNaN(amount) ? cell.Amount : amount + cell.Amount;
        }

        return amounts;
    }

    private static int[] LastAges(double[][] amounts, Predicate<double> counts) =>
        Array.ConvertAll(amounts, row => Math.Max(0, Array.FindLastIndex(row, counts)));

    private static void RefuseCalendarPeriods(double[][] amounts)
    {
        int[] firstAges = [.. amounts.Select(origin => Array.FindIndex(origin, double.IsFinite))];
        Require.That(
            firstAges.Length == 1 || firstAges.Zip(firstAges.Skip(1)).Any(pair => pair.First >= pair.Second),
            "age",
            "each origin starts at a later age than the one before, so these look like the periods of payment; "
                + "name that column as valuation, or give the time since the origin"
        );
    }

    /// <summary>
    /// A spreadsheet's square may hold zeros for the future. Read as facts, they would stop all development.
    /// </summary>
    private static void DropZerosBeyondDiagonal(
        double[][] amounts,
        TriangleGrid grid,
        TriangleForm form,
        Calculation calculation
    )
    {
        int[] lastAges = LastAges(amounts, amount => amount != 0 && double.IsFinite(amount));
        double diagonal = grid.DiagonalOf(lastAges);
        bool endsWithLatestOrigin = diagonal == grid.TimeOf(amounts.Length - 1, 0);
        if (form == TriangleForm.Incremental && !endsWithLatestOrigin && !grid.EndOnOneDiagonal(lastAges))
            return;

        int zeros = 0;
        foreach (var (origin, row) in amounts.Index())
        {
            var future = row.AsSpan(grid.AgeAt(origin, diagonal) + 1);
            zeros += future.Count(0.0);
            future.Fill(double.NaN);
        }

        if (zeros > 0)
            calculation.Warn(
                "triangle_future_zeros",
                $"The triangle has {zeros:N0} zeros beyond its latest diagonal. They are taken as not yet known.",
                zeros
            );
    }

    private static void WarnOfWrongForm(double[][] amounts, TriangleForm form, Calculation calculation)
    {
        double[] steps =
        [
            .. amounts
                .SelectMany(row => row.Zip(row.Skip(1), (before, after) => after - before))
                .Where(double.IsFinite),
        ];
        if (steps.Length < FewestStepsToJudge)
            return;
        double falling = (double)steps.Count(step => step < 0) / steps.Length;
        if (form == TriangleForm.Incremental && falling < FewestFallsOfIncrements)
            calculation.Warn(
                "triangle_looks_cumulative",
                "The triangle's amounts hardly ever fall with age, so they look cumulative, "
                    + "yet they are being added up. If they are totals to date, set cumulative: true."
            );
        if (form == TriangleForm.Cumulative && falling > MostFallsOfTotals)
            calculation.Warn(
                "triangle_looks_incremental",
                "The triangle's amounts mostly fall with age. If each is what was added at that age, "
                    + "leave out cumulative: true."
            );
    }

    /// <summary>
    /// Each origin has reached the age of its last amount, and that of any later origin. If most origins end on one
    /// diagonal, the others have reached it too.
    /// </summary>
    private static int[] AgesReached(double[][] amounts, TriangleGrid grid)
    {
        int[] last = LastAges(amounts, double.IsFinite);
        double diagonal = grid.DiagonalOf(last);
        return grid.EndOnOneDiagonal(last)
            ? [.. last.Select((_, origin) => grid.AgeAt(origin, diagonal))]
            : [.. last.Select((_, origin) => last[origin..].Max())];
    }

    private Triangle TriangleOf(
        string peril,
        TriangleCell[] cells,
        ShortDiagonal shortDiagonal,
        Calculation calculation
    )
    {
        if (_form == TriangleForm.Cumulative)
            RefuseRepeats(cells);
        double[][] amounts =
        [
            .. Tabulate(cells.Where(cell => !shortDiagonal.Holds(cell)), _grid)
                .Select((row, origin) => row[..(_agesReached[origin] + 1)]),
        ];
        var rows =
            _form == TriangleForm.Cumulative ? OfTotals(peril, amounts) : OfIncrements(peril, amounts, calculation);
        var ended = rows.Select(row => shortDiagonal.End(row, cells, _form));
        return new Triangle(
            peril,
            _grid.Ages,
            [.. ended.Where(row => row.Totals.Length > 0 || row.ShortEnd is not null)]
        );
    }

    private static void RefuseRepeats(TriangleCell[] cells)
    {
        var repeated = cells
            .CountBy(cell => (Origin: Level.Of(cell.Origin).ToUpperInvariant(), cell.Age))
            .FirstOrDefault(cell => cell.Value > 1);
        Require.That(
            repeated.Value == 0,
            "cells",
            $"origin {repeated.Key.Origin} has two cumulative amounts at age {repeated.Key.Age}; "
                + "if the file holds several triangles, name the column that parts them as peril, or keep one by where"
        );
    }

    private TriangleRow[] OfTotals(string peril, double[][] totals)
    {
        // A peril that is soon settled may be kept for fewer ages than the others.
        int oldestAge = LastAges(totals, double.IsFinite).Max();
        foreach (var (origin, row) in totals.Index().Where(origin => origin.Item.Any(double.IsFinite)))
            NoteGaps(peril, origin, row[..Math.Min(row.Length, oldestAge + 1)]);
        return
        [
            .. _grid.Origins.Zip(totals, (origin, row) =>
                new TriangleRow(origin, row[..(Array.FindLastIndex(row, double.IsFinite) + 1)])
            ),
        ];
    }

    /// <summary>A ledger has no row where nothing was paid, so such a cell is 0.</summary>
    private TriangleRow[] OfIncrements(string peril, double[][] increments, Calculation calculation)
    {
        int oldestAge = LastAges(increments, double.IsFinite).Max();
        foreach (var (origin, row) in increments.Index())
            NoteGaps(peril, origin, row[..Math.Min(row.Length, oldestAge + 1)]);
        double[][] known =
        [
            .. increments.Select(row => Array.ConvertAll(row, amount => double.IsNaN(amount) ? 0 : amount)),
        ];
        return LateStart.Accumulate(_grid.Origins, known, _agesUnobserved, calculation);
    }

    private void NoteGaps(string peril, int origin, double[] amounts)
    {
        for (int age = _agesUnobserved[origin]; age < amounts.Length; age++)
        {
            if (double.IsNaN(amounts[age]))
                _gaps.Add($"{peril} {_grid.Origins[origin]} at age {_grid.Ages[age]}".TrimStart());
        }
    }

    private void WarnOfGaps(Calculation calculation)
    {
        string consequence =
            _form == TriangleForm.Cumulative
                ? "The link ratios to and from them are left out, which changes the factors and the reserve."
                : "Nothing is taken to have been added there. If the extract starts late, set first_valuation.";
        if (_gaps.Count > 0)
            calculation.Warn(
                "triangle_gaps",
                $"The triangle has no amount for {_gaps.Count:N0} of its past cells. {consequence}",
                _gaps.Count,
                _gaps
            );
    }
}
