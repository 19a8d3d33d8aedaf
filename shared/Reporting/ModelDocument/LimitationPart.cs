using System.Xml.Linq;
using Ratewright.Studies.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>
/// Where the tariff should not be trusted: by its author, by its make-up, and by the study's warnings.
/// </summary>
internal static class LimitationPart
{
    /// <summary>Sections of a study that no premium rests on.</summary>
    private static readonly string[] OtherSections = ["frequency", "experience", "bonus-malus", "monitoring"];

    public static IEnumerable<XElement?> Of(DocumentedStudy study)
    {
        yield return Bullets([.. study.Said.Limitations, .. OfEvidence(study), .. OfScope(study.Tariff)]);
        XElement[] warnings = [.. WarningSection.Of(OfTariffAlone(study)).OfType<XElement>()];
        yield return warnings.Length > 0
            ? E("div", E("h3", "The study's warnings"), warnings)
            : E("p", "The study raised no warning about the tariff.");
    }

    /// <summary>The result without the warnings of those sections, or of the models that were only compared.</summary>
    private static StudyResult OfTariffAlone(DocumentedStudy study)
    {
        var result = study.Result;
        bool IsOfTariff(StepWarning warning) =>
            warning.Step.Split('/') switch
            {
                ["tariff", "model" or "fold", ..] => $"{warning.Step}/".Contains(
                    $"/{study.Fit?.Name}/",
                    StringComparison.Ordinal
                ),
                var path => !OtherSections.Contains(path[0]),
            };

        return new StudyResult
        {
            Tariff = result.Tariff,
            DataQuality = result.DataQuality,
            Warnings = { result.Warnings.Where(IsOfTariff) },
        };
    }

    private static IEnumerable<string> OfEvidence(DocumentedStudy study)
    {
        if (study.Fit is null)
        {
            yield return "Nothing here shows that the premiums cover the claims.";
            yield break;
        }

        yield return "The tariff assumes that future business will resemble the experience. "
            + "A relativity measures an association in this portfolio, and does not establish a cause.";
        if (study.HeldOut is null)
            yield return "The model was not cross-validated, so it may rank new policies less well "
                + "than the training data.";
        if (
            study.Spec.Projection is not { } projection
            || projection is { Development.Count: 0, Triangle: null, Perils.Count: 0 }
        )
            yield return "Incurred losses are taken as ultimate. If there are IBNR claims, "
                + "or case reserves develop upwards, the premiums are too low.";
        if (study.Spec.Projection is null or { SeverityTrend: 0, FrequencyTrend: 0, Perils.Count: 0 })
            yield return "No trend is applied, so the premiums are at the cost level of the experience period.";
        if (study.Result.Tariff.Review is not null)
            yield return "The change in premium is measured on the existing policies. "
                + "It does not allow for the lapses or new business that it causes.";
    }

    private static IEnumerable<string> OfScope(ResolvedTariff tariff)
    {
        var factors = tariff.Charged.Reader.Factors;
        string[] ranges =
        [
            .. factors
                .Where(factor => factor is { TakesNumber: true, Rated: { Minimum: not null, Maximum: not null } })
                .Select(factor =>
                    $"{factor.Column} from {factor.Rated.Minimum:#,0.##} to {factor.Rated.Maximum:#,0.##}"
                ),
        ];
        if (ranges.Length > 0)
            yield return $"The data cover {Words.List(ranges)}. A price outside that range is an extrapolation, "
                + "and its quote carries a warning.";

        string[] closed =
        [
            .. factors
                .Where(factor => factor is { TakesNumber: false, Fallback: null, Factor.Location: null })
                .Select(factor => factor.Column),
        ];
        if (closed.Length > 0)
            yield return $"A level that the tables do not list has no price. This holds for {Words.List(closed)}.";
        foreach (var factor in factors.Where(factor => factor is { Fallback: not null, WarnsOfFallback: true }))
            yield return $"A level of {factor.Column} that is not listed is priced {factor.FallbackWords}, "
                + "with no experience of its own.";
    }
}
