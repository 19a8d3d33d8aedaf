namespace Ratewright.Tariff.Engine;

internal readonly record struct TriangleCell(string Origin, double Age, double Amount);

/// <summary>What a triangle's amounts are.</summary>
internal enum TriangleForm
{
    /// <summary>What was added at each age.</summary>
    Incremental,

    /// <summary>The total up to each age.</summary>
    Cumulative,
}

/// <summary>Cumulative claims by origin and age.</summary>
/// <param name="Totals">By origin, then by age up to the latest that it has reached. NaN where unknown.</param>
internal sealed record Triangle(string[] Origins, double[] Ages, double[][] Totals)
{
    private const int MostOriginsOrAges = 1_000;

    /// <summary>Fewer steps from one age to the next say nothing of a triangle's form.</summary>
    private const int FewestStepsToJudge = 6;

    // Shares of the steps from one age to the next at which the amount falls.
    private const double FewestFallsOfIncrements = 0.1;
    private const double MostFallsOfTotals = 0.6;

    /// <exception cref="InputException">The cells make no triangle.</exception>
    public static Triangle Of(IReadOnlyList<TriangleCell> cells, TriangleForm form, Calculation calculation)
    {
        Require.That(cells.Count > 0, "cells", "give the amounts; a server opens no file");
        Require.That(cells.All(cell => cell.Origin.Trim().Length > 0), "cells", "every amount needs an origin");
        string[] origins = [.. cells.Select(cell => Level.Of(cell.Origin)).Distinct(Level.Equality).Order(Level.Order)];
        double[] ages = [.. cells.Select(cell => cell.Age).Distinct().Order()];
        Require.That(ages.Length > 1, "cells", "a triangle needs two ages or more");
        Require.That(
            Math.Max(origins.Length, ages.Length) <= MostOriginsOrAges,
            "cells",
            $"a triangle has at most {MostOriginsOrAges:N0} origins and as many ages"
        );

        double[][] amounts = Tabulate(cells, origins, ages, form);
        if (IsByCalendarPeriod(amounts))
            throw new InputException(
                "age",
                "each origin starts at a later age than the one before, so these look like the periods of payment; "
                    + "give the time since the origin"
            );
        DropZerosBeyondDiagonal(amounts, calculation);
        WarnOfWrongForm(amounts, form, calculation);
        double[][] totals =
            form == TriangleForm.Cumulative
                ? [.. amounts.Select(UpToLatest)]
                : Accumulate(amounts, origins, ages, calculation);
        return new Triangle(origins, ages, totals);
    }

    private static double[][] Tabulate(
        IReadOnlyList<TriangleCell> cells,
        string[] origins,
        double[] ages,
        TriangleForm form
    )
    {
        var placeOf = origins.Index().ToDictionary(origin => origin.Item, origin => origin.Index, Level.Equality);
        double[][] amounts = [.. origins.Select(_ => Array.ConvertAll(ages, _ => double.NaN))];
        foreach (var cell in cells)
        {
            ref double amount = ref amounts[placeOf[Level.Of(cell.Origin)]][Array.BinarySearch(ages, cell.Age)];
            if (form == TriangleForm.Cumulative && !double.IsNaN(amount))
                throw new InputException("cells", $"origin {cell.Origin} has two cumulative amounts at age {cell.Age}");
            amount = double.IsNaN(amount) ? cell.Amount : amount + cell.Amount;
        }

        return amounts;
    }

    private static int LatestAge(double[] amounts) => Array.FindLastIndex(amounts, double.IsFinite);

    private static double[] UpToLatest(double[] amounts) => amounts[..(LatestAge(amounts) + 1)];

    private static bool IsByCalendarPeriod(double[][] amounts)
    {
        int[] firstAges = [.. amounts.Select(origin => Array.FindIndex(origin, double.IsFinite))];
        return firstAges.Length > 1 && firstAges.Zip(firstAges.Skip(1)).All(pair => pair.First < pair.Second);
    }

    /// <summary>
    /// A spreadsheet's square may hold zeros for the future. Read as facts, they would stop all development.
    /// </summary>
    private static void DropZerosBeyondDiagonal(double[][] amounts, Calculation calculation)
    {
        int LatestAgeOf(int origin) => amounts.Length - 1 - origin;
        double[] Future(double[] row, int origin) => [.. row.Skip(LatestAgeOf(origin) + 1).Where(double.IsFinite)];

        double[] future = [.. amounts.SelectMany(Future)];
        if (future.Length == 0 || future.Any(amount => amount != 0))
            return;
        foreach (var (origin, row) in amounts.Index())
            row.AsSpan(Math.Min(row.Length, LatestAgeOf(origin) + 1)).Fill(double.NaN);
        calculation.Warn(
            "triangle_future_zeros",
            $"The triangle has {future.Length:N0} zeros beyond its latest diagonal. They are taken as not yet known.",
            future.Length
        );
    }

    private static void WarnOfWrongForm(double[][] amounts, TriangleForm form, Calculation calculation)
    {
        double[] steps =
        [
            .. amounts
                .SelectMany(row => row.Zip(row.Skip(1), (before, after) => after - before))
                .Where(double.IsFinite),
        ];
        if (steps.Length < FewestStepsToJudge)
            return;
        double falling = (double)steps.Count(step => step < 0) / steps.Length;
        if (form == TriangleForm.Incremental && falling < FewestFallsOfIncrements)
            calculation.Warn(
                "triangle_looks_cumulative",
                "The triangle's amounts hardly ever fall with age, so they look cumulative, "
                    + "yet they are being added up. If they are totals to date, set cumulative: true."
            );
        if (form == TriangleForm.Cumulative && falling > MostFallsOfTotals)
            calculation.Warn(
                "triangle_looks_incremental",
                "The triangle's amounts mostly fall with age. If each is what was added at that age, "
                    + "leave out cumulative: true."
            );
    }

    /// <summary>Adds up the increments. A ledger has no row where nothing was paid, so such a cell is 0.</summary>
    private static double[][] Accumulate(
        double[][] increments,
        string[] origins,
        double[] ages,
        Calculation calculation
    )
    {
        int[] reached = AgesReached(increments);
        List<string> absent = [];
        var totals = new double[origins.Length][];
        foreach (var (origin, row) in increments.Index())
        {
            totals[origin] = new double[reached[origin] + 1];
            double total = 0;
            for (int age = 0; age <= reached[origin]; age++)
            {
                if (double.IsNaN(row[age]))
                    absent.Add($"{origins[origin]} at age {ages[age]}");
                else
                    total += row[age];
                totals[origin][age] = total;
            }
        }

        if (absent.Count > 0)
            calculation.Warn(
                "triangle_gaps",
                $"The triangle has no amount for {absent.Count:N0} of its past cells. "
                    + "Nothing is taken to have been added there.",
                absent.Count,
                absent
            );
        return totals;
    }

    /// <summary>
    /// Each origin has reached the age of its last amount, and that of any later origin. If most origins end on one
    /// diagonal, the others have reached it too.
    /// </summary>
    private static int[] AgesReached(double[][] increments)
    {
        int oldestAge = increments[0].Length - 1;
        int[] last = [.. increments.Select(row => Math.Max(0, LatestAge(row)))];
        int diagonal = last.Select((age, origin) => origin + age).Max();
        int[] onDiagonal = [.. last.Select((_, origin) => Math.Min(oldestAge, diagonal - origin))];
        int[] developing = [.. Enumerable.Range(0, last.Length).Where(origin => last[origin] < oldestAge)];
        if (2 * developing.Count(origin => last[origin] == onDiagonal[origin]) > developing.Length)
            return onDiagonal;
        return [.. last.Select((_, origin) => last[origin..].Max())];
    }
}
