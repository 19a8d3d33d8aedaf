namespace Ratewright.Tariff.Engine.RateBooks;

internal enum SideKind
{
    Levels,
    Bands,

    /// <summary>One row, whose effect multiplies the number.</summary>
    PerUnit,

    /// <summary>One row, whose effect multiplies the number's logarithm.</summary>
    Power,
}

/// <summary>
/// One row of a side: some levels, the numbers from one bound to below another, or the missing number.
/// </summary>
/// <param name="Label">As the book writes it.</param>
internal sealed record SideRow(string Label)
{
    /// <summary>The policies' levels that it rates. Several make a group.</summary>
    public IReadOnlyList<string> Members { get; init; } = [Label];

    public double From { get; init; } = double.NegativeInfinity;

    public double Below { get; init; } = double.PositiveInfinity;

    public bool IsMissing { get; init; }

    public static SideRow Missing { get; } = new(TableAxis.MissingLabel) { IsMissing = true };

    public bool HasBoundsOf(SideRow other) => (From, Below, IsMissing) == (other.From, other.Below, other.IsMissing);
}

/// <summary>
/// One factor's part in a rating table or a rule. Unlike a fitted table's, its rows may leave values out.
/// </summary>
internal sealed class BookSide
{
    /// <summary>The row of a value that the side does not list.</summary>
    public const int NoRow = -1;

    private readonly Dictionary<string, int> _rowOfLevel = new(Level.Equality);

    /// <param name="rows">Bands rise, and the missing number comes last.</param>
    public BookSide(string column, SideKind kind, SideRow[] rows)
    {
        Column = column;
        Kind = kind;
        Rows = rows;
        if (kind != SideKind.Levels)
            return;
        foreach (var (index, row) in rows.Index())
        {
            foreach (string member in row.Members)
                _rowOfLevel.TryAdd(member, index);
        }
    }

    public string Column { get; }

    public SideKind Kind { get; }

    public SideRow[] Rows { get; }

    public bool IsSlope => Kind is SideKind.PerUnit or SideKind.Power;

    /// <summary>It rates the levels that it does not list too.</summary>
    public bool HasOther => _rowOfLevel.ContainsKey(BookWords.Other);

    /// <summary>Every finite bound of its bands, rising.</summary>
    public IEnumerable<double> Bounds =>
        Rows.SelectMany(row => new[] { row.From, row.Below }).Where(double.IsFinite).Distinct().Order();

    public static BookSide Slope(string column, SideKind kind) =>
        new(column, kind, [new SideRow(kind == SideKind.Power ? BookWords.Power : BookWords.PerUnit)]);

    public int RowOf(string level) =>
        _rowOfLevel.TryGetValue(level, out int row) ? row : _rowOfLevel.GetValueOrDefault(BookWords.Other, NoRow);

    /// <param name="number">NaN if it is missing.</param>
    public int RowOf(double number) =>
        double.IsNaN(number)
            ? Array.FindIndex(Rows, row => row.IsMissing)
            : Array.FindIndex(Rows, row => !row.IsMissing && number >= row.From && number < row.Below);

    /// <summary>What a slope's effect is multiplied by. It is not finite if the number has no price.</summary>
    public double Transformed(double number) => Kind == SideKind.Power ? Math.Log(number) : number;
}
