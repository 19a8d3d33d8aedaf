namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>
/// Fits a component's tuned terms one at a time, each to what the others leave, and its plain terms as one block.
/// </summary>
/// <remarks>
/// A sweep is one step of each. It costs one pass for each term, however many cells the tables have.
/// </remarks>
internal sealed class Backfitter
{
    private const int MostSweeps = 500;
    private const int MostExtraSweeps = 20;

    // On the log scale. A table that moves so much in a sweep has not come near its fit.
    private const double FarStep = 0.3;

    // The error that a plain fit leaves is about the square of this.
    private const double PlainTolerance = 1e-2;

    private readonly ComponentProblem _problem;
    private readonly Calculation _calculation;
    private readonly DispersionEstimator _dispersion;
    private readonly List<TunedTerm> _terms;

    // Each factor's fixed relativities.
    private readonly (RowCells Levels, double[] Relativities)[] _fixed;

    // By observation.
    private double[]? _plainRates;
    private FittedGlm? _plain;

    // The logarithm of the flat rate, with the mean effects of the terms that were removed.
    private double _level;

    // The problem's observations, which a negative binomial reweights.
    private Observations _observations;

    public Backfitter(
        ComponentProblem problem,
        IEnumerable<TunedTerm> terms,
        DispersionEstimator dispersion,
        Calculation calculation
    )
    {
        _problem = problem;
        _calculation = calculation;
        _terms = [.. terms];
        _observations = problem.Observations;
        _dispersion = dispersion;
        _fixed = [.. _terms.Where(term => term.FixedEffects is not null).Select(FixedPartOf)];
        Rows = Rebuild();
        _level = Rows.Balance();
    }

    public IReadOnlyList<TunedTerm> Terms => _terms;

    public WorkingRows Rows { get; private set; }

    /// <summary>The variance of the observations, over what their family says.</summary>
    public double Dispersion { get; private set; } = 1;

    /// <summary>While it is set, it is used in place of an estimate.</summary>
    public double? HeldDispersion { get; set; }

    /// <summary>The information on the overall level of the rates: about the number of claims.</summary>
    public double Information => Rows.Residuals().Information / Dispersion;

    /// <summary>The plain terms as last fitted; null if there are none.</summary>
    public FittedGlm? Plain => _plain;

    public int Sweeps { get; private set; }

    private double Power => _problem.Family.Power;

    public void Add(TunedTerm term) => _terms.Add(term);

    public void Remove(TunedTerm term)
    {
        _level += term.Flatten(Rows);
        _terms.Remove(term);
    }

    /// <summary>Fits these plain terms from now on, in place of any others.</summary>
    /// <param name="slopeShares">See <see cref="ComponentProblem.SlopeShares"/>.</param>
    public void UsePlainTerms(ModelTerm[] terms, IReadOnlyDictionary<CodedFactor, double>? slopeShares = null)
    {
        if (terms.Length == 0 && _plain is null)
            return;
        var quasiPoisson = _problem with
        {
            Observations = _observations.WithOffset(TunedRates(), Power),
            Coefficients = null,
            SlopeShares = slopeShares,
        };
        Adopt(GlmFitter.FitMeans(quasiPoisson, terms, _calculation.Aside()));
    }

    /// <summary>Sweeps that also estimate the dispersion and tune the penalties.</summary>
    /// <param name="share">
    /// Of each step to take. Less than 1 lets related factors share what they have in common.
    /// </param>
    /// <param name="only">The terms to tune. Default: all.</param>
    public void Tune(int sweeps, double share = 1, IReadOnlyCollection<TunedTerm>? only = null)
    {
        // A very large effect takes many steps, and a penalty that is set on the way would hold it back.
        bool IsStillFar() => _problem.IsAutomatic && share == 1 && _terms.Any(term => term.LastStep > FarStep);

        for (int sweep = 0; sweep < sweeps || (sweep < sweeps + MostExtraSweeps && IsStillFar()); sweep++)
        {
            Dispersion = HeldDispersion ?? _dispersion.Estimate(Rows, ParametersSoFar());
            Sweep(share, only ?? _terms);
            RefitPlainTerms();
        }
    }

    /// <summary>Sweeps under the present penalties until the log-likelihood stands still.</summary>
    /// <param name="unaided">The sweeps to make before any is accelerated.</param>
    /// <returns>What the last sweep gained.</returns>
    public double Settle(double tolerance, int unaided)
    {
        SweepAccelerator? accelerator = null;
        double gain = double.PositiveInfinity;
        for (int sweep = 0; sweep < MostSweeps && gain > tolerance; sweep++)
        {
            double[] before = AllEffects();
            gain = Sweep(1, []);
            if (gain > tolerance && sweep >= unaided)
            {
                accelerator ??= new([.. SumsOf(_terms).SelectMany(sums => sums.Fitted)]);
                Leap(accelerator.Leap(before, AllEffects()));
            }

            RefitPlainTerms();
        }

        return gain;
    }

    public CellSums[] SumsOf(IEnumerable<TunedTerm> terms) => Rows.Sum([.. terms.Select(term => term.Cells)]);

    /// <summary>
    /// Weighs each row by its mean over its variance, which makes Poisson's equations those of a negative binomial.
    /// </summary>
    /// <returns>The shape that fits the present means; null for Poisson.</returns>
    public double? WeighForNegativeBinomial()
    {
        var (claims, years, _) = _problem.Observations;
        double[] means = [.. Rates().Zip(years, (rate, own) => rate * own)];
        var sample = CountSample.OfRows(Array.ConvertAll(claims, count => (int)count), means);
        double? shape = new MixingEstimator(sample, _calculation.Aside(), frequency: 1)
            .Fit(CountLaw.NegativeBinomial)
            .Mixing.Shape;
        double VarianceOverMean(double mean) => shape is { } known ? 1 + mean / known : 1;
        double[] Weighed(double[] values) => [.. values.Zip(means, (value, mean) => value / VarianceOverMean(mean))];
        _observations = new Observations(Weighed(claims), Weighed(years));
        Rows = Rebuild();
        return shape;
    }

    /// <summary>The effective parameters matter only where they are many beside the observations.</summary>
    public double ParametersSoFar()
    {
        double plain = _plain?.Statuses.Count(status => status == LevelStatus.Estimated) ?? 1;
        bool areFew = _terms.Sum(term => term.Cells.Count) < Rows.Count / 100;
        if (areFew)
            return plain;
        var penalised = _terms.Where(term => term.Tuning is not null);
        return plain + penalised.Sum(term => term.Parameters(Rows, Dispersion));
    }

    private double Sweep(double share, IReadOnlyCollection<TunedTerm> toTune)
    {
        _calculation.Iterate();
        Sweeps++;
        double gain = 0;
        foreach (var term in _terms)
        {
            var sums = Rows.Sum(term.Cells);
            if (toTune.Contains(term))
                term.Tune(sums, Power, Dispersion);
            gain += term.Step(Rows, sums, Dispersion, share);
        }

        return gain;
    }

    private double[] AllEffects() => [.. _terms.SelectMany(term => term.Effects)];

    /// <param name="change">Of all the effects; null for none.</param>
    private void Leap(double[]? change)
    {
        if (change is null)
            return;
        double taken = Math.Min(1, TunedTerm.LongestStep / change.Max(Math.Abs));
        int first = 0;
        foreach (var term in _terms)
        {
            term.Move(Rows, Array.ConvertAll(change[first..(first + term.Effects.Length)], amount => taken * amount));
            first += term.Effects.Length;
        }
    }

    private void RefitPlainTerms()
    {
        if (_plain is not { } plain)
            return;
        var rows = plain.Rows.On(_observations.WithOffset(TunedRates(), Power));
        Adopt((plain with { Rows = rows }).SolvedFrom(plain.Solution.Effects, _calculation, PlainTolerance));
    }

    private (RowCells Levels, double[] Relativities) FixedPartOf(TunedTerm term)
    {
        var levels = TableRows.Finest(term.Sides[0].Scale);
        return (new RowCells(levels.Count, levels.On(_observations)), Array.ConvertAll(term.FixedEffects!, Math.Exp));
    }

    private void Adopt(FittedGlm plain)
    {
        _plain = plain;
        _plainRates = Array.ConvertAll(plain.Rows.Pass.Predict(plain.Solution.Effects), Relativities.Held);
        Rows = Rebuild();
    }

    private WorkingRows Rebuild() => new(_observations, Rates(), Power, _calculation);

    /// <summary>By observation, the rate without the plain terms.</summary>
    private double[] TunedRates()
    {
        double level = Math.Exp(_level);
        var rates = new double[_observations.Count];
        for (int i = 0; i < rates.Length; i++)
            rates[i] = level * (_problem.Coefficients?[i] ?? 1);
        foreach (var (levels, relativities) in _fixed)
            levels.Multiply(rates, relativities);
        foreach (var term in _terms.Where(term => term.Effects.Any(effect => effect != 0)))
            term.Cells.Multiply(rates, Array.ConvertAll(term.Effects, Math.Exp));
        return rates;
    }

    public double[] Rates()
    {
        double[] rates = TunedRates();
        for (int i = 0; i < _plainRates?.Length; i++)
            rates[i] *= _plainRates[i];
        return rates;
    }
}
