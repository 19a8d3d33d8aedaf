namespace Ratewright.Bases;

/// <summary>What a claim cost under one of its perils.</summary>
internal readonly record struct ClaimPart(string Peril, double Amount);

/// <summary>Some perils' total cost in a year being priced, as compound Poisson and before reinsurance.</summary>
/// <param name="perils">With each claim at its projected size.</param>
/// <param name="years">The length of the experience that holds those claims.</param>
internal sealed class YearOfClaims(IReadOnlyList<(Peril Peril, PerilLevel Level)> perils, double years)
{
    /// <summary>The claims that have parts under several perils, which are not independent of each other.</summary>
    public IReadOnlyList<ClaimPart[]> SplitClaims { get; init; } = [];

    /// <summary>Net of any recoveries, as the pure premium is.</summary>
    public double Mean => perils.Sum(own => own.Peril.Costs!.Amounts.Sum() * own.Level.OnCost) / years;

    /// <summary>The entries that are several claims' totals, so that each claim is taken at their average.</summary>
    public int SharedTotals => perils.Sum(own => own.Peril.Costs!.Counts.Count(claims => claims > 1));

    /// <summary>The same for some of the perils alone.</summary>
    public YearOfClaims Of(Func<string, bool> isWanted) =>
        new([.. perils.Where(own => isWanted(own.Peril.Name))], years)
        {
            SplitClaims =
            [
                .. SplitClaims
                    .Select(parts => Array.FindAll(parts, part => isWanted(part.Peril)))
                    .Where(parts => parts.Length > 1),
            ],
        };

    /// <summary>The k-th cumulant is the yearly sum of claim^k.</summary>
    public double Cumulant(int order)
    {
        double SumOfPowers(ClaimCosts costs) =>
            costs.Amounts.Zip(costs.Counts, (total, claims) => claims * Math.Pow(total / claims, order)).Sum();

        // A claim's parts come together as often as the rarest of them comes.
        var onCount = perils.ToDictionary(own => own.Peril.Name, own => own.Level.OnCount);
        double AddedByJoining(ClaimPart[] parts)
        {
            double whole = Math.Pow(parts.Sum(part => part.Amount), order);
            double apart = parts.Sum(part => Math.Pow(part.Amount, order));
            return (whole - apart) * parts.Min(part => onCount[part.Peril]);
        }

        double ofParts = perils.Sum(own => SumOfPowers(own.Peril.Costs!) * own.Level.OnCount);
        return (ofParts + SplitClaims.Sum(AddedByJoining)) / years;
    }
}
