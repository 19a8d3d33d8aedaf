using MathNet.Numerics;

namespace Ratewright.Tariff.Engine;

/// <summary>Unweighted least squares with effects that sum to zero, from one pass over the rows.</summary>
internal sealed class LinearModel
{
    private readonly Design _design;
    private readonly NormalEquations _sums;
    private readonly Calculation _calculation;
    private readonly Func<int, int, bool> _seen;
    private readonly Contrast[] _contrasts;
    private readonly Cholesky _cholesky;
    private readonly double _explained;

    /// <param name="rows">With weights of 1, or 0 for rows left out.</param>
    public LinearModel(GlmRows rows, ModelFrame frame, Calculation calculation)
    {
        (_design, _sums, _calculation) = (rows.Design, rows.Totals(), calculation);
        _seen = (term, cell) => _sums.Weight(frame.TotalsSlot(_design, term, cell)) > 0;
        _contrasts = [new(-1, [(0, 1)]), .. _design.Terms.SelectMany((term, index) => Contrasts(term, index, frame))];
        (_cholesky, double[] right) = Factorise(_contrasts);
        double[] coefficients = _cholesky.Solve(right);
        Effects = new double[_design.Slots];
        foreach (var (contrast, coefficient) in _contrasts.Zip(coefficients))
            Array.ForEach(contrast.Slots, entry => Effects[entry.Slot] += entry.Sign * coefficient);

        (Rows, _explained) = ((int)_sums.Weight(0), _cholesky.Quadratic(right));
        ResidualSquares = Math.Max(
            0,
            rows.Sum(calculation, i => rows.Y[i] * rows.Y[i], onlyPositive: false) - _explained
        );
    }

    public int Rows { get; }

    /// <summary>By slot.</summary>
    public double[] Effects { get; }

    public double ResidualSquares { get; }

    public int Freedom => Rows - _cholesky.Rank;

    public double ResidualVariance => ResidualSquares / Freedom;

    /// <summary>The terms of which some effect is determined by earlier ones.</summary>
    public IEnumerable<string> AliasedTerms =>
        _contrasts
            .Where((_, i) => i > 0 && _cholesky.IsAliased(i))
            .Select(contrast => _design.Terms[contrast.Term].Name)
            .Distinct();

    public bool HasRows(int term, int cell) => _seen(term, cell);

    /// <summary>The same fit on every row, with each empty cell of an interaction priced by the main effects.</summary>
    /// <remarks>Effects that sum to zero over empty cells too are arbitrary there, and can be of any size.</remarks>
    public double[] PricingEffects()
    {
        double[] effects = [.. Effects];
        foreach (
            var (index, term) in _design
                .Terms.Index()
                .Where(entry => entry.Item is { Factors.Length: 2, Covariate: null })
        )
        {
            int first = _design.FirstSlot[index];
            int[] mains =
            [
                .. term.Factors.Select(factor =>
                    _design
                        .Terms.Index()
                        .First(main => main.Item.Factors is [var only] && ReferenceEquals(only, factor))
                        .Index
                ),
            ];
            int[] seen = [.. Enumerable.Range(0, term.Labels.Length).Where(cell => _seen(index, cell))];
            var sides = mains
                .Select(
                    (main, side) =>
                        seen.GroupBy(cell => _design.FirstSlot[main] + term.LevelsOf(cell)[side], cell => first + cell)
                            .ToArray()
                )
                .ToArray();

            // Backfitting moves the interaction's additive part into the main effects.
            for (double moved = 1, rounds = 0; moved > 1e-12 && rounds < 10_000; rounds++)
            {
                moved = 0;
                foreach (var cells in sides.SelectMany(side => side))
                {
                    double mean = cells.Sum(slot => _sums.Weight(slot) * effects[slot]) / cells.Sum(_sums.Weight);
                    foreach (int slot in cells)
                        effects[slot] -= mean;
                    (effects[cells.Key], moved) = (effects[cells.Key] + mean, Math.Max(moved, Math.Abs(mean)));
                }
            }

            // A level with no row keeps the effect 0, so the others must sum to zero again.
            foreach (var side in sides)
            {
                double mean = side.Average(cells => effects[cells.Key]);
                Array.ForEach(side, cells => effects[cells.Key] -= mean);
                effects[0] += mean;
            }

            foreach (int cell in Enumerable.Range(0, term.Labels.Length).Except(seen))
                effects[first + cell] = 0;
        }

        return effects;
    }

    public SurveyFit Describe(string peril, Response response, string subpopulation, VarianceRegression? variance) =>
        new(
            peril,
            response,
            subpopulation,
            Rows,
            Effects[0],
            StandardError(0),
            ResidualVariance,
            Freedom,
            ResidualSquares,
            -Rows / 2.0 * (Math.Log(2 * Math.PI * Math.Max(ResidualSquares, 1e-300) / Rows) + 1),
            [.. _design.Terms.Select(Describe)],
            variance
        );

    private SurveyTerm Describe(ModelTerm term, int index)
    {
        var (reduced, right) = Factorise([.. _contrasts.Where(contrast => contrast.Term != index)]);
        int lost = _cholesky.Rank - reduced.Rank;
        double? f =
            lost > 0 && ResidualSquares > 0
                ? Math.Max(0, _explained - reduced.Quadratic(right)) / lost / ResidualVariance
                : null;
        return new SurveyTerm(
            term.Name,
            f,
            lost,
            f is null
                ? null
                : SpecialFunctions.BetaRegularized(Freedom / 2.0, lost / 2.0, Freedom / (Freedom + lost * f.Value)),
            [
                .. _design
                    .SlotsOf(index)
                    .Select((slot, cell) => (slot, cell))
                    .Where(entry => _seen(index, entry.cell))
                    .Select(entry => new SurveyEffect(
                        term.Labels[entry.cell],
                        Effects[entry.slot],
                        StandardError(entry.slot)
                    )),
            ]
        );
    }

    private double StandardError(int slot) =>
        Math.Sqrt(
            ResidualVariance
                * _cholesky.Quadratic(
                    Array.ConvertAll(_contrasts, contrast =>
                        contrast.Slots.Where(entry => entry.Slot == slot).Sum(entry => entry.Sign)
                    )
                )
        );

    /// <summary>Each seen level against the last one; for an interaction, the products of its factors' contrasts.</summary>
    private IEnumerable<Contrast> Contrasts(ModelTerm term, int index, ModelFrame frame)
    {
        IEnumerable<(int Slot, double Sign)[]> contrasts =
        [
            [(0, 1)],
        ];
        foreach (var factor in term.Factors.Where(factor => factor.Categories is not null))
        {
            int main = Array.IndexOf(frame.Factors, factor),
                levels = factor.Rated.Levels.Count;
            int[] seen = [.. Enumerable.Range(0, levels).Where(level => _seen(main, level))];
            contrasts =
            [
                .. contrasts.SelectMany(
                    _ => seen.SkipLast(1),
                    (earlier, level) =>
                        earlier
                            .SelectMany(entry =>
                                ((int, double)[])
                                    [
                                        (entry.Slot * levels + level, entry.Sign),
                                        (entry.Slot * levels + seen[^1], -entry.Sign),
                                    ]
                            )
                            .ToArray()
                ),
            ];
        }

        return contrasts.Select(cells => new Contrast(
            index,
            Array.ConvertAll(cells, cell => (_design.FirstSlot[index] + cell.Slot, cell.Sign))
        ));
    }

    private (Cholesky Cholesky, double[] Right) Factorise(Contrast[] contrasts)
    {
        double Product(Contrast a, Contrast b)
        {
            double sum = 0;
            foreach (var (i, left) in a.Slots)
            {
                foreach (var (j, right) in b.Slots)
                    sum += left * right * _sums[i, j];
            }

            return sum;
        }

        double[][] lower =
        [
            .. contrasts.Select((row, i) => Array.ConvertAll(contrasts[..(i + 1)], column => Product(row, column))),
        ];
        return (
            new Cholesky(lower, Array.ConvertAll(lower, row => row[^1]), _calculation),
            Array.ConvertAll(contrasts, contrast => contrast.Slots.Sum(entry => entry.Sign * _sums.Score[entry.Slot]))
        );
    }

    /// <summary>One free parameter, as what it adds to each slot.</summary>
    private sealed record Contrast(int Term, (int Slot, double Sign)[] Slots);
}
