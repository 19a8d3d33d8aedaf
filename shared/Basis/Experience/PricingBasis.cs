namespace Ratewright.Bases;

/// <summary>
/// The experience that every price rests on: a portfolio's records under one projection. It is never changed, so
/// threads and steps share one copy.
/// </summary>
internal sealed class PricingBasis
{
    /// <summary>By peril and period of claims, the cost as recorded.</summary>
    private readonly double[][] _recordedCosts;

    /// <summary>By entry, the place of its period among the periods of claims.</summary>
    private readonly int[] _places;

    /// <param name="projection">Null for the experience as it was recorded.</param>
    public PricingBasis(RecordedExperience recorded, Projection? projection = null)
    {
        var calendar = recorded.Timeline.ClaimPeriods.Calendar;
        var costs = recorded.Costs;
        Recorded = recorded;
        IsProjected = projection is not null;
        Projection = projection ?? Projection.None(recorded.Perils.Count, calendar.Count);
        _places = Array.ConvertAll(costs.LossPeriod ?? costs.Period, calendar.NearestPlace);
        _recordedCosts = ByPeriod(costs);
    }

    public RecordedExperience Recorded { get; }

    public Projection Projection { get; }

    public bool IsProjected { get; }

    public ExperienceTimeline Timeline => Recorded.Timeline;

    /// <summary>The periods of yearly figures.</summary>
    public PeriodCalendar Calendar => Timeline.Periods.Calendar;

    public double[] Exposure => Recorded.Exposure;

    /// <summary>The claims that have a cost, each at its projected size.</summary>
    public CostTable Costs =>
        field ??= IsProjected ? Recorded.Costs.Times(entry => FactorsOf(entry).OnSize) : Recorded.Costs;

    /// <summary>The same by peril, with the counts as recorded. <see cref="Levels"/> projects their number.</summary>
    public IReadOnlyList<Peril> Perils => field ??= [.. Recorded.Perils.Select(PerilAt)];

    /// <summary>By peril.</summary>
    public IReadOnlyList<PerilLevel> Levels => field ??= [.. Recorded.Perils.Select(LevelAt)];

    /// <summary>Each row's premium at today's rates, for its own exposure; null if the policies name none.</summary>
    public double[]? OnLevelPremium => field ??= AtTodaysRates(Recorded.Premium);

    /// <summary>The cost being priced, per policy-year.</summary>
    public double PurePremium => Cost(ProjectionStage.NetOfRecoveries) / Exposure.Total();

    public YearOfClaims Year =>
        new([.. Perils.Zip(Levels)], Calendar.Years)
        {
            SplitClaims = [.. Costs.SplitClaims().Select(entries => Array.ConvertAll(entries, PartAt))],
        };

    private double[]? OnLevelFactors =>
        field ??= Projection.OnLevelling.ByRow(Timeline, Recorded.Policy, Recorded.Premium);

    public PricingBasis Under(Projection projection) => new(Recorded, projection);

    /// <summary>The claims at their ultimate number and size, and not trended past their own period.</summary>
    public PricingBasis WithoutTrends() => IsProjected ? Under(Projection.WithoutTrends()) : this;

    public ReviewedRows RowsUnderReview(ReviewRule rule) => ReviewedRows.Of(Recorded, rule);

    /// <exception cref="InputException">There is no such peril.</exception>
    public int PlaceOfPeril(string name, string field)
    {
        string[] names = [.. Recorded.Perils.Select(peril => peril.Name)];
        int place = Array.FindIndex(names, known => Level.SameName(known, name));
        Require.That(place >= 0, field, $"the portfolio has no peril '{name}'; it has {string.Join(", ", names)}");
        return place;
    }

    /// <param name="perils">Their places.</param>
    public bool HoldsAny(ReadOnlySpan<int> perils, int row)
    {
        foreach (int peril in perils)
        {
            if (Recorded.Perils[peril].Holders?[row] ?? true)
                return true;
        }

        return false;
    }

    /// <summary>Each row's claims as recorded, nil ones included. One that is split among perils counts once.</summary>
    public int[] AllClaims()
    {
        int[] ofAllPerils = Perils
            .Select(peril => peril.Counts)
            .Aggregate((sum, counts) => [.. sum.Zip(counts, (earlier, own) => earlier + own)]);
        return Recorded.FurtherParts is { } parts
            ? [.. ofAllPerils.Zip(parts, (entries, further) => entries - further)]
            : ofAllPerils;
    }

    /// <summary>The drivers' claims as recorded, for experience rating and the bonus-malus alike.</summary>
    /// <param name="fitted">By row, the claims a year that a tariff expects it to have recorded.</param>
    public ClaimHistories Histories(double[]? fitted)
    {
        double[] claims = [.. Perils.Select(peril => (double)peril.Counts.Total())];
        double projected = claims.Zip(Levels, (recorded, level) => recorded * level.OnCount).Sum();

        // A tariff counts a claim under each of its perils, and a driver's record counts it once.
        if (fitted is not null && Recorded.FurtherParts is { } parts)
        {
            double claimsPerPart = 1 - parts.Sum() / claims.Sum();
            fitted = Array.ConvertAll(fitted, frequency => claimsPerPart * frequency);
        }

        return new ClaimHistories(Recorded.Policy, Exposure, AllClaims(), fitted)
        {
            ProjectionFactor = projected > 0 ? projected / claims.Sum() : 1,
        };
    }

    /// <summary>An entry's place among the timeline's periods of claims.</summary>
    public int PlaceOf(int entry) => _places[entry];

    public PeriodFactors FactorsOf(int entry) => Projection.Factors[Recorded.Costs.Peril[entry]][_places[entry]];

    /// <summary>The claims that one recorded claim stands for in the time being priced.</summary>
    /// <remarks>A reserve has no claims of its own, so those of its peril's other periods stand for it.</remarks>
    public double ClaimsPerClaim(int entry) => FactorsOf(entry).OnCount * ForReserves[Recorded.Costs.Peril[entry]];

    /// <summary>
    /// What late claims and the frequency trend multiply some perils' claims by, averaged by their cost or, without
    /// any, by their number.
    /// </summary>
    public double OnCount(IEnumerable<int> perils)
    {
        double sized = perils.Sum(peril => Cost(ProjectionStage.SeverityTrended, peril));
        if (sized > 0)
            return perils.Sum(peril => Cost(ProjectionStage.FrequencyTrended, peril)) / sized;
        double Claims(int peril) => Recorded.Perils[peril].Counts.Total();
        double claims = perils.Sum(Claims);
        return claims > 0 ? perils.Sum(peril => Claims(peril) * Levels[peril].OnCount) / claims : 1;
    }

    /// <summary>An entry's part of the cost being priced.</summary>
    public double ProjectedCost(int entry) =>
        Costs.Amount[entry]
        * ClaimsPerClaim(entry)
        * CostWeights[entry]
        * Recorded.Perils[Costs.Peril[entry]].NetOfRecoveries;

    /// <summary>Its part of the claims of that time.</summary>
    public double ProjectedClaims(int entry) => Costs.Count[entry] * ClaimsPerClaim(entry) * CountWeights[entry];

    /// <summary>All perils' cost at a stage of the projection.</summary>
    public double Cost(ProjectionStage stage) =>
        Enumerable.Range(0, Recorded.Perils.Count).Sum(peril => Cost(stage, peril));

    public double Cost(ProjectionStage stage, int peril) =>
        Enumerable.Range(0, _recordedCosts[peril].Length).Sum(place => Cost(stage, peril, place));

    /// <param name="place">Among the timeline's periods of claims.</param>
    public double Cost(ProjectionStage stage, int peril, int place)
    {
        double gross = OnPayments(peril, place).Cost(_recordedCosts[peril][place], stage);
        return stage == ProjectionStage.NetOfRecoveries ? gross * Recorded.Perils[peril].NetOfRecoveries : gross;
    }

    /// <summary>
    /// A period's factors as they move what is paid: by more than the losses over a deductible, and less at a limit.
    /// </summary>
    public PeriodFactors OnPayments(int peril, int place)
    {
        var onLosses = Projection.Factors[peril][place];
        double recorded = _recordedCosts[peril][place];
        if (Recorded.Costs.Losses is null || recorded == 0)
            return onLosses;
        double developed = DevelopedCosts[peril][place];
        return onLosses with
        {
            Development = developed / recorded,
            SeverityTrend = SizedCosts[peril][place] / developed,
        };
    }

    /// <summary>Premiums as charged, at today's rates.</summary>
    /// <param name="charged">By row: the whole policy's, or one cover's.</param>
    public double[]? AtTodaysRates(double[]? charged) =>
        charged is not null && OnLevelFactors is { } factors
            ? [.. charged.Zip(factors, (premium, factor) => premium * factor)]
            : charged;

    /// <summary>By peril, its projected cost over that of its recorded claims alone.</summary>
    private double[] ForReserves =>
        field ??= [
            .. Projection.Factors.Select(
                (byPeriod, peril) =>
                {
                    double reserves = byPeriod.Sum(own => own.Cost(recorded: 0, ProjectionStage.FrequencyTrended));
                    double cost = Cost(ProjectionStage.FrequencyTrended, peril);
                    return cost > reserves ? cost / (cost - reserves) : 1;
                }
            ),
        ];

    private double[] CostWeights => field ??= WeightsByAge(entry => Costs.Amount[entry]);

    private double[] CountWeights => field ??= WeightsByAge(entry => Costs.Count[entry]);

    private double[][] DevelopedCosts =>
        field ??= ByPeriod(Recorded.Costs.Times(entry => FactorsOf(entry).Development));

    private double[][] SizedCosts => field ??= ByPeriod(Costs);

    /// <summary>The amounts, by peril and period of claims.</summary>
    private double[][] ByPeriod(CostTable costs)
    {
        double[][] totals = [.. Recorded.Perils.Select(_ => new double[Timeline.ClaimPeriods.Calendar.Count])];
        for (int entry = 0; entry < costs.Entries; entry++)
            totals[costs.Peril[entry]][_places[entry]] += costs.Amount[entry];
        return totals;
    }

    private ClaimPart PartAt(int entry) => new(Recorded.Perils[Costs.Peril[entry]].Name, Costs.Amount[entry]);

    private Peril PerilAt(RecordedPeril recorded, int peril)
    {
        T[] OfPeril<T>(T[] byEntry) =>
            Recorded.Perils.Count == 1 ? byEntry : [.. byEntry.Where((_, entry) => Costs.Peril[entry] == peril)];

        var costs = recorded.HasCosts
            ? new ClaimCosts(OfPeril(Costs.Row), OfPeril(Costs.Amount), OfPeril(Costs.Count))
            {
                Losses = Costs.Losses is { } losses ? OfPeril(losses) : null,
            }
            : null;
        return new Peril(recorded.Name, recorded.Counts, costs)
        {
            Holders = recorded.Holders,
            CountOffsets = CountOffsets.Of(Recorded, recorded, Projection.Factors[peril], DelayOf(peril)),
        };
    }

    private ReportingDelay? DelayOf(int peril) =>
        Projection.SharesReported.ElementAtOrDefault(peril) is { Count: > 0 } shares
            ? new ReportingDelay(Recorded, peril, shares)
            : null;

    private double[] WeightsByAge(Func<int, double> sizeOf)
    {
        double[] weights = [.. Enumerable.Repeat(1.0, Costs.Entries)];
        for (int peril = 0; peril < Recorded.Perils.Count; peril++)
            DelayOf(peril)?.Weigh(weights, PlaceOf, sizeOf);
        return weights;
    }

    private PerilLevel LevelAt(RecordedPeril recorded, int peril)
    {
        double sized = Cost(ProjectionStage.SeverityTrended, peril);
        if (!(sized > 0))
            return LevelByCounts(recorded, peril);
        double withLateClaims = Cost(ProjectionStage.WithLateClaims, peril);
        double trended = Cost(ProjectionStage.FrequencyTrended, peril);
        return new PerilLevel(withLateClaims / sized, trended / withLateClaims, recorded.NetOfRecoveries);
    }

    /// <summary>Without costs, the periods' factors are weighted by their claims.</summary>
    private PerilLevel LevelByCounts(RecordedPeril recorded, int peril)
    {
        double[]? claims = IsProjected ? Timeline.ClaimPeriods.Sum(Recorded.Rows, row => recorded.Counts[row]) : null;
        if (claims is null || claims.Sum() == 0)
            return new PerilLevel();
        double withLateClaims = claims.Zip(Projection.Factors[peril], (own, factors) => own * factors.LateClaims).Sum();
        double trended = claims.Zip(Projection.Factors[peril], (own, factors) => own * factors.OnCount).Sum();
        return new PerilLevel(withLateClaims / claims.Sum(), trended / withLateClaims);
    }
}
