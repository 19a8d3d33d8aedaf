using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.WebConsole;

/// <summary>
/// A study's rate book while it is being edited. The form carries the edits, since the console keeps nothing.
/// </summary>
/// <param name="Before">The study's own book.</param>
/// <param name="After">The book with the edits.</param>
/// <param name="Name">Of the study that the edits will be saved as.</param>
public sealed record BookEditor(Study Study, BuiltTariff Before, BuiltTariff After, string Name)
{
    /// <summary>A table of thousands of postcodes is shown in parts.</summary>
    public const int CellsOnPage = 200;

    public IReadOnlyList<BookEdit> Edits { get; init; } = [];

    /// <summary>The overall change that the visitor wants; null for the study's own.</summary>
    public double? Change { get; init; }

    public string ChangeReason { get; init; } = "";

    public bool IsEdited => Edits.Count > 0 || Change is not null;

    /// <summary>The place of the table that is shown.</summary>
    public int Table { get; init; }

    /// <summary>The first of its cells that is shown.</summary>
    public int FirstCell { get; init; }

    public string? Error { get; init; }

    public static string CellField(int cell) => $"cell:{cell}";

    public static string ShownField(int cell) => $"shown:{cell}";

    public string TitleOf(SelectedTable table) =>
        Before.Selection.BaseRates.Count > 1 ? $"{table.Name} ({table.Peril})" : table.Name;

    public static string LevelOf(SelectedCell cell) =>
        cell.Level2.Length > 0 ? $"{cell.Level} × {cell.Level2}" : cell.Level;

    public string NameOf(int table, int cell)
    {
        var selected = Before.Selection.Tables[table];
        return $"{TitleOf(selected)}: {LevelOf(selected.Cells[cell])}";
    }
}
