namespace Ratewright.Tariff.Engine;

/// <summary>One coefficient, on the log scale and per original unit of a numeric factor.</summary>
/// <param name="Lower">With <paramref name="Upper"/>, the relativity's 95% interval.</param>
/// <param name="Exposure">Years; for severity, claims.</param>
public sealed record LevelFit(
    string Level,
    LevelStatus Status,
    double Coefficient,
    double? StandardError,
    double Relativity,
    double? Lower,
    double? Upper,
    double Exposure,
    double Actual,
    double Expected
)
{
    /// <summary>For a band of a curve: the lowest value fitted in it.</summary>
    public double? From { get; init; }

    /// <summary>For a place: degrees north.</summary>
    public double? Latitude { get; init; }

    /// <summary>For a place: degrees east.</summary>
    public double? Longitude { get; init; }
}

/// <summary>The likelihood-ratio test of leaving out a term, with the interactions that hold it.</summary>
public sealed record DropTest(double DevianceIncrease, double DegreesOfFreedom, double PValue);

/// <summary>A slope's relativity, against the number's median, in one band of that number.</summary>
/// <param name="Value">The number's mean in the band.</param>
public sealed record CurvePoint(double Value, double Relativity, double? Lower, double? Upper, double Exposure)
{
    /// <summary>The claims, or cost, observed in the band.</summary>
    public double Actual { get; init; }

    /// <summary>The same as fitted.</summary>
    public double Expected { get; init; }
}

public sealed record TermFit(string Name, IReadOnlyList<LevelFit> Levels, DropTest? DropTest)
{
    /// <summary>Its free coefficients; under a penalty, their effective number.</summary>
    public double EffectiveParameters { get; init; }

    /// <summary>Its share of the terms' variances of the log rate.</summary>
    public double Importance { get; init; }

    /// <summary>With a tuned penalty: what the term adds to the log marginal likelihood.</summary>
    public double? Evidence { get; init; }

    /// <summary>For one slope.</summary>
    public IReadOnlyList<CurvePoint> Curve { get; init; } = [];

    /// <summary>For a pair's table: the labels of its first factor.</summary>
    public IReadOnlyList<string> Rows { get; init; } = [];

    /// <summary>And those of its second, which varies fastest in the levels.</summary>
    public IReadOnlyList<string> Columns { get; init; } = [];

    /// <summary>The variance of what it adds to the log rate, over the exposure.</summary>
    internal double Spread { get; init; }

    /// <summary>A table with its labels and its spread.</summary>
    internal static TermFit OfTable(ModelTerm term, LevelFit[] levels)
    {
        double exposure = levels.Sum(level => level.Exposure);
        double mean = levels.Sum(level => level.Exposure * level.Coefficient) / exposure;
        return new TermFit(term.Name, levels, null)
        {
            Spread = levels.Sum(level => level.Exposure * Math.Pow(level.Coefficient - mean, 2)) / exposure,
            Rows = term.IsPair ? term.Sides[0].Axis.Labels : [],
            Columns = term.IsPair ? term.Sides[1].Axis.Labels : [],
        };
    }

    /// <summary>A component's terms, each with its share of their spreads.</summary>
    internal static TermFit[] Weighed(TermFit[] terms)
    {
        double total = terms.Sum(term => term.Spread);
        return Array.ConvertAll(terms, term => term with { Importance = total > 0 ? term.Spread / total : 0 });
    }
}

/// <summary>A term that is not significant, and so is left out.</summary>
/// <param name="Evidence">What it would add to the log marginal likelihood, at its best penalty.</param>
public sealed record DroppedTerm(string Name, double Evidence);

/// <summary>What the merging of neighbouring bins did to the curves' and pairs' tables, and what it cost.</summary>
public sealed record Merging(int CellsBefore, int CellsAfter, double DevianceIncrease);

/// <param name="Deviance">Summed over the held-out folds.</param>
public sealed record PenaltyTrial(double Penalty, double Deviance);

/// <summary>
/// One GLM with a log link. Standard errors use the expected information, and Pearson's dispersion for gamma and
/// Tweedie.
/// </summary>
/// <param name="Parameters">Free coefficients; under a penalty, their effective number.</param>
public sealed record ComponentFit(
    string Peril,
    Response Response,
    string Family,
    int Rows,
    bool Converged,
    int Iterations,
    double Parameters,
    double Deviance,
    double NullDeviance,
    double LogLikelihood,
    double NullLogLikelihood,
    double Aic,
    double Dispersion,
    double? Shape,
    double? ShapeStandardError,
    double? Penalty,
    IReadOnlyList<PenaltyTrial> PenaltyTrials,
    double Intercept,
    double InterceptStandardError,
    double BaseRate,
    IReadOnlyList<TermFit> Terms
)
{
    /// <summary>The factors and named interactions that an automatic model left out.</summary>
    public IReadOnlyList<DroppedTerm> Dropped { get; init; } = [];

    /// <summary>Present if the component has curves or pairs with a tuned penalty.</summary>
    public Merging? Merging { get; init; }
}
