using Ratewright.Studies.V1;
using static Ratewright.Reporting.Words;

namespace Ratewright.Reporting;

/// <summary>What a result says of the fitted models, in plain sentences.</summary>
internal static class ModelFindings
{
    public static IEnumerable<string> Of(StudyResult result)
    {
        var model = result.Tariff?.Models.FirstOrDefault();
        if (
            model?.Components.FirstOrDefault() is { } component
            && component
                .Terms.Where(term => term.DropTest?.PValue < 0.05)
                .OrderByDescending(term => term.DropTest.DevianceIncrease)
                .Take(3)
                .ToArray()
                is { Length: > 0 } strongest
        )
        {
            var described = strongest.Select(term =>
                term.Levels is [var slope]
                    ? $"{term.Name} (risk {(slope.Coefficient > 0 ? "rises" : "falls")} with it)"
                    : $"{term.Name} (relativities from {term.Levels.Min(level => level.Relativity):F2} to {term.Levels.Max(level => level.Relativity):F2})"
            );
            yield return $"The strongest {(strongest.Length > 1 ? "factors" : "factor")} of {Report.Peril(component.Peril)}{Words.Of(component.Response)} {(strongest.Length > 1 ? "are" : "is")} {List(described)}.";
        }
        else if (
            model?.Surveys.FirstOrDefault() is { } survey
            && survey
                .Terms.Where(term => term.HasPValue && term.PValue < 0.05)
                .OrderByDescending(term => term.FStatistic)
                .Take(3)
                .ToArray()
                is { Length: > 0 } terms
        )
        {
            yield return $"By their F tests, the strongest factors of {Report.Peril(survey.Peril)}frequency are {List(terms.Select(term => term.Name))}.";
        }
    }
}
