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
    private const int MostYears = 200;

    /// <param name="years">The length of the path from entry.</param>
    public static SystemAnalysis Of(BonusMalusSystem system, Population population, int years, Calculation calculation)
    {
        Require.Between(years, 0, MostYears, "years");
        double basePremium = population.BasePremiumUnder(system) ?? 1;
        var driver = new Cohort(system, population.Frequency, [DriverKind.Average], years, calculation);
        var portfolio = population.Shape is { } shape
            ? new Cohort(system, population.Frequency, DriverKind.OfGamma(shape), years, calculation)
            : null;

        TableState Row(MarkovState state) =>
            new(state.Name, state.Level, [.. state.Next.Select(next => system.States[next].Name)]);
        ClassAnalysis Class(ScaleClass scaleClass, int index) =>
            new(
                scaleClass.Name,
                scaleClass.Level,
                driver.ClassShares[index],
                portfolio?.ClassShares[index],
                portfolio?.MeanRiskFactor(index)
            );

        return new SystemAnalysis(
            system.Name,
            population.Frequency,
            population.Shape,
            basePremium,
            [.. system.States.Select(Row)],
            [.. system.Rules.Classes.Select(Class)],
            driver.Describe(basePremium, population.PurePremium),
            portfolio?.Describe(basePremium, population.PurePremium)
        );
    }
}
