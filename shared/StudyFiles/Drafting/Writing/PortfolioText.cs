using Ratewright.Portfolios.V1;

namespace Ratewright.StudyFiles;

/// <summary>Writes a draft's <c>portfolio</c> and <c>factors</c>.</summary>
internal sealed class PortfolioText(DraftText text)
{
    public void Write(PolicyRoles roles)
    {
        text.Lines("portfolio:", "  policies:");
        text.File(roles.Table);
        WriteJoin(roles.Table.Side);
        WriteWide(roles.Table.ByYear);
        text.Role("id", roles.Key);
        text.Role("period", roles.Period);
        WriteTime(roles.Time, roles.Experience);
        WriteRows(roles);
        WritePerils(roles.Perils);
        text.Role("premium", roles.Premium);
        WriteCovers(roles.Covers);
        if (roles.Claims is not null)
            WriteClaims(roles.Claims, periodIsKnown: roles.Period is not null || roles.Time.Cover is not null);
        WriteValuation(roles.Time.Valuation);
        WriteMissing(roles);
        WriteFactors(roles.Factors);
    }

    public void WriteAlone(ClaimRoles claims)
    {
        text.Lines("portfolio:");
        WriteClaims(claims, periodIsKnown: false);
        WriteValuation(claims.Ledger?.Valuation());
        WriteGaps(NeededOf(claims));
    }

    /// <summary>The counts have blanks and no zero, or the costs are blank where there is no claim.</summary>
    private static bool BlanksAreNoClaims(PerilChoice peril)
    {
        var first = (peril.Count ?? peril.Cost)!.Column;
        if (first.HasGaps && first.RowsWhere(value => value == 0) == 0)
            return true;
        return peril is { Count.Column: var count, Cost.Column: { HasGaps: true } cost }
            && Enumerable.Range(0, count.Rows).Any(row => count[row] == 0 && double.IsNaN(cost[row]));
    }

    private static IEnumerable<ColumnProfile?> NeededOf(ClaimRoles? claims) =>
        claims is null
            ? []
            :
            [
                .. claims.Ledger?.Reserve is null ? claims.Amount.Columns : [],
                claims.Period?.Column,
                claims.Date?.Column,
                claims.Ledger?.Transaction.Column,
            ];

    private static string CostKey(PerilChoice peril) => peril.CostIsAverage ? "claim_average" : "claim_amount";

    private static string Entry(FactorChoice factor)
    {
        List<(string, string)> keys = [("column", DraftText.NamesOf([factor.Column]))];
        if (factor.Form == FactorForm.Age)
            keys.Add(("age", "true"));
        if (factor.Form != FactorForm.Levels)
            keys.Add(("transform", "smooth"));
        if (factor.Form != FactorForm.Levels && factor.Column.HasGaps)
            keys.Add(("missing", "own_level"));
        if (factor.MissingCodes.Length > 0)
            keys.Add(("missing_codes", $"[{string.Join(", ", factor.MissingCodes)}]"));
        if (factor.Parent is { } parent)
            keys.Add(("parent", DraftText.NamesOf([parent])));
        if (factor.Coordinates is var (latitude, longitude))
            keys.Add(
                (
                    "location",
                    YamlText.Mapping([
                        ("latitude", DraftText.NamesOf([latitude])),
                        ("longitude", DraftText.NamesOf([longitude])),
                    ])
                )
            );
        return YamlText.Mapping(keys);
    }

    private void WriteJoin(SideTable? side)
    {
        if (side is null)
            return;
        text.Lines("    join:  # more columns of the same policies");
        text.File(side.Table, indent: "      ");
        text.Guess($"      key: {DraftText.NamesOf(side.Key)}", "key", side.Key, side.Verdict);
        if (DraftText.NamesOf(side.Matches) != DraftText.NamesOf(side.Key))
            text.Lines($"      matches: {DraftText.NamesOf(side.Matches)}");
    }

    private void WriteWide(ColumnsByYear? byYear)
    {
        if (byYear is null)
            return;
        string patterns = YamlText.List(byYear.Layout.Patterns.Select(YamlText.Scalar));
        text.Guess($"    wide: {patterns}", "wide", [], byYear.Verdict);
    }

    private void WriteCovers(List<CoverChoice> covers)
    {
        if (covers.Count > 0)
            text.Lines("    covers:  # who holds each peril; one that is not listed is held by all");
        foreach (var cover in covers)
        {
            List<(string, string)> keys = [("peril", YamlText.Scalar(cover.Peril))];
            if (cover.Without is var (column, levels))
            {
                string condition = YamlText.Mapping([
                    ("column", DraftText.NamesOf([column])),
                    ("except", YamlText.List(levels.Select(YamlText.Scalar))),
                ]);
                keys.Add(("where", $"[{condition}]"));
            }

            if (cover.Premiums.Length > 0)
                keys.Add(("premium", DraftText.NamesOf(cover.Premiums)));
            var named = cover.Without is { Column: var marker } ? [marker] : cover.Premiums;
            text.Guess($"      - {YamlText.Mapping(keys)}", "covers", named, cover.Verdict);
        }
    }

    private void WriteTime(TimeOnRisk time, RowExperience experience)
    {
        if (time.Exposure is { } exposure)
        {
            text.Role("exposure", new Choice(exposure.Column, exposure.Verdict));
            string unit = exposure.Unit switch
            {
                ExposureUnit.Days => "days",
                ExposureUnit.Months => "months",
                _ => "years",
            };
            text.Lines($"    exposure_unit: {unit}");
        }
        else if (time.Cover is { } cover)
        {
            text.Role("start_date", new Choice(cover.Start, time.CoverVerdict!));
            text.Role("end_date", new Choice(cover.End, time.CoverVerdict!));
            if (cover.EndIsExclusive())
                text.Lines("    end_date_exclusive: true  # covers end on the anniversary of their start");
        }
        else
        {
            string consequence = experience.AreCells
                ? "these cells give no frequency, and no tariff"
                : "every row counts as one year";
            text.Lack("exposure", Verdict.Unsure($"no exposure was found, so {consequence}"));
        }
    }

    private void WriteRows(PolicyRoles roles)
    {
        if (!roles.Experience.AreCells)
            return;
        if (roles.Key is not null && roles.Key.Columns.Any(column => column.IsNamed(Names.Policy)))
            text.Guess(
                "    rows: policies",
                "rows",
                [],
                Verdict.Unsure("large rows with a policy's id are taken as fleets; else write cells")
            );
        else
            text.Guess("    rows: cells", "rows", [], Verdict.Sure("each row sums many policies"));
    }

    private void WritePerils(PerilChoice[] perils)
    {
        if (perils is [var only])
        {
            text.Role("claim_count", only.Count);
            text.Role(CostKey(only), only.Cost);
            if (only.Count is null)
                text.Lack("claim_count", Verdict.Unsure("none was found, so a row with a cost counts as one claim"));
        }
        else if (perils.Length > 1)
        {
            text.Lines("    perils:");
            foreach (var peril in perils)
            {
                text.Lines($"      - name: {YamlText.Scalar(peril.Name)}");
                text.Role("claim_count", peril.Count, indent: "        ");
                text.Role(CostKey(peril), peril.Cost, indent: "        ");
            }
        }
    }

    private void WriteClaims(ClaimRoles claims, bool periodIsKnown)
    {
        const string OneYear = "no period or date was found, so the claims are one year's";
        text.Lines("  claims:");
        text.File(claims.Table);
        text.Role("policy_id", claims.PolicyKey);
        text.Role("id", claims.Id);
        text.Role("period", claims.Period);
        text.Role("date", claims.Date);
        if (claims is { Period: null, Date: null } && !periodIsKnown)
            text.Lack("period", claims.PolicyKey is null ? Verdict.Grave(OneYear) : Verdict.Unsure(OneYear));
        text.Role("amount", claims.Amount);
        WriteLedger(claims.Ledger);
        text.Role("limit", claims.Terms.Limit);
        text.Role("deductible", claims.Terms.Deductible);
        if (claims.Recoveries() is { } recoveries)
            text.Guess("    recoveries: net", "recoveries", [], recoveries);
        text.Role("peril", claims.Peril);
        text.Role("accident_id", claims.Accident);
    }

    private void WriteLedger(LedgerRoles? ledger)
    {
        if (ledger is null)
            return;
        if (ledger.Cumulative is { } verdict)
            text.Guess("    cumulative: true", "cumulative", [], verdict);
        text.Role(ledger.ReserveIsChange ? "reserve_change" : "reserve", ledger.Reserve);
        text.Role("transaction_date", ledger.Transaction);
        text.Role("report_date", ledger.Report);
    }

    private void WriteValuation(Valuation? valuation)
    {
        if (valuation is not null)
            text.Guess(
                $"  valuation_date: {DateOnly.FromDayNumber(valuation.Day):yyyy-MM-dd}",
                "valuation_date",
                [],
                valuation.Verdict
            );
    }

    private void WriteMissing(PolicyRoles roles)
    {
        if (roles.Perils.Any(BlanksAreNoClaims))
        {
            text.Guess(
                "  missing_numbers: no_claims",
                "missing_numbers",
                [],
                Verdict.Sure("a blank count or cost is taken as 0")
            );
            return;
        }

        var ofPerils = roles.Perils.SelectMany(peril => new[] { peril.Count?.Column, peril.Cost?.Column });
        WriteGaps([
            roles.Time.Exposure?.Column,
            roles.Time.Cover?.Start,
            roles.Period?.Column,
            .. ofPerils,
            .. NeededOf(roles.Claims),
        ]);
    }

    private void WriteGaps(IEnumerable<ColumnProfile?> needed)
    {
        if (needed.FirstOrDefault(column => column is { HasGaps: true }) is not { } gappy)
            return;
        var verdict = Verdict.Unsure(
            $"{gappy.Name} has {gappy.Rows - gappy.Filled:N0} empty cells; the result counts the rows left out"
        );
        text.Guess("  missing_numbers: leave_out", "missing_numbers", [], verdict);
    }

    private void WriteFactors(List<FactorChoice> factors)
    {
        if (factors.Count == 0)
            return;
        text.Lines("factors:  # remove any that is not known when a policy is priced");
        foreach (var factor in factors)
        {
            ColumnProfile[] coordinates = factor.Coordinates is var (latitude, longitude) ? [latitude, longitude] : [];
            text.Guess($"  - {Entry(factor)}", "factors", [factor.Column, .. coordinates], factor.Verdict);
        }
    }
}
