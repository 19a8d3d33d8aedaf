namespace Ratewright.Bases;

/// <summary>What brings one peril's claims of one period to the time being priced.</summary>
internal sealed record PeriodFactors
{
    public static PeriodFactors None { get; } = new();

    /// <summary>The years over which the trends run.</summary>
    public double YearsAhead { get; init; }

    /// <summary>Multiplies each claim, to its ultimate size.</summary>
    public double Development { get; init; } = 1;

    /// <summary>Multiplies their number, for those that are not yet reported.</summary>
    public double LateClaims { get; init; } = 1;

    public double SeverityTrend { get; init; } = 1;

    public double FrequencyTrend { get; init; } = 1;

    /// <summary>
    /// The ultimate cost of a period that has recorded none, which no factor could give. Before trend.
    /// </summary>
    public double Reserve { get; init; }

    public double OnSize => Development * SeverityTrend;

    public double OnCount => LateClaims * FrequencyTrend;

    /// <summary>The cost at a stage of the projection, from the period's recorded cost.</summary>
    public double Cost(double recorded, ProjectionStage stage) =>
        stage switch
        {
            ProjectionStage.Recorded => recorded,
            ProjectionStage.Developed => recorded * Development,
            ProjectionStage.SeverityTrended => recorded * OnSize,
            ProjectionStage.WithLateClaims => recorded * OnSize * LateClaims + Reserve * SeverityTrend,
            _ => recorded * OnSize * OnCount + Reserve * SeverityTrend * FrequencyTrend,
        };
}

/// <summary>The stages from the records to the cost being priced. Each includes those before it.</summary>
internal enum ProjectionStage
{
    Recorded,
    Developed,
    SeverityTrended,
    WithLateClaims,
    FrequencyTrended,
    NetOfRecoveries,
}

/// <summary>What brings a portfolio's claims to the time being priced, and its premiums to today's rates.</summary>
/// <param name="Factors">By peril, and then by place among the timeline's periods of claims.</param>
internal sealed record Projection(IReadOnlyList<IReadOnlyList<PeriodFactors>> Factors, OnLevelling OnLevelling)
{
    /// <summary>The cost being priced under each method that could develop the triangles; none without any.</summary>
    public IReadOnlyList<double> CostsByMethod { get; init; } = [];

    /// <summary>
    /// By peril, and by a loss's age in whole months, the share of the claims that are reported. It is empty where no
    /// ledger shows a delay.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<double>> SharesReported { get; init; } = [];

    public bool ChangesNothing =>
        All.All(own => own == PeriodFactors.None)
        && SharesReported.Count == 0
        && OnLevelling.ChangesNothing
        && CostsByMethod.Count <= 1;

    /// <summary>The severity trend moves the claims, so no other inflation may.</summary>
    public bool TrendsSeverity => All.Any(own => own.SeverityTrend != 1);

    /// <summary>It runs to a named year or day.</summary>
    public bool LooksAhead => All.Any(own => own.YearsAhead != 0);

    private IEnumerable<PeriodFactors> All => Factors.SelectMany(byPeriod => byPeriod);

    public static Projection None(int perils, int periods) =>
        new(
            [
                .. Enumerable.Repeat<IReadOnlyList<PeriodFactors>>(
                    [.. Enumerable.Repeat(PeriodFactors.None, periods)],
                    perils
                ),
            ],
            OnLevelling.None
        );

    /// <summary>The claims at their ultimate number and size, each at the prices of its own period.</summary>
    public Projection WithoutTrends() =>
        Changed(own => own with { YearsAhead = 0, SeverityTrend = 1, FrequencyTrend = 1 });

    /// <summary>The same if claims grew by a further yearly rate.</summary>
    public Projection WithFurtherTrend(double rate) =>
        Changed(own => own with { SeverityTrend = own.SeverityTrend * Math.Pow(1 + rate, own.YearsAhead) });

    private Projection Changed(Func<PeriodFactors, PeriodFactors> change) =>
        this with
        {
            Factors = [.. Factors.Select(byPeriod => byPeriod.Select(change).ToArray())],
        };
}
