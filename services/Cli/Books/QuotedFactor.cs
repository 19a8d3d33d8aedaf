using Ratewright.Contracts;
using Ratewright.Portfolios;
using Ratewright.Tariff.V1;
using RiskValue = Ratewright.Tariff.Engine.RiskValue;

namespace Ratewright.Cli;

/// <summary>Reads a factor's values from a table of policies to quote, once for each distinct value.</summary>
internal static class QuotedFactor
{
    /// <returns>The factor's own column and, for a place, its coordinates if the table has them.</returns>
    public static IEnumerable<QuotedColumn> Read(
        RawTable table,
        RatingFactor rated,
        QuotedTerms terms,
        Calculation calculation
    )
    {
        var factor = rated.Factor;
        if (factor.Age)
            return [AgesOfDates(table, factor.Column, terms)];
        if (factor.TakesNumber())
            return [Numbers(table, factor.Column)];

        var levels = Levels(table, rated, calculation);
        if (
            factor.Location is { } location
            && table.Find(location.Latitude) is not null
            && table.Find(location.Longitude) is not null
        )
            return [levels, Numbers(table, location.Latitude), Numbers(table, location.Longitude)];
        return [levels];
    }

    private static QuotedColumn AgesOfDates(RawTable table, string name, QuotedTerms terms)
    {
        double[] ages = terms.Ages(name)
            ?? throw new InputException(
                "",
                $"column '{name}' of {table.Name} holds dates, and the table does not say when cover starts; "
                    + "name that column with --start-date, or give ages in whole years"
            );
        double[] distinct = [.. ages.Distinct()];
        var codeOf = distinct.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        var values = Array.ConvertAll(distinct, age => new RiskValue(name, Level: null, age));
        return new QuotedColumn(Array.ConvertAll(ages, age => codeOf[age]), values);
    }

    private static QuotedColumn Numbers(RawTable table, string name)
    {
        var column = table[name];
        var values = Array.ConvertAll(table.Numbers(column), number => new RiskValue(name, Level: null, number));
        return new QuotedColumn(column.Codes, values);
    }

    private static QuotedColumn Levels(RawTable table, RatingFactor rated, Calculation calculation)
    {
        string name = rated.Factor.Column;
        var column = table[name];
        var matcher = new LevelMatcher(rated);
        string[] written = AsWritten(column);

        // Its warnings are about levels that look alike within the file, which the tariff's own levels settle here.
        string[] tidied = table.Levels(column, calculation.Aside());
        var values = new RiskValue[column.Distinct];
        List<string> respelled = [];
        for (int code = 0; code < values.Length; code++)
        {
            // The cell as it is written comes first, since a tariff may have both 3 and 3.0.
            string level = matcher.Knows(written[code]) ? written[code] : tidied[code];
            if (!matcher.Knows(level) && matcher.OnlyMatch(written[code]) is { } match)
            {
                respelled.Add($"'{written[code]}' as '{match}'");
                level = match;
            }

            values[code] = new RiskValue(name, level);
        }

        if (respelled.Count > 0)
        {
            string examples = string.Join(", ", respelled.Take(3));
            string message =
                $"In column '{column.Name}' of {table.Name}, "
                + $"some cells are taken as the only level of the tariff that they can mean: {examples}.";
            calculation.Warn("levels_matched", message, respelled.Count, respelled);
        }

        return new QuotedColumn(column.Codes, values);
    }

    /// <summary>Each distinct cell's text, by code.</summary>
    private static string[] AsWritten(TextColumn column) =>
        [.. Enumerable.Range(0, column.Distinct).Select(code => Level.Of(column.TextOfCode(code)))];
}
