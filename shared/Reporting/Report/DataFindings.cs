using Ratewright.Studies.V1;
using static Ratewright.Reporting.Words;

namespace Ratewright.Reporting;

/// <summary>What a result says of the data, in plain sentences.</summary>
internal static class DataFindings
{
    public static IEnumerable<string> Of(StudyResult result)
    {
        if (result.DataQuality is not { } data)
            yield break;
        string cost = data.ClaimCost > 0 ? $" that cost {Money(data.ClaimCost, result.Currency)}" : "";
        yield return data.Policies is null
            ? $"The data holds {Count(data.ClaimCount, "claim")} over {Count(data.Years, "year")}{cost}."
            : $"The portfolio has {Count(data.Policies.RowsUsed, "row")}, "
                + $"{Number(data.Exposure)} years on risk and {Count(data.ClaimCount, "claim")}{cost}: "
                + $"{Number(data.ClaimCount / data.Exposure, 3)} claims a year.";
        if (BasisSection.Summary(data) is { } basis)
            yield return basis;
    }
}
