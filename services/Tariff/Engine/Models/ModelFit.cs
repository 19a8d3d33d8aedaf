using Ratewright.Tariff.Engine.Fitting;

namespace Ratewright.Tariff.Engine;

/// <summary>Predicted over observed, before balancing. Costs are the capped ones.</summary>
public sealed record OffBalance(string Peril, double? ClaimsRatio, double? CostRatio);

/// <summary>The fitted pure premiums, or frequencies without amounts, of the rows at one level.</summary>
public sealed record PremiumRange(string Factor, string Level, double Minimum, double Mean, double Maximum)
{
    /// <param name="rates">By row.</param>
    internal static PremiumRange[] Of(ModelFrame frame, double[] rates)
    {
        double[] years = frame.Data.Exposure;
        List<PremiumRange> ranges = [];
        foreach (var factor in frame.Factors.Where(factor => factor.Categories is not null))
        {
            var rowsByLevel = Enumerable.Range(0, rates.Length).GroupBy(row => factor.Categories![row]);
            foreach (var rows in rowsByLevel.OrderBy(rows => rows.Key))
            {
                double mean = rows.Sum(row => rates[row] * years[row]) / rows.Sum(row => years[row]);
                string level = factor.Rated.Levels[rows.Key];
                double lowest = rows.Min(row => rates[row]);
                double highest = rows.Max(row => rates[row]);
                ranges.Add(new PremiumRange(factor.Column, level, lowest, mean, highest));
            }
        }

        return [.. ranges];
    }
}

/// <summary>A fitted model with its evidence.</summary>
/// <param name="Components">The GLMs; empty for the survey method.</param>
/// <param name="Surveys">The survey method's linear models.</param>
/// <param name="Rating">Null unless every component converged.</param>
/// <param name="FittedFrequency">Each row's claims per year over all perils; null for Tweedie.</param>
public sealed record ModelFit(
    string Name,
    bool Converged,
    double Exposure,
    IReadOnlyList<ComponentFit> Components,
    IReadOnlyList<SurveyFit> Surveys,
    IReadOnlyList<PremiumRange> PremiumRanges,
    IReadOnlyList<OffBalance> Balance,
    Ranking? Ranking,
    Rating? Rating,
    double[]? FittedFrequency
)
{
    /// <summary>For each column of the model's <see cref="Model.ActualAgainstExpected"/>.</summary>
    public IReadOnlyList<ColumnCheck> Checks { get; init; } = [];

    public PeriodHoldOut? HoldOut { get; init; }

    /// <summary>For each factor with a location that the rating reads.</summary>
    public IReadOnlyList<MapFit> Maps { get; init; } = [];

    public IReadOnlyList<NeutralisedColumn> Neutralised { get; init; } = [];

    internal static ModelFit NotConverged(string name, double years, IReadOnlyList<ComponentFit> evidence) =>
        new(
            name,
            Converged: false,
            years,
            evidence,
            Surveys: [],
            PremiumRanges: [],
            Balance: [],
            Ranking: null,
            Rating: null,
            FittedFrequency: null
        );
}

/// <summary>A model's score on rows that it was not fitted on.</summary>
/// <param name="FrequencyDeviance">Poisson deviance.</param>
/// <param name="CostDeviance">Tweedie deviance at power 1.5 of the capped cost.</param>
public sealed record FoldScore(
    string Model,
    int Fold,
    double Exposure,
    double? FrequencyDeviance,
    double? CostDeviance,
    Ranking Ranking
)
{
    /// <summary>The model fitted without the fold, and balanced on the rows fitted.</summary>
    public Rating? Rating { get; init; }
}
