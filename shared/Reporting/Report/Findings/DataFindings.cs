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
        string cost = data.ClaimCost > 0 ? $", with incurred losses of {Money(data.ClaimCost, result.Currency)}" : "";
        yield return data.Policies is null
            ? $"The data hold {Count(data.ClaimCount, "claim")} over {Count(data.Years, "year")}{cost}."
            : $"The portfolio has {Count(data.Policies.RowsUsed, "row")}, {Number(data.Exposure)} policy-years of "
                + $"exposure and {Count(data.ClaimCount, "claim")}{cost}. "
                + $"The claim frequency is {Number(data.ClaimCount / data.Exposure, 3)}.";
        if (BasisSection.Summary(data) is { } basis)
            yield return basis;
    }
}
