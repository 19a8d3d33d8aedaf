using Ratewright.Studies.V1;

namespace Ratewright.Reporting;

/// <summary>What a result says of the claim counts, in plain sentences.</summary>
internal static class FrequencyFindings
{
    public static IEnumerable<string> Of(StudyResult result) =>
        (result.Frequency?.Tables ?? [])
            .Prepend(result.Frequency?.Portfolio)
            .Where(fits => fits is { Claims: > 0 })
            .Take(Findings.MostOfAKind)
            .Select(fits =>
                $"The claim counts of {(ReferenceEquals(fits, result.Frequency!.Portfolio) ? "the portfolio" : $"'{fits!.Name}'")} are best fitted by the {Words.Of(fits!.Laws[0].Law)} law."
            );
}
