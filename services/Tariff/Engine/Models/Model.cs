using Ratewright.Tariff.Engine.Fitting;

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
/// <param name="Penalty">
/// About the number of claims at which a level gets half weight. Default: chosen by cross-validation.
/// </param>
public sealed record Ridge(IReadOnlyList<string> Factors, double? Penalty = null);

/// <param name="Levels">One refit for each; empty for every level.</param>
public sealed record Subpopulation(string Factor, IReadOnlyList<string> Levels);

/// <summary>Lets the data choose a model's terms and penalties.</summary>
/// <param name="Interactions">The most to find for each component, beside those named. Default 12.</param>
public sealed record Automatic(int? Interactions = null);

/// <summary>One peril's factors, in place of the model's. An empty list keeps the model's.</summary>
public sealed record PerilFactors(string Peril)
{
    public IReadOnlyList<string> Factors { get; init; } = [];

    public IReadOnlyList<string> SeverityFactors { get; init; } = [];

    /// <summary>Severity has no factor.</summary>
    public bool FlatSeverity { get; init; }
}

/// <summary>A model to fit for each peril. Factors are named by their columns.</summary>
public sealed record Model(string Name, Method Method = Method.Glm)
{
    private const int MostInteractions = 40;
    private const double LargestMergeShare = 0.2;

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

    public Automatic? Automatic { get; init; }

    /// <summary>GLM: empty for those of frequency.</summary>
    public IReadOnlyList<string> SeverityFactors { get; init; } = [];

    /// <summary>GLM: severity has no factor.</summary>
    public bool FlatSeverity { get; init; }

    public IReadOnlyList<PerilFactors> Perils { get; init; } = [];

    /// <summary>Columns, in the model or not, by whose levels to set actual against expected.</summary>
    public IReadOnlyList<string> ActualAgainstExpected { get; init; } = [];

    /// <summary>
    /// Also fit without the latest period, and score that fit on it. Default: if automatic, with several periods.
    /// </summary>
    public bool? HoldOutLatestPeriod { get; init; }

    /// <summary>The share of a curve's variation that merging its neighbouring bins may lose. Default 0.0025.</summary>
    public double? MergeShare { get; init; }

    /// <summary>What its components predict, where there are amounts.</summary>
    internal Response[] Responses =>
        Method == Method.Tweedie ? [Response.PurePremium] : [Response.Frequency, Response.Severity];

    internal Model Checked()
    {
        CheckFamily();
        CheckPenalties();
        CheckFactorLists();
        Require.That(
            Method == Method.Survey1971 || (Subpopulations.Count == 0 && FrequencyFloor is null),
            "method",
            "subpopulations and frequency_floor are settings of the survey_1971 method only"
        );
        Require.Fraction(FrequencyFloor ?? SurveyMethod.DefaultFloor, "frequency_floor");
        return this;
    }

    private void CheckFamily()
    {
        Require.That(Frequency is null || Method == Method.Glm, "frequency", "is a setting of the glm method only");
        Require.That(
            Frequency is null or CountLaw.Poisson or CountLaw.NegativeBinomial,
            "frequency",
            "must be poisson or negative_binomial"
        );
        Require.That(Power is null || Method == Method.Tweedie, "power", "is a setting of the tweedie method only");
        Require.That(Power is null or (> 1 and < 2), "power", $"must be between 1 and 2, not {Power}");
    }

    private void CheckPenalties()
    {
        bool isSurvey = Method == Method.Survey1971;
        Require.That(Ridge is null || !isSurvey, "ridge", "is not a setting of the survey_1971 method");
        Require.That(Ridge is not { Factors.Count: 0 }, "ridge.factors", "name the factors to shrink");
        Require.Positive(Ridge?.Penalty ?? 1, "ridge.penalty");
        Require.That(Automatic is null || !isSurvey, "automatic", "is not a setting of the survey_1971 method");
        Require.That(Automatic is null || Ridge is null, "ridge", "an automatic model tunes its own penalties");
        Require.Between(Automatic?.Interactions ?? 0, 0, MostInteractions, "automatic.interactions");
        Require.That(MergeShare is null || !isSurvey, "merge_share", "is not a setting of the survey_1971 method");
        Require.That(
            MergeShare is null or (>= 0 and <= LargestMergeShare),
            "merge_share",
            $"must be from 0 to {LargestMergeShare}, not {MergeShare}"
        );
    }

    private void CheckFactorLists()
    {
        Require.That(
            Perils.Count == 0 || Method != Method.Survey1971,
            "perils",
            "is not a setting of the survey_1971 method"
        );
        var severities = Perils.Select(own => (Named: own.SeverityFactors, IsFlat: own.FlatSeverity));
        foreach (var (named, isFlat) in severities.Append((SeverityFactors, FlatSeverity)))
        {
            bool isSet = isFlat || named.Count > 0;
            Require.That(!isSet || Method == Method.Glm, "severity_factors", "is a setting of the glm method only");
            Require.That(!isFlat || named.Count == 0, "flat_severity", "cannot be combined with severity_factors");
        }

        Require.Distinct(ActualAgainstExpected, "actual_against_expected");
    }
}
