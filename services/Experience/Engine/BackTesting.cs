namespace Ratewright.Experience.Engine;

/// <summary>Ranks rules by how well each policy's earlier years predict its claims in one period.</summary>
internal static class BackTesting
{
    private const int FewestFirmClaims = 100;

    /// <returns>The rules and "none", lowest Poisson deviance first; nothing if no policy has a history.</returns>
    public static BackTest[] Rank(Panel panel, IReadOnlyList<RatingRule> rules, int period, Calculation calculation)
    {
        var targets = Targets(panel, period);
        double claims = targets.Sum(target => panel.Years[target.Year].Claims);
        if (claims < FewestFirmClaims)
            calculation.Warn(
                "thin_back_test",
                $"The back-test rests on {claims} claims in period {period}, too few to rank the rules reliably."
            );
        if (targets.Count == 0)
            return [];

        var none = ScoreOf(new BayesRule("none", MixingLaw.Poisson), panel, targets);
        var scores = rules.Select(rule => ScoreOf(rule, panel, targets)).Append(none);
        BackTest Describe(Score score)
        {
            double improvement = none.Deviance > 0 ? 1 - score.Deviance / none.Deviance : 0;
            return new BackTest(score.Rule, score.Deviance, improvement, claims / score.PredictedClaims);
        }

        return [.. scores.OrderBy(score => score.Deviance).Select(Describe)];
    }

    /// <summary>The policies that end in the period, and were seen before it.</summary>
    private static List<Target> Targets(Panel panel, int period)
    {
        List<Target> targets = [];
        for (int policy = 0; policy < panel.Policies; policy++)
        {
            int first = panel.Starts[policy];
            int last = panel.Starts[policy + 1] - 1;
            if (panel.Periods[last] == period && last > first)
                targets.Add(new Target(first, last));
        }

        return targets;
    }

    private static Score ScoreOf(RatingRule rule, Panel panel, List<Target> targets)
    {
        double deviance = 0;
        double predictedClaims = 0;
        foreach (var target in targets)
        {
            double predicted = panel.Predict(rule, target.FirstYear, target.Year);
            double observed = panel.Years[target.Year].Claims;
            double logRatio = observed > 0 ? Math.Log(observed / predicted) : 0;
            deviance += 2 * (observed * logRatio - observed + predicted);
            predictedClaims += predicted;
        }

        return new Score(rule.Name, deviance, predictedClaims);
    }

    /// <summary>A year to predict, and where its policy's history starts.</summary>
    private readonly record struct Target(int FirstYear, int Year);

    private sealed record Score(string Rule, double Deviance, double PredictedClaims);
}
