using Ratewright.Portfolios;

namespace Ratewright.Reinsurance.Service;

/// <summary>Maps the contracts' requests to the engine's types.</summary>
internal static class Requests
{
    // Every simulated loss passes over the bands below its own.
    private const int MostBands = 1_000;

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

    public static LossAssumptions ToDomain(this V1.Losses? losses)
    {
        if (losses is null)
            return new LossAssumptions();
        Require.That(
            losses.Severity is not { Bands.Count: > MostBands },
            "losses.severity.bands",
            $"list at most {MostBands:N0}"
        );
        return new LossAssumptions(
            losses.ClaimsPerYear.If(losses.HasClaimsPerYear),
            losses.Shape.If(losses.HasShape),
            losses.Severity.ToDomain("losses.severity"),
            losses.Basis.ToDomain()
        );
    }

    public static Tower ToDomain(this V1.PriceLayersRequest request, Portfolio? portfolio, Calculation calculation)
    {
        Require.That(
            !request.HasTailThreshold || request.Losses?.Severity is null,
            "tail_threshold",
            "has no use beside a given severity"
        );
        return new Tower([.. request.Layers.Select(ToDomain)])
        {
            Observed = request.Observed(portfolio, calculation),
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
            PaymentPattern = request.PaymentPattern,
            Interest = request.Interest.If(request.HasInterest),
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
            IndexClause = layer.IndexClause is { } clause
                ? new IndexClause(
                    clause.Inflation,
                    clause.Franchise.If(clause.HasFranchise),
                    clause.Margin.If(clause.HasMargin)
                )
                : null,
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
}
