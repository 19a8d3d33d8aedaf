namespace Ratewright.BonusMalus.Engine;

/// <summary>How the drivers of one frequency behave in the long run. Each array is by state.</summary>
/// <param name="Reported">Claims per year.</param>
internal sealed record Habits(double[] Retentions, double[] Reported, double[] Shares, bool Settled);

/// <summary>
/// What drivers of every kind report in the long run, each by the retentions of that kind's frequency.
/// </summary>
internal sealed class Reporting
{
    // The distance between kinds, in ln Θ.
    private const double Spacing = 0.3;

    // Kinds, and states of a kind, that have a smaller share of the accidents are passed over.
    private const double NegligibleKind = 1e-7;
    private const double NegligibleState = 1e-12;

    // Each retention, with the share of all accidents that meet it.
    private readonly (double Retention, double Share)[] _thresholds;

    /// <param name="problem">That of the driver at the mean frequency.</param>
    /// <param name="shape">Null if all drivers have the mean frequency.</param>
    /// <param name="near">The answer to almost the same problem, whose retentions are a quicker start.</param>
    public Reporting(HungerProblem problem, double? shape, Reporting? near, Calculation calculation)
    {
        var kinds = KindsOf(shape);
        var habits = new Habits[kinds.Length];
        calculation.For(kinds.Length, index =>
        {
            var ownProblem = problem with { Frequency = kinds[index].Frequency(problem.Frequency) };
            habits[index] = ownProblem.LongRunHabits(near?.RetentionsNear(kinds[index]), calculation);
        });
        Drivers = [.. kinds.Zip(habits)];

        double accidents = kinds.Sum(kind => kind.Weight * kind.Factor);
        var thresholds =
            from driver in Drivers
            let ofKind = driver.Kind.Weight * driver.Kind.Factor / accidents
            from state in driver.Habits.Retentions.Zip(driver.Habits.Shares)
            select (Retention: state.First, Share: ofKind * state.Second);
        _thresholds = [.. thresholds.Where(threshold => threshold.Share > NegligibleState)];
    }

    /// <summary>Their weights fall short of 1 by the drivers who hardly ever have an accident.</summary>
    public IReadOnlyList<(DriverKind Kind, Habits Habits)> Drivers { get; }

    /// <summary>The share of accidents had by drivers whose retentions did not settle.</summary>
    public double Unsettled =>
        Drivers.Where(driver => !driver.Habits.Settled).Sum(driver => driver.Kind.Weight * driver.Kind.Factor);

    public static DriverKind[] KindsOf(double? shape) =>
        shape is { } known
            ? [.. DriverKind.OfGamma(known, Spacing).Where(kind => kind.Weight * kind.Factor > NegligibleKind)]
            : [DriverKind.Average];

    /// <summary>The share of all accidents that are reported and cost more than an amount.</summary>
    public double ShareReported(Severity sizes, double above = 0) =>
        _thresholds.Sum(threshold => threshold.Share * sizes.Survival(Math.Max(threshold.Retention, above)));

    private double[] RetentionsNear(DriverKind kind) =>
        Drivers.MinBy(driver => Math.Abs(Math.Log(driver.Kind.Factor / kind.Factor))).Habits.Retentions;
}
