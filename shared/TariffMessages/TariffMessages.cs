using V1 = Ratewright.Tariff.V1;

namespace Ratewright.Tariffs;

/// <summary>Reads a stored tariff as its description, for the service that quotes it and for every export.</summary>
public static class TariffMessages
{
    /// <summary>The latest format of a stored tariff that this release reads.</summary>
    public const int NewestFormat = 3;

    /// <exception cref="InputException">It has no rating, or a term that this release does not know.</exception>
    public static LoadedTariff ToDomain(this V1.Tariff tariff)
    {
        Require.That(tariff.Rating is not null, "rating", "is needed");
        Require.That(tariff.FormatVersion <= NewestFormat, "format_version", "is that of a later release");
        return new(tariff.Rating.ToDomain(), [.. tariff.Loadings.Select(ToDomain)], tariff.Coefficient?.ToDomain())
        {
            Commercial = tariff.Commercial?.ToDomain(),
            Limits = tariff.Limits?.ToDomain(),
            Covers = [.. tariff.Covers.Select(ToDomain)],
            RateBook = tariff.RateBook?.ToDomain(),
        };
    }

    public static TariffCover ToDomain(this V1.TariffCover cover) =>
        new(cover.Peril) { Where = [.. cover.Where.Select(ToDomain)], Premium = cover.Premium };

    public static CoverCondition ToDomain(this Portfolios.V1.RowCondition condition) =>
        new(condition.Column)
        {
            Levels = condition.Levels,
            Except = condition.Except,
            Min = condition.Min,
            Max = condition.Max,
        };

    private static CommercialLoadings ToDomain(this V1.CommercialLoadings commercial) =>
        new(commercial.FixedExpense, commercial.Commission, commercial.MinimumPremium)
        {
            VariableExpense = commercial.VariableExpense,
            Profit = commercial.Profit,
        };

    private static ChangeLimits ToDomain(this V1.ChangeLimits limits) =>
        new(
            limits.HasMaxIncrease ? limits.MaxIncrease : null,
            limits.HasMaxDecrease ? limits.MaxDecrease : null,
            limits.Scale
        )
        {
            ScalesNewBusiness = limits.ScalesNewBusiness,
            NewBusinessCeiling = limits.NewBusinessCeiling,
            AgainstCharged = limits.AgainstCharged,
        };

    private static PerilLoadings ToDomain(V1.PerilLoadings peril) =>
        new(peril.Peril, [.. peril.Steps.Select(step => new Loading((StepKind)step.Kind, step.Rate))])
        {
            ClaimsBalance = peril.HasClaimsBalance ? peril.ClaimsBalance : null,
        };

    private static RateBookParts ToDomain(this V1.RateBookParts book) =>
        new()
        {
            Model = book.Model?.ToDomain(),
            ModelLoadings = [.. book.ModelLoadings.Select(ToDomain)],
            Rules = [.. book.Rules.Select(ToDomain)],
            Assumed = [.. book.Assumed.Select(assumed => new AssumedLevel(assumed.Column, assumed.Level))],
        };

    private static CellRule ToDomain(V1.CellRule rule) =>
        new((RuleAction)rule.Action, [.. rule.Sides.Select(ToDomain)]) { Peril = rule.Peril, Reason = rule.Reason };

    private static RuleSide ToDomain(V1.RuleSide side) =>
        new(side.Column)
        {
            Levels = side.Levels,
            From = side.HasFrom ? side.From : null,
            Below = side.HasBelow ? side.Below : null,
        };
}
