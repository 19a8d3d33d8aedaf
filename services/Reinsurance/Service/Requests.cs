using Google.Protobuf.Collections;
using Ratewright.Portfolios;

namespace Ratewright.Reinsurance.Service;

/// <summary>Maps the contracts' requests to the engine's types.</summary>
internal static class Requests
{
    public static AccumulationTreaty ToDomain(this V1.Accumulation treaty)
    {
        Require.That(
            treaty.Vehicles.Count == 0 || (treaty.Seats == 0 && treaty.Deaths is null && treaty.Insured.Count == 0),
            "vehicles",
            "give vehicles, or seats, deaths and insured, not both"
        );
        V1.Vehicle single = new()
        {
            Probability = 1,
            Seats = treaty.Seats,
            Deaths = treaty.Deaths,
            Insured = { treaty.Insured },
        };
        return new AccumulationTreaty(
            treaty.Name,
            treaty.Vehicles.Count > 0 ? InputException.Each("vehicles", treaty.Vehicles, ToDomain) : [single.ToDomain()]
        )
        {
            Retention = treaty.HasRetention ? treaty.Retention : 1,
            Limit = treaty.Limit.If(treaty.HasLimit),
            SumsInsured =
                treaty.SumsInsured.Count > 0
                    ? [.. treaty.SumsInsured.Select(sum => new SumInsured(sum.Amount, sum.Probability))]
                    : [new(1, 1)],
            PremiumShare = treaty.HasPremiumShare ? treaty.PremiumShare : 1,
            Loading = treaty.Loading is { } loading
                ? new VarianceLoading(loading.StandardDeviations, loading.AccidentsPerYear)
                : null,
        };
    }

    public static LossAssumptions ToDomain(this V1.Losses? losses) =>
        losses is null
            ? new LossAssumptions()
            : new(
                losses.ClaimsPerYear.If(losses.HasClaimsPerYear),
                losses.Shape.If(losses.HasShape),
                losses.Severity.ToDomain("losses.severity"),
                losses.Basis.ToDomain()
            );

    public static Tower ToDomain(this V1.PriceLayersRequest request, Portfolio? portfolio, Calculation calculation)
    {
        var observed = portfolio?.Observed(calculation) ?? request.Claims.ToDomain();
        if (request.Inflation is { } inflation)
            observed = InputException.Within("inflation", () =>
                observed?.Inflated(inflation.Rate, inflation.ToPeriod.If(inflation.HasToPeriod))
                ?? throw new InputException("", "needs observed claims")
            );
        Require.That(
            !request.HasTailThreshold || request.Losses?.Severity is null,
            "tail_threshold",
            "has no use beside a given severity"
        );
        return new Tower([.. request.Layers.Select(ToDomain)])
        {
            Observed = observed,
            Losses = request.Losses.ToDomain() with
            {
                TailThreshold = request.TailThreshold.If(request.HasTailThreshold),
            },
            Loading = new ReinsurerLoading(
                request.Loading?.Proportional ?? 0,
                request.Loading?.StandardDeviations ?? 0
            ),
            Confidence = request.HasConfidence ? request.Confidence : Tower.DefaultConfidence,
            Retentions = request.Retentions,
        };
    }

    private static Basis ToDomain(this V1.Basis basis) => basis == V1.Basis.Accident ? Basis.Accident : Basis.Claim;

    private static Layer ToDomain(this V1.Layer layer) =>
        new(layer.Name, layer.Attachment, layer.Limit.If(layer.HasLimit))
        {
            Share = layer.HasShare ? layer.Share : 1,
            AggregateDeductible = layer.AggregateDeductible,
            AggregateLimit = layer.AggregateLimit.If(layer.HasAggregateLimit),
            Reinstatements = layer.Reinstatements?.Rates,
            Basis = layer.Basis.ToDomain(),
            ClaimCap = layer.ClaimCap.If(layer.HasClaimCap),
            Premium = layer.Premium.If(layer.HasPremium),
        };

    private static Vehicle ToDomain(this V1.Vehicle vehicle)
    {
        var deaths = InputException.Within("deaths", () => DeathsOf(vehicle));
        Occupancy[] insured =
        [
            .. vehicle.Insured.Select(occupancy => new Occupancy(occupancy.Count, occupancy.Probability)),
        ];
        return new Vehicle(vehicle.Seats, deaths, insured, vehicle.Probability);
    }

    private static DeathLaw DeathsOf(V1.Vehicle vehicle) =>
        vehicle.Deaths switch
        {
            { Geometric: { } law } => DeathLaw.Geometric(law.Ratio),
            { Uniform: not null } => DeathLaw.Uniform,
            { Poisson: { } law } => DeathLaw.Poisson(law.Mean),
            { Table: { } law } => DeathLaw.Table(law.Probabilities),
            _ => throw new InputException("", "give one of geometric, uniform, poisson and table"),
        };

    private static ObservedClaims? ToDomain(this RepeatedField<V1.Claim> claims)
    {
        var accidents = claims
            .Select(claim => claim.AccidentId)
            .Where(id => id.Length > 0)
            .Distinct()
            .Index()
            .ToDictionary(entry => entry.Item, entry => entry.Index);
        return claims.Count == 0
            ? null
            : new ObservedClaims(
                claims.Select(claim => new ObservedClaim(
                    claim.Amount,
                    claim.Period,
                    accidents.GetValueOrDefault(claim.AccidentId, -1)
                ))
            );
    }

    private static ObservedClaims Observed(this Portfolio portfolio, Calculation calculation)
    {
        Require.That(portfolio.HasCosts.Any(known => known), "portfolio_id", "the portfolio has no claim amounts");
        Require.That(
            !portfolio.Quality.IsSummed,
            "portfolio_id",
            "summed cells do not show single claims, so no layer can be applied to them"
        );
        var costs = portfolio.Costs;
        if (costs.Count.Count(claims => claims > 1) is > 0 and var shared)
            calculation.Warn(
                "average_claims",
                $"{shared:N0} rows have several claims and one total. Each claim is taken at the row's average, which understates high layers.",
                shared
            );
        return new ObservedClaims(
            costs.Amount.SelectMany(
                (amount, i) =>
                    Enumerable.Repeat(
                        new ObservedClaim(amount / costs.Count[i], costs.Period[i], costs.Accident[i]),
                        costs.Count[i]
                    )
            ),
            portfolio.Periods?.Distinct()
        );
    }
}
