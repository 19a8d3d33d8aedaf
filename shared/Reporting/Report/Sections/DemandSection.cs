using System.Xml.Linq;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>The demand model, the evidence on its price effect, and the review after lapses.</summary>
internal static class DemandSection
{
    public static IEnumerable<XElement?> Of(DemandResult? demand, string currency) =>
        demand?.Model is { } model
            ?
            [
                .. PriceEffectOf(model),
                .. ReviewOf(demand.Review),
                .. OptimumSection.Of(demand.Optimum, model, currency),
                .. FitOf(model),
            ]
            : [];

    private static string Outcome(DemandModel model) => model.IsOfConversion ? "Conversions" : "Lapses";

    private static string Controls(ControlledSlope step) => step.Added.Length == 0 ? "None" : $"+ {step.Added}";

    private static IEnumerable<XElement?> PriceEffectOf(DemandModel model)
    {
        var effect = model.PriceEffect;
        string reference = model.IsOfConversion ? "market" : "previous";
        string interval = effect.Evidence == PriceEvidence.Given ? "assumed range" : "95% interval";
        yield return E("h3", "Evidence for the price effect");
        yield return Note(
            $"The log odds of the outcome move by {Words.Number(effect.Slope, 3)} × ln(offered / {reference}) "
                + $"({interval} {Words.Number(effect.Lower, 3)} to {Words.Number(effect.Upper, 3)}). The slope should "
                + $"be {(model.IsOfConversion ? "below" : "above")} 0, and stay stable as control variables are added. "
                + $"The factors leave {Words.Share(effect.VariationLeft)} of the variance of the price changes "
                + $"unexplained. 99% of those changes lie between {Words.Change(effect.LowestChange)} and "
                + $"{Words.Change(effect.HighestChange)}."
        );
        yield return Charts(SlopeByControls(effect), ByPriceChange(model));
        yield return Table(
            "The slope as control variables are added",
            effect.Controls,
            new("Controls", row => Controls(row) + (row.IsModel ? " (the model)" : "")),
            new("Slope", row => row.HasSlope ? row.Slope : null),
            new("Standard error", row => row.HasStandardError ? row.StandardError : null),
            new("Elasticity", row => row.HasElasticity ? row.Elasticity : null),
            new("Price variance unexplained", row => row.VariationLeft, CellStyle.Percent)
        );
        yield return Table(
            "The slope by segment",
            effect.Segments,
            new("Segment", row => row.Name),
            new("Offers", row => row.Offers),
            new("Slope", row => row.Slope),
            new("Lower 95%", row => row.Lower),
            new("Upper 95%", row => row.Upper)
        );
    }

    private static XElement? SlopeByControls(PriceEffect effect)
    {
        static Point PointOf((int Index, ControlledSlope Item) step)
        {
            double margin = Chart.Normal95 * step.Item.StandardError;
            return new Point(step.Index, step.Item.Slope, (step.Item.Slope - margin, step.Item.Slope + margin));
        }

        var chart = new Chart("The slope as controls are added, with 95% intervals", "Controls", "Slope")
        {
            Categories = [.. effect.Controls.Select(Controls)],
            Baseline = 0,
        };
        return chart
            .Add("Slope", Mark.Dots, effect.Controls.Index().Where(step => step.Item.HasSlope).Select(PointOf))
            .Render();
    }

    private static XElement? ByPriceChange(DemandModel model)
    {
        var bands = model.HeldOut?.ByPriceChange ?? [];
        return new Chart(
            $"{Outcome(model)} by price change, on holdout offers",
            "Price change (%)",
            $"{Outcome(model)} (%)"
        )
            .Add("Actual", Mark.Dots, bands.Select(band => new Point(100 * band.PriceChange, 100 * band.Actual)))
            .Add("Expected", Mark.Line, bands.Select(band => new Point(100 * band.PriceChange, 100 * band.Expected)))
            .Render();
    }

    private static IEnumerable<XElement?> ReviewOf(LapseReview? review)
    {
        if (review is null)
            yield break;
        static string Ranged(Func<double, string> words, double estimate, double lower, double upper) =>
            words(lower) == words(upper) ? words(estimate) : $"{words(estimate)} ({words(lower)} to {words(upper)})";
        static string Amount(double amount) => Words.Number(amount);

        (string Name, Func<AfterLapses, string> Of)[] figures =
        [
            ("Retention", own => Ranged(Words.Percent, own.Retention, own.RetentionLower, own.RetentionUpper)),
            ("Premium", own => Ranged(Amount, own.Premium, own.PremiumLower, own.PremiumUpper)),
            ("Loss ratio", own => Ranged(Words.Percent, own.LossRatio, own.LossRatioLower, own.LossRatioUpper)),
            ("Change in mean pure premium", own =>
                Ranged(Words.Change, own.MixChange, own.MixChangeLower, own.MixChangeUpper)
            ),
        ];
        yield return E("h3", "The rate review after lapses");
        yield return Table(
            "The book that is expected to renew, with ranges over the price effect's interval",
            figures,
            new("Figure", row => row.Name),
            new("At current rates", row => row.Of(review.Current)),
            new("At the new rates", row => row.Of(review.Proposed))
        );
        yield return Folded(
            "Table: retention and mix by level",
            Table(
                "Retention, and shares of the exposure",
                review.Levels,
                new("Factor", row => row.Factor),
                new("Level", row => row.Level),
                new("Retention at current rates", row => row.CurrentRetention, CellStyle.Percent),
                new("Retention at new rates", row => row.ProposedRetention, CellStyle.Percent),
                new("Share before lapses", row => row.Share, CellStyle.Percent),
                new("Share after, at current rates", row => row.CurrentShare, CellStyle.Percent),
                new("Share after, at new rates", row => row.ProposedShare, CellStyle.Percent)
            )
        );
    }

    private static IEnumerable<XElement?> FitOf(DemandModel model)
    {
        string heldOut = model.HeldOut is { } folds
            ? $" In {folds.Folds}-fold cross-validation the log loss is {folds.LogLoss:F4} per offer, "
                + $"against {folds.NullLogLoss:F4} for the null model."
            : "";
        string dropped = model.Dropped.Count > 0 ? $" Left out as not significant: {Words.List(model.Dropped)}." : "";
        yield return E("h3", "The demand model");
        yield return Note(
            $"The base odds are {Words.Number(model.BaseOdds)}, and are multiplied by the odds ratios and the price "
                + $"effect. The deviance is {model.Deviance:N1}, against {model.NullDeviance:N1} for the null "
                + $"model.{heldOut}{dropped}"
        );
        yield return Charts(Calibration(model));
        foreach (var table in model.Tables)
        {
            var levels = Table(
                table.Name,
                table.Levels,
                new("Level", row => row.Level.Length > 0 ? row.Level : "(slope)"),
                new("Offers", row => row.Offers),
                new(Outcome(model), row => row.Actual),
                new("Expected", row => row.Expected),
                new("Odds ratio", row => row.OddsRatio),
                new("Lower 95%", row => row.HasLower ? row.Lower : null),
                new("Upper 95%", row => row.HasUpper ? row.Upper : null)
            );
            yield return Folded($"Table: {table.Name}", levels);
        }
    }

    private static XElement? Calibration(DemandModel model)
    {
        static Point Observed(DemandBand band)
        {
            double margin = Chart.Normal95 * Math.Sqrt(band.Actual * (1 - band.Actual) / band.Offers);
            return new Point(
                100 * band.Expected,
                100 * band.Actual,
                (100 * (band.Actual - margin), 100 * (band.Actual + margin))
            );
        }

        var bands = model.HeldOut?.Calibration ?? [];
        return new Chart("Calibration on holdout offers", "Expected (%)", "Actual (%)")
            .Add("Deciles of the offers", Mark.Dots, bands.Select(Observed))
            .Add(
                "Actual = expected",
                Mark.Line,
                bands.Select(band => new Point(100 * band.Expected, 100 * band.Expected))
            )
            .Render();
    }
}
