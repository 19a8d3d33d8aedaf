using Ratewright.Portfolios;

namespace Ratewright.StudyFiles;

/// <summary>Guesses a study from tables, by their columns' values and names.</summary>
public static class StudyDraft
{
    private const int MostTables = 4;
    private const int FewestClaims = 20;
    private const string TablesTaken =
        "a draft takes the policies, a second table of theirs on the same key, their claims and a triangle";

    /// <param name="tables">
    /// One table alone; or the policies with any of a second table of theirs, their claims and a triangle.
    /// </param>
    /// <exception cref="InputException">
    /// A table cannot be read, no column looks like claims, or the tables cannot be joined.
    /// </exception>
    public static Draft Of(IReadOnlyList<DraftTable> tables, Calculation calculation)
    {
        Require.That(tables.Count is >= 1 and <= MostTables, "", TablesTaken);
        List<TableProfile> profiles = [.. tables.Select(table => TableProfile.Read(table, calculation))];
        var triangle = profiles.Select(TriangleRoles.Find).FirstOrDefault(roles => roles is not null);
        profiles.RemoveAll(table => table == triangle?.Table);
        profiles = Arranged(profiles);
        if (profiles.Count > 0)
            profiles[0] = WithARowAYear(profiles[0], isAlone: profiles.Count == 1);

        var text = new DraftText();
        text.Note(
            $"Guessed from the tables. Settle each line marked {Draft.UnsureMark}, delete that mark, and run the study."
        );
        text.Note("To use a key that is only offered, delete the # before it.");
        text.Lines($"name: {YamlText.Scalar(TitleOf(profiles.FirstOrDefault() ?? triangle!.Table))}", "#currency: EUR");
        var claimRoles = profiles switch
        {
            [var policies, var claims] => WritePortfolio(text, new PolicyRoles(policies, claims, perils: [])),
            [var only] => WriteOneTable(text, only),
            _ => null,
        };
        if (triangle is not null)
            new TriangleText(text).Write(triangle);
        else if (claimRoles is { ShowsDevelopment: true })
            new TriangleText(text).WriteForLedger();

        foreach (var table in profiles.Append(triangle?.Table).OfType<TableProfile>())
            text.LeftOut(table);
        return text.ToDraft();
    }

    /// <summary>A column that the claims have, and the policies do not; null without one.</summary>
    internal static ColumnProfile? CostOnEachRow(TableProfile table) =>
        Array.Find(table.FreeNumbers, column =>
            ClaimColumns.IsNamedAsCost(column) && column.ShareWhere(cost => cost != 0) > 0.5
        );

    /// <summary>The policies, with any second table of theirs joined, and then any claims.</summary>
    private static List<TableProfile> Arranged(List<TableProfile> tables)
    {
        if (tables.Count < 2)
            return tables;
        bool MayListClaims(TableProfile table) => CostOnEachRow(table) is not null || IsLedger(table);
        bool claimsComeFirst =
            MayListClaims(tables[0])
            && !MayListClaims(tables[1])
            && (tables.Count > 2 || tables[0].Rows < tables[1].Rows || IsLedger(tables[0]));
        if (claimsComeFirst)
            tables = [.. tables.Skip(1), tables[0]];

        foreach (var second in tables.Skip(1))
        {
            if (SideTable.TryJoin(tables[0], second) is not { } joined)
                continue;
            tables = [joined, .. tables.Skip(1).Where(table => table != second)];
            break;
        }

        Require.That(tables.Count <= 2, "", $"{tables[^1].Name} has no place: {TablesTaken}");
        return tables;
    }

    /// <summary>Only a table of policies can be read from a column for each year.</summary>
    private static TableProfile WithARowAYear(TableProfile table, bool isAlone)
    {
        var lengthened = ColumnsByYear.Lengthened(table, holdsClaims: isAlone);
        if (lengthened == table || !isAlone)
            return lengthened;
        bool listsClaims = IsLedger(table) || NumbersEachRowAsAClaim(table);
        return listsClaims || OfferRoles.Find(table.Afresh()) is not null ? table : lengthened;
    }

    private static string TitleOf(TableProfile table)
    {
        string title = table.Name.Split('.', '*', '?')[0].TrimEnd('-', '_', ' ');
        return title.Length > 0 ? title : "study";
    }

    /// <returns>The roles of the claims table; null without one.</returns>
    private static ClaimRoles? WritePortfolio(DraftText text, PolicyRoles roles)
    {
        ColumnsByYear.RefuseAnyLeft(roles);
        new PortfolioText(text).Write(roles);
        new AnalysesText(text).Write(roles);
        return roles.Claims;
    }

    /// <inheritdoc cref="WritePortfolio"/>
    private static ClaimRoles? WriteOneTable(DraftText text, TableProfile table)
    {
        if (table.ByYear is not null)
            return WritePortfolio(text, new PolicyRoles(table, claims: null, PerilsOf(table)));
        if (OfferRoles.Find(table) is { } offers)
        {
            new DemandText(text).Write(offers, table);
            return null;
        }

        if (IsLedger(table) || NumbersEachRowAsAClaim(table))
            return WriteClaimsAlone(text, table);
        if (CredibilityRoles.Find(table) is { } credibility)
        {
            new AnalysesText(text).Write(credibility, table);
            return null;
        }

        var perils = PerilsOf(table);
        return ListsClaims(table, perils)
            ? WriteClaimsAlone(text, table)
            : WritePortfolio(text, new PolicyRoles(table, claims: null, perils));
    }

    private static PerilChoice[] PerilsOf(TableProfile table)
    {
        var perils = new PerilFinder(table).Find();
        Require.That(
            perils.Length > 0,
            "",
            $"{table.Name}: no column looks like claim counts or costs; give the claims table too"
        );
        return perils;
    }

    /// <summary>
    /// Many rows of a ledger only move a reserve, so their amounts do not show that they are of claims. Its claim
    /// numbers do, which repeat with one date of loss.
    /// </summary>
    private static bool IsLedger(TableProfile table)
    {
        const int MostRowsPerClaim = 50;
        bool NumbersClaims(ColumnProfile column) =>
            ClaimColumns.IsClaimNumber(column)
            && column.Distinct >= Math.Max(FewestClaims, table.Rows / MostRowsPerClaim)
            && column.Distinct < Thresholds.Most * table.Rows
            && table.Free.Any(time =>
                (time.IsDate || PeriodFinder.HoldsYears(time))
                && time.Distinct > 1
                && table.Combinations(column, time) == column.Distinct
            );
        return table.Free.Any(NumbersClaims);
    }

    private static bool NumbersEachRowAsAClaim(TableProfile table) =>
        table.Free.Any(column =>
            ClaimColumns.IsClaimNumber(column)
            && !column.IsNamed(Names.BareCount)
            && column.Distinct == table.Rows
            && column.IsNamed(Names.Claim)
        )
        && ExposureFinder.FindByLooks(table) is null
        && table.Rows >= FewestClaims;

    /// <summary>Whether each row is a claim. A few may have been closed without a payment.</summary>
    private static bool ListsClaims(TableProfile table, PerilChoice[] perils)
    {
        if (perils is not [{ Cost.Column: var cost } peril])
            return false;
        bool isTimed = ExposureFinder.FindByLooks(table) is not null || CoverDates.Find(table) is { AreNamed: true };

        // A list of claims may give each the number that its policy had, which is mostly 1.
        const double LeastShareOfSingleClaims = 0.7;
        if (peril.Count is { Column: var count })
        {
            bool mayBeTotals = isTimed || CostEvidence.OfGrowth(count.ByRow(), cost.ByRow()) == CostSign.Total;
            double leastShare = mayBeTotals ? Thresholds.NearlyAll : LeastShareOfSingleClaims;
            return count.Min == 1 && count.ShareWhere(claims => claims == 1) > leastShare && table.Rows > 1;
        }

        // Among policies, those with a cost are the few.
        const double LeastShareOfPaidClaims = 0.6;
        return cost.ShareWhere(amount => amount != 0) >= (isTimed ? Thresholds.NearlyAll : LeastShareOfPaidClaims);
    }

    private static ClaimRoles WriteClaimsAlone(DraftText text, TableProfile table)
    {
        var claims = new ClaimRoles(table, join: null);
        text.Note("Each row is a claim. For a tariff, give the policies first and then this table.");
        new PortfolioText(text).WriteAlone(claims);
        var time = table.LeftOut.FirstOrDefault(unused => unused.Column.IsNamed(Names.Valuation));
        if (claims.Id is null && time is not null)
            text.Guess(
                $"{DraftText.NoteMark} No triangle is built",
                "triangle",
                [time.Column],
                Verdict.Grave(
                    $"each row is taken as a claim, but {time.Column.Name} suggests the cells of a triangle or "
                        + "the payments of claims"
                )
            );
        new AnalysesText(text).WriteForClaims(claims.Costs());
        return claims;
    }
}
