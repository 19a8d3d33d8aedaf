namespace Ratewright.StudyFiles;

/// <summary>Writes the demand section of a draft. Optimisation is only a comment, since it must be asked for.</summary>
internal sealed class DemandText(DraftText text)
{
    private const string Indent = "  ";

    public void Write(OfferRoles roles, TableProfile table)
    {
        text.Lines("demand:  # who accepts which price, and whether these offers can tell");
        text.File(table, Indent);
        text.Role(roles.IsOfConversion ? "converted" : "lapsed", roles.Outcome, Indent);
        text.Role("offered", roles.Offered, Indent);
        text.Role("previous", roles.Previous, Indent);
        text.Role("market", roles.Market, Indent);
        text.Role("cost", roles.Cost, Indent);
        text.Role("randomised", roles.Randomised, Indent);
        if (roles.Factors.Count > 0)
            text.Lines("  automatic: {}  # it shapes the curves and drops idle factors", "  factors:");
        foreach (var factor in roles.Factors)
            text.Guess($"    - {Describe(factor)}", "factors", [factor.Column], factor.Verdict);
        text.Lines("  #optimise: {range: [0.9, 1.1], step: 0.01}  # many jurisdictions restrict this");
    }

    private static string Describe(FactorChoice factor)
    {
        string column = YamlText.Scalar(factor.Column.Name);
        if (factor.Form == FactorForm.Levels)
            return column;
        return $"{{column: {column}, transform: smooth{(factor.Column.HasGaps ? ", missing: own_level" : "")}}}";
    }
}
