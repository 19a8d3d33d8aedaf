namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>
/// The finest positions that a factor's tables can tell apart: its levels, or the fine bins of its number.
/// </summary>
internal sealed class FactorScale
{
    private const int MostBins = 128;

    private readonly double[] _breaks = [];

    /// <param name="years">By row of the portfolio.</param>
    public FactorScale(CodedFactor factor, double[] years)
    {
        Factor = factor;
        double[] yearsByCode = Selection.SumByCode(factor.Codes, factor.Values.Length, years);
        var finest = factor.Axis;
        if (factor.Factor.IsNumeric)
        {
            var spread = NumberSpread.Of(Array.ConvertAll(factor.Values, value => value.Number), yearsByCode);
            _breaks = spread.Breaks(MostBins);
            finest = TableAxis.OfBands(_breaks, hasMissingRow: factor.Rated.MissingStandIn is not null);
            LowestValues = [spread.Values.FirstOrDefault(), .. Selection.Of(spread.Values, spread.BinStarts(MostBins))];
        }

        PositionOfCode = Array.ConvertAll(factor.Values, finest.RowOf);
        Years = Selection.SumByCode(PositionOfCode, finest.Labels.Count, yearsByCode);
        Ordered = factor.Factor.IsNumeric ? _breaks.Length + 1 : OrderedBands(factor);
        Require.That(
            Ordered > 0 || factor.Factor.Monotone == Monotone.Unspecified,
            "factors",
            $"'{factor.Column}' is monotone, so each of its groups must be a run of neighbouring bands"
        );
    }

    public CodedFactor Factor { get; }

    public int[] PositionOfCode { get; }

    /// <summary>By position.</summary>
    public double[] Years { get; }

    /// <summary>
    /// How many positions, from the first, are in order. One more can follow them, for missing values.
    /// </summary>
    public int Ordered { get; }

    /// <summary>For a number: the lowest value in each bin.</summary>
    public double[] LowestValues { get; } = [];

    /// <summary>A side of a stored table, whose rows join these positions.</summary>
    public TermSide SideOf(int[] rowOfPosition)
    {
        if (Factor.Factor.IsNumeric)
        {
            double[] kept = [.. _breaks.Where((_, bin) => rowOfPosition[bin] != rowOfPosition[bin + 1])];
            return new TermSide(Factor, TableAxis.OfBands(kept, hasMissingRow: Years.Length > Ordered));
        }

        bool keepsLevels = rowOfPosition.SequenceEqual(Selection.All(rowOfPosition.Length));
        return keepsLevels
            ? TermSide.Of(Factor)
            : new TermSide(Factor, TableAxis.OfLevels(Factor.Rated.Levels, rowOfPosition));
    }

    /// <returns>0 for a categorical factor, or if a group joins bands that lie apart.</returns>
    private static int OrderedBands(CodedFactor factor)
    {
        if (!factor.Factor.IsBanded)
            return 0;
        int[] levels =
        [
            .. factor
                .Values.Where(value => !double.IsNaN(value.Number))
                .OrderBy(value => value.Number)
                .Select(value => value.Level),
        ];
        if (!levels.Order().SequenceEqual(levels))
            return 0;

        // Missing values have the last level, unless a group puts them with some bands.
        int last = factor.Rated.Levels.Count - 1;
        bool missingIsApart = levels[^1] != last && factor.Values.Any(value => value.Level == last);
        return missingIsApart ? last : last + 1;
    }
}
