namespace Ratewright.Reinsurance.Engine;

/// <summary>What a cover of a year's total S pays: min((S − from)+, to − from).</summary>
/// <param name="Attaches">P(S &gt; from).</param>
/// <param name="Exhausts">P(S ≥ to).</param>
internal sealed record Payment(Estimate Mean, Estimate Variance, double Attaches, double Exhausts);

/// <summary>The distribution of S, a year's total of one party's losses.</summary>
/// <remarks>
/// Each figure gets lattices of its own, refined until it settles. On them each loss is capped just beyond the amount
/// asked about. A year with such a loss exceeds that amount either way, and moments take the rest from the loss's own
/// distribution. So a limit far away never coarsens the lattice for a deductible nearby.
/// </remarks>
internal sealed class AnnualLoss
{
    private const int CurvePoints = 60;
    private const double FewestHits = 1e-200;

    // The total falls so many standard deviations short of its mean in at most one year of 1e13.
    private const double DeviationsToFloor = 7.75;
    private const double RoomBeyondAmount = 1.05;

    // A cover's two ends share one lattice if the upper one needs no more than this times the lower one's cap.
    private const double SharedCapRatio = 1.25;

    private readonly ClaimCounts _counts;
    private readonly LossShare _loss;
    private readonly Calculation _calculation;
    private readonly bool _isNil;

    // Leaving out what losses have above the yearly one, the total has this mean and is almost never below this floor.
    private readonly double _yearlyLoss;
    private readonly double _bodyMean;
    private readonly double _floor;

    public AnnualLoss(ClaimCounts counts, LossShare loss, Calculation calculation)
    {
        _counts = counts;
        _loss = loss;
        _calculation = calculation;
        AnyProbability = counts.Times(loss.Reached).AnyProbability;
        _isNil = !(counts.Mean * loss.Reached > FewestHits && loss.Mean > 0);
        if (_isNil || counts.Mean * loss.Reached < DeviationsToFloor * DeviationsToFloor)
            return;

        _yearlyLoss = loss.InverseSurvival(1 / counts.Mean);
        var body = loss.CappedAt(_yearlyLoss);
        _bodyMean = MeanOf(body);
        _floor = Math.Max(0, _bodyMean - DeviationsToFloor * Math.Sqrt(VarianceOf(body)));
    }

    /// <summary>Exact; possibly infinite.</summary>
    public double Mean => _isNil ? 0 : MeanOf(_loss);

    /// <summary>From the loss's own moments; possibly infinite.</summary>
    public double Variance => _isNil ? 0 : VarianceOf(_loss);

    /// <summary>P(S &gt; 0), exactly.</summary>
    public double AnyProbability { get; }

    /// <summary>What a cover between two totals pays. The upper one may be infinite if the mean is not.</summary>
    public Payment Pay(double from, double to)
    {
        if (_isNil || to <= from)
            return new Payment(default, default, 0, 0);

        var loss = _loss.CappedAt(to);
        if (double.IsInfinity(to))
            return Excess(loss, from);

        bool isTopRemote = to > MeanOf(loss) + Math.Sqrt(VarianceOf(loss));
        bool needsOwnLattice = CapFor(to) > SharedCapRatio * CapFor(from);
        return isTopRemote && needsOwnLattice ? BetweenExcesses(loss, from, to) : OnOneLattice(from, to);
    }

    /// <summary>The risk of the whole total, whose mean must be finite.</summary>
    public Risk Summarise(double confidence) =>
        Summarise(0, double.PositiveInfinity, Pay(0, double.PositiveInfinity), confidence);

    /// <summary>The risk of a cover, given what it pays.</summary>
    public Risk Summarise(double from, double to, Payment payment, double confidence)
    {
        double chance = 1 - confidence;
        var deviation = payment.Variance.SquareRoot();
        double Allowed(double total) => Accuracy.OfQuantile(Math.Clamp(total, from, to) - from, deviation.Value);

        var total = Quantile(chance, found =>
            found.Clamp(from, to).Error <= 2 * Accuracy.Margin * Allowed(found.Value)
        );
        var atRisk = total.Clamp(from, to) - new Estimate(from);

        // The mean above a quantile is stationary in it, so the quantile's own error does not carry over.
        double start = from + atRisk.Value;
        var beyond = start == from ? payment.Mean : Pay(start, to).Mean;
        return Risk.Of(payment.Mean, deviation, atRisk, new Estimate(atRisk.Value) + 1 / chance * beyond);
    }

    /// <summary>A total that is exceeded with about this chance or less, from moments alone.</summary>
    public double RoughQuantile(double chance)
    {
        if (_isNil)
            return 0;
        double rare = _loss.InverseSurvival(Math.Min(_loss.Reached / 10, chance / 2 / _counts.Mean));
        var body = _loss.CappedAt(rare);
        return rare + MeanOf(body) + 4 * Math.Sqrt(VarianceOf(body));
    }

    /// <summary>One lattice for all totals up to <paramref name="reach"/>, and its description.</summary>
    public (Lattice Lattice, Grid Grid) Overview(double reach, int halvings = 2)
    {
        if (_isNil)
            return (Lattice.Certain(0), new Grid(1, 1, 0));
        var loss = _loss.CappedAt(CapFor(reach));
        var lattice = new LatticeSeries(_counts, loss, _calculation).After(halvings);
        return (lattice, new Grid(lattice.Step, lattice.Points, lattice.Mean / MeanOf(loss) - 1));
    }

    /// <summary>How far an overview must reach for the loss curve of a cover.</summary>
    public double CurveReach(double from, double to, double confidence) =>
        Math.Min(to, Math.Max(RoughQuantile((1 - confidence) / 5), 2 * from - Math.Min(from, _floor)));

    /// <summary>
    /// The loss curve of (S − from)+ up to <paramref name="reach"/>, where it is neither flat nor negligible.
    /// </summary>
    public Exceedance[] Curve(Lattice lattice, double from, double reach, double confidence)
    {
        double attaches = lattice.Survival(from);
        bool isLostInRounding = attaches <= 1e-10 * AnyProbability;
        double low = Math.Max(from, lattice.PointExceeded(1 - 1e-4));
        double smallestChance = Math.Min((1 - confidence) / 5, attaches / 20);
        double high = Math.Min(reach - lattice.Step, lattice.PointExceeded(smallestChance));
        if (isLostInRounding || high <= low)
            return [];

        var amounts = Enumerable.Range(0, CurvePoints + 1).Select(i => low + (high - low) * i / CurvePoints);
        double ChanceAbove(double amount) => amount == 0 ? AnyProbability : lattice.Survival(amount);

        return [.. amounts.Select(amount => new Exceedance(amount - from, ChanceAbove(amount)))];
    }

    private static bool IsSettled(Payment payment, Payment scale) =>
        payment.Mean.Error <= Accuracy.Margin * Accuracy.OfMoments * scale.Mean.Value
        && payment.Variance.Error <= 2 * Accuracy.Margin * Accuracy.OfMoments * scale.Variance.Value;

    private double MeanOf(LossShare loss) => _counts.Mean * loss.Mean;

    private double VarianceOf(LossShare loss) => _counts.TotalVariance(loss.Mean, loss.SecondMoment);

    /// <summary>
    /// A round cap so high that a year with such a loss passes this total, whatever its other losses.
    /// </summary>
    private double CapFor(double total)
    {
        if (total == 0)
            return 0;
        double enough = Math.Min(total, Math.Max(_yearlyLoss, Math.Max(total, _bodyMean) - _floor));
        double cap = RoomBeyondAmount * enough;
        double secondDigit = Math.Pow(10, Math.Floor(Math.Log10(cap)) - 1);
        return Math.Min(_loss.Maximum, Math.Ceiling(cap / secondDigit) * secondDigit);
    }

    /// <summary>The total that is exceeded with this chance.</summary>
    private Estimate Quantile(double chance, Func<Estimate, bool> isSettled)
    {
        const int MostMoves = 200;
        if (_isNil || AnyProbability <= chance)
            return default;

        // The lattice must reach beyond the quantile, but not so far that its step hides it.
        double reach = RoughQuantile(chance);
        for (int move = 0; move < MostMoves; move++)
        {
            var loss = _loss.CappedAt(CapFor(reach));
            bool isInLowerTail = reach < MeanOf(loss) / 4;
            var series = new LatticeSeries(_counts, loss, _calculation, focus: isInLowerTail ? reach : null);
            var first = series.After(0);
            double atMost = first.PointExceeded(chance) + first.Step;
            if (atMost > reach)
                reach = Math.Max(_floor + 2 * (reach - _floor), atMost);
            else if (atMost < reach / 8)
                reach = 3 * atMost;
            else
                return series.Refine(Read, isSettled);
        }

        // So far down, the quantile cannot be told from zero.
        return new Estimate(0, reach);

        Estimate Read(Lattice coarse, Lattice fine)
        {
            var found = fine.Exceeded(chance);
            return found with { Error = found.Error + Math.Abs(found.Value - coarse.Exceeded(chance).Value) };
        }
    }

    private Payment OnOneLattice(double from, double to)
    {
        var loss = _loss.CappedAt(CapFor(to));
        double mean = MeanOf(loss);
        var series = new LatticeSeries(_counts, loss, _calculation, Math.Clamp(mean, from, to));
        return series.Refine(
            (coarse, fine) => Read(coarse, fine, from, to, mean),
            payment => IsSettled(payment, payment)
        );
    }

    private Payment Read(Lattice coarse, Lattice fine, double from, double to, double totalMean)
    {
        var rough = coarse.Payment(from, to, totalMean);
        var close = fine.Payment(from, to, totalMean);
        return new Payment(
            Estimate.Between(rough.Mean, close.Mean),
            Estimate.Between(rough.Variance, close.Variance),
            Attaches: from == 0 ? AnyProbability : fine.Passes(from),
            Exhausts: double.IsFinite(to) ? fine.Reaches(to) : 0
        );
    }

    /// <summary>
    /// The cover is (S − from)+ less (S − to)+. The second pays only once the cover is full, which gives their
    /// covariance.
    /// </summary>
    /// <param name="loss">Capped at the cover's top.</param>
    private Payment BetweenExcesses(LossShare loss, double from, double to)
    {
        var above = Excess(loss, from);
        var beyond = Excess(loss, to, above);
        var mean = (above.Mean - beyond.Mean).Clamp(0, to - from);
        var variance = above.Variance - beyond.Variance - 2 * (to - from - mean.Value) * beyond.Mean;
        return new Payment(mean, variance, above.Attaches, beyond.Exhausts);
    }

    /// <summary>(S − from)+. Its <see cref="Payment.Exhausts"/> is P(S ≥ from).</summary>
    /// <param name="scale">The figures beside which its errors count. Default: its own.</param>
    private Payment Excess(LossShare loss, double from, Payment? scale = null)
    {
        if (from == 0)
            return new Payment(new Estimate(MeanOf(loss)), Integrated(VarianceOf(loss)), AnyProbability, 1);

        var capped = loss.CappedAt(CapFor(from));
        var rest = loss.Above(capped.Maximum);
        double cappedMean = MeanOf(capped);
        double restMean = MeanOf(rest);
        double restVariance = VarianceOf(rest);

        Payment WithRest(Lattice coarse, Lattice fine)
        {
            var payment = Read(coarse, fine, from, double.PositiveInfinity, cappedMean);

            // A loss has a rest only where its capped part already takes the total past the deductible.
            double shortfall = Math.Max(0, from + payment.Mean.Value - cappedMean);
            double covariance = restMean * (capped.Maximum + _counts.Contagion * cappedMean - shortfall);
            var fromRest = Integrated(restVariance) + 2 * new Estimate(covariance, restMean * payment.Mean.Error);
            return payment with
            {
                Mean = payment.Mean + new Estimate(restMean),
                Variance = payment.Variance + fromRest,
                Exhausts = fine.Reaches(from),
            };
        }

        var series = new LatticeSeries(_counts, capped, _calculation, Math.Max(cappedMean, from));
        return series.Refine(WithRest, payment => IsSettled(payment, scale ?? payment));
    }

    private static Estimate Integrated(double variance) =>
        new(variance, double.IsFinite(variance) ? LossShare.SecondMomentError * variance : 0);
}
