namespace Ratewright.Experience.Engine;

/// <param name="Frequency">The next year's claims per year, trend included.</param>
public sealed record ScaleCell(int Years, int Claims, double Relativity, double Frequency);

public sealed record TwoYearCell(int FirstYearClaims, int SecondYearClaims, double Relativity);

/// <param name="MeanRelativity">Over all drivers; 1 is financial balance. Null where the mean is infinite.</param>
public sealed record YearBalance(int Years, double? MeanRelativity);

/// <summary>One rule's relativities by years and claims.</summary>
/// <param name="TwoYears">Filled only where the order of the claims matters.</param>
public sealed record Scale(
    string Rule,
    IReadOnlyList<ScaleCell> Cells,
    IReadOnlyList<YearBalance> Balance,
    IReadOnlyList<TwoYearCell> TwoYears
)
{
    private const double HighestFrequency = 100;
    private const int MostYears = 100;
    private const int MostTabulatedClaims = 100;

    // A mean over drivers whose terms have not died away by so many claims is taken as infinite.
    private const int MostSummedClaims = 4 * RatingRule.MostClaims;

    /// <param name="population">The drivers over whom balance is measured.</param>
    /// <param name="frequency">The first year's a priori claims per year.</param>
    /// <param name="trend">The frequency's yearly change.</param>
    public static Scale Tabulate(
        RatingRule rule,
        MixingLaw population,
        double frequency,
        int years,
        int maxClaims,
        double trend,
        Calculation calculation
    )
    {
        Require.Positive(frequency, "frequency");
        Require.That(
            frequency <= HighestFrequency,
            "frequency",
            $"must be in claims per year, and at most {HighestFrequency}, not {frequency}"
        );
        CheckSize(years, maxClaims);
        Require.That(trend is > -1 and < 1, "trend", $"must be between -1 and 1, not {trend}");

        double[] frequencies =
        [
            .. Enumerable.Range(0, years + 1).Select(year => frequency * Math.Pow(1 + trend, year)),
        ];
        List<ScaleCell> cells = [];
        List<YearBalance> balance = [];
        for (int observed = 1; observed <= years; observed++)
        {
            calculation.Iterate();
            double[] past = frequencies[..observed];
            double expected = past.Sum();
            double[] yearShares = Array.ConvertAll(past, mean => mean / expected);
            double Relativity(int claims) =>
                rule.Relativity(new HistoryTotals(past.Length, expected, claims), yearShares);

            for (int claims = 0; claims <= maxClaims; claims++)
            {
                double relativity = Relativity(claims);
                cells.Add(new ScaleCell(observed, claims, relativity, frequencies[observed] * relativity));
            }

            balance.Add(new YearBalance(observed, MeanOverDrivers(Relativity, population, expected)));
        }

        if (balance.Find(year => year.MeanRelativity is null) is { } first)
            calculation.Warn(
                "balance_diverges",
                $"From year {first.Years}, the mean relativity of '{rule.Name}' has no finite value over these "
                    + "drivers, so no balance is given."
            );

        var twoYears = rule.WeighsYears && years >= 2 ? TwoYearCells(rule, frequencies, maxClaims) : [];
        return new Scale(rule.Name, cells, balance, twoYears);
    }

    internal static void CheckSize(int years, int maxClaims)
    {
        Require.Between(years, 1, MostYears, "years");
        Require.Between(maxClaims, 0, MostTabulatedClaims, "max_claims");
    }

    private static List<TwoYearCell> TwoYearCells(RatingRule rule, double[] frequencies, int maxClaims)
    {
        List<TwoYearCell> cells = [];
        for (int first = 0; first <= maxClaims; first++)
        {
            for (int second = 0; second <= maxClaims; second++)
            {
                DriverYear[] history = [new(1, frequencies[0], first), new(1, frequencies[1], second)];
                cells.Add(new TwoYearCell(first, second, rule.Relativity(history)));
            }
        }

        return cells;
    }

    /// <returns>Null if the sum does not settle.</returns>
    private static double? MeanOverDrivers(Func<int, double> relativity, MixingLaw population, double expected)
    {
        double sum = 0;
        for (int claims = 0; claims < MostSummedClaims; claims++)
        {
            double term = population.Probability(claims, expected) * relativity(claims);
            sum += term;
            bool hasDiedAway = claims > expected && term < 1e-15 * sum;
            if (hasDiedAway)
                return sum;
        }

        return null;
    }
}
