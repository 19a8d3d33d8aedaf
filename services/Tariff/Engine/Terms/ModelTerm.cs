namespace Ratewright.Tariff.Engine;

/// <summary>One factor's part in a term: by its levels, by bands of its number, or as a slope.</summary>
internal sealed record TermSide(CodedFactor Factor, TableAxis Axis)
{
    public bool IsSlope => Axis.Kind == AxisKind.Slope;

    /// <summary>The factor's levels, or its slope if it has none.</summary>
    public static TermSide Of(CodedFactor factor) => new(factor, factor.Axis);

    public Categories Rows() => new(Factor.Codes, Array.ConvertAll(Factor.Values, Axis.RowOf), [.. Axis.Labels]);

    public Covariate Numbers() => new(Factor.Codes, Array.ConvertAll(Factor.Values, Axis.Multiplier));
}

/// <summary>
/// Which coefficient each row touches: that of its cell in a table of one or two sides, times its slopes' numbers.
/// </summary>
/// <remarks>Levels, bands, fine bins, slopes, pairs and maps are all this, and differ in their sides alone.</remarks>
internal sealed class ModelTerm
{
    private const int MostSlopes = 200;

    // A pair's take a column of their own, so they are made only for a solver that asks.
    private readonly Lazy<Categories?> _categories;

    private ModelTerm(TermSide[] sides, TableLayout layout, Categories? categories, Covariate[] covariates)
        : this(sides, layout, new Lazy<Categories?>(categories), covariates) { }

    private ModelTerm(TermSide[] sides, TableLayout layout, Lazy<Categories?> categories, Covariate[] covariates)
    {
        Sides = sides;
        Layout = layout;
        _categories = categories;
        Covariates = covariates;
    }

    public TermSide[] Sides { get; }

    public TableLayout Layout { get; }

    /// <summary>Each row's cell. Null if every side is a slope, which leaves one cell.</summary>
    public Categories? Categories => _categories.Value;

    /// <summary>The numbers of the sides that are slopes.</summary>
    public Covariate[] Covariates { get; }

    public bool HasSlope => Covariates.Length > 0;

    public bool IsPair => Sides.Length == 2;

    public string Name => NameOf(Sides.Select(side => side.Factor));

    /// <summary>By cell.</summary>
    public string[] Labels => field ??= IsPair && !HasSlope ? LabelsOfPair(Layout) : Categories?.Labels ?? [""];

    public static string NameOf(IEnumerable<CodedFactor> factors) =>
        string.Join(" × ", factors.Select(factor => factor.Column));

    public static ModelTerm Of(TermSide side) =>
        side.IsSlope
            ? new ModelTerm([side], new TableLayout(side.Axis), (Categories?)null, [side.Numbers()])
            : new ModelTerm([side], new TableLayout(side.Axis), side.Rows(), []);

    /// <exception cref="InputException">The table would be too large.</exception>
    public static ModelTerm Of(TermSide first, TermSide second, Limits limits)
    {
        TermSide[] sides = [first, second];
        var layout = new TableLayout(first.Axis, second.Axis);
        Covariate[] covariates = [.. sides.Where(side => side.IsSlope).Select(side => side.Numbers())];
        if (covariates.Length > 0)
        {
            Require.That(
                layout.Cells <= MostSlopes,
                "factors",
                $"a number can interact with at most {MostSlopes} levels"
            );
            return new ModelTerm(sides, layout, sides.FirstOrDefault(side => !side.IsSlope)?.Rows(), covariates);
        }

        if (layout.Cells > limits.Levels)
            throw Limits.Exceeded("factors", "the interaction has more levels", limits.Levels, nameof(Limits.Levels));
        return new ModelTerm(
            sides,
            layout,
            new Lazy<Categories?>(() => Cross(first.Rows(), second.Rows(), layout)),
            []
        );
    }

    /// <summary>It reads every factor that the other term reads.</summary>
    public bool Holds(ModelTerm other) => other.Sides.All(theirs => Sides.Any(ours => ours.Factor == theirs.Factor));

    /// <summary>The same term on some of the rows, which may repeat; null for all.</summary>
    public ModelTerm On(int[]? rows) =>
        rows is null
            ? this
            : new(Sides, Layout, Categories?.On(rows), Array.ConvertAll(Covariates, covariate => covariate.On(rows)));

    /// <summary>The term as a tariff stores it.</summary>
    public Term ToTerm(double[] coefficients)
    {
        var term = new Term([.. Sides.Select(side => side.Factor.Column)], new CoefficientTable(coefficients));
        bool hasOwnRows = Sides.Any(side => side.Axis.Kind == AxisKind.Bands || side.Axis.LevelRows.Count > 0);
        return hasOwnRows
            ? term with
            {
                Sides = [.. Sides.Select(side => new TableSide(side.Axis.Breaks, side.Axis.LevelRows))],
            }
            : term;
    }

    private static Categories Cross(Categories first, Categories second, TableLayout layout)
    {
        int rows = first.Codes.Count;
        var cellOfRow = new RowCodes(rows, largestCode: (int)layout.Cells - 1);
        for (int row = 0; row < rows; row++)
            cellOfRow.Add(layout.CellAt(first[row], second[row]));
        return new Categories(cellOfRow, Selection.All((int)layout.Cells), LabelsOfPair(layout));
    }

    private static string[] LabelsOfPair(TableLayout layout) =>
        [.. Enumerable.Range(0, (int)layout.Cells).Select(cell => string.Join(" × ", layout.LabelsOf(cell)))];
}
