namespace Ratewright.BonusMalus.Engine;

/// <summary>The drivers' true shape, moved round by round to where their reports would show the observed one.</summary>
internal sealed class ShapeSearch(DriverMix mix)
{
    // Bounds on Var Θ, which is 1 / shape.
    private const double LeastVariance = 1e-3;
    private const double MostVariance = 100;

    // A gap in the reported variance is taken to need at most so many times as much in the true one.
    private const double LargestGain = 4;

    private readonly Damping _damping = new(states: 1);

    /// <summary>Null if all drivers are taken to have the mean frequency.</summary>
    public double? Shape { get; private set; } =
        mix.TrueShape ?? (mix.ReportedShape is { } reported ? 1 / Bounded(1 / reported) : null);

    /// <param name="reporting">Of drivers with the present shape.</param>
    /// <returns>How far ln shape has moved.</returns>
    public double Improve(BonusMalusSystem system, Reporting reporting, Calculation calculation)
    {
        if (mix.ReportedShape is not { } observedShape || Shape is not { } shape)
            return 0;
        double variance = 1 / shape;
        double apparent = new ReportedCounts(system, reporting, mix.Years, calculation).ApparentVariance();
        double gain = Math.Clamp(variance / apparent, 1, LargestGain);
        double wanted = Bounded(variance + gain * (1 / observedShape - apparent));
        double move = _damping.Damp(state: 0, Math.Clamp(Math.Log(variance / wanted), -1, 1));
        Shape = shape * Math.Exp(move);
        return Math.Abs(move);
    }

    private static double Bounded(double variance) => Math.Clamp(variance, LeastVariance, MostVariance);
}
