using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Cli;

/// <summary>
/// Reads the premiums in force from a table of policies to quote, for a tariff that limits each renewal's change.
/// </summary>
internal static class QuotedPremiums
{
    /// <param name="years">Each row's exposure, which its premium is for; null for a year each.</param>
    /// <returns>
    /// A year's premium at today's rates by row, with NaN for new business; null if the table has no premiums.
    /// </returns>
    public static double[]? Annual(
        RawTable table,
        PolicyTable roles,
        ProjectionSettings? projection,
        double[]? years,
        Calculation calculation
    )
    {
        if (roles.Premium.Length == 0 || table.Find(roles.Premium) is not { } column)
        {
            string name = roles.Premium.Length > 0 ? $"'{roles.Premium}'" : "of premiums in force";
            string message =
                $"{table.Name} has no column {name}, so every policy is priced as new business, "
                + "without the tariff's limits on a renewal's change.";
            calculation.Warn("current_premium_not_given", message);
            return null;
        }

        double[] premiums = column.ByRow(table.Numbers(column));
        double[]? toToday = RateLevels(table, roles, projection, calculation);
        List<int> unusable = [];
        for (int row = 0; row < premiums.Length; row++)
        {
            double annual = premiums[row] * (toToday?[row] ?? 1) / (years?[row] ?? 1);
            bool isRenewal = annual > 0 && double.IsFinite(annual);
            bool isGiven = !double.IsNaN(premiums[row]) && !double.IsNaN(years?[row] ?? 1);
            if (isGiven && !isRenewal)
                unusable.Add(row);
            premiums[row] = isRenewal ? annual : double.NaN;
        }

        if (unusable.Count > 0)
        {
            string message =
                $"In {Words.Count(unusable.Count, "row")} of {table.Name}, from {table.Place(unusable[0])}, "
                + $"'{column.Name}' is not above 0 or is for no time at all. They are priced as new business, "
                + "without the tariff's limits on a renewal's change.";
            calculation.Warn("current_premium_not_usable", message, unusable.Count);
        }

        return premiums;
    }

    /// <summary>
    /// What brings each row's premium to today's rates, by its period; null if the premiums are taken as they are.
    /// </summary>
    private static double[]? RateLevels(
        RawTable table,
        PolicyTable roles,
        ProjectionSettings? projection,
        Calculation calculation
    )
    {
        if (projection is not { PremiumLevels.Count: > 0 })
            return null;
        if (roles.Period.Length == 0 || table.Find(roles.Period) is not { } column)
        {
            string message =
                $"{table.Name} has no column of periods, so its premiums are taken to be at today's rates, "
                + "and projection.premium_levels are not applied.";
            calculation.Warn("premium_levels_not_applied", message);
            return null;
        }

        var levels = projection.PremiumLevels.Select(level => (level.Period, level.Factor));
        return FactorsByPeriod.ByRow(table, column, "premium_levels", levels, calculation);
    }
}
