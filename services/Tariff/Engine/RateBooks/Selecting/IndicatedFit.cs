using Ratewright.Tariff.Engine.Fitting;

namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>A table as the technical premium would have it.</summary>
/// <param name="Errors">By cell, the standard error of its effect; NaN where it has none.</param>
internal sealed record IndicatedTable(RateTable Table, double[] Errors);

/// <summary>
/// Makes one peril's tables meet its technical premium at every level: a Poisson fit, weighted by exposure.
/// </summary>
/// <remarks>
/// The fit is of the step from each cell's present relativity, which is the offset. So a cell that cannot be
/// estimated keeps its relativity: a base level, a level with no exposure, and one that is aliased with other tables.
/// </remarks>
internal sealed class IndicatedFit
{
    private readonly IReadOnlyList<PlacedTable> _tables;
    private readonly double[] _technical;
    private readonly Calculation _calculation;
    private readonly FitTerm[] _terms;
    private readonly GlmRows _rows;

    /// <param name="present">Each row's years, times its coefficient and all its present relativities.</param>
    /// <param name="technical">
    /// Each row's premium to meet, less the fee; 0 wherever <paramref name="present"/> is.
    /// </param>
    public IndicatedFit(
        IReadOnlyList<PlacedTable> tables,
        double[] present,
        double[] technical,
        Calculation calculation
    )
    {
        _tables = tables;
        _technical = technical;
        _calculation = calculation;

        // Of two aliased slots the later one is held, so one-way tables come first.
        _terms = [.. tables.OrderBy(placed => placed.Table.IsPair).SelectMany(TermsOf)];
        ModelTerm[] terms = [.. _terms.Select(term => term.Term)];
        bool largestIsPair = _terms.MaxBy(term => term.Cells.Length)?.Placed.Table.IsPair == true;
        bool fitsDense = terms.Sum(term => term.Labels.Length) < calculation.Limits.Parameters;
        var storage = largestIsPair && fitsDense ? SlotStorage.Dense : SlotStorage.LargeFactorApart;
        _rows = GlmRows.Of(terms, new Observations(technical, present), storage, GlmKernel.Fastest, calculation);
    }

    /// <param name="noise">
    /// The relative variance of the peril's whole technical premium; NaN if it is not known.
    /// </param>
    /// <returns>In the order of the tables.</returns>
    /// <exception cref="InputException">No relativities above 0 meet the technical premium.</exception>
    public IndicatedTable[] Solve(double noise)
    {
        var design = _rows.Design;
        var totals = _rows.Totals();
        bool[] isFree = FreeSlots(totals);
        var start = new double[design.Slots];
        double total = _technical.Sum();
        start[Design.Intercept] = Math.Log(total / totals.Weight(Design.Intercept));
        var solver = new GlmSolver(_rows, Family.Poisson, isFree, new double[design.Slots], _calculation);
        var solution = solver.Solve(start);
        Require.That(
            solution.Converged,
            "",
            "no relativities above 0 meet the technical premium at every level; check that the fee is below it"
        );

        double[] steps = design.Scaling.InOwnUnits(solution.Effects);
        double[] variances = solution.Information.Variances(design.Slots);

        // The fit is quasi-Poisson on amounts of money, so its dispersion is the total times its relative variance.
        double ErrorOf(int slot)
        {
            double toOwnUnits = design.Scaling.PartsOf(slot)[0].Weight;
            return Math.Sqrt(variances[slot] * total * noise) * toOwnUnits;
        }

        IndicatedTable Indicated(PlacedTable placed)
        {
            var slotOfCell = FreeCells(placed, isFree).ToDictionary();
            double StepOf(int cell) => slotOfCell.TryGetValue(cell, out int slot) ? steps[slot] : 0;

            var cells = Enumerable.Range(0, placed.Table.Values.Length);
            return new IndicatedTable(
                placed.Table.With(cell => placed.Table.ValueMoved(cell, StepOf(cell))),
                [.. cells.Select(cell => slotOfCell.TryGetValue(cell, out int slot) ? ErrorOf(slot) : double.NaN)]
            );
        }

        return [.. _tables.Select(Indicated)];
    }

    private static ModelTerm TermOf(Factor factor, string[] levels, RowCodes codes, FactorValue[] values) =>
        ModelTerm.Of(TermSide.Of(new CodedFactor(RatingFactor.Of(factor, levels), codes, values)));

    /// <summary>A slope's number on the rows of one cell, and 0 on the others.</summary>
    private static FitTerm SlopeOf(PlacedTable placed, int cell)
    {
        var cells = placed.OnRows.Cells;
        var numbers = placed.OnRows.Numbers!;
        var codes = new RowCodes(cells.Count, largestCode: numbers.ValueOfCode.Length);
        for (int row = 0; row < cells.Count; row++)
            codes.Add(cells[row] == cell ? numbers.Codes[row] + 1 : 0);
        FactorValue[] values = [.. numbers.ValueOfCode.Prepend(0).Select(number => new FactorValue(0, number, number))];
        var factor = new Factor(placed.Table.Name) { Transform = Transform.Linear };
        return new FitTerm(placed, [cell], TermOf(factor, [], codes, values));
    }

    /// <summary>A slot for each listed cell, and a last one, which is held, for the rows in none.</summary>
    private IEnumerable<FitTerm> TermsOf(PlacedTable placed)
    {
        var table = placed.Table;
        if (table.HasSlope)
            return table
                .Listed.Where(cell => placed.Years[cell] > 0)
                .OrderBy(cell => IsAtBase(table, cell))
                .Select(cell => SlopeOf(placed, cell));

        int[] cells = [.. table.Listed.OrderBy(cell => IsAtBase(table, cell))];
        var slots = new FactorValue[placed.OnRows.NoCell + 1];
        Array.Fill(slots, new FactorValue(cells.Length));
        foreach (var (slot, cell) in cells.Index())
            slots[cell] = new FactorValue(slot);
        string[] labels = [.. Enumerable.Range(0, cells.Length + 1).Select(slot => $"{slot}")];
        return [new FitTerm(placed, cells, TermOf(new Factor(table.Name), labels, placed.OnRows.Cells, slots))];
    }

    /// <summary>A pair's cell at a base level of either factor is the first to be held, where some must be.</summary>
    private bool IsAtBase(RateTable table, int cell)
    {
        bool IsBase(BookSide side, string label) =>
            _tables.Any(own =>
                own.Table.Name == side.Column
                && own.BaseCell is { } baseCell
                && own.Table.LabelsOf(baseCell)[0] == label
            );

        return table.IsPair && table.Sides.Zip(table.LabelsOf(cell), IsBase).Contains(true);
    }

    private bool[] FreeSlots(NormalEquations totals)
    {
        var design = _rows.Design;
        var isFree = new bool[design.Slots];
        isFree[Design.Intercept] = true;
        foreach (var (index, (placed, cells, _)) in _terms.Index())
        {
            int? anchor = AnchorOf(placed);
            foreach (var (place, cell) in cells.Index())
            {
                int slot = design.SlotOf(index, place);
                bool hasRows = placed.Table.HasSlope || totals.Weight(slot) > 0;
                isFree[slot] = hasRows && cell != anchor;
            }
        }

        var information = new Information(design, totals, isFree, new double[design.Slots], _calculation);
        foreach (int slot in information.Aliased.ToArray())
            isFree[slot] = false;
        return isFree;
    }

    /// <summary>The base level or, if no policy has that, the level with most exposure.</summary>
    private static int? AnchorOf(PlacedTable placed) =>
        placed.BaseCell is { } baseCell && placed.Years[baseCell] == 0
            ? placed.Table.Listed.MaxBy(cell => placed.Years[cell])
            : placed.BaseCell;

    private IEnumerable<(int Cell, int Slot)> FreeCells(PlacedTable placed, bool[] isFree) =>
        from term in _terms.Index()
        where ReferenceEquals(term.Item.Placed, placed)
        from cell in term.Item.Cells.Index()
        let slot = _rows.Design.SlotOf(term.Index, cell.Index)
        where isFree[slot]
        select (cell.Item, slot);

    /// <param name="Cells">The table's cell of each of the term's slots.</param>
    private sealed record FitTerm(PlacedTable Placed, int[] Cells, ModelTerm Term);
}
