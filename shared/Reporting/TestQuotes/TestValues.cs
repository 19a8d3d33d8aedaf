using Ratewright.Tariff.Engine;

namespace Ratewright.Reporting;

/// <summary>The values of a tariff's factors at which another system may go wrong.</summary>
internal sealed class TestValues(ResolvedTariff tariff)
{
    /// <summary>Stands for a level that the tariff does not list.</summary>
    public const string Unlisted = "not listed";

    private readonly RiskReader _reader = tariff.Charged.Reader;

    /// <summary>The tables that give the premium.</summary>
    public StoredTerm[] Terms { get; } =
    [.. tariff.Charged.Perils.SelectMany(peril => peril.Tables.Components).SelectMany(rate => rate.Terms)];

    public static RiskValue Number(string column, double number) => new(column, null, number);

    /// <summary>A number in each band: its lower edge, or for the first band one just under the first edge.</summary>
    public static double[] InEachBand(IReadOnlyList<double> breaks, double step, double ifNone) =>
        breaks.Count == 0 ? [ifNone] : [Below(breaks[0], step), .. breaks];

    /// <summary>
    /// A hundredth of the edges' last decimal, which keeps a number under one edge above the one before.
    /// </summary>
    public static double StepUnder(IReadOnlyList<double> edges)
    {
        const int MostDecimals = 12;
        int decimals = 0;
        while (decimals < MostDecimals && edges.Any(edge => Math.Round(edge, decimals) != edge))
            decimals++;
        return Math.Pow(10, -(decimals + 2));
    }

    /// <summary>Every level; or both sides of every band's edge, and the ends of the range.</summary>
    public IEnumerable<(RiskValue Value, string Purpose)> Of(int place)
    {
        var factor = _reader.Factors[place];
        string column = factor.Column;
        if (!factor.TakesNumber)
            return factor.LevelsOfPolicies.Select(level => (new RiskValue(column, level), $"{column} = {level}"));

        double step = StepOf(place);
        var atEdges = Edges(place)
            .SelectMany(edge =>
                new[]
                {
                    (Number: Below(edge, step), Purpose: $"{column} just under the edge at {edge}"),
                    (Number: edge, Purpose: $"{column} on the edge at {edge}"),
                }
            );
        var others = Spread(place)
            .Concat(factor.Factor.MissingCodes)
            .Select(number => (Number: number, Purpose: $"{column} = {number}"));
        var numbers = atEdges.Concat(others).DistinctBy(value => value.Number).OrderBy(value => value.Number);
        return numbers.Select(value => (Number(column, value.Number), value.Purpose));
    }

    /// <summary>A missing number, or a level that is not listed.</summary>
    public (RiskValue Value, string Purpose) Unusual(int place)
    {
        var factor = _reader.Factors[place];
        return factor.TakesNumber
            ? (Number(factor.Column, double.NaN), $"{factor.Column} is missing")
            : (new RiskValue(factor.Column, Unlisted), $"{factor.Column} has a level that is not listed");
    }

    /// <summary>One value in each row of a table's side.</summary>
    public RiskValue[] InEachRow(int place, TableAxis axis) =>
        [
            .. Readable(place, withUnusual: true)
                .Where(entry => axis.Kind != AxisKind.Slope || entry.Read.Transformed != 0)
                .DistinctBy(entry => axis.RowOf(entry.Read))
                .Select(entry => entry.Value),
        ];

    /// <summary>The values that a factor can read, each with what it makes of it.</summary>
    public IEnumerable<(RiskValue Value, FactorValue Read)> Readable(int place, bool withUnusual)
    {
        var factor = _reader.Factors[place];
        var values = withUnusual ? Of(place).Append(Unusual(place)) : Of(place);
        foreach (var (value, _) in values)
        {
            if (Read(factor, value) is { } read)
                yield return (value, read);
        }
    }

    private static FactorValue? Read(FactorReader factor, RiskValue value)
    {
        try
        {
            return value.Level is { } level ? factor.Read(level, new()) : factor.Read(value.Number, new());
        }
        catch (InputException)
        {
            return null;
        }
    }

    // The subtraction leaves a trace in the last digits, which no one would type.
    private static double Below(double edge, double step)
    {
        double below = double.Parse($"{edge - step:G15}");
        return below < edge ? below : edge - Math.Abs(edge) * 1e-9;
    }

    /// <summary>The edges of all the bands of a number: the factor's own, its tables' and its marked cells'.</summary>
    private double[] Edges(int place)
    {
        var ofTables = Terms
            .SelectMany(term => term.Sides.Zip(term.Layout.Axes))
            .Where(side => side.First == place)
            .SelectMany(side => side.Second.Breaks);
        var ofCells = tariff
            .Marked.SelectMany(cell => cell.Sides)
            .Where(side => side.Factor == place)
            .SelectMany(side => new[] { side.From, side.Below });
        return [.. _reader.Factors[place].Factor.Breaks.Union(ofTables).Union(ofCells.OfType<double>()).Order()];
    }

    /// <summary>A column of whole numbers, such as ages, is tried at whole numbers.</summary>
    private double StepOf(int place)
    {
        var rated = _reader.Factors[place].Rated;
        double[] edges = Edges(place);
        bool isWhole = edges.Append(rated.Minimum ?? 0).Append(rated.Maximum ?? 0).All(double.IsInteger);
        return isWhole ? 1 : StepUnder(edges);
    }

    /// <summary>
    /// The ends and the middle of the fitted range. A rate book's slope has none, and takes 1, 2 and 10.
    /// </summary>
    private double[] Spread(int place)
    {
        if (_reader.Factors[place].Rated is { Minimum: { } lowest, Maximum: { } highest })
        {
            double middle = (lowest + highest) / 2;
            return [lowest, highest - lowest >= 2 ? Math.Round(middle) : middle, highest];
        }

        bool hasSlope = Terms
            .SelectMany(term => term.Sides.Zip(term.Layout.Axes))
            .Any(side => side.First == place && side.Second.Kind == AxisKind.Slope);
        return hasSlope || Edges(place).Length == 0 ? [1, 2, 10] : [];
    }
}
