using System.Xml.Linq;
using Google.Protobuf.Collections;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

internal static class TariffSection
{
    private const int MostLevels = 40;

    public static IEnumerable<XElement?> Of(TariffResult? result, string currency)
    {
        if (result is null)
            yield break;
        var first = result.Models.FirstOrDefault();
        string unit =
            first?.Balance.All(balance => balance.HasCostRatio) == true
                ? $"{Words.In(currency)} per year"
                : "Claims per year";
        var compared = result.Comparison?.Models.FirstOrDefault(model => model.Model == first?.Name);
        yield return Charts(
            BuildUp(result.Loaded, currency),
            Lift(
                compared is null ? "Lift on the policies fitted" : "Lift on held-out policies",
                compared?.Lift ?? first?.Ranking?.Lift ?? [],
                compared?.Gini ?? first?.Ranking?.Gini ?? 0,
                unit
            )
        );
        yield return Table(
            "Models on held-out folds, best first",
            result.Comparison?.Models ?? [],
            "model",
            "cost_deviance",
            "frequency_deviance",
            "gini",
            "gini_standard_error=Its standard error"
        );
        yield return Table("Quotes", result.Quotes, "pure_premium", "premium");
        foreach (var model in result.Models)
        {
            yield return E(
                "h3",
                $"Model: {model.Name}{(ReferenceEquals(model, first) && result.Loaded is not null ? " (the tariff)" : "")}"
            );
            foreach (
                var part in model.Surveys.Count > 0 ? Survey(model, unit) : Glm(model, ReferenceEquals(model, first))
            )
                yield return part;
        }
    }

    private static XElement? BuildUp(BuiltTariff? loaded, string currency) =>
        loaded is not { BuildUp.Count: > 1 }
            ? null
            : new Chart(
                $"How the average premium of {Words.Money(loaded.MeanPremium, currency)} is built up",
                "",
                $"{Words.In(currency)} per year"
            )
            {
                Categories =
                [
                    .. loaded.BuildUp.Select(part => part.Kind == StepKind.Base ? "claims" : Words.Of(part.Kind)),
                ],
                Baseline = 0,
            }
                .Add("", Mark.Bars, loaded.BuildUp.Select(part => part.Amount))
                .Render();

    private static XElement? Lift(string title, RepeatedField<LiftBand> bands, double gini, string unit) =>
        bands.Count < 2
            ? null
            : new Chart($"{title} (Gini {gini:F3})", "Exposure from safest to riskiest, up to (%)", unit)
            {
                Categories = [.. bands.Select(band => $"{100 * band.ExposureShare:F0}")],
                Baseline = 0,
            }
                .Add("Observed", Mark.Bars, bands.Select(band => band.Observed))
                .Add("Predicted", Mark.LineAndDots, bands.Select(band => band.Predicted))
                .Render();

    private static string Title(ComponentFit component) =>
        Words.Capital(Report.Peril(component.Peril) + Words.Of(component.Response));

    private static IEnumerable<XElement?> Glm(ModelFit model, bool isTariff)
    {
        var charts = Charts(
            model
                .Components.GroupBy(component => component.Peril)
                .SelectMany(peril => peril.First().Terms.Select((_, term) => Relativities([.. peril], term)))
        );
        if (isTariff && charts is not null)
            yield return Note(
                "Relativities are against each factor's base level, with 95% intervals. One whose interval spans 1 is not shown to differ from the base."
            );
        yield return isTariff ? charts : Behind("Charts: relativities", charts);
        yield return Table(
            "Numeric factors: the relativity per unit of the column, or of its logarithm",
            model.Components.SelectMany(
                component => component.Terms.Where(term => term.Levels is [{ Level: "" }]),
                (component, term) => (component, term, Fit: term.Levels[0])
            ),
            new("Component", row => Title(row.component)),
            new("Factor", row => row.term.Name),
            new("Coefficient", row => Words.Number(row.Fit.Coefficient, 3)),
            new("Standard error", row => row.Fit.HasStandardError ? Words.Number(row.Fit.StandardError, 2) : null),
            new("Relativity", row => row.Fit.Relativity)
        );
        yield return Behind(
            "Tables: fits and tests",
            Table(
                "Components",
                model.Components,
                "peril",
                "response",
                "family",
                "rows",
                "parameters",
                "base_rate",
                "deviance",
                "aic=AIC",
                "dispersion",
                "shape",
                "penalty",
                "converged"
            ),
            model.Components.Select(component =>
                Table(
                    $"{Title(component)}: leaving out each term",
                    component.Terms,
                    "name=Term",
                    "drop_test.deviance_increase",
                    "drop_test.degrees_of_freedom",
                    "drop_test.p_value"
                )
            )
        );
        yield return Behind(
            "Tables: relativities",
            model.Components.SelectMany(component =>
                component
                    .Terms.Where(term => term.Levels.Count > 1)
                    .Select(term =>
                        Table(
                            $"{Title(component)}: {term.Name}",
                            term.Levels,
                            "level",
                            "status",
                            "relativity",
                            "lower",
                            "upper",
                            component.Response == Response.Severity ? "exposure=Claims" : "exposure=Years on risk",
                            "actual",
                            "expected"
                        )
                    )
            )
        );
    }

    private static XElement? Relativities(ComponentFit[] components, int term)
    {
        var levels = components[0].Terms[term].Levels;
        int[] shown =
        [
            .. Enumerable
                .Range(0, levels.Count)
                .Where(i => levels[i].Exposure > 0)
                .OrderByDescending(i => levels[i].Exposure)
                .Take(MostLevels)
                .Order(),
        ];
        if (shown.Length < 2)
            return null;
        string name = components[0].Terms[term].Name;
        var chart = new Chart(
            $"{Words.Capital(Report.Peril(components[0].Peril) + "relativities")}: {name}{(levels.Count > MostLevels ? $" (its {MostLevels} largest levels)" : "")}",
            name,
            "Relativity"
        )
        {
            Categories = [.. shown.Select(i => levels[i].Level)],
            Baseline = 1,
            Backdrop = ("Years", [.. shown.Select(i => levels[i].Exposure)]),
        };
        foreach (var component in components)
        {
            chart.Add(
                Words.Capital(Words.Of(component.Response)),
                Mark.Dots,
                shown
                    .Select(i => component.Terms[term].Levels[i])
                    .Select(
                        (level, place) =>
                            new Point(place, level.Relativity, level.HasLower ? (level.Lower, level.Upper) : null)
                    )
            );
        }

        return chart.Render();
    }

    private static IEnumerable<XElement?> Survey(ModelFit model, string unit)
    {
        var frequencies = model.Surveys.Where(fit => fit.Response == Response.Frequency).GroupBy(fit => fit.Peril);
        var effects = frequencies.SelectMany(fits =>
            fits.First()
                .Terms.Index()
                .Where(term => term.Item.Effects.Count is > 1 and <= MostLevels)
                .OrderByDescending(term => term.Item.FStatistic)
                .Take(2)
                .Select(term =>
                {
                    List<string> levels = [.. term.Item.Effects.Select(effect => effect.Level)];
                    var chart = new Chart(
                        $"Effect of {term.Item.Name} on {Report.Peril(fits.Key)}frequency",
                        term.Item.Name,
                        "Effect on log10(claims per year + 1)"
                    )
                    {
                        Categories = levels,
                        Baseline = 0,
                    };
                    foreach (var fit in fits.Where(fit => fit.Terms[term.Index].Effects.Count > 1).Take(7))
                        chart.Add(
                            fit.Subpopulation.Length > 0 ? fit.Subpopulation : "All policies",
                            Mark.LineAndDots,
                            fit.Terms[term.Index]
                                .Effects.Select(effect => new Point(levels.IndexOf(effect.Level), effect.Effect))
                        );
                    return chart.Render();
                })
        );
        var ranges = model
            .PremiumRanges.GroupBy(range => range.Factor)
            .Where(factor => factor.Count() <= MostLevels)
            .Select(factor =>
                new Chart($"Lowest, mean and highest fitted risk by {factor.Key}", factor.Key, unit)
                {
                    Categories = [.. factor.Select(range => range.Level)],
                    Baseline = 0,
                    ClipsIntervals = false,
                }
                    .Add(
                        "",
                        Mark.Dots,
                        factor.Select((range, i) => new Point(i, range.Mean, (range.Minimum, range.Maximum)))
                    )
                    .Render()
            );
        yield return Charts(effects.Concat(ranges));
        yield return Table(
            "Predicted over observed, before rebalancing",
            model.Balance,
            "peril",
            "claims_ratio%=Claims",
            "cost_ratio%=Cost"
        );
        yield return Behind(
            "Tables: linear models",
            Table(
                "Fits",
                model.Surveys,
                "peril",
                "response",
                "subpopulation",
                "rows",
                "centring_term",
                "residual_variance",
                "variance.slope=Slope of variance on mean",
                "variance.multiplier"
            ),
            model
                .Surveys.Where(fit => fit.Subpopulation.Length == 0)
                .Select(fit =>
                    new[]
                    {
                        Table(
                            $"Conditional F tests: {Report.Peril(fit.Peril)}{Words.Of(fit.Response)}",
                            fit.Terms,
                            "name=Term",
                            "f_statistic=F",
                            "degrees_of_freedom",
                            "p_value"
                        ),
                        Table(
                            $"Effects: {Report.Peril(fit.Peril)}{Words.Of(fit.Response)}",
                            fit.Terms.SelectMany(term => term.Effects, (term, effect) => (term.Name, effect)),
                            new("Term", row => row.Name),
                            new("Level", row => row.effect.Level),
                            new("Effect", row => row.effect.Effect),
                            new("Standard error", row => row.effect.StandardError)
                        ),
                    }
                )
        );
    }
}
