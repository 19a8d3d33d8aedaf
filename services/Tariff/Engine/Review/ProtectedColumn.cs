using Ratewright.Tariff.Engine.Pricing;

namespace Ratewright.Tariff.Engine.Reviews;

/// <summary>One level of a protected column. Premiums are per year on risk, before tax and without limits.</summary>
/// <param name="LossRatio">Projected cost over the new premium.</param>
internal sealed record ProtectedLevel(
    string Level,
    double Exposure,
    double MeanPremium,
    double PremiumIndex,
    double LossRatio,
    double? LossRatioLower,
    double? LossRatioUpper
)
{
    public double? MeanCurrentPremium { get; init; }

    public double? CurrentLossRatio { get; init; }
}

/// <summary>How well one factor alone predicts a protected column's level.</summary>
internal sealed record Proxy(string Factor, double Predictability);

/// <summary>
/// How a tariff treats the levels of a column that it must not use. These are figures, not a legal opinion.
/// </summary>
/// <param name="Predictability">
/// How well the tariff's factors together predict a policy's level, from 0.5 for not at all to 1.
/// </param>
internal sealed record ProtectedColumn(
    string Name,
    double? Predictability,
    IReadOnlyList<ProtectedLevel> Levels,
    IReadOnlyList<Proxy> Proxies
)
{
    private const double StrongProxy = 0.8;

    /// <exception cref="InputException">The tariff reads one of the columns, or cannot price the portfolio.</exception>
    internal static ProtectedColumn[] Audit(
        IReadOnlyList<Factor> columns,
        LoadedTariff tariff,
        ProjectedBook book,
        Calculation calculation
    )
    {
        Require.That(columns.Count > 0, "columns", "name at least one");
        Require.That(book.Data.HasAmounts, "portfolio_id", "loss ratios need claim amounts for every peril");
        Require.Distinct(columns.Select(column => column.Column.Trim()), "columns");
        double[] premiums = PortfolioPrices.Of(tariff, book.Data, calculation).Premiums();
        var predictor = new LevelPredictor(tariff, book.Data.ReadBy(tariff), calculation);

        ProtectedColumn AuditOne(Factor column)
        {
            Check(column, tariff);
            var levels = Breakdown.Of(column, book.Data).Split(book.Data);
            var (together, proxies) = predictor.Measure(levels);
            if (together >= StrongProxy)
                calculation.Warn(
                    "proxy_for_protected_column",
                    $"The tariff's factors, above all '{proxies[0].Factor}', are a proxy for '{column.Column}': they "
                        + $"predict its level with an area under the ROC curve of {together:F2}, where chance gives "
                        + "0.50. Check that you may rate on them."
                );
            return new ProtectedColumn(column.Column, together, [.. LevelsOf(levels, premiums, book)], proxies);
        }

        return InputException.Each("columns", columns, AuditOne);
    }

    private static void Check(Factor column, LoadedTariff tariff)
    {
        var factors = tariff.Rating.Factors.Select(rated => rated.Factor);
        static string?[] ColumnsOf(Factor factor) =>
            [factor.Column, factor.Location?.Latitude, factor.Location?.Longitude];

        string?[] read = [.. factors.SelectMany(ColumnsOf), tariff.Coefficient?.Column];
        bool isRead = read.Any(name => Level.SameName(name, column.Column));
        Require.That(!isRead, "column", $"'{column.Column}' is protected, but the tariff reads it");

        bool onlySplits =
            column is
            { Base: "", Fallback: "", Fixed.Count: 0, Monotone: Monotone.Unspecified, Location: null, Parent: "" };
        Require.That(
            onlySplits,
            "",
            "a protected column is not rated, so it takes no base, fixed, fallback, monotone, location or parent"
        );
    }

    private static IEnumerable<ProtectedLevel> LevelsOf(Categories levels, double[] premiums, ProjectedBook book)
    {
        double[] exposure = book.Data.Exposure;
        int[] priced = Selection.Where(exposure.Length, row => premiums[row] > 0);
        double[] years = levels.Sum(priced, row => exposure[row]);
        double[] newPremiums = levels.Sum(premiums);
        Tally[] costs = levels.Sum(priced, book.Costs);
        double overallMean = newPremiums.Sum() / years.Sum();
        var intervalOf = book.CostIntervals();

        int[] earning = book.Current is { } known ? Array.FindAll(priced, row => !double.IsNaN(known[row])) : [];
        double[] earningYears = levels.Sum(earning, row => exposure[row]);
        double[] earned = levels.Sum(earning, row => book.Current![row]);
        Tally[] earningCosts = levels.Sum(earning, book.Costs);

        foreach (var (i, label) in levels.Labels.Index().Where(level => years[level.Index] > 0))
        {
            double mean = newPremiums[i] / years[i];
            var range = intervalOf(costs[i])?.Over(newPremiums[i]);
            yield return new ProtectedLevel(
                label,
                years[i],
                mean,
                mean / overallMean,
                costs[i].Sum / newPremiums[i],
                range?.Lower,
                range?.Upper
            )
            {
                MeanCurrentPremium = earned[i] > 0 ? earned[i] / earningYears[i] : null,
                CurrentLossRatio = earned[i] > 0 ? earningCosts[i].Sum / earned[i] : null,
            };
        }
    }
}
