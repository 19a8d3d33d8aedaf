using Ratewright.Tariff.Engine;

namespace Ratewright.Reporting;

/// <summary>What a reader needs, beyond a tariff's tables, to find a policy's row in them.</summary>
internal static class FactorWords
{
    public static IEnumerable<(string Column, string Text)> Notes(RatedPerils rated)
    {
        var ofFactors = rated.Reader.Factors.SelectMany(NotesOn, (factor, text) => (factor.Column, text));
        var terms = rated.Perils.SelectMany(peril => peril.Tables.Components).SelectMany(rate => rate.Terms);
        var ofRows = terms.SelectMany(term => SharedRows(term, rated.Reader)).Distinct();
        return ofFactors.Concat(ofRows);
    }

    private static IEnumerable<string> NotesOn(FactorReader reader)
    {
        var factor = reader.Factor;
        if (factor.Transform == Transform.Log)
            yield return "A slope multiplies its natural logarithm.";
        if (factor.Age)
            yield return "It is the age in whole years at the start of cover.";
        if (reader.Rated.MissingStandIn is { } standIn)
            yield return $"A slope takes a missing value as {TablePart.Figure(standIn)}.";
        foreach (var group in factor.Groups)
            yield return $"{group.Name} stands for {Words.List(group.Levels)}.";
        foreach (string band in reader.Rated.EmptyLevels)
            yield return $"The band {band} had no policies, and counts as a level that is not listed.";
        if (factor.Fallback.Length > 0)
            yield return $"A level that is not listed is rated {reader.FallbackWords}.";
        if (factor.MissingCodes.Count > 0)
            yield return $"{string.Join(", ", factor.MissingCodes)} counts as a missing value.";
        foreach (var area in factor.Location?.Areas ?? [])
            yield return $"The map prices new places from {TariffRemarks.Bounds(area)}.";
    }

    /// <summary>A row of several levels is named after only its first two, so the rest are spelt out.</summary>
    private static IEnumerable<(string Column, string Text)> SharedRows(StoredTerm term, RiskReader reader)
    {
        string table = string.Join(" × ", term.Columns);
        foreach (var (place, axis) in term.Sides.Zip(term.Layout.Axes))
        {
            var factor = reader.Factors[place];
            var levelsByRow = factor.Rated.Levels.Zip(axis.LevelRows).GroupBy(pair => pair.Second, pair => pair.First);
            foreach (var levels in levelsByRow)
            {
                string label = axis.Labels[levels.Key];
                if (label != string.Join(", ", levels))
                    yield return (factor.Column, $"In {table}, \"{label}\" stands for {Words.List(levels)}.");
            }
        }
    }
}
