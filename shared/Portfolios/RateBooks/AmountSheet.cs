using Ratewright.Tariff.V1;

namespace Ratewright.Portfolios;

/// <summary>
/// Reads a rate book's sheet of base rates, fees and minimum premiums. Its rows name the amounts, or else the sheet is
/// named after one amount and its rows are the perils.
/// </summary>
internal static class AmountSheet
{
    private const int ColumnBesideName = 1;

    /// <returns>Null if the sheet is not of this kind.</returns>
    /// <exception cref="InputException">It has a column for each peril, and no header.</exception>
    public static List<TypedEntry>? Read(TypedSheet sheet)
    {
        string? amountOfSheet = SheetWords.Amount(sheet.Name);
        TypedRow[] body = [.. sheet.Rows.Where(row => row.RelativityColumns.Any())];
        bool holdsAmounts = amountOfSheet is not null || body.All(NamesAmount);
        if (body.Length == 0 || !holdsAmounts)
            return null;

        var header = sheet.Rows.TakeWhile(row => row != body[0]).LastOrDefault(row => row.Filled > 1);
        bool columnsArePerils = body.Any(row => row.RelativityColumns.Count(column => column > 0) > 1);
        Require.That(
            !columnsArePerils || header is not null,
            "",
            $"sheet '{sheet.Name}' needs a header that names its perils"
        );

        TypedEntry EntryAt(TypedRow row, int column)
        {
            string head = header?.Text(column) ?? "";
            string? amountOfRow = SheetWords.Amount(row.Text(0));
            string? amountOfColumn = SheetWords.Amount(head);
            string perilOfRow = amountOfRow is null && column > 0 ? row.Text(0) : "";
            string perilOfColumn = columnsArePerils && amountOfColumn is null ? head : "";
            var entry = new RateBookRow
            {
                Peril = perilOfRow.Length > 0 ? perilOfRow : perilOfColumn,
                Factor = amountOfRow ?? amountOfColumn ?? amountOfSheet,
                Place = row.Place,
            };
            return new TypedEntry(entry, row.Raw(column));
        }

        // An amount that is named and not readable must be reported, and not passed over.
        var named = sheet.Rows.Where(row => row != header && row.Filled > 1 && NamesAmount(row));
        List<TypedEntry> entries = [];
        foreach (var row in body.Union(named))
        {
            foreach (int column in row.RelativityColumns.DefaultIfEmpty(ColumnBesideName))
                entries.Add(EntryAt(row, column));
        }

        return entries;
    }

    private static bool NamesAmount(TypedRow row) => SheetWords.Amount(row.Text(0)) is not null;
}
