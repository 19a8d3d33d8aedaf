using System.Runtime.CompilerServices;

namespace Ratewright.Tariff.Engine;

/// <summary>Several categorical terms packed into one cell index per row, so that one addition serves them all.</summary>
internal sealed class PackedGroup
{
    private PackedGroup(List<(int FirstSlot, Categories Categories)> members, int rows, Calculation calculation)
    {
        Cells = members.Aggregate(1, (cells, member) => cells * member.Categories.Labels.Length);
        Codes = members.Count == 0 ? new int[rows] : GC.AllocateUninitializedArray<int>(rows);
        SlotsOfCell = [.. Enumerable.Range(0, Cells).Select(_ => new int[members.Count])];
        var parts = new (int[] Codes, int[] CellOfCode)[members.Count];
        for (int member = 0, stride = 1; member < members.Count; stride *= members[member++].Categories.Labels.Length)
        {
            var (first, categories) = members[member];
            parts[member] = (categories.Codes, Array.ConvertAll(categories.LevelOfCode, level => level * stride));
            for (int cell = 0; cell < Cells; cell++)
                SlotsOfCell[cell][member] = first + cell / stride % categories.Labels.Length;
        }

        calculation.ForRows(rows, (from, to) => Pack(parts, Codes.AsSpan(from..to), from));
    }

    public int Cells { get; }

    /// <summary>Each row's cell, below <see cref="Cells"/>.</summary>
    public int[] Codes { get; }

    public int[][] SlotsOfCell { get; }

    /// <summary>The fewest groups, evenly filled, whose pairwise tables stay small beside the rows. There is at least one.</summary>
    public static PackedGroup[] Of(Design design, Calculation calculation)
    {
        var terms = design.Categoricals.OrderByDescending(term => term.Categories.Labels.Length).ToArray();
        int largest = terms.Length == 0 ? 1 : terms[0].Categories.Labels.Length;
        double capacity = Math.Min(Math.Clamp(Math.Sqrt(design.Rows / 16.0), 8, 256), 250_000.0 / largest);
        for (int count = 1; ; count++)
        {
            var groups = Enumerable
                .Range(0, count)
                .Select(_ => new List<(int FirstSlot, Categories Categories)>())
                .ToArray();
            static double Size(List<(int FirstSlot, Categories Categories)> group) =>
                group.Aggregate(1.0, (cells, member) => cells * member.Categories.Labels.Length);
            foreach (var term in terms)
                groups.MinBy(group => (Size(group), group.Count))!.Add(term);
            if (groups.All(group => group.Count <= 1 || Size(group) <= capacity))
                return [.. groups.Select(group => new PackedGroup(group, design.Rows, calculation))];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Pack((int[] Codes, int[] CellOfCode)[] parts, Span<int> cells, int firstRow)
    {
        cells.Clear();
        foreach (var (codes, cellOfCode) in parts)
        {
            var slice = codes.AsSpan(firstRow, cells.Length);
            for (int i = 0; i < cells.Length; i++)
                cells[i] += cellOfCode[slice[i]];
        }
    }
}
