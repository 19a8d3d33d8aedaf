using Ratewright.Tariff.Engine;
using TariffMessage = Ratewright.Tariff.V1.Tariff;

namespace Ratewright.Reporting;

/// <summary>One figure in two tariffs.</summary>
/// <param name="Peril">Empty for a figure of the whole tariff.</param>
/// <param name="Table">A term's columns, or a name such as <c>loadings</c>.</param>
/// <param name="Old">
/// Null if that tariff has no such figure, or refuses the level. Likewise <paramref name="New"/>.
/// </param>
public sealed record TariffDifference(string Peril, string Table, string Row, double? Old, double? New)
{
    /// <summary>Differences below this share are rounding.</summary>
    private const double Tolerance = 1e-12;

    public bool IsChanged =>
        Old is { } old && New is { } next ? Math.Abs(next - old) > Tolerance * Math.Abs(old) : Old != New;

    /// <summary>New over old, less 1. A correction is compared by what it multiplies the price with.</summary>
    public double? Change =>
        Old switch
        {
            > -1 when IsCorrection => (1 + New) / (1 + Old) - 1,
            > 0 => New / Old - 1,
            _ => null,
        };

    /// <summary>A rate on either side of 0, which multiplies the price by 1 + rate.</summary>
    private bool IsCorrection =>
        Table == "loadings" && (Row == Words.Of(StepKind.Balance) || Row == Words.Of(StepKind.FrequencyTrend));
}

/// <summary>Sets two tariffs side by side, figure by figure, whatever models made them.</summary>
/// <remarks>
/// A factor's relativities for frequency and severity are multiplied together, as in a quote, so that they can stand
/// against those of a pure premium. Tables with other bands or groups are compared on the rows that both split into.
/// </remarks>
public static class TariffDiff
{
    public static IEnumerable<TariffDifference> Figures(TariffMessage old, TariffMessage next)
    {
        var before = new ResolvedTariff(old.ToDomain());
        var after = new ResolvedTariff(next.ToDomain());
        var perils = before.Charged.Perils.Concat(after.Charged.Perils).Select(peril => peril.Name).Distinct();
        return perils
            .SelectMany(peril => OfPeril(peril, before, after))
            .Concat(Paired("", "whole premium", PolicyFigures(before), PolicyFigures(after)));
    }

    /// <summary>The differences that are no figures, in words.</summary>
    public static IEnumerable<string> Remarks(TariffMessage old, TariffMessage next)
    {
        var remarks = TariffRemarks.Of(new ResolvedTariff(old.ToDomain()), new ResolvedTariff(next.ToDomain()));
        return old.Currency == next.Currency
            ? remarks
            : remarks.Prepend($"The currency was '{old.Currency}', and is '{next.Currency}'.");
    }

    private static IEnumerable<TariffDifference> OfPeril(string name, ResolvedTariff old, ResolvedTariff next)
    {
        var anchors = AnchorsOf(old.Stated, next.Stated);
        var before = new ComparedPeril(old.Charged, name, anchors);
        var after = new ComparedPeril(next.Charged, name, anchors);
        foreach (var figure in Paired(name, "base", before.BaseRates(), after.BaseRates()))
            yield return figure;

        foreach (var table in before.Tables.Concat(after.Tables).DistinctBy(table => table.Title, Level.Equality))
        {
            foreach (var row in ComparedRows.Of(table.Columns, [before, after]))
            {
                string label = string.Join(" × ", row.Select(side => side.Label));
                yield return new(name, table.Title, label, before.Relativity(table, row), after.Relativity(table, row));
            }
        }

        foreach (var figure in Paired(name, "loadings", before.Loadings(), after.Loadings()))
            yield return figure;
    }

    /// <summary>The lowest number of each factor that both fits saw.</summary>
    /// <remarks>
    /// Measured from 0, which may lie far outside the data, a slope and the base rate would only offset each other.
    /// </remarks>
    private static Dictionary<string, double> AnchorsOf(LoadedTariff old, LoadedTariff next) =>
        old
            .Rating.Factors.Concat(next.Rating.Factors)
            .Where(rated => rated.Minimum is not null)
            .GroupBy(rated => rated.Factor.Column, Level.Equality)
            .ToDictionary(factor => factor.Key, factor => factor.Max(rated => rated.Minimum!.Value), Level.Equality);

    /// <summary>The commercial loadings and the limits.</summary>
    private static IEnumerable<(string Name, double Value)> PolicyFigures(ResolvedTariff tariff) =>
        tariff.Steps.Stated.SelectMany(step => step.After.Figures).Select(figure => (figure.Title, figure.Value));

    private static IEnumerable<TariffDifference> Paired(
        string peril,
        string table,
        IEnumerable<(string Name, double Value)> old,
        IEnumerable<(string Name, double Value)> next
    )
    {
        var before = old.ToLookup(figure => figure.Name, figure => figure.Value);
        var after = next.ToLookup(figure => figure.Name, figure => figure.Value);
        static double? Total(IEnumerable<double> values) => values.Any() ? values.Sum() : null;
        var names = before.Concat(after).Select(figure => figure.Key).Distinct();
        return names.Select(name => new TariffDifference(peril, table, name, Total(before[name]), Total(after[name])));
    }
}
