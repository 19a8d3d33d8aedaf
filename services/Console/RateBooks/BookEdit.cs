using Ratewright.Tariff.V1;

namespace Ratewright.WebConsole;

/// <summary>One relativity that the visitor has set.</summary>
/// <param name="Table">Its table's place in the study's own book. Edits add no table and no cell.</param>
/// <param name="Cell">Its place in that table.</param>
public sealed record BookEdit(int Table, int Cell, double Relativity, string Reason)
{
    /// <summary>As the form carries it from step to step. The reason has a field of its own.</summary>
    public string Field => $"{Table} {Cell} {TypedNumber.Write(Relativity)}";

    public RateSelection SelectionIn(RateBookSelection book)
    {
        var table = book.Tables[Table];
        return new RateSelection
        {
            Peril = book.BaseRates.Count > 1 ? table.Peril : "",
            Factor = table.Factor,
            Level = table.Cells[Cell].Level,
            Factor2 = table.Factor2,
            Level2 = table.Cells[Cell].Level2,
            Relativity = Relativity,
            Reason = Reason,
        };
    }

    /// <summary>As an item of a study file's <c>rate_book.selections</c>.</summary>
    internal string YamlIn(RateBookSelection book)
    {
        var selection = SelectionIn(book);
        (string Key, string Text)[] cell =
        [
            ("peril", selection.Peril),
            ("factor", selection.Factor),
            ("level", selection.Level),
            ("factor2", selection.Factor2),
            ("level2", selection.Level2),
        ];
        return StudyDocument.Mapping([
            .. cell.Where(part => part.Text.Length > 0).Select(part => (part.Key, StudyDocument.Scalar(part.Text))),
            ("relativity", TypedNumber.Write(Relativity)),
            ("reason", StudyDocument.Scalar(Reason)),
        ]);
    }

    /// <exception cref="InputException">The field names no cell of this book.</exception>
    internal static BookEdit Read(string field, string reason, RateBookSelection book)
    {
        if (
            field.Split(' ') is [var first, var second, var figure]
            && int.TryParse(first, out int table)
            && int.TryParse(second, out int cell)
            && book.Tables.ElementAtOrDefault(table)?.Cells.ElementAtOrDefault(cell) is not null
            && TypedNumber.Read(figure, "") is { } relativity
        )
            return new BookEdit(table, cell, relativity, reason.Trim());
        throw new InputException("", "an edit names no cell of this rate book");
    }
}
