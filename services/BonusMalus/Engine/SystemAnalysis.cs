namespace Ratewright.BonusMalus.Engine;

/// <param name="OptimalRelativity">Norberg's: the mean risk factor of the class's drivers in the long run.</param>
public sealed record ClassAnalysis(
    string Name,
    double Level,
    double DriverShare,
    double? PortfolioShare,
    double? OptimalRelativity
);

/// <param name="Distance">Total variation distance to the stationary distribution.</param>
/// <param name="Shares">By class.</param>
public sealed record PathYear(
    int Year,
    double MeanLevel,
    double Variation,
    double Distance,
    IReadOnlyList<double> Shares
);

/// <summary>A stationary state and the way to it from the entry class.</summary>
/// <param name="RelativeLevel">(mean − lowest) / (highest − lowest) level.</param>
/// <param name="Efficiency">Loimaranta's d ln(mean premium) / d ln(frequency), averaged over the drivers.</param>
public sealed record LongRun(
    double MeanLevel,
    double MeanPremium,
    double Variation,
    double RelativeLevel,
    double Efficiency,
    double? BalancingBasePremium,
    IReadOnlyList<PathYear> Path
);

/// <summary>A system's behaviour when every claim is reported.</summary>
/// <param name="Driver">For one driver at the mean frequency.</param>
/// <param name="Portfolio">For gamma-mixed drivers; null without a shape.</param>
public sealed record SystemAnalysis(
    string System,
    double Frequency,
    double? Shape,
    double BasePremium,
    IReadOnlyList<TableState> States,
    IReadOnlyList<ClassAnalysis> Classes,
    LongRun Driver,
    LongRun? Portfolio
)
{
    // A driver with more claims a year than this is in the worst class all the same.
    private const double HighestDriverFrequency = 40;

    /// <param name="years">The length of the path from entry.</param>
    public static SystemAnalysis Of(BonusMalusSystem system, Population population, int years, Calculation calculation)
    {
        Require.Between(years, 0, 200, "years");
        double basePremium = population.BasePremiumUnder(system) ?? 1;
        var driver = Mix(system, population, [(1, 1)], basePremium, years, calculation);
        var mixed = population.Shape is { } shape
            ? Mix(system, population, Population.Drivers(shape), basePremium, years, calculation)
            : default;
        return new SystemAnalysis(
            system.Name,
            population.Frequency,
            population.Shape,
            basePremium,
            [
                .. system.States.Select(state => new TableState(
                    state.Name,
                    state.Level,
                    [.. state.Next.Select(next => system.States[next].Name)]
                )),
            ],
            [
                .. system.Rules.Classes.Select(
                    (scaleClass, i) =>
                        new ClassAnalysis(
                            scaleClass.Name,
                            scaleClass.Level,
                            driver.Shares[i],
                            mixed.Shares?[i],
                            mixed.Shares?[i] > 0 ? mixed.Risk[i] / mixed.Shares[i] : null
                        )
                ),
            ],
            driver.LongRun,
            mixed.LongRun
        );
    }

    /// <returns>The long run, and by class its shares and Σ weight × risk factor × share.</returns>
    private static (LongRun LongRun, double[] Shares, double[] Risk) Mix(
        BonusMalusSystem system,
        Population population,
        (double Factor, double Weight)[] drivers,
        double basePremium,
        int years,
        Calculation calculation
    )
    {
        const double Nudge = 1e-4;
        int n = system.States.Count;
        double[] stationary = new double[n],
            risk = new double[n];
        double[][] path = [.. Enumerable.Range(0, years + 1).Select(_ => new double[n])];
        double efficiency = 0;
        foreach (var (factor, weight) in drivers)
        {
            calculation.Iterate();
            double frequency = Math.Min(factor * population.Frequency, HighestDriverFrequency);
            double LogLevel(double shift) =>
                Math.Log(system.MeanLevel(new MarkovChain(system, _ => frequency * Math.Exp(shift)).Stationary()));
            efficiency += weight * (LogLevel(Nudge) - LogLevel(-Nudge)) / (2 * Nudge);

            var chain = new MarkovChain(system, _ => frequency);
            double[] own = chain.Stationary(),
                shares = new double[n];
            stationary.Add(weight, own);
            risk.Add(weight * factor, own);
            shares[system.Entries[0]] = 1;
            for (int year = 0; year <= years; year++, shares = chain.Advance(shares))
                path[year].Add(weight, shares);
        }

        double mean = system.MeanLevel(stationary),
            lowest = system.States[0].Level,
            range = system.States[^1].Level - lowest;
        var longRun = new LongRun(
            mean,
            mean * basePremium,
            system.Variation(stationary),
            range > 0 ? (mean - lowest) / range : 0,
            efficiency,
            population.PurePremium / mean,
            [
                .. path.Select(
                    (shares, year) =>
                        new PathYear(
                            year,
                            system.MeanLevel(shares),
                            system.Variation(shares),
                            shares.Zip(stationary, (now, end) => Math.Abs(now - end)).Sum() / 2,
                            system.ByClass(shares)
                        )
                ),
            ]
        );
        return (longRun, system.ByClass(stationary), system.ByClass(risk));
    }
}
