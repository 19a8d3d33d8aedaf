namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>A table with a penalty of its own, fitted in turn with the others.</summary>
internal sealed class TunedTerm(TableRows[] sides, RowCells cells, IPenalty penalty)
{
    /// <summary>The longest move of a cell's η in one step. Within it, the quadratic model is good enough.</summary>
    public const double LongestStep = 1;

    // A shape with less than this chance is not worth its solve.
    private const double LeastChanceOfShape = 0.02;

    // A cell is far from its fit with more than this times its fitted amount, and this log-likelihood to be gained.
    private const double FarRatio = 2;
    private const double FarGain = 6;

    // By shape.
    private Tuning[] _peaks = [];

    public TableRows[] Sides => sides;

    public RowCells Cells => cells;

    /// <summary>By cell, on the log scale.</summary>
    public double[] Effects { get; } = new double[cells.Count];

    /// <summary>The tuning of the likeliest shape; null before the first tuning.</summary>
    public Tuning? Tuning => _peaks.Length > 0 ? _peaks.MaxBy(peak => peak.Evidence) : null;

    /// <summary>
    /// Null unless the model is automatic. With a belief, the shapes are averaged and judged by the exact likelihood.
    /// </summary>
    public Belief? Belief { get; set; }

    /// <summary>Set for a table that only has a constraint, whose penalty is too weak to matter.</summary>
    public Strength? FixedStrength { get; init; }

    /// <summary>For a factor with fixed relativities: what each level adds to the effect of its row.</summary>
    public double[]? FixedEffects { get; init; }

    public PlaceMap? Map { get; init; }

    /// <summary>The most that a cell's η was to move in the latest step.</summary>
    public double LastStep { get; private set; }

    public bool IsPair => sides.Length == 2;

    public string Name => ModelTerm.NameOf(sides.Select(side => side.Factor));

    /// <summary>At the best strength of each shape, with every shape as likely as another.</summary>
    public double Evidence => _peaks.Length > 0 ? Evidences.OfAny([.. _peaks.Select(peak => peak.Evidence)]) : 0;

    /// <summary>Chooses the penalty's strength for what the other terms leave to explain.</summary>
    public void Tune(CellSums sums, double power, double dispersion)
    {
        (penalty as OutlyingLevelPenalty)?.FindOutliers(sums, Effects, power, dispersion);
        if (FixedStrength is null)
            _peaks = Tuner(sums, power, dispersion).Search(Tuning);
    }

    public PenaltyTuner Tuner(CellSums sums, double power, double dispersion)
    {
        var likelihood = Belief is null ? null : new CellLikelihood(sums, Effects, power, dispersion);
        PenaltyTuner Around(CellSums own, double[] effects, PenaltyTuner? other)
        {
            double[] information = own.Information(dispersion);
            var (pull, _) = Pull(own, effects, information, dispersion);
            return new PenaltyTuner(penalty, information, pull, likelihood is null ? null : likelihood.Gain)
            {
                Other = other,
            };
        }

        // A cell with r times its fitted amount pulls by r − 1, though it needs only ln r, so that every weak penalty
        // would overshoot and look bad. The penalties are then also tried around where such cells belong.
        bool IsFar(int cell) => sums.Ratio(cell) > FarRatio && sums.Gain(cell, power) / dispersion > FarGain;
        int[] far = Belief is null ? [] : Selection.Where(Effects.Length, IsFar);
        if (far.Length == 0)
            return Around(sums, Effects, other: null);

        var change = new double[Effects.Length];
        foreach (int cell in far)
            change[cell] = Math.Log(sums.Ratio(cell));
        double[] moved = [.. Effects.Zip(change, (effect, amount) => effect + amount)];
        return Around(sums, Effects, other: Around(sums.Moved(change, power), moved, other: null));
    }

    /// <summary>How far the table would lie from a flat one after its next step, in standard errors.</summary>
    public double Size(CellSums sums, double dispersion)
    {
        double[] information = sums.Information(dispersion);
        double[] best = PosteriorGiven(information).Best(Pull(sums, Effects, information, dispersion).Pull);
        return Math.Sqrt(best.Zip(information, (effect, own) => own * effect * effect).Sum());
    }

    /// <summary>Pearson's chi-squared statistic against a flat table, over its degrees of freedom.</summary>
    public double MeanSquare(CellSums sums, double dispersion)
    {
        double[] information = sums.Information(dispersion);
        var (pull, _) = Pull(sums, Effects, information, dispersion);
        int[] withData = Selection.Where(pull.Length, cell => information[cell] > 0);
        return withData.Sum(cell => pull[cell] * pull[cell] / information[cell]) / Math.Max(1, withData.Length - 1);
    }

    /// <summary>One Newton step on the penalised loss.</summary>
    /// <param name="share">Of the step to take.</param>
    /// <returns>About what the whole step gains in log-likelihood.</returns>
    public double Step(WorkingRows rows, CellSums sums, double dispersion, double share)
    {
        // The larger of the observed and the expected curvature, so that a step neither overshoots nor runs away.
        double CurvatureOf(double fitted, double actual) =>
            Math.Max(fitted, (2 - rows.Power) * fitted + (rows.Power - 1) * actual) / dispersion;
        double[] curvature = [.. sums.Fitted.Zip(sums.Actual, CurvatureOf)];
        var (pull, level) = Pull(sums, Effects, curvature, dispersion);
        double[] best = PosteriorGiven(curvature).Best(pull);

        var change = new double[Effects.Length];
        double gain = 0;
        double longest = 0;
        for (int cell = 0; cell < change.Length; cell++)
        {
            change[cell] = level + best[cell] - Effects[cell];
            gain += curvature[cell] * change[cell] * change[cell] / 2;
            if (curvature[cell] > 0)
                longest = Math.Max(longest, Math.Abs(change[cell]));
        }

        LastStep = longest;
        double taken = Math.Min(share, LongestStep / longest);
        Move(rows, Array.ConvertAll(change, amount => amount * taken));
        return gain;
    }

    /// <summary>Adds an amount to each effect.</summary>
    public void Move(WorkingRows rows, double[] change)
    {
        rows.Shift(cells, change);
        for (int cell = 0; cell < change.Length; cell++)
            Effects[cell] += change[cell];
    }

    /// <summary>Takes the table out of the fit, and leaves the level of the rates as it is.</summary>
    /// <returns>What it leaves in every η.</returns>
    public double Flatten(WorkingRows rows)
    {
        double[] weights = rows.Sum(cells).Fitted;
        double level = Vectors.Dot(Effects, weights) / weights.Sum();
        Move(rows, Array.ConvertAll(Effects, effect => level - effect));
        return level;
    }

    /// <summary>What the data and the penalty say of the effects, with the other terms held.</summary>
    public (double[] Information, IPosterior Posterior) Assess(WorkingRows rows, double dispersion)
    {
        double[] information = rows.Sum(cells).Information(dispersion);
        return (information, PosteriorGiven(information));
    }

    /// <summary>Its effective number of coefficients, beside the common level.</summary>
    public double Parameters(WorkingRows rows, double dispersion)
    {
        var (information, posterior) = Assess(rows, dispersion);
        return Vectors.Dot(information, posterior.Variances()) - 1;
    }

    /// <summary>
    /// Where each cell's data alone would put its effect, times its information; and the level that all share.
    /// </summary>
    private static (double[] Pull, double Level) Pull(
        CellSums sums,
        double[] effects,
        double[] information,
        double dispersion
    )
    {
        var pull = new double[effects.Length];
        for (int cell = 0; cell < pull.Length; cell++)
            pull[cell] = information[cell] * effects[cell] + (sums.Actual[cell] - sums.Fitted[cell]) / dispersion;

        double level = pull.Sum() / information.Sum();
        for (int cell = 0; cell < pull.Length; cell++)
            pull[cell] -= information[cell] * level;
        return (pull, level);
    }

    private IPosterior PosteriorGiven(double[] information)
    {
        var posteriorAt = penalty.Given(information);
        if (Belief is not { } belief)
            return posteriorAt(FixedStrength ?? Tuning!.Value.Strength);

        double[] chances = Evidences.Chances([.. _peaks.Select(peak => peak.Evidence)]);
        double[] weights = Array.ConvertAll(chances, chance => Math.Max(0, chance - LeastChanceOfShape));
        (double, IPosterior) PartOf(int shape)
        {
            var strength = new Strength(belief.Variance(_peaks[shape].Strength.Variance), shape);
            return (belief.Share * weights[shape] / weights.Sum(), posteriorAt(strength));
        }

        int[] shapes = Selection.Where(weights.Length, shape => weights[shape] > 0);
        return new BlendedPosterior(Array.ConvertAll(shapes, PartOf), information.Sum());
    }
}
