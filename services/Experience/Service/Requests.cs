using Ratewright.Portfolios;

namespace Ratewright.Experience.Service;

/// <summary>Maps the contracts' requests to the engine's types.</summary>
internal static class Requests
{
    public static RuleSpec ToDomain(this V1.Rule rule) =>
        new(rule.Rule_ == V1.RuleKind.Unspecified ? RuleKind.Bayes : (RuleKind)rule.Rule_)
        {
            Name = rule.Name,
            Law = rule.Law.ToDomain(),
            Mixing = rule.Mixing.ToDomain(),
            K = rule.K.If(rule.HasK),
            YearWeights = rule.YearWeights,
            ClaimFreeFrequency = rule.ClaimFreeFrequency.If(rule.HasClaimFreeFrequency),
            Calibrate = rule.Calibrate,
        };

    public static RuleSpec[] ToDomain(this IEnumerable<V1.Rule> rules) => InputException.Each("rules", rules, ToDomain);

    public static DriverYear[] ToDomain(this IEnumerable<V1.DriverYear> history) =>
        InputException.Each("history", history, year => new DriverYear(
            year.Exposure,
            year.Frequency,
            (int)Require.Count(year.Claims, "claims")
        ));

    public static Observation[] ToDomain(this V1.ComputeCredibilityRequest request, Portfolio? portfolio)
    {
        if (portfolio is null)
            return
            [
                .. request.Observations.Select(observation => new Observation(
                    observation.Group,
                    observation.Ratio,
                    observation.Weight
                )),
            ];
        var (codes, levels) = InputException.Within("group", () =>
            (portfolio.Column(request.Group).Codes, portfolio.Column(request.Group).RequireLevels())
        );
        return
        [
            .. portfolio
                .Claims()
                .Select(
                    (claims, row) =>
                        new Observation(levels[codes[row]], claims / portfolio.Exposure[row], portfolio.Exposure[row])
                ),
        ];
    }
}
