using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>
/// Stacks files that different systems may have written, one with decimal commas and another with points.
/// </summary>
/// <remarks>
/// Files that share a delimiter share their decimal mark. Each such group settles it before the groups are joined.
/// </remarks>
internal sealed class TableDialects(TableRequest request, Limits limits)
{
    private const char NoDelimiter = '\0';

    private readonly OrderedDictionary<char, TableStack> _stacks = [];

    public void Add(string name, RawTable table)
    {
        char delimiter = table.Delimiter ?? NoDelimiter;
        _stacks.TryAdd(delimiter, new TableStack(request, limits));
        _stacks[delimiter].Add(name, table);
    }

    /// <returns>Null if nothing was added.</returns>
    public RawTable? ToTable()
    {
        if (_stacks.Count <= 1)
            return _stacks.Values.FirstOrDefault()?.ToTable();
        var all = new TableStack(request, limits);
        foreach (var table in _stacks.Values.Select(stack => stack.ToTable()!))
        {
            if (request.Format.DecimalMark == DecimalMark.Unspecified)
                SettleNumbers(table);
            all.Add("", table);
        }

        return all.ToTable();
    }

    /// <summary>Turns the cells whose value depends on the decimal mark into typed numbers.</summary>
    private static void SettleNumbers(RawTable table)
    {
        // Any other column may hold ids or levels, so it is left as text unless it shows decimal commas.
        bool NeedsSettling(TextColumn column) =>
            column.HoldsNumbers()
            && (table.SummedColumns.Contains(column) || column.AsNumbers().Any(cell => cell.NeedsComma));

        var numbersOf = table.Columns.Where(NeedsSettling).ToDictionary(column => column, table.Numbers);
        foreach (var (column, numbers) in numbersOf)
        {
            string Settled(NumberText cell, int code) =>
                cell.NeedsComma || cell.IsAmbiguous ? TextColumn.OfNumber(numbers[code]) : column.Cell(code).ToString();

            table.Replace(column, column.Respelled([.. column.AsNumbers().Select(Settled)]));
        }
    }
}
