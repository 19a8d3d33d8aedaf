using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>Reads columns as numbers, deciding each one's decimal mark from all its cells.</summary>
public static class NumberColumns
{
    /// <summary>Each distinct cell's number, by code; NaN for a missing one.</summary>
    /// <exception cref="InputException">A cell is no number, or the column's format is mixed or ambiguous.</exception>
    public static double[] Numbers(this RawTable table, TextColumn column)
    {
        var mark = table.Format.DecimalMark;
        var byPoint = new double[column.Distinct];
        Dictionary<int, double> byComma = [];
        int onlyPoint = -1,
            onlyComma = -1,
            either = -1;
        string? currency = null;
        for (int code = 0; code < byPoint.Length; code++)
        {
            var number = NumberText.Parse(column.Cell(code));
            byPoint[code] = number.ByPoint;
            if (number.IsMissing)
                continue;
            if (!number.IsNumber)
                throw table.FaultOfCell(column, code, "is not a number");
            if (number.Currency is not null && (currency ??= number.Currency) != number.Currency)
                throw table.FaultOfCell(column, code, $"is in another currency than the column's {currency}");

            if (double.IsNaN(number.ByComma))
                onlyPoint = onlyPoint < 0 ? code : onlyPoint;
            else if (number.ByComma != number.ByPoint)
            {
                byComma[code] = number.ByComma;
                ref int first = ref double.IsNaN(number.ByPoint) ? ref onlyComma : ref either;
                first = first < 0 ? code : first;
            }
        }

        if (
            mark != DecimalMark.Unspecified
            && (mark == DecimalMark.Point ? onlyComma : onlyPoint) is >= 0 and var misfit
        )
            throw table.FaultOfCell(
                column,
                misfit,
                $"is not a number with a decimal {(mark == DecimalMark.Point ? "point" : "comma")}, which format.decimal_mark asks for"
            );
        if (onlyPoint >= 0 && onlyComma >= 0)
            throw table.FaultOfCell(
                column,
                Math.Max(onlyPoint, onlyComma),
                $"has another decimal mark than '{column.Cell(Math.Min(onlyPoint, onlyComma)).Trim()}' above it"
            );
        if (
            mark == DecimalMark.Unspecified
            && either >= 0
            && onlyPoint < 0
            && onlyComma < 0
            && !PointIsPlain(table, column, byComma.Keys)
        )
            throw table.FaultOfCell(
                column,
                either,
                $"is ambiguous: it is {byPoint[either]} with a decimal point and {byComma[either]} with a decimal comma; set format.decimal_mark to point or comma"
            );

        if (mark == DecimalMark.Comma || onlyComma >= 0)
        {
            foreach (var (code, value) in byComma)
                byPoint[code] = value;
        }

        return byPoint;
    }

    /// <summary>Whether every cell is a number or missing, and some are numbers.</summary>
    public static bool HoldsNumbers(this TextColumn column)
    {
        var cells = Enumerable.Range(0, column.Distinct).Select(code => NumberText.Parse(column.Cell(code)));
        return cells.All(cell => cell.IsNumber || cell.IsMissing) && cells.Any(cell => cell.IsNumber);
    }

    /// <summary>Each row's value, from those of the distinct cells.</summary>
    public static T[] ByRow<T>(this TextColumn column, T[] byCode)
    {
        var codes = column.Codes;
        T[] values = GC.AllocateUninitializedArray<T>(codes.Length);
        for (int row = 0; row < values.Length; row++)
            values[row] = byCode[codes[row]];
        return values;
    }

    // 1.204 is an ordinary decimal in a file that shows no decimal comma, if commas separate its cells or other cells show points.
    private static bool PointIsPlain(RawTable table, TextColumn column, IEnumerable<int> doubtful)
    {
        // Beside 417, with no decimals, 1.628 is more likely thousands.
        if (
            doubtful.Any(code => column.Cell(code).Contains(','))
            || Enumerable
                .Range(0, column.Distinct)
                .Any(code =>
                    NumberText.Parse(column.Cell(code)) is { ByPoint: >= 100 and < 1_000 } cell
                    && cell.ByComma == cell.ByPoint
                )
        )
            return false;
        var others = table
            .Columns.Where(other => other != column && other.HoldsNumbers())
            .SelectMany(other => Enumerable.Range(0, other.Distinct).Select(code => NumberText.Parse(other.Cell(code))))
            .Where(cell => cell.IsNumber);
        return !others.Any(cell => double.IsNaN(cell.ByPoint))
            && (table.Delimiter == ',' || others.Any(cell => double.IsNaN(cell.ByComma)));
    }
}
