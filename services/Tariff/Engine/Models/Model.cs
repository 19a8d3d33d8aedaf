namespace Ratewright.Tariff.Engine;

/// <summary>A way to model the pure premium.</summary>
public enum Method
{
    /// <summary>A frequency GLM times a gamma severity GLM.</summary>
    Glm = 1,

    /// <summary>One Tweedie GLM of the cost per year.</summary>
    Tweedie,

    /// <summary>The 1971 French survey's linear models of log frequency and log cost.</summary>
    Survey1971,
}

/// <summary>A penalty on the squared log relativities of some categorical factors.</summary>
/// <param name="Penalty">About the number of claims at which a level gets half weight. Default: chosen by cross-validation.</param>
public sealed record Ridge(IReadOnlyList<string> Factors, double? Penalty = null);

/// <param name="Levels">One refit for each; empty for every level.</param>
public sealed record Subpopulation(string Factor, IReadOnlyList<string> Levels);

/// <summary>A model to fit for each peril. Factors are named by their columns.</summary>
public sealed record Model(string Name, Method Method = Method.Glm)
{
    /// <summary>GLM: Poisson (the default) or negative binomial.</summary>
    public CountLaw? Frequency { get; init; }

    /// <summary>Tweedie: the variance power. Default 1.5.</summary>
    public double? Power { get; init; }

    /// <summary>Empty for all.</summary>
    public IReadOnlyList<string> Factors { get; init; } = [];

    /// <summary>Pairs of factors.</summary>
    public IReadOnlyList<IReadOnlyList<string>> Interactions { get; init; } = [];

    public Ridge? Ridge { get; init; }

    public IReadOnlyList<Subpopulation> Subpopulations { get; init; } = [];

    /// <summary>Survey: the lowest frequency, as a share of the mean. Default 0.1.</summary>
    public double? FrequencyFloor { get; init; }

    public GlmKernel Kernel { get; init; }

    internal bool Uses(Factor factor) => Factors.Count == 0 || Factors.Contains(factor.Column, Level.Equality);

    internal Model Checked()
    {
        Require.That(Frequency is null || Method == Method.Glm, "frequency", "is a setting of the glm method only");
        Require.That(
            Frequency is null or CountLaw.Poisson or CountLaw.NegativeBinomial,
            "frequency",
            "must be poisson or negative_binomial"
        );
        Require.That(Power is null || Method == Method.Tweedie, "power", "is a setting of the tweedie method only");
        Require.That(Power is null or (> 1 and < 2), "power", $"must be between 1 and 2, not {Power}");
        Require.That(Ridge is null || Method != Method.Survey1971, "ridge", "is no setting of the survey_1971 method");
        Require.That(Ridge is not { Factors.Count: 0 }, "ridge.factors", "name the factors to shrink");
        Require.Positive(Ridge?.Penalty ?? 1, "ridge.penalty");
        Require.That(
            Method == Method.Survey1971 || (Subpopulations.Count == 0 && FrequencyFloor is null),
            "method",
            "subpopulations and frequency_floor are settings of the survey_1971 method only"
        );
        Require.Fraction(FrequencyFloor ?? SurveyMethod.DefaultFloor, "frequency_floor");
        return this;
    }
}
