namespace Ratewright.Tariff.Engine.Projections;

/// <summary>An extract that lacks the earliest diagonals. What was paid on them is unknown, and is not 0.</summary>
internal static class LateStart
{
    private const double LeastShareFilled = 0.75;
    private const double Tolerance = 1e-13;
    private const long MostCellsVisited = 500_000_000;

    /// <summary>By origin, the number of its first ages that the extract lacks.</summary>
    /// <param name="amounts">By origin and age; NaN or 0 where there is none.</param>
    /// <param name="firstValuation">Empty if it is not given. An empty corner then shows it.</param>
    public static int[] AgesUnobserved(
        double[][] amounts,
        TriangleGrid grid,
        TriangleForm form,
        string firstValuation,
        Calculation calculation
    )
    {
        int[] Before(double time) => [.. amounts.Select((_, origin) => grid.AgesBefore(origin, time))];

        if (firstValuation.Length > 0)
        {
            int[] given = Before(grid.StartOf(firstValuation, "first_valuation"));
            int ignored = amounts.Zip(given, (row, ages) => row.Take(ages).Count(IsAmount)).Sum();
            if (ignored > 0 && form == TriangleForm.Incremental)
                calculation.Warn(
                    "amounts_before_first_valuation",
                    $"The triangle has {ignored:N0} amounts from before its first_valuation, {firstValuation}. "
                        + "They are left out, and estimated from the later ones.",
                    ignored
                );
            return given;
        }

        double firstTime = amounts
            .SelectMany(
                (row, origin) =>
                    row.Select((amount, age) => IsAmount(amount) ? grid.TimeOf(origin, age) : double.MaxValue)
            )
            .Min();
        int[] empty = Before(Math.Min(firstTime, grid.TimeOf(amounts.Length - 1, grid.OldestAge)));
        if (!IsEmptyCorner(amounts, empty))
            return new int[amounts.Length];
        if (form == TriangleForm.Incremental)
            calculation.Warn(
                "triangle_starts_late",
                $"The triangle has no amount on its earliest diagonals ({empty.Sum():N0} cells), so the extract is "
                    + "taken to start late, and those payments are estimated. To confirm this, set first_valuation. "
                    + "If nothing was paid then, set it to the first origin.",
                empty.Sum()
            );
        return empty;
    }

    /// <summary>Adds up each origin's increments, with the unobserved ones estimated.</summary>
    /// <param name="increments">By origin, and by age up to the latest that it has reached.</param>
    public static TriangleRow[] Accumulate(
        string[] origins,
        double[][] increments,
        int[] agesUnobserved,
        Calculation calculation
    )
    {
        double[][] complete = agesUnobserved.Any(ages => ages > 0)
            ? Completed(increments, agesUnobserved, calculation)
            : increments;
        TriangleRow Row(double[] amounts, int origin)
        {
            double total = 0;
            return new TriangleRow(origins[origin], Array.ConvertAll(amounts, amount => total += amount))
            {
                Unobserved = amounts.Take(agesUnobserved[origin]).Sum(),
            };
        }

        return [.. complete.Select(Row)];
    }

    private static bool IsAmount(double amount) => double.IsFinite(amount) && amount != 0;

    /// <summary>
    /// Two origins or more start late, and then nearly all start at once, the next one at its very first age. Claims
    /// that are merely slow to be paid would leave that one empty too.
    /// </summary>
    private static bool IsEmptyCorner(double[][] amounts, int[] empty)
    {
        int late = empty.Count(ages => ages > 0);
        if (late < 2 || late == amounts.Length)
            return false;
        var starting = amounts.Zip(empty).Take(late).Where(origin => origin.Second < origin.First.Length).ToArray();
        int filled = starting.Count(origin => IsAmount(origin.First[origin.Second]));
        return IsAmount(amounts[late][0]) && filled >= LeastShareFilled * starting.Length;
    }

    /// <summary>
    /// Fits a mean of level(origin) × share(age) to the observed cells by Poisson likelihood, which matches each
    /// origin's and each age's total. With those means in the unobserved cells, the chain ladder gives that same fit.
    /// </summary>
    /// <exception cref="InputException">The observed cells do not tie the ages together.</exception>
    private static double[][] Completed(double[][] increments, int[] agesUnobserved, Calculation calculation)
    {
        (int Origin, int Age, double Amount)[] observed =
        [
            .. increments.SelectMany(
                (row, origin) => row.Select((amount, age) => (origin, age, amount)).Skip(agesUnobserved[origin])
            ),
        ];
        int ages = increments.Max(row => row.Length);
        bool IsLinked(int age) =>
            increments.Where((row, origin) => agesUnobserved[origin] <= age && row.Length > age + 1).Any();
        Require.That(
            Enumerable.Range(0, ages - 1).All(IsLinked),
            "first_valuation",
            "leaves some age with no origin that is observed at it and at the next, so no pattern can be fitted; "
                + "that needs two diagonals or more, and an origin that is seen from its start"
        );

        double[] shares = [.. Enumerable.Repeat(1.0 / ages, ages)];
        for (long visited = 0; visited < MostCellsVisited; visited += observed.Length)
        {
            calculation.ThrowIfCancelled();
            double[] levels = Balanced(observed, increments.Length, cell => (cell.Origin, shares[cell.Age]));
            double[] next = Balanced(observed, ages, cell => (cell.Age, levels[cell.Origin]));
            bool hasSettled = next.Zip(shares)
                .All(share => Math.Abs(share.First - share.Second) <= Tolerance * Math.Abs(share.First));
            shares = next;
            if (hasSettled)
                return
                [
                    .. increments.Select(
                        (row, origin) =>
                            row.Select(
                                    (amount, age) =>
                                        age < agesUnobserved[origin] ? levels[origin] * shares[age] : amount
                                )
                                .ToArray()
                    ),
                ];
        }

        throw new InputException(
            "first_valuation",
            "the observed cells are too few or too uneven to estimate the earlier ones; leave out the oldest origins"
        );
    }

    /// <summary>For each origin or each age, the multiplier under which its fitted total is its observed one.</summary>
    /// <param name="side">A cell's origin or age, and the other side's multiplier.</param>
    private static double[] Balanced(
        (int Origin, int Age, double Amount)[] observed,
        int count,
        Func<(int Origin, int Age, double Amount), (int Place, double Other)> side
    )
    {
        var totals = new double[count];
        var weights = new double[count];
        foreach (var cell in observed)
        {
            var (place, other) = side(cell);
            totals[place] += cell.Amount;
            weights[place] += other;
        }

        return [.. totals.Zip(weights, (total, weight) => weight == 0 ? 0 : total / weight)];
    }
}
