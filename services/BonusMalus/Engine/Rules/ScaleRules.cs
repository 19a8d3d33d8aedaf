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

/// <summary>After <paramref name="CleanYears"/> clean years in a row, a driver is in <paramref name="ToClass"/> (from 1) at worst.</summary>
public readonly record struct ReturnClause(int CleanYears, int ToClass);

/// <summary>Classes, the moves between them, and the memory clauses that all kinds of scale share.</summary>
public abstract class ScaleRules
{
    private const int LongestMemory = 50;

    private readonly ReturnClause[] _returns;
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
        _returns = InputException.Each("returns", returns, clause => new ReturnClause(
            Require.Between(clause.CleanYears, 1, LongestMemory, "clean_years"),
            Require.Between(clause.ToClass, 1, classes.Count, "to_class")
        ));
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
        if (year == default)
        {
            int clean = Math.Min(
                now.CleanYears + 1,
                _returns.Select(clause => clause.CleanYears).DefaultIfEmpty().Max()
            );
            int next = _returns
                .Where(clause => clean >= clause.CleanYears)
                .Select(clause => clause.ToClass - 1)
                .Append(Descend(now.Class))
                .Min();
            return new Standing(next, clean, now.Class == 0 ? Math.Min(now.YearsAtBest + 1, _forgiveAfter) : 0);
        }

        // The order of a year's claims is not known, so the dearer kind is the one forgiven.
        if (_forgiveAfter > 0 && now.YearsAtBest == _forgiveAfter)
            year =
                year.Claims > 0
                    ? year with
                    {
                        Claims = year.Claims - 1,
                    }
                    : year with
                    {
                        SharedClaims = year.SharedClaims - 1,
                    };
        return new Standing(year == default ? now.Class : Climb(now.Class, year));
    }

    /// <summary>The class after each year of a history.</summary>
    public IReadOnlyList<ScaleClass> Follow(Standing start, IEnumerable<ClaimYear> history) =>
        InputException.Each("history", history, year =>
        {
            start = Next(
                start,
                new ClaimYear(
                    Require.Between(year.Claims, 0, 1_000, "claims"),
                    Require.Between(year.SharedClaims, 0, 1_000, "shared_claims")
                )
            );
            return Classes[start.Class];
        });

    private protected abstract int Descend(int from);

    private protected abstract int Climb(int from, ClaimYear year);
}
