namespace Ratewright.Tariff.Engine.Projections;

/// <summary>Some perils' experience in one period.</summary>
/// <param name="Exposure">Their holders' policy-years; null where the rows cannot be told by period.</param>
/// <param name="Entries">The claims with a cost: each entry is one claim, or the total of several.</param>
/// <param name="LateClaims">The claims at ultimate over those recorded.</param>
internal sealed record PeriodExperience(
    ExperiencePeriod Period,
    double? Exposure,
    (double Amount, int Count)[] Entries,
    double LateClaims
)
{
    public double Claims { get; } = Entries.Sum(entry => (double)entry.Count);

    public double Cost { get; } = Entries.Sum(entry => entry.Amount);

    /// <summary>The exposure whose claims have been reported.</summary>
    public double? ReportedExposure => Exposure / LateClaims;
}

/// <summary>Some perils' experience by period of claims, in order, with each claim at its size in the basis.</summary>
internal sealed record History(PeriodCalendar Calendar, IReadOnlyList<PeriodExperience> Periods)
{
    /// <summary>There are no policies, so only its length tells a period's volume.</summary>
    public bool IsOfClaimsAlone { get; private init; }

    /// <param name="perils">Their places in the basis.</param>
    public static History Of(PricingBasis basis, int[] perils)
    {
        var split = basis.Timeline.ClaimPeriods;
        var costs = basis.Costs;
        double[]? exposure = split.Sum(basis.Exposure.Length, row =>
            basis.HoldsAny(perils, row) ? basis.Exposure[row] : 0
        );
        if (perils.All(peril => !basis.Recorded.Perils[peril].HasCosts))
            return OfCounts(basis, perils, exposure);
        var entries = Enumerable
            .Range(0, costs.Entries)
            .Where(entry => perils.Contains(costs.Peril[entry]))
            .ToLookup(basis.PlaceOf);

        PeriodExperience Experience(ExperiencePeriod period, int place)
        {
            PeriodFactors[] factors = Array.ConvertAll(perils, peril => basis.Projection.Factors[peril][place]);
            double claims = entries[place].Sum(entry => (double)costs.Count[entry]);
            double atUltimate = entries[place].Sum(entry => costs.Count[entry] * basis.FactorsOf(entry).LateClaims);

            // A period that has only a reserve says nothing of the frequency.
            bool isOnlyReserved = claims == 0 && factors.Any(own => own.Reserve > 0);
            return new PeriodExperience(
                period,
                isOnlyReserved ? null : exposure?[place],
                [.. entries[place].Select(entry => (costs.Amount[entry], costs.Count[entry]))],
                claims > 0 ? atUltimate / claims : factors.Average(own => own.LateClaims)
            );
        }

        return new History(split.Calendar, [.. split.Calendar.Periods.Select(Experience)])
        {
            IsOfClaimsAlone = basis.Exposure.Length == 0,
        };
    }

    /// <summary>Without amounts, each period has one entry of all its claims, at no cost.</summary>
    private static History OfCounts(PricingBasis basis, int[] perils, double[]? exposure)
    {
        var split = basis.Timeline.ClaimPeriods;
        double[][] byPeril = Array.ConvertAll(perils, peril =>
            split.Sum(basis.Exposure.Length, row => basis.Recorded.Perils[peril].Counts[row])
            ?? new double[split.Calendar.Count]
        );
        PeriodExperience Experience(ExperiencePeriod period, int place)
        {
            double[] lateClaims = Array.ConvertAll(perils, peril => basis.Projection.Factors[peril][place].LateClaims);
            double claims = byPeril.Sum(own => own[place]);
            double atUltimate = byPeril.Zip(lateClaims, (own, factor) => own[place] * factor).Sum();
            int count = (int)Math.Round(claims);
            return count > 0
                ? new PeriodExperience(period, exposure?[place], [(0, count)], atUltimate / claims)
                : new PeriodExperience(period, exposure?[place], [], lateClaims.Average());
        }

        return new History(split.Calendar, [.. split.Calendar.Periods.Select(Experience)]);
    }
}
