using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>
/// Reads the policies table in stages: the rows wanted, their time on risk, their claims and the rest.
/// </summary>
internal sealed class PolicyReader(UploadHeader header, ObservedSpan observation, Calculation calculation)
{
    private PolicyTable Spec => header.Spec.Policies;

    private string[] KeyColumns =>
        IdColumnsOf(Spec) is [] && Spec.Wide.Count > 0 ? [WideTable.LineColumn] : IdColumnsOf(Spec);

    public static string[] IdColumnsOf(PolicyTable spec) => RowKeys.Named(spec.Id, spec.IdColumns, "policies.id");

    public PolicyRows Read(TableFile file)
    {
        file = file with { Wide = WideTable.Of(Spec) };
        var perils = PerilCells.Named(Spec);
        WantedColumn[] roles = Roles(perils);
        if (file.Wide is { } wide)
            CheckAmountsOfAllPeriods(wide, perils, roles);
        var table = RowsWanted(file, roles);

        var terms = new TermReader(table, Spec, calculation);
        var periods = terms.Periods();
        var keys = KeyColumns.Length > 0 ? new RowKeys(table.Raw, KeyColumns, calculation) : null;
        var dates = terms.Dates(observation, periods, keys);
        if (dates is { EndsAreExclusive: false } && ExclusiveEnds.AreShown(dates, table, keys, calculation))
            dates.TakeEndsAsExclusive();
        if (dates is not null)
            terms.FindExtract(dates, keys);
        LeaveOutUnobserved(table, periods, dates, dates?.Observation ?? observation);
        var time = Complete(terms.Time(periods, dates, observation, keys), table, periods, dates);

        bool hasCancellations = Array.Exists(time.Years, years => years < 0);
        PerilCells[] claims = Array.ConvertAll(perils, peril => PerilCells.Read(table, peril, hasCancellations));
        double[]? premium = Spec.Premium.Length > 0 ? table.Amounts(Spec.Premium) : null;
        CoverCells[] covers = [.. Spec.Covers.Select(cover => CoverCells.Read(table, cover, Spec.Period, calculation))];
        var columns = ReadColumns(table, roles, periods, dates);
        table.SettleMissing(
            calculation,
            columns.LackNumbers ? "give the factor missing: own_level to rate them apart, " : ""
        );

        var rows = new PolicyRows(
            Spec,
            file,
            table,
            periods,
            dates,
            time.Years,
            claims,
            premium,
            covers,
            columns,
            keys
        );
        rows = WithInstalmentsRestated(rows, time);
        EarnPremiums(rows, time.SharesObserved);
        if (hasCancellations)
            new Cancellations(rows, table.Raw[Spec.Exposure]).Net(calculation);
        LeaveOutRowsWithoutExposure(rows);
        return rows;
    }

    /// <summary>The columns that are no rating factors.</summary>
    private WantedColumn[] Roles(PerilColumns[] perils)
    {
        var summed = perils.SelectMany(peril => new[] { peril.ClaimCount, peril.ClaimAmount }).Append(Spec.Premium);
        var others = perils.Select(peril => peril.ClaimAverage).Concat([Spec.StartDate, Spec.EndDate, .. KeyColumns]);
        WantedColumn[] roles =
        [
            .. TermReader.ExposureColumns(Spec),
            .. summed.Select(name => new WantedColumn(name, Summed: true)),
            .. CoverCells.Columns(Spec.Covers).Where(column => column.Summed),
            .. others.Select(name => new WantedColumn(name)),
        ];
        return [.. roles.Where(role => role.Name.Length > 0).DistinctBy(role => role.Name)];
    }

    /// <summary>A wide table's other columns are repeated for each period, which would multiply a total.</summary>
    private void CheckAmountsOfAllPeriods(WideTable wide, PerilColumns[] perils, WantedColumn[] roles)
    {
        string[] repeated = [.. roles.Where(role => role.Summed && !wide.Has(role.Name)).Select(role => role.Name)];
        string? ofClaims = Array.Find(repeated, name =>
            perils.Any(peril => peril.ClaimCount == name || peril.ClaimAmount == name)
        );
        Require.That(
            ofClaims is null,
            "policies.wide",
            $"must list '{ofClaims}*' too, or the claims of column '{ofClaims}' would count once in every period"
        );
        if (repeated.Length > 0)
            calculation.Warn(
                "amount_repeated_by_period",
                $"'{string.Join("' and '", repeated)}' is not given by period, so every period takes it in full. If it "
                    + "is the total of all periods, it counts several times: give a column for each period.",
                repeated.Length
            );
    }

    /// <summary>Reads the file, and applies <c>where</c>.</summary>
    private CheckedTable RowsWanted(TableFile file, WantedColumn[] roles)
    {
        string[] others =
        [
            .. KeptColumns.Asked(header),
            Spec.Period,
            .. RowFilter.Columns(Spec.Where, "policies.where"),
        ];
        WantedColumn[] columns =
        [
            .. roles,
            .. others.Where(name => name.Length > 0).Select(name => new WantedColumn(name)),
            .. CoverCells.Columns(Spec.Covers).Where(column => !column.Summed),
            .. ClaimTerms.Columns(header.Spec.Claims, isOptional: _ => true),
        ];
        string name = PortfolioReader.NameOf(Spec.File, Spec.Files, "policies");
        var raw = file.Read(
            new TableRequest(name, Spec.Format ?? new FileFormat(), columns, header.AllColumns),
            calculation
        );
        Require.That(raw.Rows > 0, "", $"{raw.Name}: there is no row below the header");

        var table = new CheckedTable(raw, header.Spec.MissingNumbers);
        new RowFilter(table, "policies.where", Spec.Period, calculation).Apply(Spec.Where);
        return table;
    }

    /// <summary>Without a valuation date, every cover needs its end.</summary>
    private void LeaveOutUnobserved(CheckedTable table, PeriodColumn? periods, RowDates? dates, ObservedSpan observed)
    {
        if (dates is not null && observed.ValuationDay is null)
            ReportOpenEnds(table, dates);
        if (!observed.IsBounded)
            return;

        if (dates is not null)
        {
            for (int row = 0; row < table.Rows; row++)
                ObservedTime.LeaveOutIfUnobserved(table, row, (dates.First(row), dates.Last(row)), observed);
        }

        if (periods is not null && (dates is null || !periods.IsOfCalendar))
            ObservedTime.LeaveOutUnobserved(table, periods, dates is null ? observed : observed.WithoutDays());

        if (table.RowsFor(Reason.Used).Any())
            return;
        throw table.RowsFor(Reason.AfterValuation).Any()
            ? new InputException("valuation_date", $"is before the start of every row of {table.Raw.Name}")
            : new InputException("observed_from", $"is after the end of every row of {table.Raw.Name}");
    }

    private void ReportOpenEnds(CheckedTable table, RowDates dates)
    {
        const string Remedy = "set portfolio.valuation_date to the last day for which claims are known";
        int[] open = [.. table.RowsFor(Reason.Used).Where(dates.IsOpen)];
        int blank = open.FirstOrDefault(row => !dates.HasEnd(row), -1);
        if (blank >= 0 && header.Spec.MissingNumbers != MissingNumbers.LeaveOut)
            throw table.Raw.Fault(
                table.Raw[Spec.EndDate],
                blank,
                $"is no end date; if the policy is still in force, {Remedy}"
            );
        if (open.Length > 0)
            calculation.Warn(
                "open_ends",
                $"{open.Length:N0} rows have no end date, or one decades after their start. "
                    + $"If those policies are still in force, {Remedy}.",
                open.Length,
                open.Select(table.Raw.Place)
            );
    }

    /// <summary>Marks the rows that lack a date, an exposure or a period.</summary>
    private TimeOnRows Complete(TimeOnRows time, CheckedTable table, PeriodColumn? periods, RowDates? dates)
    {
        string ofDates = $"{Spec.StartDate}' or '{Spec.EndDate}";
        if (dates is not null && Spec.Exposure.Length > 0)
            table.MarkMissing([.. Enumerable.Range(0, table.Rows).Select(dates.Days)], ofDates);
        table.MarkMissing(time.Years, Spec.Exposure.Length > 0 ? Spec.Exposure : ofDates);
        if (periods is not null)
            table.MarkMissing(periods.Cells, periods.NumberOfCode);
        return time;
    }

    private KeptColumns ReadColumns(CheckedTable table, WantedColumn[] roles, PeriodColumn? periods, RowDates? dates)
    {
        var columns = new KeptColumns(table, header, calculation);
        var ages = TermReader.FirstDay(periods, dates) is { } firstDay ? new Ages(table, firstDay, calculation) : null;
        columns.ReadAsked(ages);
        if (header.AgeColumns.Count > 0 && dates is null)
            periods?.WarnOfAgesIfFiscal(calculation);
        if (header.AllColumns)
        {
            var named = roles.Select(role => role.Name).Concat(KeptColumns.Asked(header));
            columns.ReadOthers(table.Raw.Columns.Except(named.Select(name => table.Raw[name])));
        }

        return columns;
    }

    private PolicyRows WithInstalmentsRestated(PolicyRows rows, TimeOnRows time)
    {
        double[][] premiums = [.. rows.Premiums];
        bool rowsAreWholePeriods = Spec is { Exposure: "", EndDate: "" };
        if (premiums.Length == 0 || rowsAreWholePeriods || Spec is { HasInstalments: true, Instalments: false })
            return rows;

        double YearsWritten(int row) => time.Years[row] / (time.SharesObserved?[row] ?? 1);
        var billedTime = new BilledTime(YearsWritten, rows.Dates, rows.PeriodColumn);
        var instalments = new Instalments(billedTime, rows.Table, rows.Keys, row => premiums.Sum(own => own[row]));
        bool? declaredOrShown = Spec.Instalments ? true : instalments.AreUsual();
        if (declaredOrShown is not { } areUsual)
            return rows;

        Multiply(premiums, instalments.Factors(areUsual));
        if (!Spec.Instalments)
            calculation.Warn(
                "premium_in_instalments",
                $"The monthly or quarterly rows of {(areUsual ? "most" : "some")} policies have the same premium "
                    + "whatever their days, so they are taken as equal instalments. A year's premium is 12 or 4 of "
                    + "them, and is earned by days. policies.instalments confirms or rules this out."
            );
        return rows with { MostAreInstalments = areUsual };
    }

    private static void Multiply(IEnumerable<double[]> premiums, double[] byRow)
    {
        foreach (double[] premium in premiums)
        {
            for (int row = 0; row < premium.Length; row++)
                premium[row] *= byRow[row];
        }
    }

    /// <summary>A premium is for its row's exposure as given, so the time observed cuts both alike.</summary>
    private void EarnPremiums(PolicyRows rows, double[]? sharesObserved)
    {
        if (sharesObserved is null || !rows.Premiums.Any())
            return;
        Multiply(rows.Premiums, sharesObserved);

        if (rows.Dates is not { } dates)
            return;
        int[] open = [.. rows.Table.RowsFor(Reason.Used).Where(row => dates.IsCut(row) && dates.IsOpen(row))];
        if (open.Length > 0)
            calculation.Warn(
                "premium_of_open_cover",
                $"{open.Length:N0} rows have no end date, so their premium is taken as that earned up to the valuation "
                    + "date. If it is a year's premium, their loss ratios are wrong.",
                open.Length,
                open.Select(rows.Table.Raw.Place)
            );
    }

    private static void LeaveOutRowsWithoutExposure(PolicyRows rows)
    {
        double[] exposure = rows.Exposure;
        for (int row = Array.IndexOf(exposure, 0.0); row >= 0; row = Array.IndexOf(exposure, 0.0, row + 1))
            rows.Table.LeaveOut(row, Reason.ZeroExposure);
    }
}
