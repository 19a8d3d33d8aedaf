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

    private static string Controls(ControlledSlope rung) => rung.Added.Length == 0 ? "None" : $"+ {rung.Added}";

    private static IEnumerable<XElement?> PriceEffectOf(DemandModel model)
    {
        var effect = model.PriceEffect;
        string reference = model.IsOfConversion ? "market" : "previous";
        string interval = effect.Evidence == PriceEvidence.Given ? "as given," : "95% interval";
        yield return E("h3", "Can the price effect be believed?");
        yield return Note(
            $"The log odds of the outcome move by {Words.Number(effect.Slope, 3)} × ln(offered / {reference}) "
                + $"({interval} {Words.Number(effect.Lower, 3)} to "
                + $"{Words.Number(effect.Upper, 3)}). The slope should be "
                + $"{(model.IsOfConversion ? "below" : "above")} 0, and hold still as controls are added. The factors "
                + $"leave {Words.Share(effect.VariationLeft)} of the variance of the price changes, of which 99% lie "
                + $"between {Words.Change(effect.LowestChange)} and {Words.Change(effect.HighestChange)}."
        );
        yield return Charts(Ladder(effect), ByPriceChange(model));
        yield return Table(
            "The slope under growing sets of controls",
            effect.Controls,
            new("Controls", row => Controls(row) + (row.IsModel ? " (the model)" : "")),
            new("Slope", row => row.HasSlope ? row.Slope : null),
            new("Standard error", row => row.HasStandardError ? row.StandardError : null),
            new("Elasticity", row => row.HasElasticity ? row.Elasticity : null),
            new("Price variance left", row => row.VariationLeft, CellStyle.Percent)
        );
        yield return Table(
            "The slope by segment",
            effect.Segments,
            new("Segment", row => row.Name),
            new("Offers", row => row.Offers),
            new("Slope", row => row.Slope),
            new("95% from", row => row.Lower),
            new("To", row => row.Upper)
        );
    }

    private static XElement? Ladder(PriceEffect effect)
    {
        static Point PointOf((int Index, ControlledSlope Item) rung)
        {
            double margin = Chart.Normal95 * rung.Item.StandardError;
            return new Point(rung.Index, rung.Item.Slope, (rung.Item.Slope - margin, rung.Item.Slope + margin));
        }

        var chart = new Chart("The slope as controls are added, with 95% intervals", "Controls", "Slope")
        {
            Categories = [.. effect.Controls.Select(Controls)],
            Baseline = 0,
        };
        return chart
            .Add("Slope", Mark.Dots, effect.Controls.Index().Where(rung => rung.Item.HasSlope).Select(PointOf))
            .Render();
    }

    private static XElement? ByPriceChange(DemandModel model)
    {
        var bands = model.HeldOut?.ByPriceChange ?? [];
        return new Chart($"{Outcome(model)} by price change, held out", "Price change (%)", $"{Outcome(model)} (%)")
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
            ("Change in mean risk", own => Ranged(Words.Change, own.MixChange, own.MixChangeLower, own.MixChangeUpper)),
        ];
        yield return E("h3", "The review after lapses");
        yield return Table(
            "The book that is expected to renew, with ranges over the price effect's interval",
            figures,
            new("Figure", row => row.Name),
            new("At today's rates", row => row.Of(review.Current)),
            new("At the new rates", row => row.Of(review.Proposed))
        );
        yield return Behind(
            "Table: retention and mix by level",
            Table(
                "Retention, and shares of the exposure",
                review.Levels,
                new("Factor", row => row.Factor),
                new("Level", row => row.Level),
                new("Retention today", row => row.CurrentRetention, CellStyle.Percent),
                new("Retention at new rates", row => row.ProposedRetention, CellStyle.Percent),
                new("Share before lapses", row => row.Share, CellStyle.Percent),
                new("After, today", row => row.CurrentShare, CellStyle.Percent),
                new("After, at new rates", row => row.ProposedShare, CellStyle.Percent)
            )
        );
    }

    private static IEnumerable<XElement?> FitOf(DemandModel model)
    {
        string heldOut = model.HeldOut is { } folds
            ? $" On {folds.Folds} held-out folds the log loss is {folds.LogLoss:F4} an offer, against "
                + $"{folds.NullLogLoss:F4} with one rate for all."
            : "";
        string dropped = model.Dropped.Count > 0 ? $" Left out as not significant: {Words.List(model.Dropped)}." : "";
        yield return E("h3", "The demand model");
        yield return Note(
            $"The odds are {Words.Number(model.BaseOdds)} times the odds ratios and the "
                + "effect of the price. The deviance "
                + $"is {model.Deviance:N1}, against {model.NullDeviance:N1} with one rate for all.{heldOut}{dropped}"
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
                new("95% from", row => row.HasLower ? row.Lower : null),
                new("To", row => row.HasUpper ? row.Upper : null)
            );
            yield return Behind($"Table: {table.Name}", levels);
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
        return new Chart("Calibration, held out", "Expected (%)", "Actual (%)")
            .Add("Tenths of the offers", Mark.Dots, bands.Select(Observed))
            .Add("As expected", Mark.Line, bands.Select(band => new Point(100 * band.Expected, 100 * band.Expected)))
            .Render();
    }
}
