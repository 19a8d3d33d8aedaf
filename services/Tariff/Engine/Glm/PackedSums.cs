using System.Runtime.CompilerServices;

namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>Where a pass keeps its sums, in one flat table, and how they unfold into the normal equations.</summary>
/// <remarks>
/// The table holds the loss; for each cell of each group, its lanes; for each pair of groups, the curvature by their
/// two cells; and for each slope, its score and its products with the earlier slopes.
/// </remarks>
internal sealed class PackedSums
{
    public const int LossAt = 0;

    // A cell's lanes: the curvature, the score, and then the curvature times each slope's number.
    public const int CurvatureLane = 0;
    public const int ScoreLane = 1;
    public const int FirstSlopeLane = 2;

    /// <summary>The lanes that one vector addition covers.</summary>
    public const int LanesAtOnce = 4;

    private readonly Design _design;

    public PackedSums(Design design, Calculation calculation)
    {
        _design = design;
        Groups = PackedGroup.Of(design, calculation);
        int slopes = design.Numerics.Length;
        Lanes = (FirstSlopeLane + slopes + LanesAtOnce - 1) / LanesAtOnce * LanesAtOnce;

        Size = LossAt + 1;
        GroupAt = Array.ConvertAll(Groups, group => Reserve(group.Cells * Lanes));
        List<GroupPair> pairs = [];
        for (int first = 0; first < Groups.Length; first++)
        {
            for (int second = 0; second < first; second++)
                pairs.Add(new GroupPair(first, second, Reserve(Groups[first].Cells * Groups[second].Cells)));
        }

        Pairs = [.. pairs];
        SlopesAt = Reserve(slopes + slopes * (slopes + 1) / 2);
    }

    public PackedGroup[] Groups { get; }

    public int Lanes { get; }

    /// <summary>By group.</summary>
    public int[] GroupAt { get; }

    public GroupPair[] Pairs { get; }

    public int SlopesAt { get; }

    public int Size { get; private set; }

    public NormalEquations Unfold(double[] table)
    {
        var sums = new NormalEquations(_design) { Loss = table[LossAt] };
        for (int group = 0; group < Groups.Length; group++)
            UnfoldGroup(group, table, sums);
        foreach (var pair in Pairs)
            UnfoldPair(pair, table, sums);

        var slopes = _design.Numerics;
        int at = SlopesAt;
        for (int j = 0; j < slopes.Length; j++)
        {
            sums.Score[slopes[j].Slot] = table[at++];
            for (int k = 0; k <= j; k++)
                sums[slopes[j].Slot, slopes[k].Slot] = table[at++];
        }

        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void UnfoldPair(GroupPair pair, double[] table, NormalEquations sums)
    {
        int at = pair.At;
        foreach (int[] firstSlots in Groups[pair.First].SlotsOfCell)
        {
            foreach (int[] secondSlots in Groups[pair.Second].SlotsOfCell)
            {
                double curvature = table[at++];
                if (curvature == 0)
                    continue;
                foreach (int first in firstSlots)
                {
                    foreach (int second in secondSlots)
                        sums[first, second] += curvature;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void UnfoldGroup(int group, double[] table, NormalEquations sums)
    {
        for (int cell = 0; cell < Groups[group].Cells; cell++)
        {
            var lanes = table.AsSpan(GroupAt[group] + cell * Lanes, Lanes);

            // Every row is in one cell of the first group, which so also gives the intercept's sums.
            if (group == 0)
                AddLanes(Design.Intercept, lanes, sums);

            int[] slots = Groups[group].SlotsOfCell[cell];
            for (int member = 0; member < slots.Length; member++)
            {
                AddLanes(slots[member], lanes, sums);

                // The large factor has no diagonal entries of its own: those against the intercept serve.
                int last = slots[member] < _design.DenseSlots ? member : member - 1;
                for (int other = last; other >= 0; other--)
                    sums[slots[member], slots[other]] += lanes[CurvatureLane];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddLanes(int slot, ReadOnlySpan<double> lanes, NormalEquations sums)
    {
        sums[slot, Design.Intercept] += lanes[CurvatureLane];
        sums.Score[slot] += lanes[ScoreLane];
        var slopes = _design.Numerics;
        for (int j = 0; j < slopes.Length; j++)
            sums[slot, slopes[j].Slot] += lanes[FirstSlopeLane + j];
    }

    /// <returns>Where the entries start.</returns>
    private int Reserve(int entries)
    {
        int start = Size;
        Size += entries;
        return start;
    }

    /// <summary>Two groups by their places, and where the table between them starts.</summary>
    public sealed record GroupPair(int First, int Second, int At);
}
