namespace Ratewright.StudyFiles;

/// <summary>Writes a draft's <c>projection.triangle</c>.</summary>
internal sealed class TriangleText(DraftText text)
{
    public void WriteForLedger() =>
        text.Lines(
            "projection:",
            "  triangle: {from_claims: true}  # each peril is developed by the chain ladder; or add method: cape_cod"
        );

    public void Write(TriangleRoles roles)
    {
        text.Lines("projection:", "  triangle:  # developed by the chain ladder");
        text.File(roles.Table);
        text.Role("origin", roles.Origin);
        text.Role(roles.IsByValuation ? "valuation" : "age", roles.Time);
        if (roles.IsWide)
            text.Guess("    wide: true", "wide", roles.Amounts.Columns, roles.Amounts.Verdict);
        else
            text.Role("amount", roles.Amounts);
        text.Guess($"    cumulative: {(roles.IsCumulative ? "true" : "false")}", "cumulative", [], roles.Form);
        text.Role("peril", roles.Peril);
        if (roles.Kept is var (part, level))
        {
            string condition = YamlText.Mapping([
                ("column", DraftText.NamesOf([part.Column])),
                ("levels", YamlText.List([YamlText.Scalar(level)])),
            ]);
            text.Guess($"    where: [{condition}]", "where", [part.Column], part.Verdict);
        }

        text.Role("premium", roles.Premium);
        if (roles.Premium is not null)
            text.Lines("    #method: cape_cod  # or bornhuetter_ferguson, with an expected_loss_ratio");
    }
}
