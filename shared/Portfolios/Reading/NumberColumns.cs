using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>Reads columns as numbers, deciding each one's decimal mark from all its cells.</summary>
public static class NumberColumns
{
    /// <summary>Each distinct cell's number, by code; NaN for a missing one.</summary>
    /// <exception cref="InputException">A cell is no number, or the column's format is mixed or ambiguous.</exception>
    public static double[] Numbers(this RawTable table, TextColumn column)
    {
        var byPoint = new double[column.Distinct];
        Dictionary<int, double> otherwiseByComma = [];
        var evidence = new MarkEvidence();
        string? currency = null;
        for (int code = 0; code < byPoint.Length; code++)
        {
            var number = NumberText.Parse(column.Cell(code));
            byPoint[code] = number.ByPoint;
            if (number.IsMissing)
                continue;
            if (!number.IsNumber)
                throw table.FaultOfCell(column, code, "is not a number");
            currency ??= number.Currency;
            if (number.Currency is not null && number.Currency != currency)
                throw table.FaultOfCell(column, code, $"is in a different currency from the column's {currency}");

            evidence.Note(number, code);
            if (number.NeedsComma || number.IsAmbiguous)
                otherwiseByComma[code] = number.ByComma;
        }

        var mark = ChooseMark(table, column, evidence);
        if (currency is not null)
            table.Pieces?.Agree(column, "currency", currency);
        if (table.Format.DecimalMark == DecimalMark.Unspecified && evidence.Matters)
            table.Pieces?.Agree(column, "decimal mark", mark == DecimalMark.Comma ? "," : ".", evidence.IsProof);
        if (mark == DecimalMark.Comma)
        {
            foreach (var (code, value) in otherwiseByComma)
                byPoint[code] = value;
        }

        return byPoint;
    }

    /// <summary>Whether every cell is a number or missing, and some are numbers.</summary>
    public static bool HoldsNumbers(this TextColumn column)
    {
        var cells = column.AsNumbers();
        return cells.All(cell => cell.IsNumber || cell.IsMissing) && cells.Any(cell => cell.IsNumber);
    }

    /// <summary>Each row's value, from those of the distinct cells.</summary>
    public static T[] ByRow<T>(this TextColumn column, T[] byCode) => column.Codes.Lookup(byCode);

    /// <summary>Each distinct cell under both decimal marks, in the order of the codes.</summary>
    internal static IEnumerable<NumberText> AsNumbers(this TextColumn column) =>
        Enumerable.Range(0, column.Distinct).Select(code => NumberText.Parse(column.Cell(code)));

    private static DecimalMark ChooseMark(RawTable table, TextColumn column, MarkEvidence evidence)
    {
        var given = table.Format.DecimalMark;
        if (given != DecimalMark.Unspecified)
        {
            int? misfit = given == DecimalMark.Point ? evidence.NeedsComma : evidence.NeedsPoint;
            if (misfit is null)
                return given;
            string mark = given == DecimalMark.Point ? "point" : "comma";
            throw table.FaultOfCell(
                column,
                misfit.Value,
                $"is not a number with a decimal {mark}, which format.decimal_mark asks for"
            );
        }

        if (evidence is { NeedsPoint: { } point, NeedsComma: { } comma })
        {
            var earlier = column.Cell(Math.Min(point, comma)).TrimStart(TextColumn.Typed).Trim();
            throw table.FaultOfCell(
                column,
                Math.Max(point, comma),
                $"has a different decimal mark from '{earlier}' above it"
            );
        }

        if (evidence.NeedsComma is not null)
            return DecimalMark.Comma;
        if (evidence is { NeedsPoint: null, Ambiguous: { } doubtful } && !PointIsPlain(table, column))
        {
            var number = NumberText.Parse(column.Cell(doubtful));
            throw table.FaultOfCell(
                column,
                doubtful,
                $"is ambiguous: it is {number.ByPoint} with a decimal point and {number.ByComma} with a decimal comma; "
                    + "set format.decimal_mark to point or comma"
            );
        }

        return DecimalMark.Point;
    }

    /// <summary>
    /// 1.204 is an ordinary decimal in a file that shows no decimal comma, if commas separate its cells or other
    /// cells show points.
    /// </summary>
    private static bool PointIsPlain(RawTable table, TextColumn column)
    {
        foreach (var (code, number) in column.AsNumbers().Index())
        {
            if (number.IsAmbiguous && column.Cell(code).Contains(','))
                return false;

            // Beside 417, with no decimals, 1.628 is more likely thousands.
            if (number.ByPoint is >= 100 and < 1_000 && number.ByComma == number.ByPoint)
                return false;
        }

        var others = table.Columns.Where(other => other != column && other.HoldsNumbers()).SelectMany(AsNumbers);
        if (others.Any(number => number.NeedsComma))
            return false;
        return table.Delimiter == ',' || others.Any(number => number.NeedsPoint);
    }

    /// <summary>The code of a column's first cell of each kind; null while there is none.</summary>
    private sealed class MarkEvidence
    {
        public int? NeedsPoint { get; private set; }

        public int? NeedsComma { get; private set; }

        public int? Ambiguous { get; private set; }

        /// <summary>Some cell can be read under one mark only.</summary>
        public bool IsProof => NeedsPoint is not null || NeedsComma is not null;

        /// <summary>Some cell is not the same number under both marks.</summary>
        public bool Matters => IsProof || Ambiguous is not null;

        public void Note(NumberText number, int code)
        {
            if (number.NeedsPoint)
                NeedsPoint ??= code;
            else if (number.NeedsComma)
                NeedsComma ??= code;
            else if (number.IsAmbiguous)
                Ambiguous ??= code;
        }
    }
}
