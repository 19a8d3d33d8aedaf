using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>Who holds one peril, by row of a table of policies.</summary>
/// <param name="Premium">Each row's premium for it, and 0 for a blank; null if the cover names none.</param>
internal sealed record CoverCells(string Peril, bool[] Holders, double[]? Premium)
{
    private const string Field = "policies.covers";

    /// <summary>The columns that some covers look at.</summary>
    /// <exception cref="InputException">A cover is incomplete, or is given twice.</exception>
    public static WantedColumn[] Columns(IEnumerable<PolicyCover> covers)
    {
        Require.Distinct(covers.Select(cover => cover.Peril.Trim()), Field);
        return [.. InputException.Each(Field, covers, ColumnsOf).SelectMany(columns => columns)];
    }

    public static string[] PremiumColumns(PolicyCover cover) =>
        RowKeys.Named(cover.Premium, cover.PremiumColumns, "premium");

    /// <summary>The holders are the rows that meet the cover's conditions, or else those that pay for it.</summary>
    public static CoverCells Read(CheckedTable table, PolicyCover cover, string periodColumn, Calculation calculation)
    {
        double[]? premium = AddUp(table, PremiumColumns(cover));
        bool[] holders =
            cover.Where.Count > 0
                ? new RowFilter(table, $"{Field}.where", periodColumn, calculation).Matches(cover.Where)
                : Array.ConvertAll(premium!, amount => amount > 0);
        return new CoverCells(cover.Peril, holders, premium);
    }

    /// <summary>The sum of some columns by row, with blanks as 0; null without any column.</summary>
    public static double[]? AddUp(CheckedTable table, IEnumerable<string> columns)
    {
        double[]? totals = null;
        foreach (double[] part in columns.Select(table.AmountsOrBlanks))
        {
            totals ??= new double[table.Rows];
            for (int row = 0; row < totals.Length; row++)
                totals[row] += double.IsNaN(part[row]) ? 0 : part[row];
        }

        return totals;
    }

    private static WantedColumn[] ColumnsOf(PolicyCover cover)
    {
        string[] premiums = PremiumColumns(cover);
        Require.That(cover.Peril.Trim().Length > 0, "peril", "is needed");
        Require.That(
            cover.Where.Count + premiums.Length > 0,
            "",
            $"say who holds '{cover.Peril}', by `where` or by the column of its premium"
        );
        return
        [
            .. premiums.Select(name => new WantedColumn(name, Summed: true)),
            .. RowFilter.Columns(cover.Where, "where").Select(name => new WantedColumn(name)),
        ];
    }
}
