namespace Ratewright.Tariff.Engine;

/// <summary>A portfolio's claims and premiums by row, at the level of the year being priced.</summary>
internal sealed class ProjectedBook
{
    private readonly Dictionary<int, PeriodFactors> _factors;
    private readonly ClaimCosts _claims;
    private readonly int[] _claimPeriods;

    /// <param name="data">With its claims at their projected sizes.</param>
    /// <param name="charged">Each row's premium as charged, NaN where unknown; null if the policies name none.</param>
    /// <param name="claims">All perils' entries.</param>
    /// <param name="claimPeriods">By entry.</param>
    /// <param name="factors">What the projection did to each period; empty if there was none.</param>
    public ProjectedBook(
        RatingData data,
        double[]? charged,
        IReadOnlyList<CalendarPeriod> calendar,
        ClaimCosts claims,
        int[] claimPeriods,
        IReadOnlyList<PeriodFactors> factors
    )
    {
        Data = data;
        Charged = charged;
        Calendar = calendar;
        _claims = claims;
        _claimPeriods = claimPeriods;
        _factors = factors.ToDictionary(own => own.Period);
    }

    public RatingData Data { get; }

    public IReadOnlyList<CalendarPeriod> Calendar { get; }

    public double[]? Charged { get; }

    /// <summary>Each row's premium at today's rates.</summary>
    public double[]? Current =>
        field ??= Charged?.Select((premium, row) => premium * FactorsOf(PeriodOf(row)).PremiumLevel).ToArray();

    /// <summary>Each row's cost, uncapped, with the number of claims projected too.</summary>
    public Tally[] Costs => field ??= ByRow((amount, claims, own) => Tally.Of(amount * own.OnCount, claims));

    /// <summary>The projection runs to a named year.</summary>
    public bool LooksAhead => _factors.Values.Any(own => own.YearsAhead != 0);

    /// <summary>Each row's period, by its place in the calendar; null if the rows have none.</summary>
    public Categories? Periods()
    {
        if (Data.Periods is not { } numbers)
            return null;
        var placeOf = Calendar.Index().ToDictionary(period => period.Item.Number, period => period.Index);
        string[] labels = [.. Calendar.Select(period => period.Label)];
        return new Categories(
            Array.ConvertAll(numbers, number => placeOf[number]),
            Selection.All(labels.Length),
            labels
        );
    }

    /// <summary>The rows that are up for renewal: the latest period's, or all if they have no periods.</summary>
    public (string Period, int[] Rows) Latest()
    {
        if (Data.Periods is not { } numbers)
            return ("", Selection.All(Data.Rows));
        int latest = numbers.Max();
        string label = Calendar.First(period => period.Number == latest).Label;
        return (label, Selection.Where(Data.Rows, row => numbers[row] == latest));
    }

    /// <summary>Each row's claims with a cost, with their number projected.</summary>
    public Tally[] PaidClaims() => ByRow((_, claims, own) => Tally.Of(claims * own.OnCount, claims));

    /// <summary>Each row's claims, nil ones included, with their number projected.</summary>
    public Tally[] AllClaims() =>
        [
            .. Data.RowClaims(Data.Perils)
                .Select((claims, row) => Tally.Of(claims * FactorsOf(PeriodOf(row)).OnCount, (int)claims)),
        ];

    /// <summary>Each row's cost as it was recorded.</summary>
    public Tally[] RecordedCosts() => ByRow((amount, claims, own) => Tally.Of(amount / own.OnSize, claims));

    /// <summary>The total cost if each period's recorded claims were multiplied by some factor.</summary>
    public double CostUnder(Func<PeriodFactors, double> factor)
    {
        double total = 0;
        foreach (var (entry, amount) in _claims.Amounts.Index())
        {
            var own = FactorsOf(_claimPeriods[entry]);
            total += amount / own.OnSize * factor(own);
        }

        return total;
    }

    /// <summary>The interval of some rows' cost; null for summed cells, which do not show how claims vary.</summary>
    public Func<Tally, Interval?> CostIntervals()
    {
        double typicalClaim = Tally.Total(Costs).TypicalClaim;
        return cost => Data.IsSummed || typicalClaim == 0 ? null : Interval.Of(cost, typicalClaim);
    }

    /// <summary>Rows without periods can be placed only if there is just one.</summary>
    private int? PeriodOf(int row) => Data.Periods?[row] ?? (Calendar.Count == 1 ? Calendar[0].Number : null);

    private PeriodFactors FactorsOf(int? period) =>
        period is { } number && _factors.TryGetValue(number, out var own) ? own : PeriodFactors.None;

    private Tally[] ByRow(Func<double, int, PeriodFactors, Tally> ofEntry)
    {
        var tallies = new Tally[Data.Rows];
        foreach (var (entry, row) in _claims.Rows.Index())
            tallies[row] += ofEntry(_claims.Amounts[entry], _claims.Counts[entry], FactorsOf(_claimPeriods[entry]));
        return tallies;
    }
}
