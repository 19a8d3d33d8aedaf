namespace Ratewright.BonusMalus.Engine;

/// <summary>How often a driver with a given retention pays, and how much: a smooth table in ln retention.</summary>
/// <remarks>
/// A quadratic B-spline on the distribution's own values. It rises as they do, and has no corner to stop a search.
/// </remarks>
internal sealed class KeptAccidents
{
    // The table's ends, in base premiums.
    private const double Lowest = 1e-7;
    private const double Highest = 1e6;

    private readonly double _spacing;
    private readonly double[] _probability;
    private readonly double[] _cost;

    /// <param name="spacing">Of the knots, in ln retention.</param>
    public KeptAccidents(Severity sizes, double basePremium, double spacing)
    {
        int knots = (int)(Math.Log(Highest / Lowest) / spacing);
        _spacing = spacing;
        _probability = new double[knots];
        _cost = new double[knots];
        for (int knot = 0; knot < knots; knot++)
        {
            var kept = sizes.Below(basePremium * Lowest * Math.Exp(knot * spacing));
            _probability[knot] = kept.Probability;
            _cost[knot] = kept.Cost / basePremium;
        }
    }

    /// <summary>P(X ≤ retention) and E[X; X ≤ retention], with money in base premiums.</summary>
    public (double Probability, double Cost) Below(double retention)
    {
        if (retention <= Lowest)
            return (_probability[0] * retention / Lowest, 0);
        double place = Math.Clamp(Math.Log(retention / Lowest) / _spacing, 0.5, _cost.Length - 2);
        int knot = (int)(place + 0.5);
        double offset = place - knot;
        double before = (0.5 - offset) * (0.5 - offset) / 2;
        double after = (0.5 + offset) * (0.5 + offset) / 2;
        double Spline(double[] values) =>
            before * values[knot - 1] + (1 - before - after) * values[knot] + after * values[knot + 1];
        return (Spline(_probability), Spline(_cost));
    }
}
