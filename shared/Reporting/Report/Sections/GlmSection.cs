using System.Xml.Linq;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>A model made of GLMs: its terms as charts, and its tables behind them.</summary>
internal static class GlmSection
{
    public static string Title(ComponentFit component) =>
        Words.Capital(Words.Peril(component.Peril) + Words.Of(component.Response));

    /// <summary>The model that prices shows its charts.</summary>
    public static IEnumerable<XElement?> OfTariff(ModelFit model)
    {
        if (model.Components.Any(component => component.Terms.Count > 0))
        {
            yield return Note(
                "Relativities are to each factor's base level, with 95% intervals. A level whose interval includes 1 "
                    + "does not differ significantly from the base. An interaction multiplies the relativities of its "
                    + "two factors. The observed and fitted averages are one-way figures, "
                    + "which include the mix of the other factors, and should be close to each other."
            );
        }

        string[] choices = [.. model.Components.Select(Choices).Where(sentence => sentence.Length > 0)];
        yield return choices.Length > 0 ? Bullets(choices) : null;
        yield return TermsOf(model);
        foreach (var part in ValidationSection.Of(model).Concat(Tables(model)))
            yield return part;
    }

    /// <summary>One that is only compared folds them away.</summary>
    public static IEnumerable<XElement?> OfChallenger(ModelFit model) =>
        [Folded("Charts: relativities", TermsOf(model), ValidationSection.Of(model)), .. Tables(model)];

    private static XElement? TermsOf(ModelFit model)
    {
        var terms = model.Components.GroupBy(component => component.Peril).SelectMany(TermCharts.Of);
        return Charts(model.Components.Select(TermCharts.Importance).Concat(terms));
    }

    /// <summary>What an automatic fit left out, and what merging cost. Empty if it did neither.</summary>
    private static string Choices(ComponentFit component)
    {
        List<string> sentences = [];
        if (component.Dropped.Count > 0)
            sentences.Add($"Dropped as not significant: {Words.List(component.Dropped.Select(term => term.Name))}.");
        if (component.Merging is { } merging && merging.CellsAfter < merging.CellsBefore)
        {
            double explained = component.NullDeviance - component.Deviance + merging.DevianceIncrease;
            string share =
                explained > 0 && merging.DevianceIncrease > 0
                    ? $", {Words.Percent(merging.DevianceIncrease / explained)} of what the terms explain"
                    : "";
            sentences.Add(
                $"Merging neighbouring bands reduced {merging.CellsBefore:N0} cells to {merging.CellsAfter:N0}, "
                    + $"and added {merging.DevianceIncrease:N1} to the deviance{share}."
            );
        }

        return sentences.Count > 0 ? $"{Title(component)}. {string.Join(' ', sentences)}" : "";
    }

    private static XElement?[] Tables(ModelFit model) =>
        [
            SlopeTable(model),
            Folded("Tables: fits and tests", ComponentTable(model), model.Components.Select(TermTable)),
            Folded("Tables: relativities", model.Components.SelectMany(LevelTables)),
        ];

    private static XElement? SlopeTable(ModelFit model)
    {
        var slopes =
            from component in model.Components
            from term in component.Terms
            where term.Levels is [{ Level: "" }]
            select (Component: component, term.Name, Fit: term.Levels[0]);
        return Table(
            "Numeric factors: the relativity per unit of the column, or of its logarithm",
            slopes,
            new("GLM", slope => Title(slope.Component)),
            new("Factor", slope => slope.Name),
            new("Coefficient", slope => Words.Number(slope.Fit.Coefficient, 3)),
            new("Standard error", slope =>
                slope.Fit.HasStandardError ? Words.Number(slope.Fit.StandardError, 2) : null
            ),
            new("Relativity", slope => slope.Fit.Relativity)
        );
    }

    public static XElement? ComponentTable(ModelFit model) =>
        Table(
            "The GLMs",
            model.Components,
            new("Peril", fit => fit.Peril),
            new("Response", fit => fit.Response),
            new("Family", fit => fit.Family),
            new("Rows", fit => fit.Rows),
            new("Parameters", fit => fit.Parameters),
            // A frequency and a severity cannot share their decimals.
            new("Base rate", fit => Words.Number(fit.BaseRate)),
            new("Deviance", fit => fit.Deviance, CellStyle.Statistic),
            new("AIC", fit => fit.Aic, CellStyle.Statistic),
            new("Dispersion", fit => fit.Dispersion),
            new("Shape", fit => fit.HasShape ? fit.Shape : null),
            new("Penalty", fit => fit.HasPenalty ? fit.Penalty : null),
            new("Converged", fit => fit.Converged)
        );

    private static XElement? TermTable(ComponentFit component) =>
        Table(
            $"{Title(component)}: importance and significance of each term",
            component.Terms,
            new("Term", term => term.Name),
            new("Importance", term => term.Importance, CellStyle.Percent),
            new("Effective parameters", term => term.EffectiveParameters, CellStyle.Statistic),
            new("Evidence (log Bayes factor)", term => term.HasEvidence ? term.Evidence : null, CellStyle.Statistic),
            new("Deviance increase if dropped", term => term.DropTest?.DevianceIncrease, CellStyle.Statistic),
            new("Degrees of freedom", term => term.DropTest?.DegreesOfFreedom),
            new("p-value", term => term.DropTest?.PValue, CellStyle.PValue)
        );

    private static IEnumerable<XElement?> LevelTables(ComponentFit component) =>
        from term in component.Terms
        where term.Levels.Count > 1
        select Table(
            $"{Title(component)}: {term.Name}",
            term.Levels,
            new("Level", level => level.Level),
            new("Status", level => level.Status),
            new("Relativity", level => level.Relativity),
            new("Lower 95%", level => level.HasLower ? level.Lower : null),
            new("Upper 95%", level => level.HasUpper ? level.Upper : null),
            new(component.Response == Response.Severity ? "Claims" : "Exposure (policy-years)", level =>
                level.Exposure
            ),
            new("Actual", level => level.Actual),
            new("Expected", level => level.Expected)
        );
}
