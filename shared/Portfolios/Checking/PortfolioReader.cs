using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>Turns uploaded tables into a portfolio, with an account of every row.</summary>
public sealed class PortfolioReader
{
    private readonly UploadHeader _header;
    private readonly ObservedSpan _observation;
    private readonly PolicyRows? _policies;
    private readonly ClaimRows? _claims;
    private readonly PerilClaims _perils;
    private readonly Calculation _calculation;
    private readonly DataQuality _quality = new();

    private PortfolioReader(
        UploadHeader header,
        ObservedSpan observation,
        PolicyRows? policies,
        ClaimRows? claims,
        Calculation calculation
    )
    {
        _header = header;
        _observation = observation;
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
        static bool IsGiven(object? part) => part is not null;

        var spec = header.Spec;
        Require.That(
            spec is { Policies: not null } or { Claims: not null },
            "portfolio",
            "give a policies table, a claims table or both"
        );
        Require.That(IsGiven(spec.Policies) == IsGiven(policiesFile), "policies", GoTogether);
        Require.That(IsGiven(spec.Claims) == IsGiven(claimsFile), "claims", GoTogether);
        Require.That(
            spec.Policies is not null || KeptColumns.Asked(header).Length == 0,
            "policies",
            "is needed for factors and segments, which are its columns"
        );

        var observation = ObservedTime.Of(spec);
        var policies = policiesFile is null
            ? null
            : new PolicyReader(header, observation, calculation).Read(policiesFile);
        var claims = claimsFile is null ? null : new ClaimRows(claimsFile, spec, observation, policies, calculation);
        return new PortfolioReader(header, observation, policies, claims, calculation).Assemble();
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

        var rows = _policies?.TimesOf(used!) ?? new RowTimes([], [], Periods: null, Covers: null);
        var claims = TimesOf(entries, used);
        var observed = _policies?.Dates?.Observation ?? _observation;
        var placed = new TimelineBuilder(observed, rows, claims).Build();
        TimelineAccount.Describe(placed.Timeline, rows.Exposure, _policies?.PeriodColumn?.Scheme, _quality);
        ObservedTime.Report(observed, placed.Timeline, _policies, _claims, _quality, _calculation);
        if (_observation.From is null)
            AssumedYears.Warn(placed.Timeline, rows, claims, _calculation);
        Audit(entries, placed.Timeline.Periods.Calendar);

        RecordedPeril[] perils = [.. _perils.Names.Select((_, peril) => PerilAt(peril, entries, used))];
        var recorded = new RecordedExperience(
            rows.Exposure,
            rows.Policy,
            perils,
            Costs(entries, claims, placed),
            placed.Timeline
        );
        bool netsRecoveries = _header.Spec.Claims?.Recoveries == Recoveries.Net;
        recorded = recorded with
        {
            FurtherParts = _perils.FurtherParts() is { } parts ? used!.Of<int>(parts) : null,
            Ledger = LedgerBuilder.Build(_claims, entries, _observation.ValuationDay, netsRecoveries, _calculation),
        };
        if (_policies is not null)
            recorded = WithCoversAndPremiums(recorded, new HeldCovers(_policies, used!, _perils.Names, _calculation));

        var portfolio = new Portfolio(new PricingBasis(recorded), _policies?.Columns.On(used!) ?? [], _quality)
        {
            Rules = Rules(),
        };
        if (_policies is not null)
            Guard(portfolio, _policies);
        if (!portfolio.HidesSingleClaims)
            LimitGuard.Check(recorded.Costs, _calculation);
        new MissingClaims(recorded, _calculation).Check(placed.Periods, claims.Days);
        return portfolio;
    }

    private void Account(List<CostEntry> entries)
    {
        _quality.Perils.Add(_perils.Names);
        _quality.HasAmounts = !_perils.HasCosts.Contains(false);
        _quality.EndDatesExclusive = _policies?.Dates?.EndsAreExclusive ?? false;
        _quality.PremiumsInInstalments = _policies?.MostAreInstalments == true;
        _quality.SomePremiumsInInstalments = _policies?.MostAreInstalments == false;
        _quality.DatesSpanTerms = _policies?.Dates?.SpanTerms ?? false;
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

    private Tariff.V1.Tariff Rules() =>
        _policies is null or { Premium: null, Covers: [] }
            ? new()
            : new()
            {
                Terms = StudyTerms.Of(_header.Spec, _quality),
                Covers = { StudyTerms.Covers(_policies.Spec.Covers, _perils.Names) },
            };

    private ClaimTimes TimesOf(List<CostEntry> entries, UsedRows? used)
    {
        int[] policyRows = [.. entries.Select(entry => used?.IndexOf(entry.PolicyRow) ?? -1)];
        return _claims?.TimesOf([.. entries.Select(entry => entry.SourceRow)], policyRows)
            ?? new ClaimTimes(policyRows, Periods: null, Days: null);
    }

    private void Audit(List<CostEntry> entries, PeriodCalendar calendar)
    {
        var source = (_claims?.Table ?? _policies!.Table).Raw;
        new AmountAudit(_quality, _calculation).Check(
            entries,
            source,
            _header.Spec.Claims?.Recoveries ?? Recoveries.Gross,
            _claims?.Terms
        );
        _claims?.Terms?.WarnOfOddLimits(entries, _calculation);
        if (_policies is null)
            return;
        new ExposureAudit(_policies, _quality, _calculation).Check(_perils);
        new RepeatAudit(_policies, calendar, _quality, _calculation).Check(_claims);
    }

    private void Guard(Portfolio portfolio, PolicyRows policies)
    {
        _quality.CountsAreIndicator = _perils.CountedByCost;
        new CountGuards(portfolio, policies, _calculation).Check();
        LeakGuard.Check(portfolio, policies, KeptColumns.Asked(_header), _calculation);
        ExposureGuard.Check(policies, _calculation);
    }

    private RecordedPeril PerilAt(int peril, List<CostEntry> entries, UsedRows? used)
    {
        int[] counts = used?.Of<int>(_perils.Counts[peril]) ?? [];
        var recorded = new RecordedPeril(_perils.Names[peril], counts, _perils.HasCosts[peril]);
        if (_header.Spec.Claims?.Recoveries != Recoveries.Net)
            return recorded;

        double[] amounts = [.. entries.Where(entry => entry.Peril == peril).Select(entry => entry.Amount)];
        double cost = amounts.Where(amount => amount > 0).Sum();
        double recoveries = -amounts.Where(amount => amount < 0).Sum();
        Require.That(
            recoveries == 0 || recoveries < cost,
            "claims.recoveries",
            $"the recoveries of '{recorded.Name}', {recoveries:N0}, leave nothing of its cost of {cost:N0} to price"
        );
        return recoveries == 0 ? recorded : recorded with { NetOfRecoveries = 1 - recoveries / cost };
    }

    /// <param name="entries">With or without a cost. The other two arguments follow their order.</param>
    private CostTable Costs(List<CostEntry> entries, ClaimTimes claims, PlacedClaims placed)
    {
        int[] withCost = [.. Enumerable.Range(0, entries.Count).Where(place => entries[place].Amount > 0)];
        T[] Each<T>(Func<CostEntry, T> value) => Array.ConvertAll(withCost, place => value(entries[place]));
        int[] Of(int[] byEntry) => Array.ConvertAll(withCost, place => byEntry[place]);

        return new CostTable(
            Peril: Each(entry => entry.Peril),
            Row: Of(claims.Rows),
            Amount: Each(entry => entry.Amount),
            Count: Each(entry => Math.Max(1, entry.Claims)),
            Period: Of(placed.Periods),
            Accident: Each(entry => _claims?.Accidents?[entry.SourceRow] ?? -1),
            SourceRow: Each(entry => entry.PolicyRow + 1),
            PolicyId: Each(entry => _policies?.Keys?.Text(entry.PolicyRow) ?? "")
        )
        {
            LossPeriod = placed.LossPeriods is { } ofLoss ? Of(ofLoss) : null,
            WholeClaim = _claims?.WholeClaims is { } whole ? Each(entry => whole[entry.SourceRow]) : null,
            Losses = _claims?.Terms is { } terms ? Each(terms.LossOf) : null,
        };
    }

    private RecordedExperience WithCoversAndPremiums(RecordedExperience recorded, HeldCovers covers)
    {
        recorded = recorded with
        {
            Perils = [.. recorded.Perils.Select(covers.WithCover)],
            Premium = covers.PolicyPremium(),
        };
        _quality.Covers.Add(covers.Accounts(recorded));
        if (recorded.Premium is { } premium)
            _quality.Premium = premium.Sum();
        return recorded;
    }
}
