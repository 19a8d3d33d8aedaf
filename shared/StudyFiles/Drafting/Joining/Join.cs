namespace Ratewright.StudyFiles;

/// <summary>How a claim finds its row among those of its policy.</summary>
internal enum JoinTime
{
    /// <summary>The key alone must settle it.</summary>
    None,

    /// <summary>Both tables have the period.</summary>
    Period,

    /// <summary>The date of loss falls in the row's period.</summary>
    DateInPeriod,

    /// <summary>The date of loss falls between the row's two dates.</summary>
    DateInCover,
}

/// <summary>A way to tell whether a claim arose in the time of a policy's row.</summary>
/// <param name="ClaimColumn">The claims' period or date; null for <see cref="JoinTime.None"/>.</param>
internal sealed record Timing(JoinTime Kind, ColumnProfile? ClaimColumn, Timing.Test Fits)
{
    public delegate bool Test(int claim, int row);

    public static Timing None { get; } = new(JoinTime.None, null, (_, _) => true);
}

/// <summary>What becomes of the claims under one key.</summary>
internal sealed class Join
{
    public const int NoRow = -1;

    public Join(IReadOnlyList<Link> key, Timing timing)
    {
        Key = key;
        Timing = timing;
        var finest = key.MaxBy(link => link.Values)!;
        var rowsByValue = Enumerable
            .Range(0, finest.Policy.Rows)
            .Where(row => finest.ValueOfPolicy(row) != Link.NotShared)
            .ToLookup(finest.ValueOfPolicy);

        RowOfClaim = new int[finest.Claim.Rows];
        for (int claim = 0; claim < RowOfClaim.Length; claim++)
        {
            int[] ofKey = [.. rowsByValue[finest.ValueOfClaim(claim)].Where(row => HasKey(claim, row))];
            int[] fitting = Array.FindAll(ofKey, row => timing.Fits(claim, row));
            Settled += fitting.Length == 1 ? 1 : 0;
            Ambiguous += fitting.Length > 1 ? 1 : 0;

            // A run keeps a claim that is dated outside its policy's cover.
            int otherwise = timing.Kind == JoinTime.DateInCover ? ofKey.FirstOrDefault(NoRow) : NoRow;
            RowOfClaim[claim] = fitting.FirstOrDefault(otherwise);
        }
    }

    public IReadOnlyList<Link> Key { get; }

    public Timing Timing { get; }

    /// <summary>The first row that fits each claim, or <see cref="NoRow"/>.</summary>
    public int[] RowOfClaim { get; }

    /// <summary>The claims that fit exactly one row.</summary>
    public int Settled { get; }

    /// <summary>The claims that fit several rows.</summary>
    public int Ambiguous { get; }

    public int Matched => Settled + Ambiguous;

    public int Unmatched => RowOfClaim.Length - Matched;

    private bool HasKey(int claim, int row) =>
        Key.All(link =>
            link.ValueOfPolicy(row) == link.ValueOfClaim(claim) && link.ValueOfClaim(claim) != Link.NotShared
        );
}
