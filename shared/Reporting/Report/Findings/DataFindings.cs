using Ratewright.Portfolios.V1;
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
        yield return Totals(data, result.Currency);
        if (BasisSection.Summary(data) is { } basis)
            yield return basis;
    }

    public static string Totals(DataQuality data, string currency)
    {
        string claims = Count(data.ClaimCount, "claim");
        string losses = data.ClaimCost > 0 ? $", with incurred losses of {Money(data.ClaimCost, currency)}" : "";
        if (data.Policies is null)
            return $"The data hold {claims} over {Count(data.Years, "year")}{losses}.";

        string frequency = Number(data.ClaimCount / data.Exposure, 3);
        return $"The portfolio has {Count(data.Policies.RowsUsed, "row")}, {Number(data.Exposure)} policy-years of "
            + $"exposure and {claims}{losses}. The claim frequency is {frequency}.";
    }
}
