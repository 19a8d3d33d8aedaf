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
                $"The model was fitted with {column.Column} as a control variable, whose relativities were then "
                    + "dropped, so no other factor acts as its proxy. Its levels still pay different premiums where "
                    + "they differ in the other factors. The deviances and tests are those of the "
                    + "fit that includes it."
            );
            string measure = model.Balance.All(peril => peril.HasCostRatio) ? "Pure premium" : "Claim frequency";
            yield return Table(
                $"{measure} by {column.Column}",
                column.Levels,
                new("Level", level => level.Level),
                new("Exposure (policy-years)", level => level.Exposure),
                new("Observed", level => level.Observed),
                new("Column simply omitted", level => level.HasLeftOut ? level.LeftOut : null),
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
