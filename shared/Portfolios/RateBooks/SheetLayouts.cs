using Ratewright.Tariff.V1;
using Ratewright.Tariffs;

namespace Ratewright.Portfolios;

/// <summary>A row of a rate book whose number is still as it was typed.</summary>
internal sealed record TypedEntry(RateBookRow Row, string Number);

/// <summary>Reads the ways in which people lay a rating table out on a sheet.</summary>
internal static class SheetLayouts
{
    /// <returns>Null if the sheet holds no table.</returns>
    /// <exception cref="InputException">It holds one that cannot be understood.</exception>
    public static List<TypedEntry>? Read(TypedSheet sheet)
    {
        var rows = sheet.Rows;
        int plainHeader = Array.FindIndex(rows, IsPlainHeader);
        if (plainHeader >= 0)
            return Plain(rows[plainHeader], Body(rows, plainHeader));
        if (AmountSheet.Read(sheet) is { } amounts)
            return amounts;
        if (!rows.Any(row => row.HoldsRelativity))
            return null;

        int listHeader = Array.FindIndex(rows, row => RelativityColumn(row) > 0);
        if (listHeader >= 0)
            return List(sheet.Name, rows[listHeader], RelativityColumn(rows[listHeader]), Body(rows, listHeader));

        // Titles are narrower than the table, whose corner may be empty.
        int width = rows.Where(row => row.HoldsRelativity).Max(row => row.Filled);
        int header = Array.FindIndex(rows, row => row.Filled >= Math.Max(2, width - 1));
        string corner = rows[header].Text(0);
        if ((SheetWords.Pair(corner) ?? SheetWords.Pair(sheet.Name)) is { } pair)
            return Grid(InOrderOf(corner, pair), rows[header], Body(rows, header));
        if (!rows[header].HoldsRelativity)
            return ByPeril(FactorOf(corner, sheet.Name), rows[header], Body(rows, header));

        Require.That(
            width == 2,
            "",
            $"sheet '{sheet.Name}' has no header; head its column of relativities 'relativity' or, for a two-way table, "
                + "write its factors in the corner cell, as in Age × Zone"
        );
        return List(sheet.Name, new TypedRow("", ["level", "relativity"]), valueColumn: 1, Body(rows, header - 1));
    }

    /// <summary>The plain columns. A factor that is left blank, as in merged cells, is the one above.</summary>
    public static List<TypedEntry> Plain(TypedRow header, IEnumerable<TypedRow> body)
    {
        int Column(params string[] keys) => Array.FindIndex(header.Cells, head => keys.Contains(SheetWords.Key(head)));

        Require.That(
            Column("factor3", "level3") < 0,
            "",
            "a rating table can have one or two factors, but this one has a third"
        );
        int peril = Column("peril", "cover", "coverage");
        int factor = Column("factor", "factor1");
        int level = Column("level", "level1");
        int factor2 = Column("factor2");
        int level2 = Column("level2");
        int reason = Column("reason");
        int relativity = Array.FindIndex(header.Cells, SheetWords.IsRelativity);

        List<TypedEntry> entries = [];
        foreach (var row in body)
        {
            var entry = new RateBookRow
            {
                Peril = row.Text(peril),
                Factor = row.Text(factor),
                Level = row.Text(level),
                Factor2 = row.Text(factor2),
                Level2 = row.Text(level2),
                Reason = row.Text(reason),
                Place = row.Place,
            };
            entry = FilledFromAbove(entry, entries.LastOrDefault()?.Row);
            if (entry.Level.Length == 0 && SheetWords.Amount(entry.Factor) is { } amount)
                entry.Factor = amount;

            // People often put an amount right beside its name.
            bool isBesideItsName = BookWords.IsAmount(entry.Factor) && row.Raw(relativity).Length == 0;
            if (isBesideItsName)
                entry.Level = "";
            entries.Add(new TypedEntry(entry, row.Raw(isBesideItsName ? level : relativity)));
        }

        return entries;
    }

    private static RateBookRow FilledFromAbove(RateBookRow row, RateBookRow? above)
    {
        static string OwnOr(string own, string fromAbove) => own.Length > 0 ? own : fromAbove;

        if (row.Factor.Length > 0 || above is null || BookWords.IsKeyword(above.Factor))
            return row;
        var filled = new RateBookRow(row) { Factor = above.Factor, Peril = OwnOr(row.Peril, above.Peril) };
        bool isCellOfPair = row.Level2.Length > 0;
        if (isCellOfPair)
        {
            filled.Factor2 = OwnOr(row.Factor2, above.Factor2);
            filled.Level = OwnOr(row.Level, above.Level);
        }

        return filled;
    }

    private static bool IsPlainHeader(TypedRow row)
    {
        string[] keys = Array.ConvertAll(row.Cells, SheetWords.Key);
        return keys.Any(key => key is "factor" or "factor1")
            && keys.Any(key => key is "level" or "level1")
            && row.Cells.Any(SheetWords.IsRelativity);
    }

    private static int RelativityColumn(TypedRow row)
    {
        if (row.Filled < 2 || row.HoldsRelativity)
            return -1;
        int plain = Array.FindLastIndex(row.Cells, SheetWords.IsRelativity);
        return plain >= 0 ? plain : Array.FindLastIndex(row.Cells, SheetWords.MayBeRelativity);
    }

    /// <summary>The rows below a header, without the notes at their foot.</summary>
    private static TypedRow[] Body(TypedRow[] rows, int header)
    {
        int last = Array.FindLastIndex(rows, row => !row.IsNote);
        return rows[(header + 1)..(Math.Max(last, header) + 1)];
    }

    /// <summary>One or two columns of levels, perhaps one of perils, and then the relativities.</summary>
    private static List<TypedEntry> List(string sheet, TypedRow header, int valueColumn, TypedRow[] body)
    {
        int peril = Array.FindIndex(header.Cells, SheetWords.IsPeril);
        bool HoldsLevels(int column) =>
            column != peril && !SheetWords.IsRemark(header.Text(column)) && body.Any(row => row.Raw(column).Length > 0);

        int[] sides = [.. Enumerable.Range(0, valueColumn).Where(HoldsLevels)];
        Require.That(
            sides.Length is 1 or 2,
            "",
            $"{header.Place} needs one or two columns of levels before its relativities"
        );
        string[] named = sides.Length == 2 ? SheetWords.Pair(sheet) ?? ["", ""] : [sheet];
        string[] factors = [.. sides.Zip(named, (column, name) => FactorOf(header.Text(column), name))];

        List<TypedEntry> entries = [];
        foreach (var row in body)
        {
            var above = entries.LastOrDefault()?.Row;
            var entry = new RateBookRow
            {
                Peril = row.Text(peril),
                Factor = factors[0],
                Level = row.Text(sides[0]),
                Place = row.Place,
            };
            if (sides is [_, var second])
            {
                entry.Factor2 = factors[1];
                entry.Level2 = row.Text(second);
                entry.Level = entry.Level.Length > 0 ? entry.Level : above?.Level ?? "";
            }

            entries.Add(new TypedEntry(entry, row.Raw(valueColumn)));
        }

        return entries;
    }

    /// <summary>
    /// A pair, with the first factor down the side and the second across. A blank cell is not listed.
    /// </summary>
    private static List<TypedEntry> Grid(string[] factors, TypedRow header, TypedRow[] body) =>
        [
            .. from row in body
            from column in Enumerable.Range(1, row.Cells.Length - 1)
            where row.Raw(column).Length > 0 && !SheetWords.IsRemark(header.Text(column))
            let entry = new RateBookRow
            {
                Factor = factors[0],
                Level = row.Text(0),
                Factor2 = factors[1],
                Level2 = header.Text(column),
                Place = row.Place,
            }
            select new TypedEntry(entry, row.Raw(column)),
        ];

    /// <summary>Levels down the side, and a column of relativities for each peril.</summary>
    private static List<TypedEntry> ByPeril(string factor, TypedRow header, TypedRow[] body)
    {
        bool IsOfPeril(int column) => header.Raw(column).Length > 0 && !SheetWords.IsRemark(header.Text(column));

        int[] columns = [.. Enumerable.Range(1, header.Cells.Length - 1).Where(IsOfPeril)];
        Require.That(columns.Length > 0, "", $"{header.Place} has no column headed 'relativity'");
        return
        [
            .. from column in columns
            from row in body
            let entry = new RateBookRow
            {
                Peril = header.Text(column),
                Factor = factor,
                Level = row.Text(0),
                Place = row.Place,
            }
            select new TypedEntry(entry, row.Raw(column)),
        ];
    }

    /// <summary>
    /// The factor that a head names, or else the sheet's, as for "Level" or "Age band" on the sheet Age.
    /// </summary>
    private static string FactorOf(string head, string sheet)
    {
        bool startsWithSheet = sheet.Length > 0 && head.StartsWith($"{sheet} ", StringComparison.OrdinalIgnoreCase);
        return SheetWords.IsLevel(startsWithSheet ? head[sheet.Length..] : head) ? sheet : head;
    }

    /// <summary>A corner that names one factor of the pair names the one down the side.</summary>
    private static string[] InOrderOf(string corner, string[] pair) =>
        Level.SameName(corner, pair[1]) ? [pair[1], pair[0]] : pair;
}
