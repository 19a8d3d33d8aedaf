using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>One claim, or all the claims of one policy row and peril.</summary>
/// <param name="SourceRow">Its row in the table that gave its amount.</param>
internal readonly record struct CostEntry(int Peril, int SourceRow, int PolicyRow, double Amount, int Claims);

/// <summary>The claims by peril, from whichever of the two tables gives their counts and their costs.</summary>
internal sealed class PerilClaims
{
    private const int MostPerils = 50;

    private readonly PolicyRows? _policies;
    private readonly ClaimRows? _claims;
    private readonly int[] _perilOfClaim;

    public PerilClaims(PolicyRows? policies, ClaimRows? claims, Calculation calculation)
    {
        _policies = policies;
        _claims = claims;
        Names = NamePerils();
        _perilOfClaim = claims is null ? [] : FindPerils(claims);
        Counts = policies is null ? Array.ConvertAll(Names, _ => Array.Empty<int>()) : Count(policies, calculation);
    }

    public string[] Names { get; }

    /// <summary>
    /// By peril and row of the policies table: the named column if there is one, else the claims table's count.
    /// </summary>
    public int[][] Counts { get; }

    public bool[] HasCosts =>
        [.. Names.Select((_, peril) => _claims is not null || _policies!.Perils[peril].Amounts is not null)];

    /// <summary>The rows whose count differs from the claims table's.</summary>
    public int Mismatches { get; private set; }

    /// <summary>Some peril's counts only say whether a row has a cost.</summary>
    public bool CountedByCost =>
        _policies is not null && _policies.Perils.Any(peril => peril is { Counts: null, Amounts: not null });

    public double ClaimsOfRow(int row) => SumOver(Counts, row);

    /// <summary>By row of the policies, the parts of its split claims beyond the first of each.</summary>
    /// <returns>Null if no claim is split among perils.</returns>
    public int[]? FurtherParts()
    {
        if (_policies is null || _claims?.WholeClaims is not { } wholeClaims)
            return null;
        var parts = new int[_policies.Table.Rows];
        var partsByClaim = _claims
            .Table.RowsFor(Reason.Used)
            .Where(claim => wholeClaims[claim] != SplitClaims.None)
            .CountBy(claim => (Row: _claims.PolicyRow[claim], Claim: wholeClaims[claim]));
        foreach (var ((row, _), count) in partsByClaim)
        {
            // The policies' own counts may lack some parts, and a row has at least the claims of any one peril.
            int most = (int)ClaimsOfRow(row) - Counts.Max(ofPeril => ofPeril[row]);
            parts[row] = Math.Min(most, parts[row] + count - 1);
        }

        return parts;
    }

    /// <summary>The cost that the policies table itself gives.</summary>
    public double CostOfRow(int row)
    {
        double cost = 0;
        foreach (var peril in _policies!.Perils)
            cost += peril.Amounts?[row] ?? 0;
        return cost;
    }

    /// <summary>The claims of the rows used, whatever their cost.</summary>
    public List<CostEntry> Entries()
    {
        if (_claims is not null)
        {
            var used = _claims.Table.RowsFor(Reason.Used);
            return
            [
                .. used.Select(claim => new CostEntry(
                    _perilOfClaim[claim],
                    claim,
                    _claims.PolicyRow[claim],
                    _claims.Amounts[claim],
                    1
                )),
            ];
        }

        List<CostEntry> entries = [];
        foreach (var (peril, cells) in _policies!.Perils.Index())
        {
            for (int row = 0; row < cells.Amounts?.Length; row++)
            {
                bool hasClaims = cells.Amounts[row] != 0 || Counts[peril][row] > 0;
                if (hasClaims && _policies.Table.IsUsed(row))
                    entries.Add(new CostEntry(peril, row, row, cells.Amounts[row], Counts[peril][row]));
            }
        }

        return entries;
    }

    private static double SumOver(int[][] counts, int row)
    {
        double sum = 0;
        foreach (int[] ofPeril in counts)
            sum += ofPeril[row];
        return sum;
    }

    private string[] NamePerils()
    {
        var declared = _policies?.Perils ?? [new PerilCells(new PerilColumns { Name = PerilCells.All }, null, null)];
        if (_claims is null)
        {
            bool eachIsGiven = declared.All(peril => peril.Counts is not null || peril.Amounts is not null);
            Require.That(eachIsGiven, "policies.claim_count", "name this column, or give a claims table");
        }
        else
        {
            string field = declared.Any(peril => peril.Columns.ClaimAverage.Length > 0)
                ? "policies.claim_average"
                : "policies.claim_amount";
            Require.That(
                declared.All(peril => peril.Amounts is null),
                field,
                "the claims table already gives the amounts"
            );
            Require.That(
                _claims.Perils is not null || declared.Length == 1,
                "claims.peril",
                "is needed to tell the claims of the policies' perils apart"
            );
        }

        string[] names = Array.ConvertAll(declared, peril => peril.Name);
        if (_claims?.Perils is { } ofClaims && names is [PerilCells.All])
        {
            Require.That(
                declared[0].Counts is null,
                "policies.claim_count",
                "cannot be split by the claims' perils; give a count per peril, or none"
            );
            string[] listed =
            [
                .. ofClaims.Where((_, claim) => !IsUnwanted(_claims, claim)).Distinct().Order(Level.Order),
            ];
            names = listed.Length > 0 ? listed : names;
        }

        Require.That(
            names.Length <= MostPerils,
            "claims.peril",
            $"names {names.Length} perils; a tariff has at most {MostPerils}"
        );
        return names;
    }

    /// <summary>The study asked to do without the claim or its policy row.</summary>
    private bool IsUnwanted(ClaimRows claims, int claim) =>
        claims.Table.IsUnwanted(claim)
        || (claims.PolicyRow[claim] >= 0 && _policies!.Table.IsUnwanted(claims.PolicyRow[claim]));

    /// <returns>Each claim's peril; -1 for an unwanted claim of a peril that the portfolio lacks.</returns>
    private int[] FindPerils(ClaimRows claims)
    {
        var perils = new int[claims.Table.Rows];
        if (claims.Perils is not { } named)
            return perils;
        var perilOf = Names.Index().ToDictionary(peril => peril.Item, peril => peril.Index, Level.Equality);
        for (int claim = 0; claim < perils.Length; claim++)
        {
            perils[claim] = perilOf.GetValueOrDefault(named[claim], -1);
            if (perils[claim] >= 0 || IsUnwanted(claims, claim) || claims.Table.Reasons[claim] == Reason.Merged)
                continue;
            var table = claims.Table.Raw;
            throw new InputException(
                "",
                $"{table.Name}, {table.Place(claim)}: the peril '{named[claim]}' is not among the policies' perils"
            );
        }

        return perils;
    }

    private int[][] Count(PolicyRows policies, Calculation calculation)
    {
        int[][] listed = Array.ConvertAll(Names, _ => new int[_claims is null ? 0 : policies.Table.Rows]);
        for (int claim = 0; claim < _perilOfClaim.Length; claim++)
        {
            if (_claims!.PolicyRow[claim] >= 0 && _perilOfClaim[claim] >= 0)
                listed[_perilOfClaim[claim]][_claims.PolicyRow[claim]]++;
        }

        int[] CountsOf(int peril) =>
            policies.Perils.ElementAtOrDefault(peril) switch
            {
                { Counts: { } named } => named,
                { Amounts: { } amounts } => Array.ConvertAll(amounts, amount => amount > 0 ? 1 : 0),
                _ => listed[peril],
            };

        int[][] counts = [.. Enumerable.Range(0, Names.Length).Select(CountsOf)];
        if (CountedByCost)
            calculation.Warn(
                "counts_from_amounts",
                "No column of claim counts is named, so each row with a cost counts as one claim."
            );
        if (_claims is not null && !counts.SequenceEqual(listed))
            Compare(policies.Table, counts, listed, calculation);
        return counts;
    }

    private void Compare(CheckedTable table, int[][] counts, int[][] listed, Calculation calculation)
    {
        var ofEachPeril = counts.Zip(listed, (named, found) =>
            table.RowsFor(Reason.Used).Where(row => named[row] != found[row])
        );
        int[] differing = [.. ofEachPeril.SelectMany(rows => rows).Distinct().Order()];
        Mismatches = differing.Length;
        if (Mismatches == 0)
            return;
        double Total(int[][] source) => table.RowsFor(Reason.Used).Sum(row => SumOver(source, row));
        calculation.Warn(
            "count_mismatch",
            $"The claim counts disagree with the claims table on {differing.Length:N0} policies: "
                + $"{Total(counts):N0} claims against {Total(listed):N0}. "
                + "Claim count distributions and experience rating use the counts. A tariff prices only the "
                + "table's claims, so it is too low wherever the table lacks some.",
            differing.Length,
            differing.Select(table.Raw.Place)
        );
    }
}
