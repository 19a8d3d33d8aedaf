using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Ratewright.Tariff.Engine;

/// <summary>The pass with vector instructions and all cores, and without a design matrix.</summary>
/// <remarks>
/// Rows go in blocks that fit the first-level cache. Each packed group has a table of (w, s, w·x₁, w·x₂…) by cell, and each
/// pair of groups a table of w; the tables are unfolded into slots once a pass. The rows are cut into chunks by their number
/// alone, and the chunks' tables are added in order. Pointers skip bounds checks: packing has checked every code.
/// </remarks>
internal sealed unsafe class VectorPass : IRowPass
{
    private const int Block = 256;
    private const int ChunkRows = 1 << 15;
    private const MethodImplOptions Kernel = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    private readonly Design _design;
    private readonly Calculation _calculation;
    private readonly PackedGroup[] _groups;
    private readonly double[][] _scaled;
    private readonly (int First, int Second, int At)[] _pairs;
    private readonly int[] _groupAt;
    private readonly int _lanes;
    private readonly int _productsAt;
    private readonly double[][] _tables;
    private readonly double[][] _scratch;

    public VectorPass(Design design, Calculation calculation)
    {
        (_design, _calculation, _groups) = (design, calculation, PackedGroup.Of(design, calculation));
        _scaled = new double[design.Numerics.Length][];
        foreach (var (j, column) in design.Numerics.Index())
            _scaled[j] =
                column.Level > 0
                    ? _scaled[j - 1]
                    : Array.ConvertAll(column.Covariate.ValueOfCode, value => (value - column.Centre) / column.Scale);

        int numerics = design.Numerics.Length,
            size = 1;
        _lanes = (2 + numerics + 3) / 4 * 4;
        int Reserve(int entries) => (size += entries) - entries;
        _groupAt = [.. _groups.Select(group => Reserve(group.Cells * _lanes))];
        _pairs =
        [
            .. _groups.SelectMany(
                (first, a) => _groups.Take(a).Select((second, b) => (a, b, Reserve(first.Cells * second.Cells)))
            ),
        ];
        _productsAt = Reserve(numerics * (numerics + 3) / 2);
        int chunks = Math.Clamp(Math.Min(design.Rows / ChunkRows, Math.Max(2, design.Rows / size)), 1, 64);
        _tables = [.. Enumerable.Range(0, chunks).Select(_ => new double[size])];
        _scratch = [.. _tables.Select(_ => new double[Block * (5 + _lanes + numerics)])];
    }

    public NormalEquations Accumulate(Family family, double[] y, double[] e, double[] effects, bool expected = false)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(y.Length, e.Length), _design.Rows);
        double[][] cellEffects = CellEffects(effects);
        _calculation.For(_tables.Length, chunk =>
        {
            Array.Clear(_tables[chunk]);
            fixed (
                double* table = _tables[chunk],
                    scratch = _scratch[chunk],
                    totals = y,
                    weights = e
            )
            {
                for (int from = Start(chunk), end = Start(chunk + 1); from < end; from += Block)
                {
                    int count = Math.Min(Block, end - from);
                    Predict(from, count, cellEffects, effects, scratch);
                    table[0] += Respond(family, expected, totals + from, weights + from, count, scratch);
                    Tabulate(from, count, scratch, table);
                }
            }
        });
        return Unfold(AddChunks());
    }

    public double[] Predict(double[] effects)
    {
        double[][] cellEffects = CellEffects(effects);
        double[] eta = GC.AllocateUninitializedArray<double>(_design.Rows);
        _calculation.For(_tables.Length, chunk =>
        {
            fixed (double* scratch = _scratch[chunk])
            {
                for (int from = Start(chunk), end = Start(chunk + 1); from < end; from += Block)
                {
                    int count = Math.Min(Block, end - from);
                    Predict(from, count, cellEffects, effects, scratch);
                    _scratch[chunk].AsSpan(0, count).CopyTo(eta.AsSpan(from));
                }
            }
        });
        return eta;
    }

    // A block's scratch: η, w, s, y and e padded to a whole block, then the numeric columns, then the rows' lanes.
    private static double* Numeric(double* scratch, int column) => scratch + Block * (5 + column);

    private int Start(int chunk) => (int)((long)_design.Rows * chunk / _tables.Length);

    private double[][] CellEffects(double[] effects) =>
        [.. _groups.Select((group, g) => Array.ConvertAll(group.SlotsOfCell, slots =>
                    {
                        double sum = g == 0 ? effects[0] : 0;
                        foreach (int slot in slots)
                            sum += effects[slot];
                        return sum;
                    }))];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Predict(int from, int count, double[][] cellEffects, double[] effects, double* scratch)
    {
        new Span<double>(scratch, Block).Clear();
        for (int g = 0; g < _groups.Length; g++)
        {
            fixed (int* codes = &_groups[g].Codes[from])
            fixed (double* effect = cellEffects[g])
                AddEffects(codes, count, effect, scratch);
        }

        for (int j = 0; j < _scaled.Length; j++)
        {
            var column = _design.Numerics[j];
            double* x = Numeric(scratch, j);
            Gather(column.Covariate.Codes.AsSpan(from, count), _scaled[j], x);
            new Span<double>(x + count, Block - count).Clear();
            for (int i = 0; column.Within is not null && i < count; i++)
                x[i] = column.Within[from + i] == column.Level ? x[i] : 0;
            var coefficient = new Vector<double>(effects[column.Slot]);
            for (int i = 0; i < Block; i += Vector<double>.Count)
                (Vector.Load(scratch + i) + coefficient * Vector.Load(x + i)).Store(scratch + i);
        }
    }

    /// <summary>Fills in the block's curvatures and slopes, and returns its loss.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Respond(Family family, bool expected, double* y, double* e, int count, double* scratch)
    {
        if (count < Block)
        {
            new Span<double>(scratch + 3 * Block, 2 * Block).Clear();
            new Span<double>(y, count).CopyTo(new Span<double>(scratch + 3 * Block, count));
            new Span<double>(e, count).CopyTo(new Span<double>(scratch + 4 * Block, count));
            y = scratch + 3 * Block;
            e = scratch + 4 * Block;
        }

        var total = Vector<double>.Zero;
        for (int i = 0; i < Block; i += Vector<double>.Count)
        {
            var (loss, slope, curvature) = family.Rows(
                Vector.Load(y + i),
                Vector.Load(e + i),
                Vector.Load(scratch + i),
                expected
            );
            total += loss;
            curvature.Store(scratch + Block + i);
            slope.Store(scratch + 2 * Block + i);
        }

        return Vector.Sum(total);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Tabulate(int from, int count, double* scratch, double* table)
    {
        nint width = _lanes;
        double* w = scratch + Block,
            s = scratch + 2 * Block,
            lanes = Numeric(scratch, _scaled.Length),
            products = table + _productsAt;
        Spread(w, lanes, width);
        Spread(s, lanes + 1, width);

        // η has been used, so its place takes w·x.
        for (int j = 0; j < _scaled.Length; j++)
        {
            double* x = Numeric(scratch, j);
            for (int i = 0; i < Block; i += Vector<double>.Count)
                (Vector.Load(w + i) * Vector.Load(x + i)).Store(scratch + i);
            Spread(scratch, lanes + 2 + j, width);
            *products++ += Dot(s, x);
            for (int k = 0; k <= j; k++)
                *products++ += Dot(scratch, Numeric(scratch, k));
        }

        for (int g = 0; g < _groups.Length; g++)
        {
            fixed (int* codes = &_groups[g].Codes[from])
            {
                for (nint lane = 0; lane < width; lane += 4)
                    AddLanes(codes, count, lanes + lane, width, table + _groupAt[g] + lane);
            }
        }

        foreach (var (a, b, at) in _pairs)
        {
            fixed (
                int* first = &_groups[a].Codes[from],
                    second = &_groups[b].Codes[from]
            )
                AddPairs(first, second, _groups[b].Cells, count, w, table + at);
        }
    }

    // The innermost loops are methods of their own, so that each keeps all its variables in registers.
    [MethodImpl(Kernel)]
    private static void Spread(double* values, double* lane, nint width)
    {
        for (double* end = values + Block; values < end; values += 2, lane += 2 * width)
            (lane[0], lane[width]) = (values[0], values[1]);
    }

    [MethodImpl(Kernel)]
    private static void AddLanes(int* codes, nint count, double* row, nint width, double* cells)
    {
        for (nint i = 0; i < count; i++, row += width)
        {
            double* cell = cells + codes[i] * width;
            (Vector256.Load(cell) + Vector256.Load(row)).Store(cell);
        }
    }

    [MethodImpl(Kernel)]
    private static void AddPairs(int* first, int* second, nint stride, nint count, double* w, double* cells)
    {
        for (nint i = 0; i < count; i++)
            cells[first[i] * stride + second[i]] += w[i];
    }

    [MethodImpl(Kernel)]
    private static void AddEffects(int* codes, nint count, double* effects, double* eta)
    {
        for (nint i = 0; i < count; i++)
            eta[i] += effects[codes[i]];
    }

    [MethodImpl(Kernel)]
    private static void Gather(ReadOnlySpan<int> codes, double[] values, double* x)
    {
        for (int i = 0; i < codes.Length; i++)
            x[i] = values[codes[i]];
    }

    [MethodImpl(Kernel)]
    private static double Dot(double* a, double* b)
    {
        Vector<double> even = default,
            odd = default;
        for (nint i = 0, next = Vector<double>.Count; i < Block; i += 2 * next)
            (even, odd) = (
                even + Vector.Load(a + i) * Vector.Load(b + i),
                odd + Vector.Load(a + i + next) * Vector.Load(b + i + next)
            );
        return Vector.Sum(even + odd);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] AddChunks()
    {
        double[] total = _tables[0];
        foreach (double[] table in _tables.AsSpan(1))
        {
            for (int i = 0; i < total.Length; i++)
                total[i] += table[i];
        }

        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private NormalEquations Unfold(double[] table)
    {
        var sums = new NormalEquations(_design) { Loss = table[0] };
        var numerics = _design.Numerics;
        for (int g = 0; g < _groups.Length; g++)
        {
            for (int cell = 0; cell < _groups[g].Cells; cell++)
            {
                var lanes = table.AsSpan(_groupAt[g] + cell * _lanes, _lanes);
                int[] slots = _groups[g].SlotsOfCell[cell];

                // The first group also carries the intercept's sums.
                for (int m = g == 0 ? -1 : 0; m < slots.Length; m++)
                {
                    int slot = m < 0 ? 0 : slots[m];
                    sums[slot, 0] += lanes[0];
                    sums.Score[slot] += lanes[1];
                    for (int j = 0; j < numerics.Length; j++)
                        sums[slot, numerics[j].Slot] += lanes[2 + j];
                    for (int other = slot < _design.DenseSlots ? m : m - 1; other >= 0; other--)
                        sums[slot, slots[other]] += lanes[0];
                }
            }
        }

        foreach (var (a, b, start) in _pairs)
        {
            int at = start;
            foreach (int[] firstSlots in _groups[a].SlotsOfCell)
            {
                foreach (int[] secondSlots in _groups[b].SlotsOfCell)
                {
                    double weight = table[at++];
                    for (int i = 0; weight != 0 && i < firstSlots.Length; i++)
                    {
                        foreach (int second in secondSlots)
                            sums[firstSlots[i], second] += weight;
                    }
                }
            }
        }

        for (int j = 0, at = _productsAt; j < numerics.Length; j++)
        {
            sums.Score[numerics[j].Slot] = table[at++];
            for (int k = 0; k <= j; k++)
                sums[numerics[j].Slot, numerics[k].Slot] = table[at++];
        }

        return sums;
    }
}
