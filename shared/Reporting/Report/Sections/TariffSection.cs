using System.Xml.Linq;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>The premium's parts, the comparison of the models, and then each model.</summary>
internal static class TariffSection
{
    public static IEnumerable<XElement?> Of(TariffResult? result, string currency)
    {
        if (result is null)
            yield break;
        var first = result.Models.FirstOrDefault();
        bool hasCosts = first is not null && first.Balance.All(balance => balance.HasCostRatio);
        string unit = hasCosts ? $"{Words.In(currency)} per policy-year" : "Claim frequency";
        var doubleLifts = result.Comparison?.DoubleLifts.Select(lift => DoubleLift(lift, unit)) ?? [];
        yield return Charts([
            BuildUp(result.Technical ?? result.Loaded, currency),
            Lift(first, result.Comparison, unit),
            .. doubleLifts,
        ]);
        yield return ComparisonTable(result.Comparison);
        yield return Table(
            "Quotes",
            result.Quotes,
            new("Pure premium", quote => quote.PurePremium),
            new("Premium", quote => quote.Premium)
        );

        foreach (var (place, model) in result.Models.Index())
        {
            bool isTariff = place == 0 && result is { Loaded: not null, Technical: null };
            yield return E("h3", $"Model: {model.Name}{(isTariff ? " (the tariff)" : "")}");
            foreach (var part in PartsOf(model, place, unit))
                yield return part;
        }
    }

    private static IEnumerable<XElement?> PartsOf(ModelFit model, int place, string unit)
    {
        if (model.Surveys.Count > 0)
            return SurveySection.Of(model, unit).Concat(ValidationSection.Of(model));
        return place == 0 ? GlmSection.OfTariff(model) : GlmSection.OfChallenger(model);
    }

    public static XElement? BuildUp(BuiltTariff? loaded, string currency)
    {
        if (loaded is not { BuildUp.Count: > 1 })
            return null;
        string title = $"Build-up of the average technical premium of {Words.Money(loaded.MeanPremium, currency)}";
        var chart = new Chart(title, "", $"{Words.In(currency)} per year")
        {
            Categories =
            [
                .. loaded.BuildUp.Select(part => part.Kind == StepKind.Base ? "claims" : Words.Of(part.Kind)),
            ],
            Baseline = 0,
        };
        return chart.Add("", Mark.Bars, loaded.BuildUp.Select(part => part.Amount)).Render();
    }

    /// <summary>On held-out policies if the model was compared, else on those fitted.</summary>
    public static XElement? Lift(ModelFit? model, ModelComparison? comparison, string unit)
    {
        var compared = comparison?.Models.FirstOrDefault(own => own.Model == model?.Name);
        var bands = compared?.Lift ?? model?.Ranking?.Lift;
        if (bands is not { Count: > 1 })
            return null;
        double gini = compared?.Gini ?? model!.Ranking.Gini;
        string policies = compared is null ? "the training data" : "holdout policies";
        var chart = new Chart(
            $"Lift on {policies} (Gini {gini:F3})",
            "Cumulative exposure, lowest risk first (%)",
            unit
        )
        {
            Categories = [.. bands.Select(band => $"{100 * band.ExposureShare:F0}")],
            Baseline = 0,
        };
        chart.Add("Observed", Mark.Bars, bands.Select(band => band.Observed));
        chart.Add("Predicted", Mark.LineAndDots, bands.Select(band => band.Predicted));
        return chart.Render();
    }

    private static XElement? DoubleLift(ModelDoubleLift lift, string unit)
    {
        if (lift.Bands.Count < 2)
            return null;
        string title =
            $"Double lift of {lift.First} and {lift.Second} on holdout policies: the better follows the bars";
        var chart = new Chart(title, "Cumulative exposure, by the models' ratio (%)", unit)
        {
            Categories = [.. lift.Bands.Select(band => $"{100 * band.ExposureShare:F0}")],
            Baseline = 0,
        };
        chart.Add("Observed", Mark.Bars, lift.Bands.Select(band => band.Observed));
        chart.Add(lift.First, Mark.LineAndDots, lift.Bands.Select(band => band.FirstRate));
        chart.Add(lift.Second, Mark.LineAndDots, lift.Bands.Select(band => band.SecondRate));
        return chart.Render();
    }

    public static XElement? ComparisonTable(ModelComparison? comparison) =>
        Table(
            comparison is { Models.Count: 1 }
                ? "The model on holdout policies"
                : "Models in cross-validation, best first",
            comparison?.Models ?? [],
            new("Model", model => model.Model),
            new(
                "Pure premium deviance",
                model => model.HasCostDeviance ? model.CostDeviance : null,
                CellStyle.Statistic
            ),
            new(
                "Frequency deviance",
                model => model.HasFrequencyDeviance ? model.FrequencyDeviance : null,
                CellStyle.Statistic
            ),
            new("Gini", model => model.Gini),
            new("Standard error", model => model.Folds > 1 ? model.GiniStandardError : null)
        );
}
