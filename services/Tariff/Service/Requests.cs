using Ratewright.Portfolios;

namespace Ratewright.Tariff.Service;

/// <summary>Maps the contracts' requests to the engine's types.</summary>
internal static partial class Requests
{
    public static RatingData ToRatingData(this Portfolio portfolio) =>
        new(portfolio.Exposure, portfolio.Policy, portfolio.Perils, portfolio.Column)
        {
            Periods = portfolio.Periods,
            PeriodLabel = number =>
                portfolio.Calendar.FirstOrDefault(period => period.Number == number)?.Label ?? $"{number}",
            IsSummed = portfolio.Quality.IsSummed,
        };

    public static ModelFitter ToDomain(this V1.FitModelRequest request, Portfolio portfolio, Calculation calculation) =>
        new(
            portfolio.RequirePolicies().ToRatingData(),
            request.Factors.ToDomain(),
            (request.Model ?? new V1.Model()).ToDomain(),
            calculation,
            request.Capping?.ToDomain(),
            request.Coefficient?.ToDomain()
        );

    public static Factor[] ToDomain(this IEnumerable<V1.Factor> factors) => [.. factors.Select(ToDomain)];

    public static Coefficient ToDomain(this V1.Coefficient coefficient) =>
        new(coefficient.Column, coefficient.Base.If(coefficient.HasBase), coefficient.Offset);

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

    public static Rating ToDomain(this V1.Rating rating) =>
        new(rating.Model, [.. rating.Factors.Select(ToDomain)], [.. rating.Perils.Select(ToDomain)]);

    public static RiskValue[] ToDomain(this IReadOnlyList<V1.RiskValue> values)
    {
        var risk = new RiskValue[values.Count];
        for (int i = 0; i < risk.Length; i++)
            risk[i] = new RiskValue(
                values[i].Column,
                values[i].HasLevel ? values[i].Level : null,
                values[i].HasNumber ? values[i].Number : double.NaN
            );
        return risk;
    }

    private static Ranking ToDomain(this V1.Ranking ranking) => new(ranking.Gini, [.. ranking.Lift.Select(ToDomain)]);

    private static LiftBand ToDomain(this V1.LiftBand band) =>
        new(band.ExposureShare, band.LossShare, band.Predicted, band.Observed);

    private static RatingFactor ToDomain(this V1.RatingFactor rated) =>
        new(
            (rated.Factor ?? new V1.Factor()).ToDomain(),
            rated.Levels,
            rated.EmptyLevels,
            rated.Minimum.If(rated.HasMinimum),
            rated.Maximum.If(rated.HasMaximum)
        )
        {
            MissingStandIn = rated.MissingStandIn.If(rated.HasMissingStandIn),
        };

    private static PerilRating ToDomain(this V1.PerilRating peril) =>
        new(peril.Peril, [.. peril.Components.Select(ToDomain)]);

    private static Component ToDomain(this V1.Component component) =>
        new(
            (Response)component.Response,
            (Link)component.Link,
            component.Intercept,
            [.. component.Terms.Select(ToDomain)],
            component.Floor
        );

    private static Term ToDomain(this V1.Term term) =>
        term.FormCase switch
        {
            V1.Term.FormOneofCase.Table => new Term(term.Factors, new CoefficientTable(term.Table.Coefficients)),
            V1.Term.FormOneofCase.Banded => term.Banded.ToDomain(term.Factors),
            V1.Term.FormOneofCase.Places => new Term(term.Factors, new CoefficientTable(term.Places.Coefficients))
            {
                NewPlaces = term.Places.Map?.ToDomain(term.Factors),
            },
            _ => throw new InputException("rating", "a term has a form that this release does not know"),
        };

    private static Term ToDomain(this V1.BandedTable table, IReadOnlyList<string> factors) =>
        new(factors, new CoefficientTable(table.Coefficients))
        {
            Sides = [.. table.Sides.Select(side => new TableSide(side.Breaks, side.LevelRows))],
        };

    private static Factor ToDomain(this V1.Factor factor) =>
        new(factor.Column)
        {
            Breaks = factor.Breaks,
            Transform = (Transform)factor.Transform,
            Base = factor.Base,
            Groups = [.. factor.Groups.Select(group => new LevelGroup(group.Name, group.Levels))],
            Fixed = [.. factor.Fixed.Select(entry => new FixedRelativity(entry.Level, entry.Relativity))],
            Fallback = factor.Fallback,
            Monotone = (Monotone)factor.Monotone,
            Location = factor.Location is { } place ? new Location(place.Latitude, place.Longitude) : null,
            Missing = (Missing)factor.Missing,
            Age = factor.Age,
        };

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
