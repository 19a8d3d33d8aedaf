namespace Ratewright.Bases;

/// <summary>Some perils' total cost in a year being priced, as compound Poisson and before reinsurance.</summary>
/// <param name="perils">With each claim at its projected size.</param>
/// <param name="years">The length of the experience that holds those claims.</param>
internal sealed class YearOfClaims(IReadOnlyList<(Peril Peril, PerilLevel Level)> perils, double years)
{
    /// <summary>Net of any recoveries, as the pure premium is.</summary>
    public double Mean => perils.Sum(own => own.Peril.Costs!.Amounts.Sum() * own.Level.OnCost) / years;

    /// <summary>The entries that are several claims' totals, so that each claim is taken at their average.</summary>
    public int SharedTotals => perils.Sum(own => own.Peril.Costs!.Counts.Count(claims => claims > 1));

    /// <summary>The same for some of the perils alone.</summary>
    public YearOfClaims Of(Func<string, bool> isWanted) =>
        new([.. perils.Where(own => isWanted(own.Peril.Name))], years);

    /// <summary>The k-th cumulant is the yearly sum of claim^k.</summary>
    public double Cumulant(int order)
    {
        double SumOfPowers(ClaimCosts costs) =>
            costs.Amounts.Zip(costs.Counts, (total, claims) => claims * Math.Pow(total / claims, order)).Sum();

        return perils.Sum(own => SumOfPowers(own.Peril.Costs!) * own.Level.OnCount) / years;
    }
}
