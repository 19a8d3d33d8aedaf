using System.Numerics;
using System.Runtime.CompilerServices;
using static Ratewright.Tariff.Engine.Fitting.Kernels;

namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>The pass with vector instructions and all cores, and without a design matrix.</summary>
/// <remarks>
/// The rows are cut into chunks by their number alone, each with its own <see cref="PackedSums"/> table, and the tables
/// are added in order. A chunk goes block by block: predict η, respond with slopes and curvatures, tabulate them.
/// Pointers skip bounds checks: packing has checked every code.
/// </remarks>
internal sealed unsafe class VectorPass : IRowPass
{
    private const int FewestChunkRows = 1 << 15;
    private const int MostChunks = 64;

    // A block's scratch starts with these columns. Each slope's numbers follow, the rows' lanes, and each group's
    // codes.
    private const int EtaColumn = 0;
    private const int CurvatureColumn = 1;
    private const int ScoreColumn = 2;
    private const int PaddedObservedColumn = 3;
    private const int PaddedExposureColumn = 4;
    private const int FirstSlopeColumn = 5;

    private readonly Design _design;
    private readonly Calculation _calculation;
    private readonly PackedSums _sums;
    private readonly int _firstCodesColumn;

    // By chunk.
    private readonly double[][] _tables;
    private readonly double[][] _scratch;

    public VectorPass(Design design, Calculation calculation)
    {
        _design = design;
        _calculation = calculation;
        _sums = new PackedSums(design, calculation);

        // Adding the chunks' tables must cost less than filling them.
        int affordable = Math.Max(2, design.Rows / _sums.Size);
        int chunks = Math.Clamp(Math.Min(design.Rows / FewestChunkRows, affordable), 1, MostChunks);
        _firstCodesColumn = FirstSlopeColumn + design.Numerics.Length + _sums.Lanes;
        int scratchColumns = _firstCodesColumn + _sums.Groups.Length;
        _tables = [.. Enumerable.Range(0, chunks).Select(_ => new double[_sums.Size])];
        _scratch = [.. _tables.Select(_ => new double[Block * scratchColumns])];
    }

    public NormalEquations Accumulate(
        Family family,
        double[] observed,
        double[] exposure,
        double[] effects,
        Curvature kind
    )
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(observed.Length, exposure.Length), _design.Rows);
        double[][] cellEffects = CellEffects(effects);
        void AccumulateChunk(int chunk)
        {
            Array.Clear(_tables[chunk]);
            fixed (
                double* table = _tables[chunk],
                    scratch = _scratch[chunk],
                    totals = observed,
                    weights = exposure
            )
            {
                int end = FirstRow(chunk + 1);
                for (int from = FirstRow(chunk); from < end; from += Block)
                {
                    int count = Math.Min(Block, end - from);
                    PredictBlock(from, count, cellEffects, effects, scratch);
                    table[PackedSums.LossAt] += Respond(family, kind, totals + from, weights + from, count, scratch);
                    Tabulate(count, scratch, table);
                }
            }
        }

        _calculation.For(_tables.Length, AccumulateChunk);
        return _sums.Unfold(AddChunks());
    }

    public double[] Predict(double[] effects)
    {
        double[][] cellEffects = CellEffects(effects);
        double[] eta = GC.AllocateUninitializedArray<double>(_design.Rows);
        void PredictChunk(int chunk)
        {
            fixed (double* scratch = _scratch[chunk])
            {
                int end = FirstRow(chunk + 1);
                for (int from = FirstRow(chunk); from < end; from += Block)
                {
                    int count = Math.Min(Block, end - from);
                    PredictBlock(from, count, cellEffects, effects, scratch);
                    new Span<double>(Column(scratch, EtaColumn), count).CopyTo(eta.AsSpan(from));
                }
            }
        }

        _calculation.For(_tables.Length, PredictChunk);
        return eta;
    }

    private static double* Column(double* scratch, int column) => scratch + Block * column;

    /// <summary>A short last block, filled up with rows that count for nothing.</summary>
    private static double* Padded(double* values, int count, double* column)
    {
        new Span<double>(column, Block).Clear();
        new Span<double>(values, count).CopyTo(new Span<double>(column, count));
        return column;
    }

    /// <summary>Fills in the block's curvatures and scores, and returns its loss.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Respond(
        Family family,
        Curvature kind,
        double* observed,
        double* exposure,
        int count,
        double* scratch
    )
    {
        if (count < Block)
        {
            observed = Padded(observed, count, Column(scratch, PaddedObservedColumn));
            exposure = Padded(exposure, count, Column(scratch, PaddedExposureColumn));
        }

        if (family.IsBinomial)
            return RespondAsBinomial(observed, exposure, scratch);

        var total = Vector<double>.Zero;
        for (int i = 0; i < Block; i += Vector<double>.Count)
        {
            var eta = Vector.Load(scratch + Block * EtaColumn + i);
            var (loss, score, curvature) = family.Rows(Vector.Load(observed + i), Vector.Load(exposure + i), eta, kind);
            total += loss;
            curvature.Store(scratch + Block * CurvatureColumn + i);
            score.Store(scratch + Block * ScoreColumn + i);
        }

        return Vector.Sum(total);
    }

    /// <summary>A loop of its own, so that the other families' has no further branch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static double RespondAsBinomial(double* events, double* trials, double* scratch)
    {
        var total = Vector<double>.Zero;
        for (int i = 0; i < Block; i += Vector<double>.Count)
        {
            var eta = Vector.Load(scratch + Block * EtaColumn + i);
            var (loss, score, curvature) = Logistic.Rows(Vector.Load(events + i), Vector.Load(trials + i), eta);
            total += loss;
            curvature.Store(scratch + Block * CurvatureColumn + i);
            score.Store(scratch + Block * ScoreColumn + i);
        }

        return Vector.Sum(total);
    }

    private int* CodesOf(int group, double* scratch) => (int*)Column(scratch, _firstCodesColumn + group);

    private int FirstRow(int chunk) => (int)((long)_design.Rows * chunk / _tables.Length);

    /// <summary>By group and cell, the sum of its members' effects. The first group also takes the intercept.</summary>
    private double[][] CellEffects(double[] effects)
    {
        double EffectOf(int[] slots, double start)
        {
            foreach (int slot in slots)
                start += effects[slot];
            return start;
        }

        var cellEffects = new double[_sums.Groups.Length][];
        foreach (var (index, group) in _sums.Groups.Index())
        {
            double intercept = index == 0 ? effects[Design.Intercept] : 0;
            cellEffects[index] = Array.ConvertAll(group.SlotsOfCell, slots => EffectOf(slots, intercept));
        }

        return cellEffects;
    }

    /// <summary>Fills in the block's codes, its η, and its slopes' numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PredictBlock(int from, int count, double[][] cellEffects, double[] effects, double* scratch)
    {
        double* eta = Column(scratch, EtaColumn);
        new Span<double>(eta, Block).Clear();
        for (int group = 0; group < cellEffects.Length; group++)
        {
            int* codes = CodesOf(group, scratch);
            _sums.Groups[group].Codes.CopyTo(from, new Span<int>(codes, count));
            fixed (double* effect = cellEffects[group])
                AddEffects(codes, count, effect, eta);
        }

        var slopes = _design.Numerics;
        Span<int> slopeCodes = stackalloc int[Block];
        for (int j = 0; j < slopes.Length; j++)
        {
            var slope = slopes[j];
            double* numbers = Column(scratch, FirstSlopeColumn + j);
            Gather(slope.Scaled.Codes.Read(from, slopeCodes[..count]), slope.Scaled.ValueOfCode, numbers);
            new Span<double>(numbers + count, Block - count).Clear();
            if (slope.Within is { } levels)
            {
                for (int i = 0; i < count; i++)
                    numbers[i] = levels[from + i] == slope.Level ? numbers[i] : 0;
            }

            var coefficient = new Vector<double>(effects[slope.Slot]);
            for (int i = 0; i < Block; i += Vector<double>.Count)
                (Vector.Load(eta + i) + coefficient * Vector.Load(numbers + i)).Store(eta + i);
        }
    }

    /// <summary>Adds the block's rows to the chunk's table.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Tabulate(int count, double* scratch, double* table)
    {
        int slopes = _design.Numerics.Length;
        nint width = _sums.Lanes;
        double* curvatures = Column(scratch, CurvatureColumn);
        double* scores = Column(scratch, ScoreColumn);
        double* lanes = Column(scratch, FirstSlopeColumn + slopes);
        Spread(curvatures, lanes + PackedSums.CurvatureLane, width);
        Spread(scores, lanes + PackedSums.ScoreLane, width);

        // η has been used, so its column takes the curvature times each slope's number in turn.
        double* weighted = Column(scratch, EtaColumn);
        double* slopeSums = table + _sums.SlopesAt;
        for (int j = 0; j < slopes; j++)
        {
            double* numbers = Column(scratch, FirstSlopeColumn + j);
            for (int i = 0; i < Block; i += Vector<double>.Count)
                (Vector.Load(curvatures + i) * Vector.Load(numbers + i)).Store(weighted + i);
            Spread(weighted, lanes + PackedSums.FirstSlopeLane + j, width);
            *slopeSums++ += Dot(scores, numbers);
            for (int k = 0; k <= j; k++)
                *slopeSums++ += Dot(weighted, Column(scratch, FirstSlopeColumn + k));
        }

        for (int group = 0; group < _sums.Groups.Length; group++)
        {
            for (nint lane = 0; lane < width; lane += PackedSums.LanesAtOnce)
                AddLanes(CodesOf(group, scratch), count, lanes + lane, width, table + _sums.GroupAt[group] + lane);
        }

        foreach (var (first, second, at) in _sums.Pairs)
        {
            int stride = _sums.Groups[second].Cells;
            AddPairs(CodesOf(first, scratch), CodesOf(second, scratch), stride, count, curvatures, table + at);
        }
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
}
