using System.Runtime.CompilerServices;

namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>
/// Several categorical terms packed into one cell index per row, so that one addition serves them all.
/// </summary>
internal sealed class PackedGroup
{
    // A table between two groups should have far fewer entries than there are rows, and fit the cache.
    private const double RowsPerEntry = 16;
    private const double FewestCells = 8;
    private const double MostCells = 256;
    private const double MostEntries = 250_000;

    private PackedGroup(List<CategoricalColumn> members, int rows, Calculation calculation)
    {
        Cells = (int)SizeOf(members);
        SlotsOfCell = [.. Enumerable.Range(0, Cells).Select(_ => new int[members.Count])];

        // The group's cell is a number whose digits are its members' cells.
        var digits = new (RowCodes Codes, int[] ValueOfCode)[members.Count];
        int placeValue = 1;
        foreach (var (index, member) in members.Index())
        {
            digits[index] = (
                member.Categories.Codes,
                Array.ConvertAll(member.Categories.LevelOfCode, level => level * placeValue)
            );
            for (int cell = 0; cell < Cells; cell++)
                SlotsOfCell[cell][index] = member.FirstSlot + cell / placeValue % member.Cells;
            placeValue *= member.Cells;
        }

        Codes = RowCodes.Build(rows, Cells - 1, calculation, (firstRow, cells) => Pack(digits, cells, firstRow));
    }

    public int Cells { get; }

    /// <summary>Each row's cell, below <see cref="Cells"/>.</summary>
    public RowCodes Codes { get; }

    public int[][] SlotsOfCell { get; }

    /// <summary>
    /// The fewest groups, evenly filled, whose pairwise tables stay small beside the rows. There is at least one.
    /// </summary>
    public static PackedGroup[] Of(Design design, Calculation calculation)
    {
        CategoricalColumn[] terms = [.. design.Categoricals.OrderByDescending(term => term.Cells)];
        int largest = terms.Length == 0 ? 1 : terms[0].Cells;
        double suitsRows = Math.Clamp(Math.Sqrt(design.Rows / RowsPerEntry), FewestCells, MostCells);
        double capacity = Math.Min(suitsRows, MostEntries / largest);
        for (int count = 1; ; count++)
        {
            var groups = Deal(terms, count);
            if (groups.All(group => group.Count <= 1 || SizeOf(group) <= capacity))
                return [.. groups.Select(group => new PackedGroup(group, design.Rows, calculation))];
        }
    }

    /// <summary>Puts each term, largest first, in the group that is smallest so far.</summary>
    private static List<CategoricalColumn>[] Deal(CategoricalColumn[] terms, int count)
    {
        var groups = Enumerable.Range(0, count).Select(_ => new List<CategoricalColumn>()).ToArray();
        foreach (var term in terms)
            groups.MinBy(group => (SizeOf(group), group.Count))!.Add(term);
        return groups;
    }

    private static double SizeOf(List<CategoricalColumn> group) =>
        group.Aggregate(1.0, (cells, member) => cells * member.Cells);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Pack((RowCodes Codes, int[] ValueOfCode)[] digits, Span<int> cells, int firstRow)
    {
        cells.Clear();
        Span<int> buffer = stackalloc int[cells.Length];
        foreach (var (codes, valueOfCode) in digits)
        {
            var slice = codes.Read(firstRow, buffer);
            for (int i = 0; i < cells.Length; i++)
                cells[i] += valueOfCode[slice[i]];
        }
    }
}
