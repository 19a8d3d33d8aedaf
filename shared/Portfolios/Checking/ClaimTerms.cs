using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>Each claim's deductible and limit, from its own rows or else from its policy's.</summary>
internal sealed class ClaimTerms
{
    private readonly Term? _deductibles;
    private readonly Term? _limits;

    private ClaimTerms(Term? deductibles, Term? limits) => (_deductibles, _limits) = (deductibles, limits);

    /// <summary>The columns to read of either table. Only one of the two need have each.</summary>
    public static IEnumerable<WantedColumn> Columns(ClaimTable? spec, Func<string, bool> isOptional) =>
        from name in new[] { spec?.Deductible, spec?.Limit }
        where name is { Length: > 0 }
        select new WantedColumn(name, Optional: isOptional(name));

    /// <returns>Null if neither column is named.</returns>
    public static ClaimTerms? Read(ClaimTable spec, CheckedTable claims, CheckedTable? policies)
    {
        Term? Of(string column, string field)
        {
            if (column.Length == 0)
                return null;
            bool isOfPolicies = claims.Raw.Find(column) is null;
            Require.That(
                !isOfPolicies || spec.Peril.Length == 0,
                field,
                $"'{column}' is a column of the policies, which does not tell to which perils it applies. "
                    + "Give it in the claims table, or keep one peril with claims.where in place of claims.peril"
            );
            var table = isOfPolicies ? policies! : claims;
            return new Term(table, column, table.AmountsOrBlanks(column), isOfPolicies);
        }

        var terms = new ClaimTerms(Of(spec.Deductible, "claims.deductible"), Of(spec.Limit, "claims.limit"));
        return terms is { _deductibles: null, _limits: null } ? null : terms;
    }

    /// <summary>Takes another row of a claim into its first. A ledger may give the terms on only one of them.</summary>
    /// <exception cref="InputException">The two rows give different terms.</exception>
    public void Merge(int first, int row)
    {
        _deductibles?.Merge(first, row);
        _limits?.Merge(first, row);
    }

    /// <summary>The loss behind a claim that has a cost.</summary>
    /// <exception cref="InputException">Its deductible is negative.</exception>
    public GroundUpLoss LossOf(CostEntry claim)
    {
        double deductible = _deductibles?.Of(claim) ?? 0;
        if (deductible < 0)
            throw _deductibles!.Fault(claim, "is negative, which no deductible can be");
        double limit = _limits?.Of(claim) ?? 0;
        return GroundUpLoss.OfPayment(claim.Amount, deductible, limit > 0 ? limit : double.PositiveInfinity);
    }

    public void WarnOfOddLimits(List<CostEntry> claims, Calculation calculation)
    {
        if (_limits is not { } limits)
            return;
        var paid = claims.FindAll(claim => claim.Amount > 0);
        var coded = paid.FindAll(claim => limits.Of(claim) <= 0);
        if (coded.Count > 0)
            calculation.Warn(
                "limit_taken_as_none",
                $"{coded.Count:N0} claims have a cost and a limit of 0 or less, which is taken as no limit.",
                coded.Count,
                coded.Select(limits.Place)
            );

        const double WellAbove = 1.01;
        var over = paid.FindAll(claim => limits.Of(claim) is > 0 and var limit && claim.Amount > WellAbove * limit);
        if (over.Count > 0)
            calculation.Warn(
                "amounts_above_limit",
                $"{over.Count:N0} claims are above their limit in '{limits.Column}', and each counts as "
                    + "censored at its own amount. If no limit cut them, the fitted tail is too heavy: "
                    + "check the column and its unit.",
                over.Count,
                over.Select(limits.Place)
            );
    }

    /// <param name="Values">By row of its table; NaN for a blank.</param>
    private sealed record Term(CheckedTable Table, string Column, double[] Values, bool IsOfPolicies)
    {
        /// <returns>Null for a blank.</returns>
        public double? Of(CostEntry claim) => double.IsNaN(Values[RowOf(claim)]) ? null : Values[RowOf(claim)];

        public string Place(CostEntry claim) => Table.Raw.Place(RowOf(claim));

        public InputException Fault(CostEntry claim, string reason) =>
            Table.Raw.Fault(Table.Raw[Column], RowOf(claim), reason);

        public void Merge(int first, int row)
        {
            if (IsOfPolicies || Values[row] is 0 or double.NaN)
                return;
            if (Values[first] > 0 && Values[row] != Values[first])
                throw Table.Raw.Fault(
                    Table.Raw[Column],
                    row,
                    $"differs from the {Values[first]} on another row of the same claim"
                );
            Values[first] = Values[row];
        }

        private int RowOf(CostEntry claim) => IsOfPolicies ? claim.PolicyRow : claim.SourceRow;
    }
}
