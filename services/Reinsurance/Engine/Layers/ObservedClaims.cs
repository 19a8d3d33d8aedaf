namespace Ratewright.Reinsurance.Engine;

/// <summary>An observed claim.</summary>
/// <param name="Accident">Shared by the claims of one accident in one period; negative for an accident of its own.</param>
public readonly record struct ObservedClaim(double Amount, int Period = 0, int Accident = -1);

/// <summary>The claims of some years, to which treaty terms are applied.</summary>
public sealed class ObservedClaims
{
    private readonly ObservedClaim[] _claims;
    private readonly int[] _periods;

    /// <param name="periods">Every period observed, also those without a claim. Default: from the first claim's to the last's.</param>
    public ObservedClaims(IEnumerable<ObservedClaim> claims, IEnumerable<int>? periods = null)
    {
        _claims =
        [
            .. claims.Where(
                (claim, i) =>
                    (
                        claim.Amount >= 0 && double.IsFinite(claim.Amount)
                            ? claim.Amount
                            : Require.NotNegative(claim.Amount, $"claims[{i}].amount")
                    ) > 0
            ),
        ];
        int[] seen = [.. _claims.Select(claim => claim.Period).Distinct().DefaultIfEmpty()];
        Require.That(
            periods is not null || (long)seen.Max() - seen.Min() < 1_000,
            "claims",
            $"the periods run from {seen.Min()} to {seen.Max()}, which cannot be years"
        );
        _periods =
        [
            .. (periods ?? Enumerable.Range(seen.Min(), seen.Max() - seen.Min() + 1))
                .Union(_claims.Select(claim => claim.Period))
                .Order(),
        ];
    }

    internal int Years => _periods.Length;

    internal bool HasAccidents => _claims.Any(claim => claim.Accident >= 0);

    /// <summary>The claims at one period's prices.</summary>
    /// <param name="toPeriod">Default: the last one observed.</param>
    /// <exception cref="InputException">The claims have no periods.</exception>
    public ObservedClaims Inflated(double rate, int? toPeriod)
    {
        Require.That(rate is > -1 and <= 1, "rate", $"is a ratio per period, such as 0.03, so {rate} cannot be meant");
        Require.That(_periods is not [0], "", "needs claims with a period");
        int target = Require.Between(toPeriod ?? _periods[^1], _periods[0] - 100, _periods[^1] + 100, "to_period");
        return new ObservedClaims(
            _claims.Select(claim => claim with { Amount = claim.Amount * Math.Pow(1 + rate, target - claim.Period) }),
            _periods
        );
    }

    /// <summary>The claims, or the accidents' totals of capped claims.</summary>
    internal ObservedClaim[] Losses(LossView view) =>
        view.Basis == Basis.Claim
            ? _claims
            :
            [
                .. _claims
                    .Index()
                    .GroupBy(entry =>
                        (entry.Item.Period, entry.Item.Accident >= 0 ? entry.Item.Accident : ~entry.Index)
                    )
                    .Select(accident => new ObservedClaim(
                        accident.Sum(entry => Math.Min(entry.Item.Amount, view.ClaimCap ?? double.PositiveInfinity)),
                        accident.Key.Period
                    )),
            ];

    /// <param name="initialPremium">For the share placed, if known.</param>
    internal LayerExperience Apply(Layer layer, double? initialPremium)
    {
        var reaching = Losses(layer.View)
            .Where(loss => layer.Of(loss.Amount) > 0)
            .ToLookup(loss => loss.Period, loss => layer.Of(loss.Amount));
        LayerYear[] years =
        [
            .. _periods.Select(period =>
            {
                double losses = reaching[period].Sum(),
                    paid = layer.Pay(losses);
                double reinstated = layer.ReinstatementShare((from, to) => Math.Clamp(paid, from, to) - from);
                return new LayerYear(
                    period,
                    layer.Share * losses,
                    layer.Share * paid,
                    reinstated == 0 ? 0 : reinstated * initialPremium
                );
            }),
        ];
        double ceded = years.Sum(year => year.Ceded),
            gross = _claims.Sum(claim => claim.Amount);
        return new LayerExperience(
            reaching.Sum(year => year.Count()),
            ceded,
            ceded / Years,
            gross > 0 ? ceded / gross : 0,
            years
        );
    }

    internal ProgrammeYear[] Net(IReadOnlyList<LayerExperience> layers)
    {
        var amounts = _claims.ToLookup(claim => claim.Period, claim => claim.Amount);
        return
        [
            .. _periods.Select(
                (period, i) =>
                {
                    double gross = amounts[period].Sum(),
                        ceded = layers.Sum(layer => layer.Years[i].Ceded);
                    return new ProgrammeYear(period, gross, ceded, gross - ceded);
                }
            ),
        ];
    }
}
