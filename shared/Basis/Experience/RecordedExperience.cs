namespace Ratewright.Bases;

/// <summary>The claims that have a cost, one entry each or, where only totals are known, one per policy row.</summary>
/// <param name="Peril">Each entry's place among the perils.</param>
/// <param name="Row">Its policy row; -1 without policies.</param>
/// <param name="Period">Its period's number, among the timeline's periods.</param>
/// <param name="Accident">Shared by the claims of one accident; -1 for an accident of its own.</param>
/// <param name="SourceRow">Its policy's place among the data rows of the file, from 1.</param>
internal sealed record CostTable(
    int[] Peril,
    int[] Row,
    double[] Amount,
    int[] Count,
    int[] Period,
    int[] Accident,
    int[] SourceRow,
    string[] PolicyId
)
{
    /// <summary>Each entry's period of loss; null unless the timeline has such periods.</summary>
    public int[]? LossPeriod { get; init; }

    /// <summary>
    /// Shared by the entries that are one claim's parts under several perils, and -1 for the others; null if none is.
    /// </summary>
    public int[]? WholeClaim { get; init; }

    /// <summary>Each entry's loss from the ground up; null unless limits or deductibles are named.</summary>
    public GroundUpLoss[]? Losses { get; init; }

    public int Entries => Amount.Length;

    /// <summary>The entries of each claim that has a cost under several perils.</summary>
    public IEnumerable<int[]> SplitClaims() =>
        from entry in Enumerable.Range(0, WholeClaim?.Length ?? 0)
        where WholeClaim![entry] >= 0
        group entry by WholeClaim![entry] into parts
        where parts.Count() > 1
        select parts.ToArray();

    /// <summary>The claims as a driver has them, with the parts of one under several perils added up.</summary>
    public ClaimCosts WholeClaims()
    {
        double[] amounts = [.. Amount];
        HashSet<int> laterParts = [];
        foreach (int[] parts in SplitClaims())
        {
            amounts[parts[0]] = parts.Sum(entry => Amount[entry]);
            laterParts.UnionWith(parts[1..]);
        }

        T[] Kept<T>(T[] byEntry) => [.. byEntry.Where((_, entry) => !laterParts.Contains(entry))];
        return new ClaimCosts(Kept(Row), Kept(amounts), Kept(Count));
    }

    /// <summary>The same claims with each loss developed or trended, and its policy's terms applied again.</summary>
    /// <param name="factorOf">By entry.</param>
    public CostTable Times(Func<int, double> factorOf)
    {
        GroundUpLoss[]? moved = Losses?.Select((loss, entry) => loss.Times(factorOf(entry))).ToArray();
        double Paid(double recorded, int entry) =>
            moved is null || factorOf(entry) == 1 ? recorded * factorOf(entry) : moved[entry].Paid;
        return this with { Amount = [.. Amount.Select(Paid)], Losses = moved };
    }
}

/// <summary>One peril as it was recorded.</summary>
/// <param name="Counts">Each row's claims, nil ones included.</param>
/// <param name="HasCosts">Its amounts are known.</param>
internal sealed record RecordedPeril(string Name, int[] Counts, bool HasCosts)
{
    /// <summary>By row, whether it holds the cover; null if all do.</summary>
    public bool[]? Holders { get; init; }

    /// <summary>Each row's premium for this cover, for its own exposure; null if the policies name none.</summary>
    public double[]? Premium { get; init; }

    /// <summary>The share of its cost that recoveries leave; 1 unless the study nets them.</summary>
    public double NetOfRecoveries { get; init; } = 1;
}

/// <summary>A portfolio's exposure, premiums and claims as its tables give them.</summary>
/// <param name="Exposure">Each row's earned years, above 0. Empty for claims alone.</param>
/// <param name="Policy">Each row's policy, numbered from 0.</param>
internal sealed record RecordedExperience(
    double[] Exposure,
    int[] Policy,
    IReadOnlyList<RecordedPeril> Perils,
    CostTable Costs,
    ExperienceTimeline Timeline
)
{
    /// <summary>Each row's premium as charged, for its own exposure; null if the policies name none.</summary>
    public double[]? Premium { get; init; }

    /// <summary>
    /// By row, how many of its perils' claims are further parts of a claim that another peril counts too; null if none.
    /// </summary>
    public int[]? FurtherParts { get; init; }

    /// <summary>Null unless the claims came as dated transactions.</summary>
    public Ledger? Ledger { get; init; }

    public int Rows => Exposure.Length;
}
