using Google.Protobuf.Collections;
using Ratewright.Portfolios;
using Ratewright.Tariff.V1;

namespace Ratewright.Cli;

/// <summary>
/// Reads the premiums in force from a table of policies to quote, for a tariff that limits each renewal's change.
/// </summary>
internal static class QuotedPremiums
{
    /// <summary>The columns whose sum is a policy's premium: its covers' if each has one, or else its own.</summary>
    /// <param name="named">The columns that an option names, which go before the covers'.</param>
    public static string[] Columns(Tariff.V1.Tariff tariff, PolicyTerms terms, IEnumerable<string> named)
    {
        string own = terms.Columns.Premium;
        var perils = (tariff.RateBook?.Model ?? tariff.Rating).Perils;
        bool eachCoverHasOne =
            tariff.Covers.Count >= perils.Count && tariff.Covers.All(cover => cover.Premium.Count > 0);
        if (eachCoverHasOne && !named.Contains(own))
            return [.. tariff.Covers.SelectMany(cover => cover.Premium)];
        return own.Length > 0 ? [own] : [];
    }

    /// <returns>
    /// By row, the year's premium that the limits are on, with NaN for new business; null if the table has no premiums.
    /// </returns>
    public static double[]? Annual(
        RawTable table,
        QuotedTerms terms,
        string[] columns,
        Tariff.V1.Tariff tariff,
        QuotedCovers? covers,
        Calculation calculation
    )
    {
        string[] absent = Array.FindAll(columns, name => table.Find(name) is null);
        if (columns.Length == 0 || absent.Length > 0)
        {
            string name = absent.Length > 0 ? $"'{absent[0]}'" : "of premiums in force";
            string message =
                $"{table.Name} has no column {name}, so every policy is priced as new business, "
                + "without the tariff's limits on a renewal's change.";
            calculation.Warn("current_premium_not_given", message);
            return null;
        }

        double[] premiums = terms.YearlyPremiums(columns);
        bool areOfCovers = columns.SequenceEqual(tariff.Covers.SelectMany(cover => cover.Premium));
        if (areOfCovers && covers is { AreListed: true })
            premiums = OfCoversWanted(table, terms, tariff.Covers, covers, calculation);
        double[]? toToday = tariff.Limits.AgainstCharged ? null : terms.OnLevelFactors(columns);
        List<int> unusable = [];
        for (int row = 0; row < premiums.Length; row++)
        {
            double annual = premiums[row] * (toToday?[row] ?? 1);
            bool isRenewal = annual > 0 && double.IsFinite(annual);
            if (!double.IsNaN(annual) && !isRenewal)
                unusable.Add(row);
            premiums[row] = isRenewal ? annual : double.NaN;
        }

        if (unusable.Count > 0)
        {
            string message =
                $"In {Words.Count(unusable.Count, "row")} of {table.Name}, from {table.Place(unusable[0])}, "
                + $"'{string.Join("' plus '", columns)}' is not above 0 or is for no time at all. They are priced as "
                + "new business, without the tariff's limits on a renewal's change.";
            calculation.Warn("current_premium_not_usable", message, unusable.Count);
        }

        return premiums;
    }

    /// <summary>
    /// Limits compare like with like. A cover that is given up takes its premium with it, and a policy that adds one
    /// has no premium in force for what it wants.
    /// </summary>
    private static double[] OfCoversWanted(
        RawTable table,
        QuotedTerms terms,
        RepeatedField<TariffCover> rules,
        QuotedCovers covers,
        Calculation calculation
    )
    {
        double[][] byCover = [.. rules.Select(rule => terms.YearlyPremiums(rule.Premium))];
        var premiums = new double[table.Rows];
        List<int> widened = [];
        for (int row = 0; row < premiums.Length; row++)
        {
            double[] paid = [.. byCover.Where((_, i) => covers.Wants(row, rules[i].Peril)).Select(own => own[row])];
            bool addsCover = !paid.All(premium => premium > 0);
            premiums[row] = addsCover ? double.NaN : paid.Sum();
            if (addsCover && byCover.Any(own => own[row] > 0))
                widened.Add(row);
        }

        if (widened.Count > 0)
        {
            string message =
                $"In {Words.Count(widened.Count, "row")} of {table.Name}, from {table.Place(widened[0])}, a cover is "
                + "wanted that has no premium in force. They are priced as new business, without the tariff's limits "
                + "on a renewal's change.";
            calculation.Warn("current_premium_not_usable", message, widened.Count);
        }

        return premiums;
    }
}
