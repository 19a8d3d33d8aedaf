using System.Xml.Linq;
using Ratewright.Portfolios.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>The experience behind the tariff, and why some of it was not used.</summary>
internal static class DataPart
{
    private static readonly Dictionary<string, string> Reasons = new()
    {
        ["missing_number"] = "lack a number that the study needs",
        ["zero_exposure"] = "have no exposure",
        ["no_policy"] = "belong to no policy in the data",
        ["policy_left_out"] = "belong to policies that were left out",
        ["filtered"] = "are excluded by a filter, which the assumptions list",
        ["after_valuation"] = "come after the valuation date",
        ["before_observation"] = "come before the experience period",
        ["merged"] = "were merged into other rows, with their figures",
    };

    public static IEnumerable<XElement?> Of(DocumentedStudy study)
    {
        if (study.Result.DataQuality is not { } data)
            return [E("p", "No policies or claims were read. The tables are priced as they were given.")];

        string[] leftOut = [.. LeftOut("policies", data.Policies), .. LeftOut("claims", data.Claims)];
        return
        [
            E("p", DataFindings.Totals(data, study.Currency)),
            leftOut.Length > 0 ? Bullets(leftOut) : E("p", "No row was left out."),
            .. AccountSection.Of(data),
        ];
    }

    private static IEnumerable<string> LeftOut(string table, TableAccount? account)
    {
        foreach (var part in account?.LeftOut ?? [])
        {
            string reason = Reasons.GetValueOrDefault(
                part.Reason,
                $"have the reason '{part.Reason.Replace('_', ' ')}'"
            );
            string share = Words.Share((double)part.Rows / account!.RowsRead);
            yield return $"Left out of the {table}: rows that {reason}. There are {part.Rows:N0}, "
                + $"or {share} of those read.";
        }
    }
}
