using MathNet.Numerics;

namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>Unweighted least squares with effects that sum to zero, from one pass over the rows.</summary>
internal sealed class LinearModel
{
    private const int NoTerm = -1;
    private const int MostSweeps = 10_000;
    private const double SweepTolerance = 1e-12;

    // The contrast of a side that has one row: a slope, or the absent second side of a main effect.
    private static readonly SignedRow[] OnlyRow = [new(0, 1)];

    private readonly Design _design;
    private readonly NormalEquations _sums;
    private readonly Calculation _calculation;
    private readonly Contrast[] _contrasts;
    private readonly Cholesky _cholesky;

    // The sum of squares that the model explains, and the effects by slot in the design's units.
    private readonly double _explained;
    private readonly double[] _effects;

    /// <param name="rows">With exposures of 1, or 0 for rows left out.</param>
    public LinearModel(GlmRows rows, Calculation calculation)
    {
        _design = rows.Design;
        _sums = rows.Totals();
        _calculation = calculation;
        var centringTerm = new Contrast(NoTerm, [new SignedSlot(Design.Intercept, 1)]);
        _contrasts = [centringTerm, .. Enumerable.Range(0, _design.Terms.Count).SelectMany(ContrastsOf)];
        _cholesky = Factorise(_contrasts);

        double[] scores = ScoresOf(_contrasts);
        _effects = new double[_design.Slots];
        foreach (var (contrast, coefficient) in _contrasts.Zip(_cholesky.Solve(scores)))
        {
            foreach (var (slot, sign) in contrast.Slots)
                _effects[slot] += sign * coefficient;
        }

        _explained = _cholesky.Quadratic(scores);
        double squares = rows.Sum(calculation, i => rows.Observed[i] * rows.Observed[i]);
        ResidualSquares = Math.Max(0, squares - _explained);
    }

    public int Rows => (int)_sums.Weight(Design.Intercept);

    public double ResidualSquares { get; }

    public int Freedom => Rows - _cholesky.Rank;

    public double ResidualVariance => ResidualSquares / Freedom;

    /// <summary>The terms of which some effect is determined by earlier ones.</summary>
    public IEnumerable<string> AliasedTerms =>
        _contrasts
            .Where((contrast, i) => contrast.Term != NoTerm && _cholesky.IsAliased(i))
            .Select(contrast => _design.Terms[contrast.Term].Name)
            .Distinct();

    public bool HasRows(int term, int cell) => _sums.Weight(_design.TotalsSlot(term, cell)) > 0;

    /// <summary>The same fit on every row, with each empty cell of an interaction priced by the main effects.</summary>
    /// <remarks>Effects that sum to zero over empty cells too are arbitrary there, and can be of any size.</remarks>
    public double[] PricingEffects()
    {
        double[] effects = [.. _effects];
        var pairsOfLevels = _design.Terms.Index().Where(entry => entry.Item is { IsPair: true, HasSlope: false });
        foreach (var (index, term) in pairsOfLevels)
        {
            var cells = Enumerable.Range(0, term.Labels.Length).ToLookup(cell => HasRows(index, cell));
            Margin[][] sides = [MarginsOf(index, 0, cells[true]), MarginsOf(index, 1, cells[true])];
            MoveAdditivePartOut([.. sides[0], .. sides[1]], effects);
            foreach (var side in sides)
                Recentre(side, effects);
            foreach (int cell in cells[false])
                effects[_design.SlotOf(index, cell)] = 0;
        }

        return effects;
    }

    public SurveyFit Describe(string peril, Response response, string subpopulation, VarianceRegression? variance)
    {
        double[] effects = _design.Scaling.InOwnUnits(_effects);
        double meanSquare = Math.Max(ResidualSquares, 1e-300) / Rows;
        double logLikelihood = -Rows / 2.0 * (Math.Log(2 * Math.PI * meanSquare) + 1);
        SurveyTerm[] terms = [.. Enumerable.Range(0, _design.Terms.Count).Select(term => DescribeTerm(term, effects))];
        return new SurveyFit(
            peril,
            response,
            subpopulation,
            Rows,
            effects[Design.Intercept],
            StandardError(Design.Intercept),
            ResidualVariance,
            Freedom,
            ResidualSquares,
            logLikelihood,
            terms,
            variance
        );
    }

    /// <summary>A level with no row keeps the effect 0, so the others must sum to zero again.</summary>
    private static void Recentre(Margin[] side, double[] effects)
    {
        double mean = side.Average(margin => effects[margin.MainSlot]);
        foreach (var margin in side)
            effects[margin.MainSlot] -= mean;
        effects[Design.Intercept] += mean;
    }

    /// <summary>A pair's cells, by their level of one side.</summary>
    private Margin[] MarginsOf(int pair, int side, IEnumerable<int> cells)
    {
        var term = _design.Terms[pair];
        int main = _design.MainTerm(term.Sides[side]);
        var byLevel = cells.GroupBy(cell => term.Layout.RowsOf(cell)[side], cell => _design.SlotOf(pair, cell));
        return [.. byLevel.Select(slots => new Margin(_design.SlotOf(main, slots.Key), [.. slots]))];
    }

    /// <summary>Moves each margin's mean to its main effect, over and over until none is left.</summary>
    private void MoveAdditivePartOut(Margin[] margins, double[] effects)
    {
        for (int sweep = 0; sweep < MostSweeps; sweep++)
        {
            double largestMove = 0;
            foreach (var (mainSlot, slots) in margins)
            {
                double mean = slots.Sum(slot => _sums.Weight(slot) * effects[slot]) / slots.Sum(_sums.Weight);
                foreach (int slot in slots)
                    effects[slot] -= mean;
                effects[mainSlot] += mean;
                largestMove = Math.Max(largestMove, Math.Abs(mean));
            }

            if (largestMove <= SweepTolerance)
                return;
        }
    }

    /// <summary>With the F test of dropping the term from the full model.</summary>
    private SurveyTerm DescribeTerm(int index, double[] effects)
    {
        Contrast[] others = [.. _contrasts.Where(contrast => contrast.Term != index)];
        var reduced = Factorise(others);
        int lost = _cholesky.Rank - reduced.Rank;
        double? fStatistic = null;
        double? pValue = null;
        if (lost > 0 && ResidualSquares > 0)
        {
            double explainedByTerm = Math.Max(0, _explained - reduced.Quadratic(ScoresOf(others)));
            fStatistic = explainedByTerm / lost / ResidualVariance;
            pValue = SpecialFunctions.BetaRegularized(
                Freedom / 2.0,
                lost / 2.0,
                Freedom / (Freedom + lost * fStatistic.Value)
            );
        }

        var term = _design.Terms[index];
        var seen = _design
            .SlotsOf(index)
            .Zip(term.Labels, (slot, label) => (Slot: slot, Label: label))
            .Where((_, cell) => HasRows(index, cell));
        SurveyEffect[] levels =
        [
            .. seen.Select(cell => new SurveyEffect(cell.Label, effects[cell.Slot], StandardError(cell.Slot))),
        ];
        return new SurveyTerm(term.Name, fStatistic, lost, pValue, levels);
    }

    /// <summary>Of a slot's effect in the columns' own units.</summary>
    private double StandardError(int slot)
    {
        var weightOf = _design.Scaling.PartsOf(slot).ToLookup(part => part.Slot, part => part.Weight);
        double Share(Contrast contrast) => contrast.Slots.Sum(entry => entry.Sign * weightOf[entry.Slot].Sum());
        return Math.Sqrt(ResidualVariance * _cholesky.Quadratic(Array.ConvertAll(_contrasts, Share)));
    }

    /// <summary>For an interaction, the products of its factors' contrasts.</summary>
    private IEnumerable<Contrast> ContrastsOf(int index)
    {
        var term = _design.Terms[index];
        var firsts = RowContrasts(term.Sides[0]);
        var seconds = term.IsPair ? RowContrasts(term.Sides[1]) : [OnlyRow];
        Contrast Crossed(SignedRow[] first, SignedRow[] second)
        {
            var slots =
                from row in first
                from column in second
                let cell = term.Layout.CellAt(row.Row, column.Row)
                select new SignedSlot(_design.SlotOf(index, cell), row.Sign * column.Sign);
            return new Contrast(index, [.. slots]);
        }

        return from first in firsts
            from second in seconds
            select Crossed(first, second);
    }

    /// <summary>Each level that has rows against the last such level; or a slope by itself.</summary>
    private SignedRow[][] RowContrasts(TermSide side)
    {
        if (side.IsSlope)
            return [OnlyRow];

        int main = _design.MainTerm(side);
        int[] seen = Selection.Where(side.Axis.Labels.Count, level => HasRows(main, level));
        return [.. seen.SkipLast(1).Select(level => new SignedRow[] { new(level, 1), new(seen[^1], -1) })];
    }

    private double[] ScoresOf(Contrast[] contrasts) =>
        Array.ConvertAll(contrasts, contrast => contrast.Slots.Sum(entry => entry.Sign * _sums.Score[entry.Slot]));

    private Cholesky Factorise(Contrast[] contrasts)
    {
        double[][] lower =
        [
            .. contrasts.Select((row, i) => Array.ConvertAll(contrasts[..(i + 1)], column => Product(row, column))),
        ];
        return new Cholesky(lower, Array.ConvertAll(lower, row => row[^1]), _calculation);
    }

    private double Product(Contrast first, Contrast second)
    {
        double sum = 0;
        foreach (var left in first.Slots)
        {
            foreach (var right in second.Slots)
                sum += left.Sign * right.Sign * _sums[left.Slot, right.Slot];
        }

        return sum;
    }

    private readonly record struct SignedRow(int Row, double Sign);

    private readonly record struct SignedSlot(int Slot, double Sign);

    /// <summary>One free parameter, as what it adds to each slot.</summary>
    private sealed record Contrast(int Term, SignedSlot[] Slots);

    /// <summary>One level of a main effect, and the slots of a pair at that level.</summary>
    private sealed record Margin(int MainSlot, int[] Slots);
}
