namespace Ratewright.Tariff.Engine.Projections;

/// <summary>How triangles are developed.</summary>
/// <param name="Measure">Of the triangles whose ultimates are used.</param>
internal sealed record ReservingSettings(
    ReservingMethod Method,
    TriangleMeasure Measure,
    Judgement Judgement,
    ExpectedLosses Expected
);

/// <summary>What one method makes of the triangles of one measure.</summary>
/// <param name="ProjectedCost">The portfolio's, under this method.</param>
internal sealed record MethodOutcome(
    ReservingMethod Method,
    TriangleMeasure Measure,
    bool Selected,
    double Ultimate,
    double Reserve,
    double? ProjectedCost = null
);

/// <summary>A study's triangles, developed. The totals are those of the method and the measure chosen.</summary>
internal sealed record ChainLadder(
    ReservingMethod Method,
    IReadOnlyList<DevelopedTriangle> Triangles,
    IReadOnlyList<MethodOutcome> Methods
)
{
    public double Latest => Used.Sum(triangle => triangle.Latest);

    public double Ultimate => Used.Sum(triangle => triangle.Ultimate);

    public double Reserve => Used.Sum(triangle => triangle.Reserve);

    /// <summary>For several perils, the mean of theirs by ultimate.</summary>
    public double TailFactor =>
        Used.All(triangle => triangle.TailFactor == Used[0].TailFactor)
            ? Used[0].TailFactor
            : Ultimate / Used.Sum(triangle => triangle.Ultimate / triangle.TailFactor);

    /// <summary>Null for several perils, whose errors may go together to a degree that is not known.</summary>
    public double? StandardError => Used is [var only] ? only.StandardError : null;

    /// <summary>None for several perils, which have their own.</summary>
    public IReadOnlyList<DevelopmentStep> Steps => Used is [var only] ? only.Steps : [];

    public IReadOnlyList<double> Factors => [.. Steps.Select(step => step.Factor)];

    /// <summary>Summed over the perils.</summary>
    public IReadOnlyList<DevelopedOrigin> Origins =>
        Used is [var only]
            ? only.Origins
            :
            [
                .. Used.SelectMany(triangle => triangle.Origins)
                    .GroupBy(origin => origin.Origin)
                    .OrderBy(origin => origin.Key, Level.Order)
                    .Select(perils => Sum([.. perils])),
            ];

    /// <summary>The triangles of amounts whose ultimates are used, one for each peril.</summary>
    internal DevelopedTriangle[] Used =>
        [.. Triangles.Where(triangle => triangle is { Selected: true, IsCount: false })];

    /// <exception cref="InputException">A setting does not suit the triangles, or an age has no factor.</exception>
    public static ChainLadder Of(IReadOnlyList<Triangle> triangles, ReservingSettings settings, Calculation calculation)
    {
        settings.Judgement.Check(triangles);
        settings.Expected.Check(settings.Method);
        List<DevelopedTriangle> developed = [];
        List<MethodOutcome> outcomes = [];
        foreach (var measure in triangles.GroupBy(triangle => triangle.Measure))
        {
            DevelopedTriangle[] perils =
            [
                .. measure.Select(triangle => Develop(triangle, triangles, settings, calculation)),
            ];
            if (!perils[0].IsCount)
            {
                perils = settings.Expected.AddTo(perils);
                outcomes.AddRange(OutcomesOf(perils, settings));
            }

            developed.AddRange(perils.Select(triangle => triangle.By(settings.Method)));
        }

        Require.That(
            outcomes.Exists(outcome => outcome.Selected),
            "premium",
            "no origin of the triangle has a premium above 0, so there is no loss ratio to go by"
        );
        var ladder = new ChainLadder(
            settings.Method,
            [.. developed.OrderBy(triangle => triangle.Peril, Level.Order)],
            outcomes
        );
        if (settings.Method != ReservingMethod.ChainLadder)
            settings.Expected.WarnOfMissing(ladder.Used, calculation);
        else if (ladder.Used.Any(triangle => triangle.StandardError is null))
            calculation.Warn(
                "no_reserve_error",
                "The reserve has no standard error: that needs four ages or more, whole diagonals from the first, "
                    + "and no negative total."
            );
        return ladder;
    }

    private static DevelopedTriangle Develop(
        Triangle triangle,
        IReadOnlyList<Triangle> all,
        ReservingSettings settings,
        Calculation calculation
    )
    {
        // The claims with a cost have a triangle of their own only where they differ from those reported.
        bool isLastCount =
            triangle.IsCount && triangle == all.Last(other => other.IsCount && other.Peril == triangle.Peril);
        bool isChosen = triangle.Measure == settings.Measure;
        void OnEmptyStep(TriangleRow row, DevelopmentStep step)
        {
            if (isChosen && settings.Method == ReservingMethod.ChainLadder)
                ReportEmptyStep(triangle, row, step, calculation);
        }

        var judgement = isChosen ? settings.Judgement : settings.Judgement.For(triangle.Measure);
        return DevelopedTriangle.Of(triangle, judgement, isChosen || isLastCount, OnEmptyStep);
    }

    /// <summary>
    /// In a ledger, a small peril often has nothing paid in a year's first weeks, which must not stop a study.
    /// </summary>
    private static void ReportEmptyStep(
        Triangle triangle,
        TriangleRow row,
        DevelopmentStep step,
        Calculation calculation
    )
    {
        string fault =
            $"the origins of the {triangle.Name} that are known at both ages {step.FromAge} and {step.ToAge} have no "
            + "total above 0 at one of them, so no factor links those ages";
        const string Remedy = "select a factor, or set method to cape_cod";
        Require.That(triangle.Measure != TriangleMeasure.Unspecified, "cells", $"{fault}; {Remedy}");
        calculation.Warn(
            "age_without_factor",
            $"The ultimate of {row.Origin} is too low: {fault}, and 1 is used. To mend it, {Remedy}."
        );
    }

    private static IEnumerable<MethodOutcome> OutcomesOf(DevelopedTriangle[] perils, ReservingSettings settings)
    {
        DevelopedOrigin[] origins = [.. perils.SelectMany(triangle => triangle.Origins)];
        foreach (var method in Enum.GetValues<ReservingMethod>())
        {
            if (origins.All(origin => origin.UltimateBy(method) is null))
                continue;
            double ultimate = origins.Sum(origin => origin.By(method).Ultimate);
            bool isSelected = perils[0].Selected && method == settings.Method;
            double reserve = ultimate - origins.Sum(origin => origin.Latest);
            yield return new MethodOutcome(method, perils[0].Measure, isSelected, ultimate, reserve);
        }
    }

    private static DevelopedOrigin Sum(DevelopedOrigin[] perils)
    {
        double? UltimateBy(ReservingMethod method) =>
            perils.All(peril => peril.UltimateBy(method) is null)
                ? null
                : perils.Sum(peril => peril.UltimateBy(method) ?? peril.ChainLadder);

        double latest = perils.Sum(peril => peril.Latest);
        double ultimate = perils.Sum(peril => peril.Ultimate);
        double byLadder = perils.Sum(peril => peril.ChainLadder);
        return new DevelopedOrigin(
            perils[0].Origin,
            perils.Max(peril => peril.Age),
            latest,
            Factor: latest != 0 ? ultimate / latest : 1,
            Emerged: byLadder != 0 ? latest / byLadder : 0,
            byLadder,
            StandardError: null
        )
        {
            Ultimate = ultimate,
            BornhuetterFerguson = UltimateBy(ReservingMethod.BornhuetterFerguson),
            CapeCod = UltimateBy(ReservingMethod.CapeCod),
        };
    }
}
