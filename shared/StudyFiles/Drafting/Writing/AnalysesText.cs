using System.Globalization;

namespace Ratewright.StudyFiles;

/// <summary>
/// Writes the analyses that a draft's data can support. Those that need a choice of the insurer's are only comments.
/// </summary>
internal sealed class AnalysesText(DraftText text)
{
    private const int FewestClaimsForATail = 100;
    private const double ShareUnderCap = 0.995;
    private const double ShareUnderExampleLayer = 0.8;
    private const string Tail = "  tail: {}  # set its threshold from the report's mean-excess chart";

    public void Write(PolicyRoles roles)
    {
        if (roles.HoldsOnlyClaimants)
        {
            var verdict = Verdict.Unsure(
                "every policy has a claim, so those without one are missing and there is no frequency"
            );
            text.Guess($"{DraftText.NoteMark} There is no tariff", "tariff", [], verdict);
            WriteForClaims(roles.ClaimCosts());
            return;
        }

        if (roles.Experience.AreCells)
        {
            if (roles.Time.IsKnown)
                WriteTariff(roles);
            else
                text.Note("A tariff needs the exposure.");
            return;
        }

        double[] costs = PositiveRising(roles.ClaimCosts());
        bool hasTail = costs.Length >= FewestClaimsForATail;
        text.Lines("frequency: {}  # add segment_by: COLUMN to fit each of its levels too");
        if (hasTail)
            text.Lines(
                "large_losses:",
                $"  cap: {Quantile(costs, ShareUnderCap)}  # the excess is spread back over the portfolio",
                Tail
            );
        WriteTariff(roles);
        text.Lines("experience: {years: 5, max_claims: 4}");
        if (hasTail)
            text.Lines($"#reinsurance: {{layers: [{Layer(costs, ShareUnderCap)}]}}  # put your treaty here");
        text.Lines("#bonus_malus: {systems: [{builtin: france}]}  # or belgium-1971, or your own levels and rules");
    }

    public void WriteForClaims(IEnumerable<double> claimCosts)
    {
        double[] costs = PositiveRising(claimCosts);
        if (costs.Length == 0)
            return;
        text.Lines("large_losses:", Tail);
        text.Lines(
            "reinsurance:",
            "  layers:  # an example: put your treaty here",
            $"    - {Layer(costs, ShareUnderExampleLayer)}"
        );
    }

    public void Write(CredibilityRoles roles, TableProfile table)
    {
        text.Lines(
            "experience:",
            "  credibility:  # Bühlmann-Straub: each group's mean, blended with the collective's"
        );
        text.File(table);
        text.Role("parent", roles.Parent);
        text.Role("group", roles.Group);
        text.Role("ratio", roles.Ratio);
        text.Role("weight", roles.Weight);
    }

    private static double[] PositiveRising(IEnumerable<double> costs) => [.. costs.Where(cost => cost > 0).Order()];

    private static string Layer(double[] costs, double shareBelow) =>
        $"{{name: example, attachment: {Quantile(costs, shareBelow)}, limit: "
        + $"{Round(costs[^1], significantDigits: 1)}}}";

    private static string Quantile(double[] rising, double share) =>
        Round(rising[(int)(rising.Length * share)], significantDigits: 2);

    private static string Round(double value, int significantDigits)
    {
        var invariant = CultureInfo.InvariantCulture;
        return double.Parse(value.ToString($"G{significantDigits}", invariant), invariant).ToString(invariant);
    }

    private void WriteTariff(PolicyRoles roles)
    {
        text.Lines(
            "tariff:",
            "  models:  # the first is the tariff; several are compared on held-out folds",
            "    - {name: automatic, automatic: {}}  # it shapes the curves, drops idle factors and finds interactions"
        );
        if (roles is { HasCosts: true, HasPremium: true, Time.Cover: not null })
            text.Lines("  review: {rows: in_force}  # the book as it stands, with each premium for a whole year");
        if (roles.HasCosts)
            text.Lines("  #loadings: {expenses: 0.33, tax: 0.33}");
    }
}
