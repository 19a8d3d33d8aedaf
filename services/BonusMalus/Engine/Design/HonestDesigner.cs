namespace Ratewright.BonusMalus.Engine;

/// <summary>
/// Designs for drivers who report every accident. Where they are does not depend on the levels, so the best ones are
/// exact.
/// </summary>
internal sealed class HonestDesigner(DesignSettings settings, double frequency, DriverKind[] kinds)
{
    /// <summary>About the operations that one candidate takes.</summary>
    public static double Work(int classes, DesignSettings settings) =>
        2e3 * classes * classes * (settings.SearchesEntry ? classes : 1);

    /// <summary>The best levels and, under a lapse rate, the best entry class.</summary>
    public Book Design(int classes, int up, Calculation calculation)
    {
        IEnumerable<int> entries = settings.SearchesEntry
            ? Enumerable.Range(0, classes)
            : [(settings.EntryClass ?? 1) - 1];
        var books = entries.Select(entry => Design(new Ladder(classes, up, entry, settings.LapseRate), calculation));
        return books.OrderBy(book => book.Error).First();
    }

    private Book Design(Ladder ladder, Calculation calculation)
    {
        calculation.Iterate();
        var drivers = new Occupancy(ladder.Classes);
        var reported = new double[ladder.Classes];
        foreach (var kind in kinds)
        {
            Array.Fill(reported, kind.Frequency(frequency));
            drivers.Add(kind, ladder.Shares(reported), unreportedShare: 0);
        }

        return new Book(ladder, FairLevels.For(drivers, settings.MaxRatio), drivers);
    }
}
