using Ratewright.Portfolios;

namespace Ratewright.StudyFiles;

/// <summary>Guesses a study from tables, by their columns' values and names.</summary>
public static class StudyDraft
{
    /// <param name="tables">The policies and then the claims, or one table alone.</param>
    /// <exception cref="InputException">
    /// A table cannot be read, no column looks like claims, or the tables cannot be joined.
    /// </exception>
    public static Draft Of(IReadOnlyList<DraftTable> tables, Calculation calculation)
    {
        Require.That(tables.Count is 1 or 2, "", "a draft takes the policies, the claims or both");
        TableProfile[] profiles = [.. tables.Select(table => new TableProfile(table, calculation))];
        if (
            profiles is [var first, var second]
            && HasCostOnEachRow(first)
            && !HasCostOnEachRow(second)
            && first.Rows < second.Rows
        )
            profiles = [second, first];

        var text = new DraftText();
        text.Lines(
            $"# Guessed from the tables. Settle each line marked {Draft.UnsureMark}, delete that mark, and run the study.",
            $"name: {YamlText.Scalar(TitleOf(profiles[0]))}",
            "# currency: EUR"
        );
        if (profiles is [var policies, var claims])
            WritePortfolio(text, new PolicyRoles(policies, claims, perils: []));
        else
            WriteOneTable(text, profiles[0]);

        foreach (var table in profiles)
            text.LeftOut(table);
        return text.ToDraft();
    }

    private static string TitleOf(TableProfile table)
    {
        string title = table.Name.Split('.', '*', '?')[0].TrimEnd('-', '_', ' ');
        return title.Length > 0 ? title : "study";
    }

    /// <summary>As the claims have, and the policies do not.</summary>
    private static bool HasCostOnEachRow(TableProfile table) =>
        table.FreeNumbers.Any(column =>
            ClaimColumns.IsNamedAsCost(column) && column.ShareWhere(cost => cost != 0) > 0.5
        );

    private static void WritePortfolio(DraftText text, PolicyRoles roles)
    {
        ColumnsByYear.Refuse(roles);
        new PortfolioText(text).Write(roles);
        new AnalysesText(text).Write(roles);
    }

    private static void WriteOneTable(DraftText text, TableProfile table)
    {
        if (TriangleRoles.Find(table) is { } triangle)
        {
            new TriangleText(text).Write(triangle);
            return;
        }

        if (CredibilityRoles.Find(table) is { } credibility)
        {
            new AnalysesText(text).Write(credibility, table);
            return;
        }

        var perils = new PerilFinder(table).Find();
        Require.That(
            perils.Length > 0,
            "",
            $"{table.Name}: no column looks like claim counts or costs; give the claims table too"
        );
        if (ListsClaims(table, perils))
            WriteClaimsAlone(text, table);
        else
            WritePortfolio(text, new PolicyRoles(table, claims: null, perils));
    }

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

    private static void WriteClaimsAlone(DraftText text, TableProfile table)
    {
        var claims = new ClaimRoles(table, join: null);
        text.Lines(
            "# Each row is a claim, so this is no table of policies. "
                + "For a tariff, give the policies first and then this table."
        );
        new PortfolioText(text).WriteAlone(claims);
        new AnalysesText(text).WriteForClaims(claims.Costs());
    }
}
