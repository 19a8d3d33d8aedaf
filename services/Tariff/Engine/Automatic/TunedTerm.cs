namespace Ratewright.Tariff.Engine;

/// <summary>A table with a penalty of its own, fitted in turn with the others.</summary>
internal sealed class TunedTerm(TableRows[] sides, RowCells cells, IPenalty penalty)
{
    // The longest move of a cell's η in one step. Within it, the quadratic model of the loss is good enough.
    private const double LongestStep = 1;

    public TableRows[] Sides => sides;

    public RowCells Cells => cells;

    /// <summary>By cell, on the log scale.</summary>
    public double[] Effects { get; } = new double[cells.Count];

    /// <summary>Null before the first tuning.</summary>
    public Tuning? Tuning { get; private set; }

    /// <summary>Set for a table that only has a constraint, whose penalty is too weak to matter.</summary>
    public Strength? FixedStrength { get; init; }

    /// <summary>For a factor with fixed relativities: what each level adds to the effect of its row.</summary>
    public double[]? FixedEffects { get; init; }

    public PlaceMap? Map { get; init; }

    public bool IsPair => sides.Length == 2;

    public string Name => ModelTerm.NameOf(sides.Select(side => side.Factor));

    public double Evidence => Tuning?.Evidence ?? 0;

    private Strength Strength => FixedStrength ?? Tuning!.Value.Strength;

    /// <summary>Chooses the penalty's strength for what the other terms leave to explain.</summary>
    public void Tune(CellSums sums, double dispersion)
    {
        if (FixedStrength is not null)
            return;
        double[] information = Array.ConvertAll(sums.Fitted, fitted => fitted / dispersion);
        var (pull, _) = Pull(sums, information, dispersion);
        Tuning = new PenaltyTuner(penalty, information, pull).Search(Tuning);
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
        var (pull, level) = Pull(sums, curvature, dispersion);
        double[] best = penalty.Given(curvature)(Strength).Best(pull);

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

        double taken = Math.Min(share, LongestStep / longest);
        Move(rows, Array.ConvertAll(change, amount => amount * taken));
        return gain;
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
        double[] information = Array.ConvertAll(rows.Sum(cells).Fitted, fitted => fitted / dispersion);
        return (information, penalty.Given(information)(Strength));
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
    private (double[] Pull, double Level) Pull(CellSums sums, double[] information, double dispersion)
    {
        var pull = new double[Effects.Length];
        for (int cell = 0; cell < pull.Length; cell++)
            pull[cell] = information[cell] * Effects[cell] + (sums.Actual[cell] - sums.Fitted[cell]) / dispersion;

        double level = pull.Sum() / information.Sum();
        for (int cell = 0; cell < pull.Length; cell++)
            pull[cell] -= information[cell] * level;
        return (pull, level);
    }

    private void Move(WorkingRows rows, double[] change)
    {
        rows.Shift(cells, change);
        for (int cell = 0; cell < change.Length; cell++)
            Effects[cell] += change[cell];
    }
}
