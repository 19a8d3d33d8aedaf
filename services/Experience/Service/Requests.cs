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
            return [.. request.Observations.Select(ToDomain)];

        string[] groups = LevelsByRow(portfolio, request.Group, "group");
        string[]? parents = request.Parent.Length > 0 ? LevelsByRow(portfolio, request.Parent, "parent") : null;
        Observation FrequencyOf(int claims, int row) =>
            new(groups[row], claims / portfolio.Exposure[row], portfolio.Exposure[row]) { Parent = parents?[row] };
        return [.. portfolio.Claims().Select(FrequencyOf)];
    }

    private static Observation ToDomain(V1.Observation observation) =>
        new(observation.Group, observation.Ratio, observation.Weight)
        {
            Parent = observation.Parent.Length > 0 ? observation.Parent : null,
        };

    private static string[] LevelsByRow(Portfolio portfolio, string columnName, string field) =>
        InputException.Within(field, () =>
        {
            var column = portfolio.Column(columnName);
            string[] levels = column.RequireLevels();
            return column.RowCodes.Lookup(levels);
        });
}
