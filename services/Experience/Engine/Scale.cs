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
        Require.That(
            Require.Positive(frequency, "frequency") <= 100,
            "frequency",
            $"is in claims per year, so {frequency} cannot be meant"
        );
        Require.Between(years, 1, 100, "years");
        Require.Between(maxClaims, 0, 100, "max_claims");
        Require.That(trend is > -1 and < 1, "trend", $"must be between -1 and 1, not {trend}");

        double[] yearly = [.. Enumerable.Range(0, years + 1).Select(year => frequency * Math.Pow(1 + trend, year))];
        List<ScaleCell> cells = [];
        List<YearBalance> balance = [];
        for (int n = 1; n <= years; n++)
        {
            calculation.Iterate();
            double expected = yearly.Take(n).Sum();
            double[] shares = [.. yearly.Take(n).Select(mean => mean / expected)];
            double Relativity(int claims) =>
                rule.Relativity(new HistoryTotals(shares.Length, expected, claims), shares);
            for (int claims = 0; claims <= maxClaims; claims++)
                cells.Add(new ScaleCell(n, claims, Relativity(claims), yearly[n] * Relativity(claims)));
            balance.Add(new YearBalance(n, Mean(Relativity, population, expected)));
        }

        if (balance.Find(year => year.MeanRelativity is null) is { } first)
            calculation.Warn(
                "balance_diverges",
                $"From year {first.Years}, the mean relativity of '{rule.Name}' has no finite value over these drivers, so no balance is given."
            );

        var twoYears =
            from early in Enumerable.Range(0, rule.WeighsYears && years >= 2 ? maxClaims + 1 : 0)
            from late in Enumerable.Range(0, maxClaims + 1)
            select new TwoYearCell(early, late, rule.Relativity([new(1, yearly[0], early), new(1, yearly[1], late)]));
        return new Scale(rule.Name, cells, balance, [.. twoYears]);
    }

    private static double? Mean(Func<int, double> relativity, MixingLaw population, double expected)
    {
        double sum = 0;
        for (int claims = 0; claims < 4 * RatingRule.MostClaims; claims++)
        {
            double term = population.Probability(claims, expected) * relativity(claims);
            sum += term;
            if (claims > expected && term < 1e-15 * sum)
                return sum;
        }

        return null;
    }
}
