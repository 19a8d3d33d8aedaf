using System.Xml.Linq;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>How the tariff did on policies that it was not fitted on. Where that was not tried, it says so.</summary>
internal static class ValidationPart
{
    public static IEnumerable<XElement?> Of(DocumentedStudy study)
    {
        if (study.Fit is not { } fit)
        {
            yield return E(
                "p",
                "These tables are not based on a model, so this study did not test them against claims."
            );
            yield break;
        }

        var result = study.Result.Tariff;
        var lift = result.Review?.DoubleLift;
        yield return E(
            "p",
            study.HeldOut is { } heldOut
                ? Scores(heldOut, fit)
                : Untried(fit, hasOtherTests: lift is not null || fit.HoldOut is not null)
        );
        if (lift is not null)
            yield return E("p", ReviewFindings.Lift(lift));
        yield return Charts(
            TariffSection.Lift(fit, result.Comparison, $"{Words.In(study.Currency)} per year"),
            ReviewSection.DoubleLift(lift)
        );
        yield return TariffSection.ComparisonTable(result.Comparison);
        yield return LiftTable(study.HeldOut);
        foreach (var part in ValidationSection.Of(fit))
            yield return part;

        if (result.Protected is null)
            yield break;
        yield return E("h3", "Protected columns");
        yield return Bullets(ProtectedSection.FindingsOf(result.Protected));
        foreach (var part in ProtectedSection.Of(result.Protected))
            yield return part;
    }

    private static string Scores(ComparedModel heldOut, ModelFit fit)
    {
        string fitted = fit.Ranking is { } ranking ? $", against {ranking.Gini:F3} on the training data" : "";
        return $"The policies were split into {heldOut.Folds} groups. The model was fitted again without each group in "
            + "turn, and scored on the group held out. Its Gini coefficient on those holdout policies is "
            + $"{heldOut.Gini:F3}, with a standard error of {heldOut.GiniStandardError:F3}{fitted}. "
            + "The Gini coefficient measures how well a model ranks risks, and is 0 for a random ranking.";
    }

    private static string Untried(ModelFit fit, bool hasOtherTests)
    {
        string opening = hasOtherTests
            ? "The model was not cross-validated."
            : "The model was not validated on holdout policies.";
        string gini = fit.Ranking is { } ranking
            ? $" Its Gini coefficient of {ranking.Gini:F3} is measured on the training data, "
                + "and is therefore optimistic."
            : "";
        return $"{opening}{gini} Set tariff.folds to 5, and run the study again, "
            + "to score it on policies that it has not seen.";
    }

    private static XElement? LiftTable(ComparedModel? heldOut) =>
        Table<LiftBand>(
            "Holdout policies, from the lowest predicted risk to the highest",
            heldOut?.Lift ?? [],
            new("Cumulative exposure", band => band.ExposureShare, CellStyle.Percent),
            new("Predicted, per policy-year", band => band.Predicted),
            new("Observed, per policy-year", band => band.Observed),
            new(
                "Actual / expected",
                band => band.Predicted > 0 ? band.Observed / band.Predicted : null,
                CellStyle.Percent
            )
        );
}
