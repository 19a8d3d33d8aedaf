using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Orchestrator;

/// <summary>Refuses a study in which a protected column could move a price, by any route.</summary>
internal static class Protection
{
    /// <exception cref="InputException">
    /// Some model reads a protected column, or there is no model to keep it from.
    /// </exception>
    public static void Check(StudySpec spec)
    {
        foreach (var (i, factor) in spec.Factors.Index())
            Require.That(
                !factor.Neutralise,
                $"factors[{i}].neutralise",
                $"is for a protected column: move '{factor.Column}' to protected"
            );
        if (spec.Protected.Count == 0)
            return;
        Require.That(
            spec.Tariff is not null || !spec.Protected.Any(column => column.Neutralise),
            "protected",
            "neutralise changes a tariff's models, and the study has none: add a tariff section"
        );
        Require.That(
            spec.Tariff is not null || spec.Demand is not null || spec.Experience?.Credibility is not null,
            "protected",
            "keeps columns out of the models, and the study has none: add a tariff section"
        );
        string[] names = [.. spec.Protected.Select(column => column.Column.Trim())];
        Require.That(names.All(name => name.Length > 0), "protected", "each entry needs a column");
        Require.Distinct(names, "protected");
        if (Uses(spec).FirstOrDefault(use => names.Contains(use.Column.Trim(), Level.Equality)) is { } use)
            throw new InputException(use.Field, $"'{use.Column}' is protected, so it cannot be {use.Role}");
    }

    /// <summary>
    /// The study's factors, with each neutralised column in the place of a factor that only bands it.
    /// </summary>
    public static IEnumerable<Factor> FactorsToFit(StudySpec spec)
    {
        Factor[] neutralised = [.. spec.Protected.Where(column => column.Neutralise)];
        Factor InPlaceOf(Factor factor) =>
            Array.Find(neutralised, column => Level.SameName(column.Column, factor.Column)) ?? factor;
        Factor[] factors = [.. spec.Factors.Select(InPlaceOf)];
        return [.. factors, .. neutralised.Except(factors)];
    }

    /// <summary>Every place at which a column of the study can move a price.</summary>
    private static IEnumerable<Use> Uses(StudySpec spec) =>
        [
            .. UsesAsFactor(spec),
            .. UsesInRateBook(spec.RateBook),
            .. UsesInTariff(spec),
            .. UsesInDemand(spec.Demand),
            .. UsesInCapping(spec.LargeLosses),
            .. UsesInCredibility(spec.Experience?.Credibility),
        ];

    private static IEnumerable<Use> UsesAsFactor(StudySpec spec)
    {
        foreach (var (place, factor) in spec.Factors.Index().Where(entry => IsModelled(entry.Item, spec.Tariff)))
        {
            string key = $"factors[{place}]";
            yield return new Use(factor.Column, key, factor.Age ? "the source of a rated age" : "a rating factor");
            string[] coordinates = factor.Location is { } location ? [location.Latitude, location.Longitude] : [];
            foreach (string coordinate in coordinates)
                yield return new Use(coordinate, $"{key}.location", $"a coordinate of '{factor.Column}'");
        }

        foreach (var (place, factor) in spec.Factors.Index())
            yield return new Use(factor.Parent, $"factors[{place}].parent", $"the parent of '{factor.Column}'");
    }

    private static IEnumerable<Use> UsesInRateBook(RateBookSettings? book)
    {
        const string Role = "a factor of the rate book";
        foreach (var row in book?.Current?.Rows ?? [])
        {
            yield return new Use(row.Factor, "rate_book.current", Role);
            yield return new Use(row.Factor2, "rate_book.current", Role);
        }

        foreach (var (place, selection) in book?.Selections.Index() ?? [])
        {
            yield return new Use(selection.Factor, $"rate_book.selections[{place}]", Role);
            yield return new Use(selection.Factor2, $"rate_book.selections[{place}]", Role);
        }
    }

    private static IEnumerable<Use> UsesInTariff(StudySpec spec)
    {
        foreach (string column in spec.Tariff?.Models.SelectMany(NamedBy) ?? [])
            yield return new Use(column, "tariff.models", "named by a model");
        if (spec.Tariff?.Coefficient?.Column is { } coefficient)
            yield return new Use(coefficient, "tariff.coefficient", "the coefficient that multiplies the tariff");
    }

    private static IEnumerable<Use> UsesInDemand(DemandSettings? demand)
    {
        if (demand is null)
            yield break;
        foreach (var factor in demand.Factors.Concat(demand.Controls))
            yield return new Use(factor.Column, "demand.factors", "a factor of demand");
        foreach (string column in demand.Optimise?.By ?? [])
            yield return new Use(column, "demand.optimise.by", "a factor by which prices are optimised");
    }

    private static IEnumerable<Use> UsesInCapping(LargeLossSettings? largeLosses)
    {
        const string Role = "a class whose threshold caps the models' claims";
        if (largeLosses?.Inliers is not { Apply: true } inliers)
            return [];
        return inliers.Classes.Select(column => new Use(column, "large_losses.inliers.classes", Role));
    }

    private static IEnumerable<Use> UsesInCredibility(CredibilitySection? credibility)
    {
        const string Role = "a group that credibility rates";
        if (credibility is null)
            yield break;
        yield return new Use(credibility.Group, "experience.credibility.group", Role);
        yield return new Use(credibility.Parent, "experience.credibility.parent", Role);
    }

    /// <summary>A factor that no model uses may still band a protected column for a table.</summary>
    private static bool IsModelled(Factor factor, TariffSection? tariff)
    {
        bool Uses(Model model) =>
            model.Factors.Count == 0 || NamedBy(model).Any(name => Level.SameName(name, factor.Column));

        return tariff is not null && tariff.Models.DefaultIfEmpty(new Model()).Any(Uses);
    }

    private static IEnumerable<string> NamedBy(Model model) =>
        [
            .. model.Factors,
            .. model.SeverityFactors,
            .. model.Perils.SelectMany(peril => peril.Factors.Concat(peril.SeverityFactors)),
            .. model.Interactions.SelectMany(interaction => interaction.Factors),
            .. model.Ridge?.Factors ?? [],
            .. model.Subpopulations.Select(part => part.Factor),
        ];

    /// <param name="Field">Where the study names the column.</param>
    private sealed record Use(string Column, string Field, string Role);
}
