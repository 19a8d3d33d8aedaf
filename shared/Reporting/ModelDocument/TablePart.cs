using System.Xml.Linq;
using Ratewright.Tariff.Engine;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>The tables and rules that give the premium, in full.</summary>
internal static class TablePart
{
    /// <summary>A longer table, such as one of postcodes, would fill hundreds of pages.</summary>
    private const int MostCells = 2_000;

    /// <summary>A page holds these many columns of a pair. A wider pair is shown in parts.</summary>
    private const int GridColumns = 8;

    /// <summary>A table with no more rows than this is kept in one piece.</summary>
    private const int ShortRows = 25;

    public static IEnumerable<XElement?> Of(ResolvedTariff tariff)
    {
        yield return Note(
            $"Figures have six significant digits. {StudyOutputs.WorkbookName} and "
                + $"{Rater.FileName} hold them unrounded."
        );
        var perils = tariff.Charged.Perils;
        foreach (var peril in perils)
        {
            if (perils.Length > 1)
                yield return E("h3", Words.Capital(peril.Name));
            if (peril.Cover is { } cover)
                yield return E("p", $"This cover is held by {CoverWords.Holders(tariff.Covers.RuleOf(cover))}.");

            ShownTable[] tables =
            [
                .. TablesOf(peril).SelectMany(table => new[] { table, table.Map }).OfType<ShownTable>(),
            ];
            var lists = tables.Where(table => !IsGrid(table)).Select(AsList);
            yield return E("div.rates", Bases(peril, tariff.IsRateBook), Loadings(peril), lists);
            yield return E("div.grid-table", tables.Where(IsGrid).SelectMany(AsGrids));
            foreach (string sentence in tables.Select(HowToRead).OfType<string>().Distinct())
                yield return E("p", sentence);
        }

        yield return FactorNotes(tariff.Charged);
        yield return Table<MarkedCell>(
            "Cells that are referred or have no price",
            tariff.Marked,
            new("Action", cell => cell.Rule.Action),
            new("Cell", cell => cell.Label),
            new("Peril", cell => cell.Rule.Peril),
            new("Reason", cell => cell.Rule.Reason)
        );
    }

    private static IEnumerable<ShownTable> TablesOf(RatedPeril peril)
    {
        var inside = peril.Tables.Bases.SelectMany(rate => rate.Terms, ShownTable.Inside);
        return inside.Concat(peril.Tables.Relativities.Select(ShownTable.Of));
    }

    private static bool IsGrid(ShownTable table) =>
        table.Term is { HasSlope: false, Layout: { Axes.Count: 2, Cells: <= MostCells } };

    public static string Figure(double value) =>
        Math.Abs(value) is 0 or >= 1e-4 ? $"{double.Parse($"{value:G6}"):#,0.#########}" : $"{value:0.#####e+0}";

    private static XElement Bases(RatedPeril peril, bool isRateBook)
    {
        IEnumerable<string[]> RowsOf(BaseStep rate)
        {
            var component = rate.Component;
            if (rate.Terms.Length == 0 && component.Link == Link.Log)
                return
                [
                    [
                        isRateBook ? "Annual base rate" : Words.Capital(rate.Label),
                        Figure(Math.Exp(component.Intercept)),
                    ],
                ];
            string link =
                component.Link == Link.Log
                    ? "exp(intercept + effects)"
                    : $"exp(intercept + effects) − 1, at least {Figure(component.Floor)}";
            return
            [
                [$"{Words.Capital(rate.Label)} = {link}; the intercept is", Figure(component.Intercept)],
            ];
        }

        return Rows("Base", ["Rate", "Value"], [.. peril.Tables.Bases.SelectMany(RowsOf)], labels: 1);
    }

    private static XElement? Loadings(RatedPeril peril)
    {
        static string[] Row(Loading step) =>
            [
                Words.Capital(Words.Of(step.Kind)),
                step.IsOnRunningAmount ? "the amount so far" : "the pure premium",
                $"{Figure(100 * step.Rate)}%",
            ];
        return peril.Steps.Count == 0
            ? null
            : Rows("Loadings", ["Loading", "On", "Rate"], [.. peril.Steps.Stated.Select(Row)], labels: 2);
    }

    private static XElement AsList(ShownTable table)
    {
        long cells = table.Term.Layout.Cells;
        string cut =
            cells > MostCells
                ? $" (the first {MostCells:N0} of {cells:N0} rows; {StudyOutputs.WorkbookName} has them all)"
                : "";
        string[][] rows =
        [
            .. table.Cells.Take(MostCells).Select(cell => (string[])[.. cell.Labels, Figure(cell.Figure)]),
        ];
        return Rows(
            table.Title + cut,
            [.. table.Term.Columns, table.FigureName],
            rows,
            labels: table.Term.Columns.Count
        );
    }

    private static IEnumerable<XElement> AsGrids(ShownTable table)
    {
        var across = table.Term.Layout.Axes[1].Labels;
        var rows = table.Cells.Chunk(across.Count).ToArray();
        string caption = $"{table.Title}: {table.FigureName.ToLowerInvariant()}, with {table.Term.Columns[1]} across";
        foreach (int[] columns in Enumerable.Range(0, across.Count).Chunk(GridColumns))
        {
            string[] heads = [table.Term.Columns[0], .. columns.Select(column => across[column])];
            string[][] part =
            [
                .. rows.Select(row =>
                    (string[])[row[0].Labels[0], .. columns.Select(column => Figure(row[column].Figure))]
                ),
            ];
            yield return Rows(columns[0] == 0 ? caption : $"{caption} (continued)", heads, part, labels: 1);
        }
    }

    private static string? HowToRead(ShownTable table) =>
        table.Term.HasSlope
            ? "A slope s gives the relativity exp(s × x), where x is the factor's number, "
                + "or its natural logarithm where the table of factors says so."
            : null;

    private static XElement? FactorNotes(RatedPerils rated)
    {
        string[][] rows = [.. FactorWords.Notes(rated).Select(note => new[] { note.Column, note.Text })];
        return rows.Length == 0 ? null : Rows("Factors", ["Factor", "How it is read"], rows, labels: 2);
    }

    /// <param name="labels">How many columns of text come before those of figures.</param>
    private static XElement Rows(string caption, string[] heads, string[][] rows, int labels)
    {
        XElement Row(string tag, string[] cells) =>
            E("tr", cells.Select((text, place) => E(place < labels ? tag : $"{tag}.number", text)));
        var table = E(
            "table",
            E("caption", caption),
            E("thead", Row("th", heads)),
            E("tbody", rows.Select(row => Row("td", row)))
        );
        return E(rows.Length <= ShortRows ? "div.table short" : "div.table", FittedToPaper(table));
    }
}
