namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>One peril's deductibles, each with the share of the cost that it removes.</summary>
internal sealed record DeductibleCredits(string Peril, IReadOnlyList<(double Amount, double Credit)> Credits)
{
    /// <summary>The relativity of deductible d against the base b is (1 − credit(d)) / (1 − credit(b)).</summary>
    /// <param name="baseLevel">The deductible whose relativity is 1. Empty: none at all.</param>
    /// <exception cref="InputException">There is no credit for the base.</exception>
    public IEnumerable<SelectedLevel> Table(string baseLevel)
    {
        var all = Credits
            .Prepend((Amount: 0, Credit: 0))
            .DistinctBy(entry => entry.Amount)
            .OrderBy(entry => entry.Amount)
            .ToArray();
        int found = baseLevel.Length == 0 ? 0 : Array.FindIndex(all, entry => $"{entry.Amount}" == baseLevel);
        Require.That(found >= 0, "level", $"is the base deductible, but claim_sizes.deductibles lacks {baseLevel}");
        double paidAtBase = 1 - all[found].Credit;
        return all.Select(entry => new SelectedLevel($"{entry.Amount}", Level2: "", (1 - entry.Credit) / paidAtBase)
        {
            Peril = Peril,
        });
    }
}
