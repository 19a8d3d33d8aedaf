using System.Xml.Linq;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>How the tariff was made and how it prices, in plain words. Only what this study did is told.</summary>
internal static class MethodPart
{
    public static IEnumerable<XElement?> Of(DocumentedStudy study)
    {
        if (study.Fit is { } fit)
        {
            yield return E("h3", "From the claims to a technical premium");
            yield return E("ol.findings", Making(study, fit).Select(step => E("li", step)));
            yield return Charts(TariffSection.BuildUp(study.Technical, study.Currency));
            yield return GlmSection.ComponentTable(fit);
        }

        if (study.Tariff.IsRateBook && study.Fit is not null)
        {
            yield return E("h3", "From the technical premium to the rate book");
            yield return E(
                "p",
                "The indicated relativities are those at which the book's tables meet the technical premium at every "
                    + "level. The new book adopts them, or moves part of the way to them from the current "
                    + "relativities. The actuary's selections and the rounding are then applied, without refitting the "
                    + "other levels. Finally, the base rates are set to meet the target premium."
            );
        }

        yield return E("h3", "How a policy is priced");
        yield return E("ol.findings", Pricing(study.Tariff).Select(step => E("li", step)));
    }

    private static IEnumerable<string> Making(DocumentedStudy study, ModelFit fit)
    {
        if (study.Result.Projection?.Portfolio is not null && study.Spec.Projection is not null)
            yield return "Incurred losses are projected with the development factors and trends "
                + "that the assumptions list.";
        if (study.Loads(StepKind.LargeLosses))
            yield return "Large claims are capped before the fit, so that a few do not decide the relativities. "
                + "The excess over the cap is then spread over all policies, in proportion to their risk.";
        yield return Fitting(study.Model, fit);
        if (study.Model.Automatic is not null || fit.Components.Any(component => component.Merging is not null))
            yield return "Where the data are thin, a level is shrunk towards the average or towards its neighbours, "
                + "with a credibility that is estimated from the data.";
        if (study.Model.Automatic is not null)
            yield return "Factors, and interactions between them, are kept only where the data support them.";
        if (!study.Tariff.Covers.IsEmpty)
            yield return "Each cover is fitted on the policies that hold it, and charged to them alone.";
        if (study.Spec.Tariff?.Loadings is not { HasBalance: true, Balance: false })
            yield return "Each peril's off-balance is corrected, so that the portfolio's pure premiums add "
                + "up to its losses.";
        if (study.Technical.MeanPremium > study.Technical.MeanPurePremium * (1 + 1e-9))
            yield return "The loadings listed under the assumptions turn the pure premium into the technical premium.";
    }

    private static string Fitting(Model model, ModelFit fit)
    {
        const string Together =
            "All the factors are fitted together, so each relativity shows its own effect with the others held fixed.";
        if (model.Method == Method.Survey1971)
            return "Linear models of the logarithms of claim frequency and claim cost are fitted by least squares, "
                + $"as in the French insurers' survey of 1971, and turned back into amounts. {Together}";
        if (model.Method == Method.Tweedie)
            return "The pure premium is fitted by a generalised linear model with a Tweedie distribution and a "
                + $"logarithmic link. {Together}";
        string counts = fit.Components.Any(component => component.Family == "negative_binomial")
            ? "negative binomial"
            : "Poisson";
        return $"Two generalised linear models with a logarithmic link are fitted: claim frequency, with a {counts} "
            + "distribution, and claim severity, with a gamma distribution. The pure premium is their product. "
            + $"{Together}";
    }

    private static IEnumerable<string> Pricing(ResolvedTariff tariff)
    {
        var perils = tariff.Charged.Perils;
        string each =
            !tariff.Covers.IsEmpty ? "For each cover held, take"
            : perils.Length > 1 ? "For each peril, take"
            : "Take";
        yield return $"{each} the base rate, and multiply it by the policy's relativity in each of the tables.";
        if (perils.Any(peril => peril.Steps.EarlyCount > 0))
            yield return "Apply the loadings listed with those tables, in order.";
        if (perils.Length > 1)
            yield return "Add the perils up.";
        foreach (var step in tariff.Steps.Taken)
            yield return StepWords.Of(step);
        if (perils.Any(peril => peril.Steps.AfterPolicySteps.Length > 0))
            yield return perils.Length > 1
                ? "Allocate the result to the perils in proportion to their amounts, and add each one's tax."
                : "Add the tax.";
        yield return "Multiply by the years of cover.";
    }
}
