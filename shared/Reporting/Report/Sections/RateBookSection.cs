using System.Xml.Linq;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>
/// The base rates, what each choice costs, and every table's current, indicated and selected relativities.
/// </summary>
internal static class RateBookSection
{
    /// <summary>More tables than these stand closed.</summary>
    private const int MostTablesOpen = 12;

    public static IEnumerable<XElement?> Of(RateBookSelection? book, string currency)
    {
        if (book is null)
            yield break;
        yield return Note(RateBookFindings.Formula(book, currency));
        yield return BaseRates(book);
        if (book.Choices.Count > 0 && book.Exposure > 0)
        {
            yield return E("h3", "Effect of the selections");
            yield return Note(
                "The steps are applied in order. After each, the base rates are rebalanced, so what some policies save "
                    + "the others pay. The direct effect is the change in premium before that rebalancing. Exposure "
                    + "counts as overpriced or underpriced if it is more than 1% from its technical premium."
            );
            yield return Choices(book);
            yield return AgainstTechnical(book);
        }

        yield return E("h3", "Relativities");
        if (book.HasTechnicalPremium)
            yield return Note(
                "The indicated relativities are those at which these tables meet the technical premium at every level. "
                    + "Their 95% intervals are relative to the base level, "
                    + "and reflect the random variation of the claims."
            );
        bool namesPerils = book.BaseRates.Count > 1;
        string TitleOf(SelectedTable table) => namesPerils ? $"{table.Name} ({table.Peril})" : table.Name;
        yield return Charts(book.Tables.Select(table => ChartOf(table, TitleOf(table))));

        XElement?[] tables = [.. book.Tables.Select(table => TableOf(table, TitleOf(table)))];
        yield return tables.Length > MostTablesOpen ? Folded("Tables: relativities", tables) : E("div", tables);
        yield return Gaps(book.Reproduction);
    }

    private static double? If(bool isPresent, double value) => isPresent ? value : null;

    /// <summary>Sums over many rows leave a trace of rounding where nothing has moved.</summary>
    private static double Amount(double amount) => Math.Round(amount, 2);

    private static XElement? BaseRates(RateBookSelection book) =>
        Table(
            "Annual base rates",
            book.BaseRates,
            new("Peril", rate => book.BaseRates.Count > 1 ? rate.Peril : null),
            new("Current", rate => rate.HasCurrent ? $"{rate.Current:N2}" : null),
            new("Indicated", rate => rate.HasIndicated ? $"{rate.Indicated:N2}" : null),
            new("Selected", rate => $"{rate.Selected:N2}")
        );

    private static XElement? Choices(RateBookSelection book) =>
        Table(
            "Effect of each step on the premium",
            book.Choices,
            new("Step", choice => choice.Description),
            new("Reason", choice => choice.Reason),
            new("Exposure affected", choice => If(choice.Exposure > 0, Math.Round(choice.Exposure))),
            new(
                "Direct effect",
                choice => If(choice.Kind != ChoiceKind.Tables, Amount(choice.PremiumEffect)),
                CellStyle.Modelled
            ),
            new(
                "Change in base rates",
                choice => If(choice.Kind != ChoiceKind.Tables, choice.BaseChange),
                CellStyle.Change
            ),
            new("Premium redistributed", choice => Amount(choice.PremiumMoved), CellStyle.Modelled)
        );

    private static XElement? AgainstTechnical(RateBookSelection book) =>
        Table(
            "Cross-subsidies after each step, relative to the technical premium",
            book.Choices.Where(choice => choice.HasShareAbove),
            new("After", choice => choice.Description),
            new(
                "Cells affected",
                choice => If(choice.HasCellsOverTechnical, choice.CellsOverTechnical),
                CellStyle.Change
            ),
            new(
                "Other cells",
                choice => If(choice.HasOthersOverTechnical, choice.OthersOverTechnical),
                CellStyle.Change
            ),
            new("Exposure overpriced", choice => choice.ShareAbove, CellStyle.Percent),
            new("Excess premium", choice => Amount(choice.PremiumAbove), CellStyle.Modelled),
            new("Exposure underpriced", choice => choice.ShareBelow, CellStyle.Percent),
            new("Shortfall", choice => Amount(choice.PremiumBelow), CellStyle.Modelled)
        );

    internal static XElement? ChartOf(SelectedTable table, string title)
    {
        var cells = table.Cells;
        if (table.Factor2.Length > 0 || cells.Count is < 2 or > LevelChart.MostLevels)
            return null;
        IEnumerable<Point> Points(Func<SelectedCell, int, Point?> pointOf) => cells.Select(pointOf).OfType<Point>();

        var chart = new Chart(title, table.Factor, "Relativity")
        {
            Categories = [.. cells.Select(cell => cell.Level)],
            Baseline = 1,
            Backdrop = cells.Any(cell => cell.Exposure > 0)
                ? ("Exposure", [.. cells.Select(cell => cell.Exposure)])
                : null,
        };
        chart.Add("Selected", Mark.LineAndDots, cells.Select(cell => cell.Selected));
        chart.Add(
            "Indicated",
            Mark.Dots,
            Points(
                (cell, place) =>
                    cell.HasIndicated
                        ? new Point(place, cell.Indicated, cell.HasLower ? (cell.Lower, cell.Upper) : null)
                        : null
            )
        );
        chart.Add(
            "Current",
            Mark.Line,
            Points((cell, place) => cell.HasCurrent ? new Point(place, cell.Current) : null)
        );
        return chart.Render();
    }

    private static XElement? TableOf(SelectedTable table, string title)
    {
        // A slope per unit may differ from 1 only in its fifth decimal.
        bool isSlope = table.Cells.Any(cell => BookWords.IsSlope(cell.Level) || BookWords.IsSlope(cell.Level2));
        string Figure(double value) => isSlope ? $"{value:G7}" : $"{value:F3}";
        object? Cell(bool isPresent, double value) =>
            isPresent
                ? isSlope
                    ? Figure(value)
                    : value
                : null;

        bool hasExposure = table.Cells.Any(cell => cell.Exposure > 0);
        return Table(
            title,
            table.Cells,
            new(table.Factor, cell => cell.Base ? $"{cell.Level} (base)" : cell.Level),
            new(table.Factor2, cell => cell.Level2),
            new("Exposure (policy-years)", cell => If(hasExposure, cell.Exposure)),
            new("Current", cell => Cell(cell.HasCurrent, cell.Current)),
            new("Indicated", cell => Cell(cell.HasIndicated, cell.Indicated)),
            new("95% interval", cell =>
                cell.HasLower ? $"{Figure(cell.Lower)}\u00A0to\u00A0{Figure(cell.Upper)}" : null
            ),
            new("Selected", cell => Cell(true, cell.Selected)),
            new("Premium against technical", cell => If(cell.HasOverTechnical, cell.OverTechnical), CellStyle.Change),
            new("Reason", cell => cell.Reason)
        );
    }

    private static XElement? Gaps(Reproduction? reproduction) =>
        Table<LevelGap>(
            "Largest differences between the current rate book and the policies' premiums",
            reproduction?.Gaps ?? [],
            new("Table", gap => gap.Table),
            new("Level", gap => gap.Level),
            new("Rows", gap => gap.Rows),
            new("Rate book against actual", gap => gap.Gap, CellStyle.Change)
        );
}
