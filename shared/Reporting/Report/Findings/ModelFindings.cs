using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Words;

namespace Ratewright.Reporting;

/// <summary>What a result says of the fitted models, in plain sentences.</summary>
internal static class ModelFindings
{
    private const double Significance = 0.05;
    private const double StrongEvidence = 3;
    private const int MostNamed = 3;

    public static IEnumerable<string> Of(StudyResult result)
    {
        var model = result.Tariff?.Models.FirstOrDefault();
        if (model?.Components.FirstOrDefault() is { } component)
            return OfGlm(component);
        return model?.Surveys.FirstOrDefault() is { } survey ? OfSurvey(survey) : [];
    }

    private static IEnumerable<string> OfGlm(ComponentFit component)
    {
        string subject = Words.Peril(component.Peril) + Words.Of(component.Response);
        if (component.Terms.Count == 0 && component.Dropped.Count > 0)
            yield return $"No factor is significant for {subject}, so it is the same for all policies.";

        // Tuned terms have no test of leaving them out, so where there are any, all are ranked by importance.
        bool areAllTested = component.Terms.All(term => !term.HasEvidence);
        var shown = component.Terms.Where(term =>
            term.DropTest?.PValue < Significance || term.Evidence > StrongEvidence
        );
        var ranked = shown.OrderByDescending(term => areAllTested ? term.DropTest.DevianceIncrease : term.Importance);
        string[] strongest = [.. ranked.DistinctBy(term => term.Name).Take(MostNamed).Select(Describe)];
        if (strongest.Length == 1)
            yield return $"The strongest factor for {subject} is {strongest[0]}.";
        else if (strongest.Length > 1)
            yield return $"The strongest factors for {subject} are {List(strongest)}.";
    }

    private static string Describe(TermFit term)
    {
        if (term.Levels is [var slope] && term.Curve.Count > 0)
            return $"{term.Name} (risk {(slope.Coefficient > 0 ? "rises" : "falls")} with it)";
        if (term.Levels is [var only])
            return $"{term.Name} (a relativity of {only.Relativity:F2} for {only.Level})";

        double lowest = term.Levels.Min(level => level.Relativity);
        double highest = term.Levels.Max(level => level.Relativity);
        return $"{term.Name} (relativities from {lowest:F2} to {highest:F2})";
    }

    private static IEnumerable<string> OfSurvey(SurveyFit survey)
    {
        var significant = survey.Terms.Where(term => term.HasPValue && term.PValue < Significance);
        string[] strongest =
        [
            .. significant.OrderByDescending(term => term.FStatistic).Take(MostNamed).Select(term => term.Name),
        ];
        if (strongest.Length > 0)
            yield return "By their F tests, the strongest factors "
                + $"for {Words.Peril(survey.Peril)}frequency are {List(strongest)}.";
    }
}
