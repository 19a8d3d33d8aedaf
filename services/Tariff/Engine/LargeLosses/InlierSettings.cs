using MathNet.Numerics.Distributions;

namespace Ratewright.Tariff.Engine;

/// <summary>The precision ε asked of class k, with classes ranked by pure premium P.</summary>
public enum GapRule
{
    /// <summary>P(k+2) − P(k): the paper's rule 4.</summary>
    SecondNeighbour = 1,

    /// <summary>P(k+1) − P(k): rule 4b.</summary>
    Neighbour,

    /// <summary>Rule 4 plus z(α/2) standard errors of P(k+2): rule 5.</summary>
    SecondNeighbourWidened,

    /// <summary>Rule 4b plus z(α/2) standard errors of P(k+1): rule 5b.</summary>
    NeighbourWidened,
}

/// <summary>A class as the variance limits see it.</summary>
/// <param name="Size">(Σ exposure)² / rows.</param>
/// <param name="StandardError">Of the pure premium; only the widened rules use it.</param>
public readonly record struct RankedClass(double PurePremium, double Size, double Alpha, double StandardError = 0);

/// <summary>The search for losses that are large for their class.</summary>
/// <param name="Classes">Columns whose levels, crossed, are the classes.</param>
public sealed record InlierSettings(IReadOnlyList<string> Classes)
{
    internal const double DefaultAlpha = 0.1;
    internal const double DefaultMaxFlaggedShare = 0.05;

    /// <summary>The risk of error.</summary>
    public double Alpha { get; init; } = DefaultAlpha;

    public IReadOnlyList<(string Name, double Alpha)> ClassAlphas { get; init; } = [];

    public GapRule Gap { get; init; } = GapRule.SecondNeighbour;

    /// <summary>Take the ranking and gaps from this period, and search the later ones.</summary>
    public int? GapPeriod { get; init; }

    /// <summary>A class with more of its rows with a cost flagged is unresolved.</summary>
    public double MaxFlaggedShare { get; init; } = DefaultMaxFlaggedShare;

    public bool MergeUnresolved { get; init; }

    /// <summary>Flag the top class above Q3 + this × (Q3 − Q1) of its costs.</summary>
    public double? TopFence { get; init; }

    /// <summary>Cap each class at its threshold in tariff models.</summary>
    public bool Apply { get; init; }

    /// <summary>The gap ε and the variance limit size × α × ε² of every class but the top one.</summary>
    /// <param name="ranked">By rising pure premium.</param>
    public static IReadOnlyList<(double Gap, double Limit)> VarianceLimits(
        IReadOnlyList<RankedClass> ranked,
        GapRule rule
    )
    {
        int reach = rule is GapRule.Neighbour or GapRule.NeighbourWidened ? 1 : 2;
        bool isWidened = rule is GapRule.SecondNeighbourWidened or GapRule.NeighbourWidened;
        List<(double Gap, double Limit)> limits = [];
        for (int rank = 0; rank < ranked.Count - 1; rank++)
        {
            var own = ranked[rank];
            var upper = ranked[Math.Min(rank + reach, ranked.Count - 1)];
            double standardErrors = isWidened ? Normal.InvCDF(0, 1, 1 - own.Alpha / 2) : 0;
            double gap = upper.PurePremium - own.PurePremium + standardErrors * upper.StandardError;
            limits.Add((gap, own.Size * own.Alpha * gap * gap));
        }

        return limits;
    }

    /// <summary>One class's risk of error.</summary>
    internal double AlphaOf(string className)
    {
        var own = ClassAlphas.Where(entry => Level.Equality.Equals(entry.Name, className));
        return Require.Fraction(own.Select(entry => entry.Alpha).FirstOrDefault(Alpha), "alpha");
    }
}
