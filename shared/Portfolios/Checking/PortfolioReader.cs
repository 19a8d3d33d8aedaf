using System.Runtime.CompilerServices;
using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>Turns uploaded tables into a portfolio, with an account of every row.</summary>
public sealed class PortfolioReader
{
    private const int RowsWorthCollecting = 2_000_000;

    private readonly PolicyRows? _policies;
    private readonly ClaimRows? _claims;
    private readonly Calculation _calculation;
    private readonly DataQuality _quality = new();

    private PortfolioReader(PolicyRows? policies, ClaimRows? claims, Calculation calculation) =>
        (_policies, _claims, _calculation) = (policies, claims, calculation);

    /// <exception cref="InputException">A table cannot be read, or holds a value that cannot be used.</exception>
    public static Portfolio Read(
        UploadHeader header,
        TableFile? policiesFile,
        TableFile? claimsFile,
        Calculation calculation
    )
    {
        var portfolio = Check(header, policiesFile, claimsFile, calculation);
        Reclaim(portfolio.Exposure.Length);
        return portfolio;
    }

    /// <summary>A file's name without its folders, so that results do not depend on where it lay.</summary>
    internal static string NameOf(string file, string fallback) =>
        file.Length == 0 ? fallback : file[(file.LastIndexOfAny(['/', '\\']) + 1)..];

    // Reading leaves more garbage than the portfolio weighs, and the collector would let the next phase pile on top of it.
    private static void Reclaim(int rows)
    {
        if (rows >= RowsWorthCollecting)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }

    // Not inlined, so that the tables as read are unreachable once it returns.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Portfolio Check(
        UploadHeader header,
        TableFile? policiesFile,
        TableFile? claimsFile,
        Calculation calculation
    )
    {
        var spec = header.Spec;
        Require.That(
            spec is { Policies: not null } or { Claims: not null },
            "portfolio",
            "give a policies table, a claims table or both"
        );
        Require.That(
            spec.Policies is null == policiesFile is null,
            "policies",
            "the table's description and its data go together"
        );
        Require.That(
            spec.Claims is null == claimsFile is null,
            "claims",
            "the table's description and its data go together"
        );
        Require.That(
            spec.Policies is not null || header.LevelColumns.Count + header.NumberColumns.Count == 0,
            "policies",
            "is needed for factors and segments, which are its columns"
        );
        var policies = policiesFile is null ? null : new PolicyRows(policiesFile, header, calculation);
        Reclaim(policies?.Exposure.Length ?? 0);
        var claims = claimsFile is null ? null : new ClaimRows(claimsFile, spec, policies, calculation);
        return new PortfolioReader(policies, claims, calculation).Assemble(spec.Policies?.Rows ?? RowKind.Policies);
    }

    private Portfolio Assemble(RowKind kind)
    {
        int[] used = [.. _policies?.Table.RowsFor(Reason.Used) ?? []];
        Require.That(_policies is null || used.Length > 0, "", $"{_policies?.Table.Raw.Name}: no row has any exposure");
        T[] Used<T>(T[] byRow) => used.Length == byRow.Length ? byRow : Array.ConvertAll(used, row => byRow[row]);

        int[] perilOfClaim = NamePerils();
        int[][] counts = CountClaims(perilOfClaim);
        var entries = _claims is null ? TotalsByRow(used, counts) : SingleClaims(perilOfClaim);
        bool[] hasCosts =
        [
            .. _quality.Perils.Select(
                (_, peril) => _claims is not null || _policies!.Perils[peril].Amounts is not null
            ),
        ];
        _quality.HasAmounts = hasCosts.All(known => known);
        _quality.Policies = _policies?.Table.Account(
            _policies.Exposure,
            row => SumOver(counts, row),
            row => SumOver(_policies.Perils, row)
        );
        _quality.Claims = _claims?.Table.Account(null, _ => 1, claim => _claims.Amounts[claim]);

        var audit = new Audit(_quality, _calculation);
        audit.Amounts(entries, (_claims?.Table ?? _policies!.Table).Raw);
        if (_policies is not null)
        {
            audit.Policies(_policies, used, counts, kind);
            audit.Repeats(_policies, _claims);
        }

        entries.RemoveAll(entry => entry.Amount <= 0);
        _quality.ClaimCount = _policies is null
            ? _quality.Claims!.RowsUsed
            : _quality.Policies!.ClaimsRead - _quality.Policies.LeftOut.Sum(part => part.Claims);
        _quality.ClaimCost = entries.Sum(entry => entry.Amount);

        int[]? periods = _policies?.Periods is { } all ? Used(all) : null;
        int[] claimPeriods = _claims?.Periods is { } dated
            ? [.. _claims.Table.RowsFor(Reason.Used).Select(claim => dated[claim])]
            : [];
        _quality.Years = periods?.Distinct().Count()
            ?? (claimPeriods.Length > 0 ? claimPeriods.Max() - claimPeriods.Min() + 1 : 1);
        if (
            periods is null
            && claimPeriods.Length == 0
            && _policies?.Cover is { } cover
            && used.Max(row => cover.First[row]) - used.Min(row => cover.First[row]) > 366
        )
            _calculation.Warn(
                "years_assumed",
                "The policies start over more than a year, but with no period their claims count as one year's, which overstates yearly figures such as the cost of reinsurance. Name claims.date or policies.period."
            );
        var costs = new CostTable(
            [.. entries.Select(entry => entry.Peril)],
            [.. entries.Select(entry => entry.PolicyRow < 0 ? -1 : Array.BinarySearch(used, entry.PolicyRow))],
            [.. entries.Select(entry => entry.Amount)],
            [.. entries.Select(entry => Math.Max(1, entry.Claims))],
            [
                .. entries.Select(entry =>
                    _claims?.Periods?[entry.SourceRow] ?? _policies?.Periods?[entry.PolicyRow] ?? 0
                ),
            ],
            [.. entries.Select(entry => _claims?.Accidents?[entry.SourceRow] ?? -1)],
            [.. entries.Select(entry => entry.PolicyRow + 1)],
            [
                .. entries.Select(entry =>
                    _policies?.IdCells is { } ids ? PolicyIds.Canonical(ids.Cell(ids.Codes[entry.PolicyRow])) : ""
                ),
            ]
        );
        return new Portfolio(
            Used(_policies?.Exposure ?? []),
            _policies?.Number(used) ?? [],
            periods,
            _policies?.Columns(used, _calculation) ?? [],
            Array.ConvertAll(counts, Used),
            hasCosts,
            costs,
            _quality
        );
    }

    private static double SumOver(int[][] counts, int row)
    {
        double sum = 0;
        foreach (int[] peril in counts)
            sum += peril[row];
        return sum;
    }

    private static double SumOver((string, int[]?, double[]? Amounts)[] perils, int row)
    {
        double sum = 0;
        foreach (var peril in perils)
            sum += peril.Amounts?[row] ?? 0;
        return sum;
    }

    /// <returns>Each claim's peril.</returns>
    private int[] NamePerils()
    {
        var declared = _policies?.Perils ?? [("all", null, null)];
        Require.That(
            _claims is null || declared.All(peril => peril.Amounts is null),
            "policies.claim_amount",
            "the claims table already gives the amounts"
        );
        Require.That(
            _claims is not null || declared.All(peril => peril.Counts is not null || peril.Amounts is not null),
            "policies.claim_count",
            "name this column, or give a claims table"
        );
        bool split = declared is not [{ Name: "all" }];
        Require.That(
            _claims is not { Perils: null } || declared.Length == 1,
            "claims.peril",
            "is needed to tell the claims of the policies' perils apart"
        );
        Require.That(
            _claims?.Perils is null || split || declared[0].Counts is null,
            "policies.claim_count",
            "cannot be split by the claims' perils; give a count per peril, or none"
        );

        _quality.Perils.Add(
            split || _claims?.Perils is not { Length: > 0 } named
                ? declared.Select(peril => peril.Name)
                : named.Distinct().Order(Level.Order)
        );
        Require.That(
            _quality.Perils.Count <= 50,
            "claims.peril",
            $"names {_quality.Perils.Count} perils; a tariff has at most 50"
        );
        List<string> names = [.. _quality.Perils];
        return
        [
            .. Enumerable
                .Range(0, _claims?.Amounts.Length ?? 0)
                .Select(claim =>
                    _claims!.Perils is null ? 0
                    : names.FindIndex(name => Level.Equality.Equals(name, _claims.Perils[claim])) is >= 0 and var peril
                        ? peril
                    : throw new InputException(
                        "",
                        $"{_claims.Table.Raw.Name}, {_claims.Table.Raw.Place(claim)}: the peril '{_claims.Perils[claim]}' is not among the policies' perils"
                    )
                ),
        ];
    }

    /// <summary>By peril and row: the named column if there is one, else the claims table's count.</summary>
    private int[][] CountClaims(int[] perilOfClaim)
    {
        if (_policies is null)
            return [.. _quality.Perils.Select(_ => Array.Empty<int>())];
        int[][] listed = [.. _quality.Perils.Select(_ => new int[_claims is null ? 0 : _policies.Exposure.Length])];
        for (int claim = 0; claim < perilOfClaim.Length; claim++)
        {
            if (_claims!.PolicyRow[claim] >= 0 && _claims.Table.Reasons[claim] != Reason.MissingNumber)
                listed[perilOfClaim[claim]][_claims.PolicyRow[claim]]++;
        }

        int[][] counts =
        [
            .. listed.Select(
                (fromClaims, peril) =>
                    _policies.Perils.ElementAtOrDefault(peril) switch
                    {
                        { Counts: { } named } => named,
                        { Amounts: { } amounts } => Array.ConvertAll(amounts, amount => amount > 0 ? 1 : 0),
                        _ => fromClaims,
                    }
            ),
        ];
        if (_policies.Perils.Any(peril => peril.Counts is null && peril.Amounts is not null))
            _calculation.Warn(
                "counts_from_amounts",
                "No column of claim counts is named, so each row with a cost counts as one claim."
            );

        int[] differing =
            _claims is null || counts.SequenceEqual(listed)
                ? []
                :
                [
                    .. _policies
                        .Table.RowsFor(Reason.Used)
                        .Where(row =>
                            Enumerable.Range(0, counts.Length).Any(peril => counts[peril][row] != listed[peril][row])
                        ),
                ];
        if ((_quality.CountMismatches = differing.Length) > 0)
        {
            double Total(int[][] source) => _policies.Table.RowsFor(Reason.Used).Sum(row => SumOver(source, row));
            _calculation.Warn(
                "count_mismatch",
                $"The claim counts disagree with the claims table on {differing.Length:N0} policies: {Total(counts):N0} claims against {Total(listed):N0}. "
                    + "Frequency uses the counts and severity the table, so their product misprices; a tariff is rebalanced to the table's cost.",
                differing.Length,
                differing.Select(_policies.Table.Raw.Place)
            );
        }

        return counts;
    }

    private List<CostEntry> SingleClaims(int[] perilOfClaim) =>
        [
            .. _claims!
                .Table.RowsFor(Reason.Used)
                .Select(claim => new CostEntry(
                    perilOfClaim[claim],
                    claim,
                    _claims.PolicyRow[claim],
                    _claims.Amounts[claim],
                    1
                )),
        ];

    private List<CostEntry> TotalsByRow(int[] used, int[][] counts) =>
        [
            .. _policies!.Perils.SelectMany(
                (columns, peril) =>
                    columns.Amounts is not { } amounts
                        ? []
                        : used.Where(row => amounts[row] != 0 || counts[peril][row] > 0)
                            .Select(row => new CostEntry(peril, row, row, amounts[row], counts[peril][row]))
            ),
        ];
}

/// <summary>One claim, or all the claims of one policy row and peril.</summary>
/// <param name="SourceRow">Its row in the table that gave its amount.</param>
internal readonly record struct CostEntry(int Peril, int SourceRow, int PolicyRow, double Amount, int Claims);
