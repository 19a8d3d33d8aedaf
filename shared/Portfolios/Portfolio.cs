using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>The claims that have a cost, one entry each or, where only totals are known, one per policy row.</summary>
/// <param name="Peril">Each entry's place among the perils.</param>
/// <param name="Row">Its policy row; -1 without policies.</param>
/// <param name="Accident">Shared by the claims of one accident; -1 for an accident of its own.</param>
/// <param name="SourceRow">Its policy's place among the data rows of the file, from 1.</param>
public sealed record CostTable(
    int[] Peril,
    int[] Row,
    double[] Amount,
    int[] Count,
    int[] Period,
    int[] Accident,
    int[] SourceRow,
    string[] PolicyId
);

/// <summary>A checked portfolio, column by column. It is never changed, so threads and steps share one copy.</summary>
/// <param name="Exposure">Years, each above 0. Empty for a portfolio of claims alone.</param>
/// <param name="Policy">Each row's policy, numbered from 0.</param>
/// <param name="Counts">By peril, each row's claims.</param>
/// <param name="HasCosts">By peril, whether amounts are known.</param>
public sealed record Portfolio(
    double[] Exposure,
    int[] Policy,
    int[]? Periods,
    IReadOnlyList<Column> Columns,
    IReadOnlyList<int[]> Counts,
    IReadOnlyList<bool> HasCosts,
    CostTable Costs,
    DataQuality Quality
)
{
    public IReadOnlyList<Peril> Perils =>
        field ??= [
            .. Quality.Perils.Select(
                (name, peril) =>
                {
                    T[] Of<T>(T[] column) =>
                        Counts.Count == 1 ? column : [.. column.Where((_, entry) => Costs.Peril[entry] == peril)];
                    return new Peril(
                        name,
                        Counts[peril],
                        HasCosts[peril] ? new ClaimCosts(Of(Costs.Row), Of(Costs.Amount), Of(Costs.Count)) : null
                    );
                }
            ),
        ];

    /// <exception cref="InputException">The portfolio has no such column.</exception>
    public Column Column(string name) =>
        Columns.FirstOrDefault(column => Level.Equality.Equals(column.Name.Trim(), name.Trim()))
        ?? throw new InputException(
            "",
            $"the portfolio has no column '{name}'; it has {(Columns.Count == 0 ? "none" : string.Join(", ", Columns.Select(column => column.Name)))}"
        );

    /// <summary>Each row's claims of one peril, or of all for an empty name.</summary>
    /// <exception cref="InputException">There is no such peril, or no policies table.</exception>
    public int[] Claims(string peril = "")
    {
        RequirePolicies();
        if (peril.Length > 0)
            return Perils.FirstOrDefault(candidate => Level.Equality.Equals(candidate.Name, peril))?.Counts
                ?? throw new InputException(
                    "peril",
                    $"the portfolio has no peril '{peril}'; it has {string.Join(", ", Quality.Perils)}"
                );
        return Counts.Aggregate((sum, counts) => [.. sum.Zip(counts, (a, b) => a + b)]);
    }

    /// <exception cref="InputException">The portfolio holds claims alone.</exception>
    public Portfolio RequirePolicies() =>
        Exposure.Length > 0
            ? this
            : throw new InputException(
                "portfolio_id",
                "the portfolio has claims but no policies, so it has no exposure"
            );
}
