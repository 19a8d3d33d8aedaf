namespace Ratewright.Numerics;

/// <summary>One peril's claims on a portfolio's rows.</summary>
/// <param name="Counts">Each row's number of claims.</param>
/// <param name="Costs">Null where amounts are not known.</param>
public sealed record Peril(string Name, int[] Counts, ClaimCosts? Costs)
{
    /// <summary>By row, whether it holds this cover. Null: every row does.</summary>
    public bool[]? Holders { get; init; }

    /// <summary>
    /// By row, a known factor on the claims that it is expected to show, as for a period whose claims are not all
    /// reported. A fit takes it as an offset, and no price includes it. Null: 1 on every row.
    /// </summary>
    public double[]? CountOffsets { get; init; }

    public bool IsHeldBy(int row) => Holders?[row] ?? true;
}

/// <summary>
/// The claims that have a positive cost. An entry is one claim or, where only totals are known, all those of one row.
/// </summary>
/// <param name="Rows">Each entry's policy row; -1 without policies.</param>
/// <param name="Amounts">Each entry's total cost.</param>
/// <param name="Counts">The claims in each entry, at least 1.</param>
public sealed record ClaimCosts(int[] Rows, double[] Amounts, int[] Counts)
{
    /// <summary>
    /// Each entry's loss from the ground up, which no cap changes; null without limits or deductibles.
    /// </summary>
    public GroundUpLoss[]? Losses { get; init; }

    /// <summary>One loss per claim, in the order of <see cref="PerClaim"/>.</summary>
    public IEnumerable<GroundUpLoss> LossPerClaim() =>
        Losses ?? PerClaim().Select(paid => GroundUpLoss.OfPayment(paid));

    /// <summary>One amount per claim. The claims of an entry each get its average.</summary>
    public IEnumerable<double> PerClaim() =>
        Amounts.SelectMany((amount, entry) => Enumerable.Repeat(amount / Counts[entry], Counts[entry]));
}
