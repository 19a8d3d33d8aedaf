namespace Ratewright.Experience.Engine;

/// <summary>The paper's tables of next year's frequency by history, observed and as each rule predicts it.</summary>
/// <param name="maxClaims">The open last class.</param>
internal sealed class LinkageTables(
    Panel panel,
    IReadOnlyList<RatingRule> rules,
    int maxClaims,
    Calculation calculation
)
{
    public Linkage[] AfterOneYear() => Tabulate(historyYears: 1, year => (Class(ClaimsIn(year - 1)), null));

    public Linkage[] AfterTwoYears() =>
        Tabulate(historyYears: 2, year => (Class(ClaimsIn(year - 2) + ClaimsIn(year - 1)), null));

    public Linkage[] ByYear() =>
        Tabulate(historyYears: 2, year => (Class(ClaimsIn(year - 2)), Class(ClaimsIn(year - 1))));

    private int ClaimsIn(int year) => panel.Years[year].Claims;

    private int Class(int claims) => Math.Min(claims, maxClaims);

    private Linkage[] Tabulate(int historyYears, Func<int, (int Claims, int? SecondYearClaims)> historyOf)
    {
        List<Linkage> rows = [];
        foreach (var years in panel.Following(historyYears).GroupBy(historyOf).OrderBy(years => years.Key))
        {
            calculation.ThrowIfCancelled();
            double exposure = years.Sum(year => panel.Years[year].Exposure);
            double observed = years.Sum(ClaimsIn) / exposure;
            double Predicted(RatingRule rule) =>
                years.Sum(year => panel.Predict(rule, year - historyYears, year)) / exposure;

            var (claims, secondYearClaims) = years.Key;
            rows.Add(
                new Linkage(claims, secondYearClaims, years.Count(), exposure, observed, [.. rules.Select(Predicted)])
            );
        }

        return [.. rows];
    }
}
