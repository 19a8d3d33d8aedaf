namespace Ratewright.StudyFiles;

/// <summary>
/// Finds the premium in force, and sets every premium aside, since a tariff that rated on one would copy the old
/// tariff.
/// </summary>
/// <param name="yearsWritten">By row, the years that a premium would be for.</param>
internal sealed class PremiumFinder(TableProfile table, RowExperience experience, double[] yearsWritten)
{
    // Claims over premiums, in any portfolio that an insurer would keep.
    private const double LowestLossRatio = 0.2;
    private const double HighestLossRatio = 1.5;

    // Elasticities to the exposure: 1 for a premium that is earned, and 0 for one that is for a whole year.
    private const double LeastGrowthOfEarned = 0.6;
    private const double MostGrowthOfYearly = 0.4;
    private const int FewestValues = 100;

    // A column of two smaller values is a flag or a class.
    private const double LeastFlatPremium = 10;

    private readonly int[] _sample = Sample.Rows(table.Rows);

    // The premium found is the sum of others.
    private bool _isTotal;

    /// <summary>After <see cref="Find"/>, the premiums other than the total, each of which may be a cover's.</summary>
    public ColumnProfile[] Parts { get; private set; } = [];

    /// <returns>Null if there is none that a review could use.</returns>
    public Choice? Find()
    {
        var named = Array.FindAll(table.FreeNumbers, column =>
            column.IsNamed(Names.Premium)
            && (column.Distinct > 2 || column.Max >= LeastFlatPremium)
            && !FollowsClaims(column)
        );
        var choice = named.Length > 0 ? ChooseAmong(named) : FindSumOfParts() ?? FindByLossRatio();
        if (choice is null)
            return null;

        var candidates = table.FreeNumbers.Where(column =>
            column.IsNamed(Names.Premium) && column.Min >= 0 && !FollowsClaims(column)
        );
        Parts = [.. Parts.Union(candidates).Where(column => column != choice.Column || !_isTotal)];
        var obstacle = Obstacle(choice.Column);
        if (obstacle is null)
            table.Use(choice.Column, choice.Verdict);
        else
            table.LeaveOut(choice.Column, Verdict.Unsure(obstacle));
        foreach (var other in named)
            table.LeaveOut(other, Verdict.Sure("a premium, which is no rating factor"));
        return obstacle is null ? choice : null;
    }

    /// <summary>A "pure premium" is often the row's own cost over its exposure.</summary>
    private bool FollowsClaims(ColumnProfile column)
    {
        bool isOnlyWithClaims = _sample.All(row => column.OrZero(row) <= 0 || experience.Claims[row] > 0);
        bool isCostPerYear =
            Sample.RankCorrelation(_sample, row => column[row], row => experience.Cost[row] / experience.Years[row])
            > Thresholds.SameOrder;
        return isCostPerYear
            || (isOnlyWithClaims && !experience.AreCells && experience.ShareWithClaims < Thresholds.Most);
    }

    private double LossRatio(ColumnProfile premium) =>
        experience.Cost.Sum() / Enumerable.Range(0, table.Rows).Sum(row => premium.OrZero(row) * ShareEarned(row));

    private double ShareEarned(int row) =>
        experience.Years[row] < yearsWritten[row] ? experience.Years[row] / yearsWritten[row] : 1;

    private bool HasPlausibleLossRatio(ColumnProfile column) =>
        LossRatio(column) is >= LowestLossRatio and <= HighestLossRatio;

    private string Gives(ColumnProfile premium) =>
        experience.Cost.Sum() > 0 ? $"it gives a loss ratio of {LossRatio(premium):P0}" : "by its name";

    private Choice ChooseAmong(ColumnProfile[] premiums)
    {
        var total = premiums
            .OrderByDescending(column => column.Sum)
            .FirstOrDefault(column => Sums.PartsOf(column, premiums).Length > 1);
        _isTotal = total is not null && total.Sum >= premiums.Max(column => column.Sum);
        if (total is not null && _isTotal)
            return new Choice(total, Verdict.Sure($"the sum of the other premiums; {Gives(total)}"));

        var ranked = premiums
            .OrderByDescending(column => column.IsNamed(Names.Earned))
            .ThenByDescending(column => column.IsNamed(Names.WholeCost))
            .ThenByDescending(column => column.Sum)
            .ToArray();
        var best = ranked[0];
        string reason = $"{Gives(best)}, if it is before tax and for the row's own exposure";
        if (ranked.Length > 1)
            return new Choice(best, Verdict.Unsure($"{reason}; or is it {ranked[1].Name}?"));
        return new Choice(best, new Verdict(reason, IsUnsure: !HasPlausibleLossRatio(best)));
    }

    /// <summary>Premiums by guarantee and their total, whatever they are called.</summary>
    private Choice? FindSumOfParts()
    {
        var amounts = Array.FindAll(table.FreeNumbers, column => column.Min >= 0 && column.Distinct > 2);
        foreach (var total in amounts.Where(HasPlausibleLossRatio).OrderByDescending(column => column.Sum))
        {
            var parts = Sums.PartsOf(total, amounts);
            if (parts.Length < 2)
                continue;
            _isTotal = true;
            Parts = parts;
            foreach (var part in parts)
                table.LeaveOut(part, Verdict.Sure($"a part of {total.Name}, which looks like the premium"));
            return new Choice(
                total,
                Verdict.Unsure($"it is the sum of {parts.Length} other columns, and {Gives(total)}")
            );
        }

        return null;
    }

    /// <summary>
    /// An amount of a premium's size that grows with the exposure, or that has cents and rises with the risk.
    /// </summary>
    private Choice? FindByLossRatio()
    {
        bool LooksLikePremium(ColumnProfile column)
        {
            if (
                column.IsNamed(Names.Quantity)
                || column.Distinct < Math.Min(FewestValues, table.Rows / 2)
                || !HasPlausibleLossRatio(column)
            )
                return false;
            bool hasCents =
                !column.IsWhole && column.Values.All(value => Math.Abs(100 * value - Math.Round(100 * value)) < 1e-6);
            bool risesWithRisk = Elasticity
                .Of(table.Rows, row => column[row], row => experience.Claims[row])
                .IsSurelyAbove(Thresholds.LeastGrowthOfClaims);
            return GrowthWithExposure(column).IsSurelyAbove(LeastGrowthOfEarned) || (hasCents && risesWithRisk);
        }

        var premium = Array.Find(table.FreeNumbers, LooksLikePremium);
        return premium is null
            ? null
            : new Choice(premium, Verdict.Unsure($"its values look like a premium's, and {Gives(premium)}"));
    }

    private Elasticity GrowthWithExposure(ColumnProfile column) =>
        Elasticity.Of(table.Rows, row => yearsWritten[row], row => column[row]);

    /// <summary>Why the review cannot take the column as it is; null if it can.</summary>
    private string? Obstacle(ColumnProfile premium)
    {
        if (premium.HasGaps)
            return $"a premium, but {table.Rows - premium.Filled:N0} rows lack it; "
                + "fill them to review the rates with policies.premium";

        // Leap years alone make exposures differ, but too little to tell by.
        bool exposureVaries = yearsWritten.Count(years => Math.Abs(years - 1) > 0.1) > table.Rows / 20;
        if (exposureVaries && GrowthWithExposure(premium).IsSurelyBelow(MostGrowthOfYearly))
            return "a premium, but it seems to be for a whole year; "
                + "policies.premium must be for the row's own exposure";
        return null;
    }
}
