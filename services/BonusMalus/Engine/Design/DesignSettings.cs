namespace Ratewright.BonusMalus.Engine;

/// <summary>
/// The scales to search among, and the limits on their levels. Each goes one class down for a clean year.
/// </summary>
/// <param name="Classes">The numbers of classes to try.</param>
/// <param name="Up">The classes climbed for each claim, to try with each of them.</param>
public sealed record DesignSettings(IReadOnlyList<int> Classes, IReadOnlyList<int> Up)
{
    internal const int MostClasses = 50;
    private const int MostCandidates = 500;

    /// <summary>The highest level is at most this many times the lowest.</summary>
    public double? MaxRatio { get; init; }

    /// <summary>With hunger, the largest share of accidents that may be hidden.</summary>
    public double? MaxUnreported { get; init; }

    /// <summary>The share of drivers who leave each year and are replaced by entrants; 0 for the long run.</summary>
    public double LapseRate { get; init; }

    /// <summary>From 1. Default: one is proposed.</summary>
    public int? EntryClass { get; init; }

    /// <summary>The entry class matters, and is not given.</summary>
    internal bool SearchesEntry => LapseRate > 0 && EntryClass is null;

    /// <summary>Each candidate once: a step up that passes the worst class is the one that just reaches it.</summary>
    internal (int Classes, int Up)[] Candidates() =>
        [.. Classes.SelectMany(classes => Up.Select(up => (classes, Math.Min(up, classes - 1)))).Distinct()];

    internal DesignSettings Checked()
    {
        Require.That(Classes.Count > 0, "classes", "give the numbers of classes to try");
        Require.That(Up.Count > 0, "up", "give the steps up for a claim to try");
        Require.That(
            (long)Classes.Count * Up.Count <= MostCandidates,
            "classes",
            $"with up, makes over {MostCandidates} candidates"
        );
        foreach (int classes in Classes)
            Require.Between(classes, 2, MostClasses, "classes");
        foreach (int up in Up)
            Require.Between(up, 1, MostClasses, "up");
        if (MaxRatio is { } ratio)
            Require.That(ratio > 1 && double.IsFinite(ratio), "max_ratio", $"must be above 1, not {ratio}");
        if (MaxUnreported is { } share)
            Require.Share(share, "max_unreported");
        Require.BelowOne(LapseRate, "lapse_rate");
        if (EntryClass is { } entry)
            Require.Between(entry, 1, Classes.Min(), "entry_class");
        return this;
    }
}

/// <summary>What drivers weigh when they choose whether to report an accident.</summary>
/// <param name="Interest">The yearly discount rate.</param>
/// <param name="Sizes">The cost of an accident.</param>
public sealed record DesignHunger(double Interest, Severity Sizes);
