namespace Ratewright.BonusMalus.Engine;

/// <summary>Designs for drivers who hide the accidents that it pays them to hide.</summary>
/// <remarks>
/// The error has several minima, so the search has several starts. It runs on fewer kinds of driver and on smoothed
/// claim sizes; the levels that it finds are then balanced and measured without those short cuts.
/// </remarks>
internal sealed class HungerDesigner(DesignSettings settings, double frequency, double shape, Incentives incentives)
{
    // Of the scales with a single jump, so many of the best are starts.
    private const int JumpStarts = 2;

    // A start with this share of the naive scale's bonuses and maluses finds a minimum at which little is hidden.
    private const double GentleSteepness = 0.1;

    // With a smooth distribution of claim sizes, the search's short cuts move the error by less than this share.
    private const double UsualDrift = 1e-3;

    private const double NegligibleShare = 1e-3;

    private readonly DriverKind[] _allKinds = DriverKind.OfGamma(shape);

    /// <summary>About the operations that one candidate takes.</summary>
    public static double Work(int classes, DesignSettings settings) =>
        (settings.SearchesEntry ? 8e5 : 4e5) * Math.Pow(classes, 3);

    /// <param name="naive">The best design if every accident were reported.</param>
    public ScaleCandidate Design(Book naive, Calculation calculation)
    {
        var found = Search(naive, calculation);
        if (settings.SearchesEntry)
            found = MoveEntry(found, calculation);

        var drivers = Drivers(found.Ladder, _allKinds, incentives.Sharp, calculation);
        var best = drivers.Admissible(found.Levels, settings.MaxUnreported);
        bool isOnEdge = best.Book.Error > (1 + UsualDrift) * found.Error;
        if (isOnEdge)
            best = StepBack(best, drivers);

        var candidate = best.Book.Describe(settings) with
        {
            UnreportedShare = best.Book.UnreportedShare,
            IgnoringHunger = Expose(naive, calculation),
        };
        if (isOnEdge)
            calculation.Warn(
                "design_on_edge",
                "Some retentions lie at a spike of identical claim amounts, where a small change of level changes what "
                    + "many drivers report. The levels are the best found, and may not be the best possible. A fitted "
                    + "distribution as hunger.severity gives a more stable design."
            );
        if (drivers.Unsettled(best) > NegligibleShare)
            calculation.Warn(
                "not_converged",
                $"With {candidate.Name}, the retentions of {100 * drivers.Unsettled(best):F1}% of the drivers did not "
                    + "converge, so its figures are approximate."
            );
        return candidate;
    }

    private Book Search(Book naive, Calculation calculation)
    {
        var blurred = SearchOn(naive.Ladder, incentives.Blurred, calculation);
        var smooth = SearchOn(naive.Ladder, incentives.Smooth, calculation);
        double[] gentle = HungryDrivers.Flattened(naive.Levels, GentleSteepness);
        double[][] jumps = BestJumps(naive, blurred);

        // Starts often lead into the same valley, which need be followed down only once.
        double[][] guesses = [naive.Levels, .. jumps];
        var valleys = guesses.Select(blurred.From).DistinctBy(valley => Math.Round(valley.Error, 5));
        double[][] starts = [.. valleys.Select(valley => valley.Levels), jumps[0], gentle];
        return starts.Select(smooth.From).OrderBy(book => book.Error).First();
    }

    /// <summary>
    /// Under hunger a single jump is often near the best: past it, a further claim costs nothing and is reported.
    /// </summary>
    private static double[][] BestJumps(Book naive, LevelSearch search)
    {
        int classes = naive.Ladder.Classes;
        double ratio = naive.Levels[^1] / naive.Levels[0];
        Book JumpAt(int jump) =>
            search.Admit(Enumerable.Range(0, classes).Select(index => index < jump ? 1 : ratio)).Book;

        var ranked = Enumerable.Range(1, classes - 1).Select(JumpAt).OrderBy(book => book.Error);
        return [.. ranked.Take(JumpStarts).Select(book => book.Levels)];
    }

    /// <summary>
    /// The best levels may keep retentions just short of a spike of amounts, and balancing them anew may have tipped
    /// some over.
    /// </summary>
    private Outcome StepBack(Outcome tipped, HungryDrivers drivers)
    {
        double[] steepnesses = [0.99, 0.98, 0.96, 0.93, 0.9];
        var flatter = steepnesses.Select(steepness =>
            drivers.Admissible(HungryDrivers.Flattened(tipped.Levels, steepness), settings.MaxUnreported)
        );
        return flatter.Prepend(tipped).OrderBy(outcome => outcome.Book.Error).First();
    }

    /// <summary>
    /// Moves the entry class one way and then the other, for as long as the best levels there are better.
    /// </summary>
    private Book MoveEntry(Book best, Calculation calculation)
    {
        foreach (int direction in (int[])[1, -1])
        {
            bool IsClass(int entry) => entry >= 0 && entry < best.Ladder.Classes;

            for (int entry = best.Ladder.Entry + direction; IsClass(entry); entry += direction)
            {
                var search = SearchOn(best.Ladder with { Entry = entry }, incentives.Smooth, calculation);
                var moved = search.From(best.Levels);
                if (moved.Error >= best.Error)
                    break;
                best = moved;
            }
        }

        return best;
    }

    private NaiveDesign Expose(Book naive, Calculation calculation)
    {
        var drivers = Drivers(naive.Ladder, _allKinds, incentives.Sharp, calculation);
        var real = drivers.Under(naive.Levels).Book;
        return new NaiveDesign(
            naive.Levels,
            naive.EntryClass(settings),
            PromisedError: naive.Error,
            real.Error,
            real.MeanLevel,
            real.UnreportedShare,
            RebalancedError: drivers.Balanced(naive.Levels).Book.Error
        );
    }

    private LevelSearch SearchOn(Ladder ladder, KeptAccidents kept, Calculation calculation) =>
        new(Drivers(ladder, FewKinds(ladder.Classes), kept, calculation), settings);

    private HungryDrivers Drivers(Ladder ladder, DriverKind[] kinds, KeptAccidents kept, Calculation calculation) =>
        new(
            ladder,
            kinds,
            kind => new LadderDriver(ladder, kind.Frequency(frequency), incentives.Interest, kept),
            calculation
        );

    /// <summary>
    /// Wider nodes, with the drivers who hardly ever claim as one kind, and likewise the very rare worst.
    /// </summary>
    private DriverKind[] FewKinds(int classes)
    {
        const double SpacingTimesClasses = 2.4;
        const double FinestSpacing = 0.1;
        const double CoarsestSpacing = 0.2;
        const double NegligibleFactor = 0.05;
        const double NegligibleFrequency = 0.005;
        const double NegligibleShareOfClaims = 1e-6;

        // The longer a scale, the more sharply it sorts drivers.
        double spacing = Math.Clamp(SpacingTimesClasses / classes, FinestSpacing, CoarsestSpacing);
        var kinds = DriverKind.OfGamma(shape, widestSpacing: spacing);
        static DriverKind Merged(IEnumerable<DriverKind> alike)
        {
            double weight = alike.Sum(kind => kind.Weight);
            return new DriverKind(Factor: alike.Sum(kind => kind.Weight * kind.Factor) / weight, weight);
        }

        double safest = Math.Min(NegligibleFactor, NegligibleFrequency / frequency);
        bool IsRare(DriverKind kind) => kind.Factor > 1 && kind.Weight * kind.Factor < NegligibleShareOfClaims;
        var groups = kinds.GroupBy(kind => IsRare(kind) ? double.PositiveInfinity : Math.Max(kind.Factor, safest));
        return [.. groups.Select(Merged)];
    }
}
