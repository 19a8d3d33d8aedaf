using System.Runtime.CompilerServices;
using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>The policies table, read and checked, with all its rows still in place.</summary>
internal sealed class PolicyRows
{
    private readonly Calculation _calculation;

    // By row, where the table has both a column of exposure and dates: the part of that exposure which is kept.
    private double[]? _sharesEarned;

    public PolicyRows(TableFile file, UploadHeader header, Calculation calculation)
    {
        Spec = header.Spec.Policies;
        Source = file;
        _calculation = calculation;
        IdColumns = RowKeys.Named(Spec.Id, Spec.IdColumns, "policies.id");
        var perils = PerilCells.Named(Spec);
        WantedColumn[] roles = Roles(perils);
        string[] asked = KeptColumns.Asked(header);

        var raw = file.Read(Request(roles, asked, header.AllColumns), calculation);
        Require.That(raw.Rows > 0, "", $"{raw.Name}: there is no row below the header");
        Table = new CheckedTable(raw, header.Spec.MissingNumbers);
        new RowFilter(Table, "policies.where", Spec.Period, calculation).Apply(Spec.Where);

        int? valuationDay = Valuation.DayOf(header.Spec);
        if (Spec.Period.Length > 0)
            PeriodColumn = Table.Read(() => PeriodColumn.Read(raw, raw[Spec.Period], calculation), Spec.Period);
        if (Spec.StartDate.Length > 0)
            Cover = Table.Read(() => new Cover(raw, Spec, valuationDay, calculation), Spec.StartDate, Spec.EndDate);
        CutOff(valuationDay, header.Spec.MissingNumbers);
        Exposure = ReadExposure();
        Periods = PeriodColumn?.ByRow();
        if (PeriodColumn is not null)
            Table.MarkMissing(PeriodColumn.Cells, PeriodColumn.NumberOfCode);

        bool hasCancellations = Array.Exists(Exposure, years => years < 0);
        Perils = Array.ConvertAll(perils, peril => PerilCells.Read(Table, peril, hasCancellations));
        Premium = Spec.Premium.Length > 0 ? ReadPremium() : null;
        Columns = new KeptColumns(Table, header, calculation);
        var ages = FirstDay() is { } firstDay ? new Ages(Table, firstDay, calculation) : null;
        Columns.ReadAsked(ages);
        if (header.AgeColumns.Count > 0 && Cover is null)
            PeriodColumn?.WarnOfAgesIfFiscal(calculation);
        if (header.AllColumns)
        {
            var named = roles.Select(role => role.Name).Concat(asked);
            Columns.ReadOthers(raw.Columns.Except(named.Select(name => raw[name])));
        }

        string otherRemedy = Columns.LackNumbers ? "give the factor missing: own_level to rate them apart, " : "";
        Table.SettleMissing(calculation, otherRemedy);

        Keys = IdColumns.Length > 0 ? new RowKeys(raw, IdColumns, calculation) : null;
        if (hasCancellations)
            new Cancellations(this, raw[Spec.Exposure]).Net(calculation);
        LeaveOutRowsWithoutExposure();
    }

    public PolicyTable Spec { get; }

    public TableFile Source { get; }

    public CheckedTable Table { get; }

    public string[] IdColumns { get; }

    /// <summary>Null without ids.</summary>
    public RowKeys? Keys { get; }

    public double[] Exposure { get; }

    /// <summary>Null without dates.</summary>
    public Cover? Cover { get; }

    public PeriodColumn? PeriodColumn { get; }

    public int[]? Periods { get; }

    public PerilCells[] Perils { get; }

    /// <summary>The names of the perils' counts and costs; empty for one that a peril lacks.</summary>
    public IEnumerable<string> ClaimColumns =>
        Perils.SelectMany(peril =>
            new[] { peril.Columns.ClaimCount, peril.Columns.ClaimAmount, peril.Columns.ClaimAverage }
        );

    public double[]? Premium { get; }

    public KeptColumns Columns { get; }

    /// <summary>
    /// The policies of the rows used, numbered in order of first appearance. A row without an id is a policy of its
    /// own.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int[] NumberPolicies(UsedRows used)
    {
        if (Keys is null or { AreUnique: true })
            return [.. Enumerable.Range(0, used.Count)];
        var numbers = new int[used.Count];
        var numberOfKey = new int[Keys.Count];
        Array.Fill(numberOfKey, -1);
        int policies = 0;
        for (int index = 0; index < numbers.Length; index++)
        {
            int key = Keys[used[index]];
            if (key != RowKeys.None && numberOfKey[key] < 0)
                numberOfKey[key] = policies++;
            numbers[index] = key == RowKeys.None ? policies++ : numberOfKey[key];
        }

        return numbers;
    }

    /// <summary>The columns that are no rating factors.</summary>
    private WantedColumn[] Roles(PerilColumns[] perils)
    {
        var summed = perils.SelectMany(peril => new[] { peril.ClaimCount, peril.ClaimAmount }).Append(Spec.Premium);
        var others = perils.Select(peril => peril.ClaimAverage).Concat([Spec.StartDate, Spec.EndDate, .. IdColumns]);
        WantedColumn[] roles =
        [
            .. Exposures.Columns(Spec),
            .. summed.Select(name => new WantedColumn(name, Summed: true)),
            .. others.Select(name => new WantedColumn(name)),
        ];
        return [.. roles.Where(role => role.Name.Length > 0).DistinctBy(role => role.Name)];
    }

    private TableRequest Request(WantedColumn[] roles, string[] asked, bool allColumns)
    {
        string[] others = [.. asked, Spec.Period, .. RowFilter.Columns(Spec.Where, "policies.where")];
        WantedColumn[] columns =
        [
            .. roles,
            .. others.Where(name => name.Length > 0).Select(name => new WantedColumn(name)),
        ];
        return new TableRequest(
            PortfolioReader.NameOf(Spec.File, Spec.Files, "policies"),
            Spec.Format ?? new FileFormat(),
            columns,
            allColumns
        );
    }

    /// <summary>Leaves out what starts after the valuation date. Without one, every cover needs its end.</summary>
    private void CutOff(int? valuationDay, MissingNumbers missingNumbers)
    {
        if (valuationDay is not { } day)
        {
            if (Cover is not null)
                ReportOpenEnds(Cover, missingNumbers);
            return;
        }

        if (Cover is not null)
        {
            foreach (int row in Table.RowsFor(Reason.Used).Where(row => Cover.First(row) > day))
                Table.LeaveOut(row, Reason.AfterValuation);
        }
        else if (PeriodColumn is not null)
        {
            Valuation.LeaveOutLater(Table, PeriodColumn, day);
        }

        Require.That(
            Table.RowsFor(Reason.Used).Any(),
            "valuation_date",
            $"is before the start of every row of {Table.Raw.Name}"
        );
    }

    private void ReportOpenEnds(Cover cover, MissingNumbers missingNumbers)
    {
        const string Remedy = "set portfolio.valuation_date to the last day for which claims are known";
        int[] open = [.. Table.RowsFor(Reason.Used).Where(cover.IsOpen)];
        int blank = open.FirstOrDefault(row => double.IsNaN(cover.Last(row)), -1);
        if (blank >= 0 && missingNumbers != MissingNumbers.LeaveOut)
            throw Table.Raw.Fault(
                Table.Raw[Spec.EndDate],
                blank,
                $"is no end date; if the policy is still in force, {Remedy}"
            );
        if (open.Length > 0)
            _calculation.Warn(
                "open_ends",
                $"{open.Length:N0} rows have no end date, or one decades after their start. "
                    + $"If those policies are still in force, {Remedy}.",
                open.Length,
                open.Select(Table.Raw.Place)
            );
    }

    private double[] ReadExposure()
    {
        if (Cover is null && Spec.Exposure.Length == 0)
            return Exposures.Constant(Table.Rows, PeriodColumn?.Scheme.LengthInYears ?? 1);
        double[]? ofCover = Cover?.Years();
        if (ofCover is not null)
            Table.MarkMissing(ofCover, $"{Spec.StartDate}' or '{Spec.EndDate}");
        if (Spec.Exposure.Length == 0)
            return ofCover!;

        double[] years = Table.Read(() => Exposures.SignedYears(Table.Raw, Spec), Spec.Exposure);
        Table.MarkMissing(years, Spec.Exposure);
        if (Cover is null)
            return years;
        _sharesEarned = [.. years.Select((given, row) => Cover.ShareEarned(row, given))];
        return [.. years.Select((given, row) => given * _sharesEarned[row])];
    }

    /// <summary>A premium is for its row's whole term, so the valuation date cuts it as it cuts the exposure.</summary>
    private double[] ReadPremium()
    {
        double[] premium = Table.Amounts(Spec.Premium);
        if (Cover is null)
            return premium;
        for (int row = 0; row < premium.Length; row++)
            premium[row] *= _sharesEarned?[row] ?? Cover.ShareEarned(row);
        int[] open = [.. Table.RowsFor(Reason.Used).Where(row => Cover.IsCut(row) && Cover.IsOpen(row))];
        if (open.Length > 0)
            _calculation.Warn(
                "premium_of_open_cover",
                $"{open.Length:N0} rows have no end date, so their premium is taken as that earned up to the valuation "
                    + "date. If it is a year's premium, their loss ratios are wrong.",
                open.Length,
                open.Select(Table.Raw.Place)
            );
        return premium;
    }

    /// <returns>A row's first day on risk, by its dates or else by its period; null if neither tells.</returns>
    private Func<int, double>? FirstDay()
    {
        if (Cover is not null)
            return Cover.First;
        var days = PeriodColumn?.DaysOfCode();
        if (days is null || days.All(period => double.IsNaN(period.First)))
            return null;
        return row => days[PeriodColumn!.Cells.Codes[row]].First;
    }

    private void LeaveOutRowsWithoutExposure()
    {
        for (int row = Array.IndexOf(Exposure, 0.0); row >= 0; row = Array.IndexOf(Exposure, 0.0, row + 1))
            Table.LeaveOut(row, Reason.ZeroExposure);
    }
}
