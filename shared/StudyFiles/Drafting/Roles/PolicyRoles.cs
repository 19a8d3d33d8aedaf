namespace Ratewright.StudyFiles;

/// <summary>The roles of the columns of a policies table, and of its claims table if it has one.</summary>
/// <remarks>
/// The order matters: the claims are found first, then the exposure by the claims, and last the factors among what
/// neither explains.
/// </remarks>
internal sealed class PolicyRoles
{
    // In fewer rows, a claim on each may be an example's.
    private const int FewestRowsToJudge = 30;

    /// <param name="claims">Null if the rows hold their own claims.</param>
    /// <param name="perils">The rows' own claims; none with a claims table.</param>
    /// <exception cref="InputException">The claims have no cost, or cannot be joined.</exception>
    public PolicyRoles(TableProfile table, TableProfile? claims, PerilChoice[] perils)
    {
        Table = table;
        Perils = perils;
        foreach (var choice in perils.SelectMany(peril => new[] { peril.Count, peril.Cost }).OfType<Choice>())
            table.Use(choice.Column, choice.Verdict);

        var period = table.ByYear is { } byYear ? AddedPeriod(byYear) : PeriodFinder.Find(table);
        var cover = CoverDates.Find(table);
        Join? join = null;
        if (claims is not null)
        {
            join = new JoinFinder(table, claims, period?.Column).Find(cover, ClaimRoles.FindLossDate(claims)?.Column);
            Claims = new ClaimRoles(claims, join);
            Key = table.Use([.. join.Key.Select(link => link.Policy)], Claims.PolicyKey!.Verdict);
        }
        else
        {
            Key = Identifiers.FindPolicyKey(table, period?.Column);
        }

        Period = UsePeriod(period, join);
        var (counts, costs) = join is null ? OwnClaims() : JoinedClaims(join);
        bool needsDates = join?.Timing.Kind == JoinTime.DateInCover;
        Time = new TimeOnRisk(table, cover, counts, needsDates, Claims, hasPeriod: Period is not null);
        Experience = new RowExperience(Time.Years(), counts, costs);

        var premiums = new PremiumFinder(table, Experience, Time.YearsWritten());
        Premium = premiums.Find();
        var leaks = new Leaks(Experience, Premium?.Column);
        Factors = new FactorFinder(table, leaks, period?.Column, FirstDayOfCover()).Find();
        Covers = new CoverFinder(table, CountsByPeril(join), Experience.Years).Find(premiums.Parts, Factors);

        // What was taken for the whole premium may turn out to be one cover's.
        if (Covers.Exists(cover => cover.Premiums.Contains(Premium?.Column)))
            Premium = null;
    }

    public TableProfile Table { get; }

    public ClaimRoles? Claims { get; }

    public PerilChoice[] Perils { get; }

    public Choices? Key { get; }

    public Choice? Period { get; }

    public TimeOnRisk Time { get; }

    public RowExperience Experience { get; }

    public Choice? Premium { get; }

    public List<FactorChoice> Factors { get; }

    public List<CoverChoice> Covers { get; }

    /// <summary>Whether a run will review the rates.</summary>
    public bool HasPremium => Premium is not null || Covers.Exists(cover => cover.Premiums.Length > 0);

    public bool HasCosts => Claims is not null || Perils.All(peril => peril.Cost is not null);

    /// <summary>The policies without a claim were left out of the extract, so it says nothing of frequency.</summary>
    public bool HoldsOnlyClaimants =>
        Experience is { AreCells: false, ShareWithClaims: >= Thresholds.NearlyAll } && Table.Rows >= FewestRowsToJudge;

    /// <summary>The costs of single claims or, where only rows' totals are known, of their average claims.</summary>
    public IEnumerable<double> ClaimCosts() =>
        Claims?.Costs()
        ?? Perils.SelectMany(peril =>
            Enumerable.Range(0, Table.Rows).Select(row => peril.CostOf(row) / Math.Max(1, peril.ClaimsOf(row)))
        );

    private Choice AddedPeriod(ColumnsByYear byYear) =>
        new(
            Table.Columns.First(column => column.Name == byYear.Layout.Period),
            Verdict.Sure("a new column, for the periods in those names")
        );

    private Choice? UsePeriod(Choice? period, Join? join)
    {
        if (period is null)
            return null;
        bool isUnplaced = join is { Timing.Kind: JoinTime.None } && SpansPeriods(period.Column);
        Require.That(
            !isUnplaced || Table.ByYear is null,
            "",
            $"{Table.Name} has a column for each year, but no column of the claims says in which year each arose"
        );
        if (!isUnplaced)
            return Table.Use(period.Column, period.Verdict);
        Table.LeaveOut(
            period.Column,
            Verdict.Unsure("a period, but no column of the claims says in which one each arose")
        );
        return null;
    }

    private bool SpansPeriods(ColumnProfile period) =>
        Table.Combinations([.. Key!.Columns, period]) > Table.Combinations(Key.Columns);

    private (double[] Counts, double[] Costs) OwnClaims()
    {
        var rows = Enumerable.Range(0, Table.Rows);
        double[] counts = [.. rows.Select(row => Perils.Sum(peril => peril.ClaimsOf(row)))];
        double[] costs = [.. rows.Select(row => Perils.Sum(peril => peril.CostOf(row)))];
        return (counts, costs);
    }

    private (double[] Counts, double[] Costs) JoinedClaims(Join join)
    {
        var counts = new double[Table.Rows];
        var costs = new double[Table.Rows];
        int[] claimOfRow = Claims!.Claims().OfRow;
        HashSet<int> counted = [];
        foreach (var (claimRow, policyRow) in join.RowOfClaim.Index().Where(claim => claim.Item != Join.NoRow))
        {
            counts[policyRow] += counted.Add(claimOfRow[claimRow]) ? 1 : 0;
            costs[policyRow] += Claims.CostOf(claimRow);
        }

        return (counts, costs);
    }

    private PerilCounts[] CountsByPeril(Join? join)
    {
        var rows = Enumerable.Range(0, Table.Rows);
        if (join is null)
            return Array.ConvertAll(Perils, peril => new PerilCounts(peril.Name, [.. rows.Select(peril.ClaimsOf)]));
        if (Claims!.Peril is not { Column: var perils })
            return [];
        int[] claimOfRow = Claims.Claims().OfRow;
        PerilCounts CountsOf(IGrouping<string, int> claimRows)
        {
            var counts = new double[Table.Rows];
            foreach (int claimRow in claimRows.DistinctBy(row => claimOfRow[row]))
                counts[join.RowOfClaim[claimRow]]++;
            return new PerilCounts(claimRows.Key, counts);
        }

        var joined = Enumerable.Range(0, perils.Rows).Where(row => join.RowOfClaim[row] != Join.NoRow);
        return
        [
            .. joined
                .GroupBy(perils.Cells.Text, Level.Equality)
                .Select(CountsOf)
                .OrderBy(peril => peril.Name, Level.Order),
        ];
    }

    /// <returns>Null if the study will not know it.</returns>
    private Func<int, double>? FirstDayOfCover()
    {
        if (Time.Cover is { } cover)
            return row => cover.Start[row];
        if (Period is not null && PeriodFinder.DaysOf(Period.Column) is { } days)
            return row => days[Period.Column.Code(row)].First;
        return null;
    }
}
