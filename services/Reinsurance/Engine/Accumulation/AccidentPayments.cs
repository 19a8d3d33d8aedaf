namespace Ratewright.Reinsurance.Engine;

/// <summary>The moments of the reinsurer's payment, by the number x of insured deaths.</summary>
/// <remarks>
/// The total S of x sums insured is convolved on a lattice, but only up to the top of the cover (or, without a limit, the
/// retention): beyond it the payment is constant or linear in S, whose moments are known.
/// </remarks>
internal sealed class AccidentPayments
{
    private const int MostPoints = 1 << 15;

    public AccidentPayments(AccumulationTreaty treaty, int mostDeaths, Calculation calculation)
    {
        double retention = Require.NotNegative(treaty.Retention, "retention");
        double? limit = treaty.Limit is { } given ? Require.Positive(given, "limit") : null;
        double[] chances = Require.Distribution(treaty.SumsInsured.Select(sum => sum.Probability), "sums_insured");
        double[] amounts = InputException.Each("sums_insured", treaty.SumsInsured, sum =>
            Require.Positive(sum.Amount, "amount")
        );
        if (amounts.Min() >= 1_000 && retention is > 0 and < 100)
            calculation.Warn(
                "retention_unit",
                $"The retention of '{treaty.Name}' is {retention}, in the unit of the sums insured and not in deaths, so nearly everything is ceded."
            );
        double mean = amounts.Zip(chances, (amount, chance) => amount * chance).Sum();
        double variance = amounts.Zip(chances, (amount, chance) => Math.Pow(amount - mean, 2) * chance).Sum();

        double reach = Math.Min(retention + (limit ?? 0), mostDeaths * amounts.Max()),
            step = amounts.Aggregate(CommonDivisor);
        if (reach / step > MostPoints)
        {
            step = reach / MostPoints;
            calculation.Warn(
                "sums_insured_rounded",
                $"The sums insured of '{treaty.Name}' share no coarse unit, so each is split between multiples of {step:G4}, keeping its mean."
            );
        }

        var moves = amounts
            .SelectMany(
                (amount, i) =>
                {
                    double place = Math.Min(amount / step, 2.0 * MostPoints),
                        lower = Math.Floor(place + 1e-7),
                        upperShare = place - lower < 1e-7 ? 0 : place - lower;
                    return new (int Points, double Chance)[]
                    {
                        ((int)lower, chances[i] * (1 - upperShare)),
                        ((int)lower + 1, chances[i] * upperShare),
                    };
                }
            )
            .Where(move => move.Chance > 0)
            .ToArray();

        (Gross, Mean, Square) = (new double[mostDeaths + 1], new double[mostDeaths + 1], new double[mostDeaths + 1]);
        double[] within = new double[(int)(reach / step + 1e-7) + 1];
        within[0] = 1;
        double beyond = 0;
        for (int x = 1; x <= mostDeaths; x++)
        {
            calculation.ThrowIfCancelled();
            if (within.Length > 0)
                within = AddOne(within, moves, ref beyond);
            Gross[x] = x * mean;
            if (limit is { } most)
                (Mean[x], Square[x]) = Sum(
                    within,
                    point => Math.Clamp(point * step - retention, 0, most),
                    beyond * most,
                    beyond * most * most
                );
            else if (beyond > 0)
            {
                // (S − k)+ = (S − k) + (k − S)+, and its square is (S − k)² − (k − S)+².
                var (shortfall, shortfallSquare) = Sum(within, point => Math.Max(0, retention - point * step), 0, 0);
                Mean[x] = Math.Max(0, Gross[x] - retention + shortfall);
                Square[x] = Math.Max(0, x * variance + Math.Pow(Gross[x] - retention, 2) - shortfallSquare);
            }
        }
    }

    /// <summary>E S.</summary>
    public double[] Gross { get; }

    /// <summary>The expected payment.</summary>
    public double[] Mean { get; }

    /// <summary>The expected square of the payment.</summary>
    public double[] Square { get; }

    /// <returns>The new lattice; empty once all the mass has left it.</returns>
    private static double[] AddOne(double[] within, (int Points, double Chance)[] moves, ref double beyond)
    {
        var next = new double[within.Length];
        for (int point = 0; point < within.Length; point++)
        {
            if (within[point] < 1e-200)
                continue;
            foreach (var (points, chance) in moves)
            {
                if (point + points < next.Length)
                    next[point + points] += within[point] * chance;
                else
                    beyond += within[point] * chance;
            }
        }

        return next.Sum() < 1e-18 ? [] : next;
    }

    private static (double First, double Second) Sum(
        double[] within,
        Func<int, double> figure,
        double first,
        double second
    )
    {
        for (int point = 0; point < within.Length; point++)
        {
            double value = figure(point);
            (first, second) = (first + within[point] * value, second + within[point] * value * value);
        }

        return (first, second);
    }

    private static double CommonDivisor(double a, double b)
    {
        double negligible = 1e-11 * Math.Max(a, b);
        while (b > negligible)
            (a, b) = (b, Math.Abs(Math.IEEERemainder(a, b)));
        return a;
    }
}
