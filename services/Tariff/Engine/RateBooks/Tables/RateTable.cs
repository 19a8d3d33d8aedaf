namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>One peril's relativities for one factor, or for a pair.</summary>
/// <param name="Values">
/// By cell, the second side varying fastest: the relativity or, with a power, the exponent. NaN where a pair's cell is
/// not listed.
/// </param>
internal sealed record RateTable(string Peril, BookSide[] Sides, double[] Values)
{
    public string Name => string.Join(" × ", Sides.Select(side => side.Column));

    public bool IsPair => Sides.Length == 2;

    public bool HasSlope => Sides.Any(side => side.IsSlope);

    /// <summary>
    /// A table of one factor must have a row for every policy. A pair's has 1 for those that it lacks.
    /// </summary>
    public bool MustListAll => !IsPair && !HasSlope;

    public IEnumerable<int> Listed => Enumerable.Range(0, Values.Length).Where(cell => !double.IsNaN(Values[cell]));

    private bool HoldsExponents => Sides.Any(side => side.Kind == SideKind.Power);

    private int Width => IsPair ? Sides[1].Rows.Length : 1;

    public int CellAt(int row, int column) => row * Width + column;

    public int[] RowsOf(int cell) => IsPair ? [cell / Width, cell % Width] : [cell];

    public string[] LabelsOf(int cell) => [.. RowsOf(cell).Zip(Sides, (row, side) => side.Rows[row].Label)];

    /// <summary>What a cell adds to the logarithm of the premium; for a slope, per unit.</summary>
    public double EffectOf(int cell)
    {
        if (double.IsNaN(Values[cell]))
            return 0;
        return HoldsExponents ? Values[cell] : Math.Log(Values[cell]);
    }

    /// <summary>A cell's value once its effect has grown by a step. A step of 0 leaves it exactly as it is.</summary>
    public double ValueMoved(int cell, double step) =>
        HoldsExponents ? Values[cell] + step : Values[cell] * Math.Exp(step);

    /// <summary>The same table with other values in its listed cells.</summary>
    public RateTable With(Func<int, double> valueOfCell) =>
        this with
        {
            Values = [.. Values.Select((value, cell) => double.IsNaN(value) ? value : valueOfCell(cell))],
        };

    /// <summary>
    /// The level that the others are set against: the first at 1, or else the one with most exposure.
    /// </summary>
    /// <param name="years">By cell.</param>
    /// <returns>Null for a pair or a slope.</returns>
    public int? BaseCell(double[] years)
    {
        if (!MustListAll)
            return null;

        // A model's levels without claims are at 1 too, so among its own the exposure decides.
        return NamedBase ?? Listed.MaxBy(cell => (Values[cell] == 1, years[cell]));
    }

    /// <summary>Of a typed table, the first level at 1 in the order of its file.</summary>
    public int? NamedBase { get; init; }
}
