namespace Ratewright.Reinsurance.Engine;

/// <summary>The moments of the reinsurer's payment, by the number x of insured deaths.</summary>
/// <remarks>
/// The total S of x sums insured is convolved on a lattice, but only up to the top of the cover (or, without a limit,
/// the retention): beyond it the payment is constant or linear in S, whose moments are known.
/// </remarks>
internal sealed class AccidentPayments
{
    private const int MostPoints = 1 << 15;

    // Deaths × lattice points × moves of the convolution: about a minute.
    private const double MostWork = 5e10;

    // Amounts this close to a lattice point, in steps, are on it.
    private const double OnPoint = 1e-7;
    private const double NegligibleMass = 1e-200;

    private readonly double _retention;
    private readonly double? _limit;
    private readonly double _step;

    public AccidentPayments(AccumulationTreaty treaty, int mostDeaths, Calculation calculation)
    {
        _retention = Require.NotNegative(treaty.Retention, "retention");
        _limit = treaty.Limit is { } given ? Require.Positive(given, "limit") : null;
        SumInsured[] sums = CheckedSums(treaty, calculation);
        double mean = sums.Sum(sum => sum.Amount * sum.Probability);
        double variance = sums.Sum(sum => Math.Pow(sum.Amount - mean, 2) * sum.Probability);

        double reach = Math.Min(_retention + (_limit ?? 0), mostDeaths * sums.Max(sum => sum.Amount));
        _step = ChooseStep(treaty.Name, sums, reach, calculation);
        Move[] moves = [.. sums.SelectMany(Split).Where(move => move.Chance > 0)];

        double deathsToLeave = Math.Min(mostDeaths, 2 * reach / mean + 50);
        Require.That(
            deathsToLeave * (reach / _step) * moves.Length <= MostWork,
            "sums_insured",
            $"{sums.Length:N0} different sums are too many for so many seats and so high a cover: group them"
        );

        Gross = new double[mostDeaths + 1];
        Mean = new double[mostDeaths + 1];
        Square = new double[mostDeaths + 1];

        // The masses of S up to the reach, and the chance that S is beyond it.
        double[] within = new double[(int)(reach / _step + OnPoint) + 1];
        within[0] = 1;
        double beyond = 0;
        for (int deaths = 1; deaths <= mostDeaths; deaths++)
        {
            calculation.ThrowIfCancelled();
            (within, beyond) = AddOneDeath(within, beyond, moves);
            Gross[deaths] = deaths * mean;
            var payment = _limit is { } limit
                ? LimitedPayment(within, beyond, limit)
                : UnlimitedPayment(within, beyond, Gross[deaths], deaths * variance);
            Mean[deaths] = payment.Mean;
            Square[deaths] = payment.Square;
        }
    }

    /// <summary>E S.</summary>
    public double[] Gross { get; }

    /// <summary>The expected payment.</summary>
    public double[] Mean { get; }

    /// <summary>The expected square of the payment.</summary>
    public double[] Square { get; }

    private static SumInsured[] CheckedSums(AccumulationTreaty treaty, Calculation calculation)
    {
        double[] chances = Require.Distribution(treaty.SumsInsured.Select(sum => sum.Probability), "sums_insured");
        double[] amounts = InputException.Each("sums_insured", treaty.SumsInsured, sum =>
            Require.Positive(sum.Amount, "amount")
        );
        bool retentionLooksLikeDeaths = amounts.Min() >= 1_000 && treaty.Retention is > 0 and < 100;
        if (retentionLooksLikeDeaths)
            calculation.Warn(
                "retention_unit",
                $"The retention of '{treaty.Name}' is {treaty.Retention}, which is read in the unit of the sums "
                    + "insured and not in deaths, so nearly everything is ceded. Give it as an amount."
            );
        return [.. amounts.Zip(chances, (amount, chance) => new SumInsured(amount, chance))];
    }

    /// <summary>The unit that the sums insured share, unless it would take too many points.</summary>
    private static double ChooseStep(string treaty, SumInsured[] sums, double reach, Calculation calculation)
    {
        double unit = sums.Select(sum => sum.Amount).Aggregate(CommonDivisor);
        if (reach / unit <= MostPoints)
            return unit;

        double step = reach / MostPoints;
        calculation.Warn(
            "sums_insured_rounded",
            $"The sums insured of '{treaty}' have no large common divisor, so each is split between multiples of "
                + $"{step:G4}. Their means are kept, but the excess premium is approximate."
        );
        return step;
    }

    /// <summary>Euclid's algorithm, on amounts that carry rounding.</summary>
    private static double CommonDivisor(double divisor, double remainder)
    {
        double negligible = 1e-11 * Math.Max(divisor, remainder);
        while (remainder > negligible)
        {
            double next = Math.Abs(Math.IEEERemainder(divisor, remainder));
            divisor = remainder;
            remainder = next;
        }

        return divisor;
    }

    /// <returns>The new lattice, which is empty once all the mass has left it, and the mass beyond it.</returns>
    private static (double[] Within, double Beyond) AddOneDeath(double[] within, double beyond, Move[] moves)
    {
        var next = new double[within.Length];
        for (int point = 0; point < within.Length; point++)
        {
            if (within[point] < NegligibleMass)
                continue;
            foreach (var move in moves)
            {
                if (point + move.Points < next.Length)
                    next[point + move.Points] += within[point] * move.Chance;
                else
                    beyond += within[point] * move.Chance;
            }
        }

        return (next.Sum() < 1e-18 ? [] : next, beyond);
    }

    /// <summary>Shares a sum insured between the lattice points on either side, so as to keep its mean.</summary>
    private Move[] Split(SumInsured sum)
    {
        double place = Math.Min(sum.Amount / _step, 2.0 * MostPoints);
        int lower = (int)Math.Floor(place + OnPoint);
        double upperShare = place - lower < OnPoint ? 0 : place - lower;
        return [new Move(lower, sum.Probability * (1 - upperShare)), new Move(lower + 1, sum.Probability * upperShare)];
    }

    private RawMoments LimitedPayment(double[] within, double beyond, double limit)
    {
        var partial = Expect(within, total => Math.Clamp(total - _retention, 0, limit));
        return new RawMoments(partial.Mean + beyond * limit, partial.Square + beyond * limit * limit);
    }

    // With k the retention, (S − k)+ = (S − k) + (k − S)+, and its square is (S − k)² − (k − S)+².
    private RawMoments UnlimitedPayment(double[] within, double beyond, double meanOfTotal, double varianceOfTotal)
    {
        if (beyond == 0)
            return new RawMoments(0, 0);

        var shortfall = Expect(within, total => Math.Max(0, _retention - total));
        double meanOverRetention = meanOfTotal - _retention;
        return new RawMoments(
            Math.Max(0, meanOverRetention + shortfall.Mean),
            Math.Max(0, varianceOfTotal + meanOverRetention * meanOverRetention - shortfall.Square)
        );
    }

    /// <summary>The moments of a function of S, over the lattice alone.</summary>
    private RawMoments Expect(double[] within, Func<double, double> figure)
    {
        double mean = 0;
        double square = 0;
        for (int point = 0; point < within.Length; point++)
        {
            double value = figure(point * _step);
            mean += within[point] * value;
            square += within[point] * value * value;
        }

        return new RawMoments(mean, square);
    }

    /// <summary>One more death moves S up by so many points, with this chance.</summary>
    private readonly record struct Move(int Points, double Chance);

    private readonly record struct RawMoments(double Mean, double Square);
}
