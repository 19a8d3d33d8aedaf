using System.Xml.Linq;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>What neutralising a protected column changes, by its levels.</summary>
internal static class NeutralisedSection
{
    public static IEnumerable<XElement?> Of(ModelFit model)
    {
        foreach (var column in model.Neutralised)
        {
            yield return E("h4", $"Neutralising {column.Column}");
            yield return Note(
                $"The model was fitted with {column.Column}, whose table was then dropped, so no other factor charges "
                    + "in its place. Its levels still pay differently where they differ in those factors. The model's "
                    + "deviances and tests are those of the fit with the column."
            );
            yield return Table(
                $"Mean {(model.Balance.All(peril => peril.HasCostRatio) ? "cost" : "claims")} a year, by {column.Column}",
                column.Levels,
                new("Level", level => level.Level),
                new("Exposure (policy-years)", level => level.Exposure),
                new("Observed", level => level.Observed),
                new("With the column only left out", level => level.HasLeftOut ? level.LeftOut : null),
                new("Neutralised", level => level.Neutralised),
                new(
                    "Change",
                    level => level.HasLeftOut ? level.Neutralised / level.LeftOut - 1 : null,
                    CellStyle.Change
                )
            );
        }
    }
}
