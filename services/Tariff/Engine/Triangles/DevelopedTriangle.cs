namespace Ratewright.Tariff.Engine.Projections;

internal enum ReservingMethod
{
    ChainLadder = 1,
    BornhuetterFerguson,
    CapeCod,
}

/// <summary>One origin, with its ultimate by the method chosen and by each method that the data allow.</summary>
/// <param name="Factor">From its amount to date to its ultimate; the chain ladder's where that amount is 0.</param>
/// <param name="Emerged">The share of the ultimate that the pattern expects by its age.</param>
internal sealed record DevelopedOrigin(
    string Origin,
    double Age,
    double Latest,
    double Factor,
    double Emerged,
    double ChainLadder,
    double? StandardError
)
{
    public double Ultimate { get; init; } = ChainLadder;

    public double? Premium { get; init; }

    public double? BornhuetterFerguson { get; init; }

    public double? CapeCod { get; init; }

    public double Reserve => Ultimate - Latest;

    /// <summary>The part of <see cref="Latest"/> that was paid before the extract starts, and is estimated.</summary>
    internal double Unobserved { get; init; }

    /// <returns>Null if the data do not allow the method.</returns>
    public double? UltimateBy(ReservingMethod method) =>
        method switch
        {
            ReservingMethod.BornhuetterFerguson => BornhuetterFerguson,
            ReservingMethod.CapeCod => CapeCod,
            _ => ChainLadder,
        };

    /// <summary>With that method's ultimate. Mack's error is that of the chain ladder alone.</summary>
    public DevelopedOrigin By(ReservingMethod method)
    {
        if (method == ReservingMethod.ChainLadder || UltimateBy(method) is not { } ultimate)
            return this;
        return this with
        {
            Ultimate = ultimate,
            Factor = Latest != 0 ? ultimate / Latest : Factor,
            StandardError = null,
        };
    }
}

/// <summary>One peril's triangle, developed.</summary>
/// <param name="Selected">Its ultimates are the ones used.</param>
/// <param name="StandardError">Of the whole reserve.</param>
internal sealed record DevelopedTriangle(
    string Peril,
    TriangleMeasure Measure,
    bool Selected,
    double TailFactor,
    double? StandardError,
    IReadOnlyList<DevelopmentStep> Steps,
    IReadOnlyList<DevelopedOrigin> Origins,
    IReadOnlyList<DevelopedCell> Cells
)
{
    /// <summary>At the level of the latest origin; null without premiums.</summary>
    public double? CapeCodLossRatio { get; init; }

    /// <summary>The factors that develop an origin which the valuation cuts short; none without one.</summary>
    public IReadOnlyList<DevelopmentStep> CutSteps { get; init; } = [];

    public double Latest => Origins.Sum(origin => origin.Latest);

    public double Ultimate => Origins.Sum(origin => origin.Ultimate);

    public double Reserve => Origins.Sum(origin => origin.Reserve);

    internal bool IsCount => Measure is TriangleMeasure.ReportedClaims or TriangleMeasure.ClaimsWithCost;

    /// <summary>A triangle developed by the chain ladder.</summary>
    /// <param name="onEmptyStep">Is told of an origin that must pass a step for which there is no factor.</param>
    /// <exception cref="InputException">Some age has no link.</exception>
    public static DevelopedTriangle Of(
        Triangle triangle,
        Judgement judgement,
        bool isSelected,
        Action<TriangleRow, DevelopmentStep> onEmptyStep
    )
    {
        var pattern = new DevelopmentPattern(triangle, judgement);
        var ofCutOrigin = triangle.SamePart is null ? null : new DevelopmentPattern(triangle.SamePart, judgement);
        var wholeRows = ofCutOrigin is null ? triangle.Rows : triangle.Rows[..^1];
        DevelopedOrigin Develop(TriangleRow row)
        {
            var own = wholeRows.Contains(row) ? pattern : ofCutOrigin!;
            var emptyStep = own.EmptyStepOf(row);
            if (emptyStep is not null)
                onEmptyStep(row, emptyStep);
            double factor = own.FactorOf(row);
            double age = row.ShortEnd?.Age ?? triangle.Ages[row.Totals.Length - 1];
            double emerged = emptyStep is null ? 1 / factor : 0;
            return new DevelopedOrigin(
                row.Origin,
                age,
                row.Latest,
                factor,
                emerged,
                row.Latest * factor,
                own.ErrorOf(row)
            )
            {
                Unobserved = row.Unobserved,
            };
        }

        DevelopedOrigin[] origins = [.. triangle.Rows.Select(Develop)];

        // A cut origin has factors of its own, so its error is added as an independent one.
        double? ofWhole = pattern.ErrorOf(wholeRows);
        double? ofCut = ofCutOrigin is null ? 0 : origins[^1].StandardError;
        return new DevelopedTriangle(
            triangle.Peril,
            triangle.Measure,
            isSelected,
            judgement.TailOf(triangle.Peril),
            ofWhole is { } whole && ofCut is { } cut ? double.Hypot(whole, cut) : null,
            pattern.Steps,
            origins,
            [.. triangle.Rows.SelectMany(pattern.CellsOf)]
        )
        {
            CutSteps = ofCutOrigin?.StepsOf(triangle.Rows[^1]) ?? [],
        };
    }

    public DevelopedTriangle By(ReservingMethod method) =>
        method == ReservingMethod.ChainLadder || IsCount
            ? this
            : this with
            {
                Origins = [.. Origins.Select(origin => origin.By(method))],
                StandardError = null,
            };
}
