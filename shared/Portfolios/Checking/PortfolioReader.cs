using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>Turns uploaded tables into a portfolio, with an account of every row.</summary>
public sealed class PortfolioReader
{
    private readonly UploadHeader _header;
    private readonly PolicyRows? _policies;
    private readonly ClaimRows? _claims;
    private readonly PerilClaims _perils;
    private readonly Calculation _calculation;
    private readonly DataQuality _quality = new();

    private PortfolioReader(UploadHeader header, PolicyRows? policies, ClaimRows? claims, Calculation calculation)
    {
        _header = header;
        _policies = policies;
        _claims = claims;
        _calculation = calculation;
        _perils = new PerilClaims(policies, claims, calculation);
    }

    /// <exception cref="InputException">A table cannot be read, or holds a value that cannot be used.</exception>
    public static Portfolio Read(
        UploadHeader header,
        TableFile? policiesFile,
        TableFile? claimsFile,
        Calculation calculation
    )
    {
        const string GoTogether = "the table's description and its data go together";
        var spec = header.Spec;
        Require.That(
            spec is { Policies: not null } or { Claims: not null },
            "portfolio",
            "give a policies table, a claims table or both"
        );
        Require.That(spec.Policies is null == policiesFile is null, "policies", GoTogether);
        Require.That(spec.Claims is null == claimsFile is null, "claims", GoTogether);
        Require.That(
            spec.Policies is not null || KeptColumns.Asked(header).Length == 0,
            "policies",
            "is needed for factors and segments, which are its columns"
        );

        var policies = policiesFile is null ? null : new PolicyRows(policiesFile, header, calculation);
        var claims = claimsFile is null ? null : new ClaimRows(claimsFile, spec, policies, calculation);
        return new PortfolioReader(header, policies, claims, calculation).Assemble();
    }

    /// <summary>
    /// A table's name in messages: its file's without the folders, so that results do not depend on where it lay.
    /// </summary>
    internal static string NameOf(string file, IList<string> files, string fallback)
    {
        string path = (files is [var only] ? only : file).TrimEnd('/', '\\');
        return path.Length == 0 ? fallback : path[(path.LastIndexOfAny(['/', '\\']) + 1)..];
    }

    private Portfolio Assemble()
    {
        var used = _policies is null ? null : new UsedRows(_policies.Table);
        Require.That(used is not { Count: 0 }, "", $"{_policies?.Table.Raw.Name}: no row has any exposure");
        var entries = _perils.Entries();
        Account(entries);
        ListPeriods(used);

        new AmountAudit(_quality, _calculation).Check(entries, (_claims?.Table ?? _policies!.Table).Raw);
        if (_policies is not null)
        {
            var exposure = new ExposureAudit(_policies, _quality, _calculation);
            exposure.Check(_perils);
            new RepeatAudit(_policies, _quality, _calculation).Check(_claims);
            exposure.WarnOfSeveralYears();
        }

        var costs = Costs(entries.FindAll(entry => entry.Amount > 0), used);
        if (_policies is null)
            return new Portfolio([], [], null, [], _perils.Counts, _perils.HasCosts, costs, _quality);

        var portfolio = OfPolicies(_policies, used!, costs);
        _quality.CountsAreIndicator = _perils.CountedByCost;
        new CountGuards(portfolio, _policies, _calculation).Check();
        PeriodGuard.Check(portfolio, _calculation);
        LeakGuard.Check(portfolio, _policies, KeptColumns.Asked(_header), _calculation);
        ExposureGuard.Check(_policies, _calculation);
        return portfolio;
    }

    private void Account(List<CostEntry> entries)
    {
        _quality.Perils.Add(_perils.Names);
        _quality.HasAmounts = !_perils.HasCosts.Contains(false);
        _quality.CountMismatches = _perils.Mismatches;
        _quality.Policies = _policies?.Table.Account(_policies.Exposure, _perils.ClaimsOfRow, _perils.CostOfRow);
        _quality.Claims = _claims?.Table.Account(
            exposure: null,
            claims: row => _claims.Table.Reasons[row] == Reason.Merged ? 0 : 1,
            amount: row => _claims.Amounts[row]
        );
        var counted = _quality.Policies ?? _quality.Claims!;
        _quality.ClaimCount = counted.ClaimsRead - counted.LeftOut.Sum(part => part.Claims);
        _quality.ClaimCost = entries.Sum(entry => Math.Max(0, entry.Amount));
    }

    private void ListPeriods(UsedRows? used)
    {
        int? valuationDay = Valuation.DayOf(_header.Spec);
        if (_policies?.Periods is not null)
            _quality.Periods.Add(PeriodCalendar.OfPolicies(_policies, used!, valuationDay));
        else if (_claims?.Periods is not null)
            _quality.Periods.Add(PeriodCalendar.OfClaims(_claims, _policies, valuationDay));
        _quality.Years = Math.Max(1, _quality.Periods.DistinctBy(period => period.Year).Count());
        if (valuationDay is not null)
            Valuation.Report(_policies, _claims, _quality, _calculation);
    }

    private CostTable Costs(List<CostEntry> entries, UsedRows? used)
    {
        T[] Each<T>(Func<CostEntry, T> value) => [.. entries.Select(value)];
        return new CostTable(
            Peril: Each(entry => entry.Peril),
            Row: Each(entry => used?.IndexOf(entry.PolicyRow) ?? -1),
            Amount: Each(entry => entry.Amount),
            Count: Each(entry => Math.Max(1, entry.Claims)),
            Period: Each(entry => _claims?.Periods?[entry.SourceRow] ?? _policies?.Periods?[entry.PolicyRow] ?? 0),
            Accident: Each(entry => _claims?.Accidents?[entry.SourceRow] ?? -1),
            SourceRow: Each(entry => entry.PolicyRow + 1),
            PolicyId: Each(entry => _policies?.Keys?.Text(entry.PolicyRow) ?? "")
        );
    }

    private Portfolio OfPolicies(PolicyRows policies, UsedRows used, CostTable costs)
    {
        double[]? premium = policies.Premium is null ? null : used.Of(policies.Premium);
        if (premium is not null)
            _quality.Premium = premium.Sum();
        return new Portfolio(
            used.Of(policies.Exposure),
            policies.NumberPolicies(used),
            policies.Periods is null ? null : used.Of(policies.Periods),
            policies.Columns.On(used),
            Array.ConvertAll(_perils.Counts, counts => used.Of<int>(counts)),
            _perils.HasCosts,
            costs,
            _quality
        )
        {
            Premium = premium,
        };
    }
}
