using System.Xml.Linq;
using Ratewright.Studies.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>
/// The doubts of a study's draft that may change the cost severalfold. They come before every figure.
/// </summary>
internal static class DraftFindings
{
    private const string Lead =
        "Do not rely on these figures yet: the study file holds an unconfirmed guess that could change them "
        + "by a large factor.";

    public static IEnumerable<string> Of(StudyResult result) =>
        Doubts(result) is { Length: > 0 } doubts ? [Lead, .. doubts] : [];

    public static XElement? Banner(StudyResult result) =>
        Doubts(result) is { Length: > 0 } doubts
            ? E("div.failures", E("p", Lead), E("ul", doubts.Select(doubt => E("li", doubt))))
            : null;

    private static string[] Doubts(StudyResult result) =>
        [
            .. result
                .Warnings.Select(entry => entry.Warning)
                .Where(warning => warning.Code == "draft_unsettled")
                .Select(warning => warning.Message),
        ];
}
