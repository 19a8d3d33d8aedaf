namespace Ratewright.ServiceDefaults;

/// <summary>Maps the contracts' common messages to and from the engines' types.</summary>
public static class SharedMapping
{
    public static Common.V1.Warning ToMessage(this Warning warning) =>
        new()
        {
            Code = warning.Code,
            Message = warning.Message,
            Count = warning.Count,
            Examples = { warning.Examples },
        };

    public static Common.V1.Mixing ToMessage(this MixingLaw law)
    {
        var message = new Common.V1.Mixing { Law = (Common.V1.CountLaw)law.Law };
        if (law.Shape is { } shape)
            message.Shape = shape;
        if (law.FloorShare is { } floor)
            message.FloorShare = floor;
        return message;
    }

    /// <summary>The value of an optional field, given its <c>Has</c> property.</summary>
    public static T? If<T>(this T value, bool present)
        where T : struct => present ? value : null;

    public static CountLaw? ToDomain(this Common.V1.CountLaw law) =>
        law == Common.V1.CountLaw.Unspecified ? null : (CountLaw)law;

    public static MixingLaw? ToDomain(this Common.V1.Mixing? mixing, string field = "mixing") =>
        mixing is null ? null : InputException.Within(field, () => LawOf(mixing));

    public static Severity? ToDomain(this Common.V1.Severity? severity, string field) =>
        severity is null ? null : InputException.Within(field, () => LawOf(severity));

    /// <summary>Warns that a method meant for single policies is looking at summed cells.</summary>
    public static void WarnIfSummed(this Portfolios.Portfolio? portfolio, Calculation calculation)
    {
        if (portfolio is { Quality.IsSummed: true })
            calculation.Warn(
                "summed_cells",
                "The rows are aggregated cells, not single policies, so the fitted heterogeneity is that between cells "
                    + "and understates that between drivers. Use one row per policy to rate drivers."
            );
    }

    private static MixingLaw LawOf(Common.V1.Mixing mixing)
    {
        var law = mixing.Law.ToDomain() ?? CountLaw.NegativeBinomial;
        bool takesShape = law is not (CountLaw.Poisson or CountLaw.Geometric);
        bool takesFloor = law == CountLaw.Delaporte;
        Require.That(
            mixing.HasShape == takesShape,
            "shape",
            takesShape ? "is needed" : "is not a parameter of this distribution"
        );
        Require.That(
            mixing.HasFloorShare == takesFloor,
            "floor_share",
            "is needed for the delaporte distribution, and is not a parameter of any other"
        );
        return law switch
        {
            CountLaw.Poisson => MixingLaw.Poisson,
            CountLaw.Geometric => MixingLaw.Geometric,
            CountLaw.Delaporte => MixingLaw.Delaporte(mixing.Shape, mixing.FloorShare),
            CountLaw.PoissonInverseGaussian => MixingLaw.InverseGaussian(mixing.Shape),
            _ => MixingLaw.Gamma(mixing.Shape),
        };
    }

    private static Severity LawOf(Common.V1.Severity severity)
    {
        static Severity Under(string field, Func<Severity> create) => InputException.Within(field, create);
        static SeverityBand BandOf(Common.V1.Band band) => new(band.Upper.If(band.HasUpper), band.Count, band.Mean);

        bool hasBands = severity.Bands.Count > 0;
        bool hasLaw = severity.LawCase != Common.V1.Severity.LawOneofCase.None;
        Require.That(
            hasBands != hasLaw,
            "",
            "give exactly one of pareto, lognormal, generalised_pareto, gamma, sample and bands"
        );
        return severity switch
        {
            { Pareto: { } law } => Under("pareto", () => GeneralisedParetoSeverity.Pareto(law.Alpha, law.Minimum)),
            { Lognormal: { } law } => Under("lognormal", () => new LognormalSeverity(law.Mu, law.Sigma)),
            { GeneralisedPareto: { } law } => Under("generalised_pareto", () =>
                new GeneralisedParetoSeverity(law.Shape, law.Scale, law.Threshold)
            ),
            { Gamma: { } law } => Under("gamma", () => new GammaSeverity(law.Shape, law.Mean)),
            { Sample: { } sample } => Under("sample", () => new EmpiricalSeverity(sample.Amounts)),
            _ => new BandedSeverity([.. severity.Bands.Select(BandOf)]),
        };
    }
}
