namespace Ratewright.BonusMalus.Engine;

/// <summary>All that a system remembers of a driver.</summary>
/// <param name="Class">From 0, the best.</param>
/// <param name="CleanYears">Claim-free years in a row, up to the most that any clause counts.</param>
/// <param name="YearsAtBest">Those of them spent in the best class, likewise.</param>
public readonly record struct Standing(int Class, int CleanYears = 0, int YearsAtBest = 0);

/// <summary>One year's reported claims: at fault, and with shared fault.</summary>
public readonly record struct ClaimYear(int Claims, int SharedClaims = 0);

/// <summary>A class of a scale, with its premium as a ratio of the base premium.</summary>
public sealed record ScaleClass(string Name, double Level);

/// <summary>
/// After <paramref name="CleanYears"/> clean years in a row, a driver is in <paramref name="ToClass"/> (from 1) at
/// worst.
/// </summary>
public readonly record struct ReturnClause(int CleanYears, int ToClass);

/// <summary>Classes, the moves between them, and the memory clauses that all kinds of scale share.</summary>
public abstract class ScaleRules
{
    private const int LongestMemory = 50;
    private const int MostReturnClauses = 100;
    private const int MostHistoryYears = 1_000;
    private const int MostClaimsInHistoryYear = 1_000;

    private readonly ReturnClause[] _returns;

    // The most clean years that a return clause counts.
    private readonly int _cleanYearsCounted;

    // 0 if no claim is ever forgiven.
    private readonly int _forgiveAfter;

    /// <param name="entries">The classes, from 1, in which drivers start; the first is the usual one.</param>
    /// <param name="forgiveAfter">One claim is free after so many clean years in the best class.</param>
    private protected ScaleRules(
        IReadOnlyList<ScaleClass> classes,
        IEnumerable<int> entries,
        IEnumerable<ReturnClause> returns,
        int? forgiveAfter
    )
    {
        Classes = classes;
        Entries = [.. entries.Distinct().Select(entry => Require.Between(entry, 1, classes.Count, "entry_class") - 1)];
        ReturnClause[] clauses = [.. returns];
        Require.That(clauses.Length <= MostReturnClauses, "returns", $"give at most {MostReturnClauses} clauses");
        _returns = InputException.Each("returns", clauses, clause => new ReturnClause(
            Require.Between(clause.CleanYears, 1, LongestMemory, "clean_years"),
            Require.Between(clause.ToClass, 1, classes.Count, "to_class")
        ));
        _cleanYearsCounted = _returns.Select(clause => clause.CleanYears).DefaultIfEmpty(0).Max();
        _forgiveAfter = forgiveAfter is { } years ? Require.Between(years, 1, LongestMemory, "forgive_after_years") : 0;
    }

    /// <summary>Best first.</summary>
    public IReadOnlyList<ScaleClass> Classes { get; }

    /// <summary>The entry classes, from 0; the first is the usual one.</summary>
    public IReadOnlyList<int> Entries { get; }

    /// <summary>What stands between a class and its clean years in a state's name.</summary>
    internal virtual char MemoryMark => '.';

    /// <summary>The standing at the next renewal.</summary>
    public Standing Next(Standing now, ClaimYear year)
    {
        if (IsClean(year))
            return AfterCleanYear(now);
        bool earnedForgiveness = _forgiveAfter > 0 && now.YearsAtBest == _forgiveAfter;
        var counted = earnedForgiveness ? WithOneForgiven(year) : year;
        return new Standing(IsClean(counted) ? now.Class : Climb(now.Class, counted));
    }

    /// <summary>The class after each year of a history.</summary>
    public IReadOnlyList<ScaleClass> Follow(Standing start, IEnumerable<ClaimYear> history)
    {
        var years = InputException.Each("history", history, Checked);
        Require.That(years.Length <= MostHistoryYears, "history", $"has at most {MostHistoryYears:N0} years");
        List<ScaleClass> classes = [];
        var standing = start;
        foreach (var year in years)
        {
            standing = Next(standing, year);
            classes.Add(Classes[standing.Class]);
        }

        return classes;
    }

    private protected abstract int Descend(int from);

    private protected abstract int Climb(int from, ClaimYear year);

    private Standing AfterCleanYear(Standing now)
    {
        int cleanYears = Math.Min(now.CleanYears + 1, _cleanYearsCounted);
        int nextClass = Descend(now.Class);
        foreach (var clause in _returns)
        {
            if (cleanYears >= clause.CleanYears)
                nextClass = Math.Min(nextClass, clause.ToClass - 1);
        }

        int yearsAtBest = now.Class == 0 ? Math.Min(now.YearsAtBest + 1, _forgiveAfter) : 0;
        return new Standing(nextClass, cleanYears, yearsAtBest);
    }

    private static bool IsClean(ClaimYear year) => year is { Claims: 0, SharedClaims: 0 };

    // The order of a year's claims is not known, so the costlier kind is the one forgiven.
    private static ClaimYear WithOneForgiven(ClaimYear year) =>
        year.Claims > 0 ? new(year.Claims - 1, year.SharedClaims) : new(year.Claims, year.SharedClaims - 1);

    private static ClaimYear Checked(ClaimYear year)
    {
        Require.Between(year.Claims, 0, MostClaimsInHistoryYear, "claims");
        Require.Between(year.SharedClaims, 0, MostClaimsInHistoryYear, "shared_claims");
        return year;
    }
}
