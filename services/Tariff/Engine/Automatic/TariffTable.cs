namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>
/// A fitted table as the tariff holds it: a main effect against its base level, or a pair around its mean.
/// </summary>
internal sealed class TariffTable
{
    private readonly ComponentProblem _problem;
    private readonly FittedTable _table;
    private readonly ModelTerm _term;
    private readonly RowCells _onObservations;
    private readonly int _baseCell = BaseLevel.None;

    // By cell of the tariff's table: its cell in the fitted table, and its coefficient.
    private readonly int[] _fittedCells;
    private readonly double[] _coefficients;

    // What was taken off every effect.
    private readonly double _level;

    public TariffTable(ComponentProblem problem, FittedTable table, Calculation calculation)
    {
        _problem = problem;
        _table = table;

        // Levels that shared a row for the fit get their own again.
        bool isOfLevels = table.Sides is [{ Factor.Factor.IsNumeric: false }];
        TermSide[] sides = isOfLevels
            ? [TermSide.Of(table.Sides[0].Factor)]
            : Array.ConvertAll(table.Sides, side => side.Scale.SideOf(side.RowOfPosition));
        _term = sides is [var only] ? ModelTerm.Of(only) : ModelTerm.Of(sides[0], sides[1], calculation.Limits);
        _fittedCells = isOfLevels ? table.Sides[0].RowOfPosition : Selection.All(table.Cells);
        _onObservations = RowCells.Of(sides, problem.Observations.CodesOf);

        if (_term.IsPair)
        {
            _level = Vectors.Dot(table.Effects, table.Information, table.Cells) / table.Information.Sum();
        }
        else
        {
            _baseCell = BaseLevel.Choose(sides[0], Sum(problem.Observations.Observed), Years(), calculation);
            _level = table.Effects[_fittedCells[_baseCell == BaseLevel.None ? FixedLevels.First() : _baseCell]];
        }

        _coefficients =
        [
            .. _fittedCells.Select(
                (own, cell) => table.Effects[own] - _level + (table.Source.FixedEffects?[cell] ?? 0)
            ),
        ];
    }

    private IEnumerable<int> FixedLevels =>
        _term.IsPair ? [] : _problem.FixedEffects(_term.Sides[0].Factor).Select(entry => entry.Level);

    public Term ToTerm()
    {
        var term = _term.ToTerm(_coefficients);
        if (_table.Source.Map is not { } map)
            return term;
        double[] bySquare = Array.ConvertAll(_table.Source.Effects[_table.Cells..], effect => effect - _level);
        return term with { NewPlaces = map.ToTerm(term.Factors[0], bySquare) };
    }

    /// <summary>Multiplies each observation's rate by its relativity.</summary>
    public void Apply(double[] rates) => _onObservations.Multiply(rates, Array.ConvertAll(_coefficients, Math.Exp));

    /// <param name="expected">By observation, under the whole component.</param>
    /// <param name="variances">By cell of the tuned term.</param>
    public TermFit Describe(double[] expected, double[] variances, double parameters)
    {
        var observations = _problem.Observations;
        double[] exposure = _problem.Response == Response.Severity ? Sum(observations.Exposure) : Years();
        double[] actual = Sum(observations.Observed);
        double[] fitted = Sum(expected);
        double[] errors = StandardErrors(variances);
        var fixedLevels = FixedLevels.ToHashSet();
        double[] lowestValues = LowestValues();
        LevelStatus StatusOf(int cell)
        {
            if (fixedLevels.Contains(cell))
                return LevelStatus.Fixed;
            return cell == _baseCell ? LevelStatus.Base : LevelStatus.Estimated;
        }

        LevelFit Describe(string label, int cell)
        {
            var status = StatusOf(cell);
            double? error = status == LevelStatus.Estimated ? errors[cell] : null;
            var level = Relativities.Describe(
                label,
                status,
                _coefficients[cell],
                error,
                new CellExperience(exposure[cell], actual[cell], fitted[cell])
            );
            if (_table.Source.Map is { } map && !double.IsNaN(map.Latitudes[cell]))
                return level with { Latitude = map.Latitudes[cell], Longitude = map.Longitudes[cell] };
            return cell < lowestValues.Length ? level with { From = lowestValues[cell] } : level;
        }

        return TermFit.OfTable(_term, [.. _term.Labels.Select(Describe)]) with
        {
            EffectiveParameters = parameters,
            Evidence = _table.Source.Tuning is null ? null : Math.Max(0, _table.Source.Evidence),
        };
    }

    private double[] Sum(double[] byObservation) => _onObservations.Sum(byObservation);

    /// <summary>The portfolio's exposure, by cell.</summary>
    private double[] Years() => RowCells.Of(_term.Sides, codes => codes).Sum(_problem.Frame.Data.Exposure);

    /// <summary>By band of a curve; empty for another table.</summary>
    private double[] LowestValues()
    {
        if (_table.Sides is not [{ Factor.Factor.IsNumeric: true } bands])
            return [];
        return Selection.Of(bands.Scale.LowestValues, bands.Within(TableRows.Finest(bands.Scale))[..bands.Ordered]);
    }

    /// <summary>
    /// The standard error of each cell's distance from the base level, or from the mean, with the other terms held.
    /// </summary>
    private double[] StandardErrors(double[] variances)
    {
        int[] origins = Selection.Of(_table.Origins, _fittedCells);
        if (_baseCell == BaseLevel.None)
        {
            double ofMean = 1 / _table.Information.Sum();
            return Array.ConvertAll(origins, origin => Math.Sqrt(Math.Max(0, variances[origin] - ofMean)));
        }

        int anchor = origins[_baseCell];
        var unit = new double[variances.Length];
        unit[anchor] = 1;
        double[] covariances = _table.Posterior.Solve(unit);
        return Array.ConvertAll(origins, origin =>
            Math.Sqrt(Math.Max(0, variances[origin] + variances[anchor] - 2 * covariances[origin]))
        );
    }
}
