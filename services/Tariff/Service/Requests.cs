using Ratewright.Portfolios;

namespace Ratewright.Tariff.Service;

/// <summary>Maps the contracts' requests to the engine's types.</summary>
internal static partial class Requests
{
    public static RatingData ToRatingData(this Portfolio portfolio) =>
        new(portfolio.Exposure, portfolio.Policy, portfolio.Perils, portfolio.Column)
        {
            Periods = portfolio.Periods,
            PeriodLabel = portfolio.Basis.Calendar.LabelOf,
            IsSummed = portfolio.Quality.IsSummed,
            ListsClaims = !portfolio.HidesSingleClaims,
        };

    public static TariffCover[] CoverRules(this Portfolio portfolio) =>
        [.. portfolio.Rules.Covers.Select(cover => cover.ToDomain())];

    public static ModelFitter ToDomain(this V1.FitModelRequest request, Portfolio portfolio, Calculation calculation) =>
        new(
            portfolio.RequirePolicies().ToRatingData(),
            request.Factors.ToDomain(),
            (request.Model ?? new V1.Model()).ToDomain(),
            calculation,
            request.Capping?.ToDomain(),
            request.Coefficient?.ToDomain()
        );

    public static FoldScore ToDomain(this V1.FoldScore score) =>
        new(
            score.Model,
            score.Fold,
            score.Exposure,
            score.FrequencyDeviance.If(score.HasFrequencyDeviance),
            score.CostDeviance.If(score.HasCostDeviance),
            (score.Ranking ?? new V1.Ranking()).ToDomain()
        )
        {
            Rating = score.Rating?.ToDomain(),
        };

    private static Ranking ToDomain(this V1.Ranking ranking) => new(ranking.Gini, [.. ranking.Lift.Select(ToDomain)]);

    private static LiftBand ToDomain(this V1.LiftBand band) =>
        new(band.ExposureShare, band.LossShare, band.Predicted, band.Observed);

    private static Model ToDomain(this V1.Model model) =>
        new(model.Name, model.Method == V1.Method.Unspecified ? Method.Glm : (Method)model.Method)
        {
            Frequency = model.Frequency.ToDomain(),
            Power = model.Power.If(model.HasPower),
            Factors = model.Factors,
            Interactions = [.. model.Interactions.Select(interaction => interaction.Factors)],
            Ridge = model.Ridge is { } ridge ? new Ridge(ridge.Factors, ridge.Penalty.If(ridge.HasPenalty)) : null,
            Subpopulations = [.. model.Subpopulations.Select(part => new Subpopulation(part.Factor, part.Levels))],
            FrequencyFloor = model.FrequencyFloor.If(model.HasFrequencyFloor),
            Automatic = model.Automatic is { } automatic
                ? new Automatic(automatic.Interactions.If(automatic.HasInteractions))
                : null,
            SeverityFactors = model.SeverityFactors,
            FlatSeverity = model.FlatSeverity,
            Perils = [.. model.Perils.Select(ToDomain)],
            ActualAgainstExpected = model.ActualAgainstExpected,
            HoldOutLatestPeriod = model.HoldOutLatestPeriod.If(model.HasHoldOutLatestPeriod),
            MergeShare = model.MergeShare.If(model.HasMergeShare),
        };

    private static PerilFactors ToDomain(this V1.PerilFactors own) =>
        new(own.Peril)
        {
            Factors = own.Factors,
            SeverityFactors = own.SeverityFactors,
            FlatSeverity = own.FlatSeverity,
        };
}
