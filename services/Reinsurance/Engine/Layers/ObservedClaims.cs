using System.Collections.Concurrent;

namespace Ratewright.Reinsurance.Engine;

/// <summary>The claims of some years, to which treaty terms are applied.</summary>
public sealed class ObservedClaims
{
    private readonly ObservedClaim[] _claims;
    private readonly ConcurrentDictionary<LossView, ObservedClaim[]> _losses = [];

    /// <param name="periods">
    /// Every year observed, also those without a claim; or every quarter (20231), month (202301) or split year
    /// (202324). Default: from the first claim's to the last's.
    /// </param>
    public ObservedClaims(IEnumerable<ObservedClaim> claims, IEnumerable<int>? periods = null)
    {
        ObservedClaim[] all = [.. claims];
        Years = ObservedYears.Of(NumberedPeriods.Read(all.Select(claim => claim.Period), periods));
        _claims = WithCost(all);
    }

    private ObservedClaims(ObservedYears years, IEnumerable<ObservedClaim> claims)
    {
        Years = years;
        _claims = WithCost(claims);
    }

    internal ObservedYears Years { get; }

    /// <summary>Of the claims with a cost.</summary>
    internal int Count => _claims.Length;

    internal bool HasAccidents => _claims.Any(claim => claim.Accident >= 0);

    /// <summary>Each treaty year's claims.</summary>
    private double[] Gross => field ??= Years.Totals(_claims, amount => amount);

    /// <summary>Claims whose periods need not be whole years.</summary>
    /// <exception cref="InputException">A claim's period is not among them.</exception>
    public static ObservedClaims During(ObservedYears years, IEnumerable<ObservedClaim> claims)
    {
        var observed = new ObservedClaims(years, claims);
        foreach (int period in observed._claims.Select(claim => claim.Period).Distinct())
            Require.That(years.Has(period), "claims", $"period {period} is not among those observed");
        return observed;
    }

    /// <summary>The claims at one period's prices.</summary>
    /// <param name="rate">Per year.</param>
    /// <param name="toPeriod">A year, or an observed period. Default: the last period.</param>
    /// <exception cref="InputException">The claims have no periods.</exception>
    public ObservedClaims Inflated(double rate, int? toPeriod)
    {
        Require.That(rate is > -1 and <= 1, "rate", $"must be an annual rate, such as 0.03, not {rate}");
        Require.That(Years.AreNamed, "", "needs claims with a period");

        // Claims that have their own periods of loss are brought to the latest of those.
        double? latestLoss = toPeriod is null ? _claims.Max(claim => claim.OccurredAt) : null;
        double target = Math.Max(Years.MiddleOf(toPeriod), latestLoss ?? double.MinValue);
        double Growth(ObservedClaim claim) =>
            Math.Pow(1 + rate, target - (claim.OccurredAt ?? Years[claim.Period].Middle));
        return new(Years, _claims.Select(claim => claim.Times(Growth(claim))));
    }

    /// <summary>The claims as if every year had had today's exposure.</summary>
    /// <param name="exposures">By period, in any one unit.</param>
    /// <param name="today">A whole year's, in that unit. Default: the last year's.</param>
    /// <exception cref="InputException">A year has no exposure.</exception>
    public ObservedClaims AtExposure(IReadOnlyList<PeriodExposure> exposures, double? today) =>
        new(Years.AtExposure(exposures, today), _claims);

    /// <summary>The claims, or the accidents' totals of capped claims, from the largest down.</summary>
    internal ObservedClaim[] Losses(LossView view) => _losses.GetOrAdd(view, _ =>
        {
            var losses = view.Basis == Basis.Claim ? _claims : Accidents(view.ClaimCap ?? double.PositiveInfinity);
            return [.. losses.OrderByDescending(loss => loss.Amount)];
        });

    internal int CountReaching(Layer layer) => Reaching(layer).Count();

    internal double BurningCost(Layer layer) => Years.PerYear(LayerLosses(layer).Select(layer.Pay)) * layer.Share;

    /// <param name="initialPremium">For the share placed, if known.</param>
    internal LayerExperience Apply(Layer layer, double? initialPremium)
    {
        LayerYear YearOf(TreatyYear year, double losses)
        {
            double paid = layer.Pay(losses);
            double reinstated = layer
                .PaidReinstatements()
                .Sum(band => band.Price * (Math.Clamp(paid, band.From, band.To) - band.From));
            double? premium = reinstated == 0 ? 0 : reinstated * initialPremium;
            return new LayerYear(year.Year, layer.Share * losses, layer.Share * paid, premium);
        }

        LayerYear[] years = [.. Years.TreatyYears.Zip(LayerLosses(layer), YearOf)];
        double burningCost = Years.PerYear(years.Select(year => year.Ceded));
        double gross = Years.PerYear(Gross);
        return new LayerExperience(
            Losses: CountReaching(layer),
            ObservedLosses: years.Sum(year => year.Ceded),
            burningCost,
            BurningRate: gross > 0 ? burningCost / gross : 0,
            years
        );
    }

    internal ProgrammeYear[] Net(IReadOnlyList<LayerExperience> layers)
    {
        ProgrammeYear YearOf(TreatyYear year, int place)
        {
            double ceded = layers.Sum(layer => layer.Years[place].Ceded);
            return new ProgrammeYear(year.Year, Gross[place], ceded, Gross[place] - ceded)
            {
                ExposureScale = year.Scale,
            };
        }

        return [.. Years.TreatyYears.Select(YearOf)];
    }

    private static ObservedClaim[] WithCost(IEnumerable<ObservedClaim> claims)
    {
        List<ObservedClaim> kept = [];
        foreach (var (place, claim) in claims.Index())
        {
            if (claim.Amount > 0 && double.IsFinite(claim.Amount))
                kept.Add(claim);
            else if (claim.Amount != 0)
                Require.NotNegative(claim.Amount, $"claims[{place}].amount");
        }

        return [.. kept];
    }

    private IEnumerable<ObservedClaim> Accidents(double claimCap) =>
        from entry in _claims.Index()
        let accident = entry.Item.Accident >= 0 ? entry.Item.Accident : ~entry.Index
        group entry.Item by (Years[entry.Item.Period].Year, accident) into claims
        select ObservedClaim.Sum(claims.Select(claim => claim.CappedAt(claimCap)));

    private IEnumerable<ObservedClaim> Reaching(Layer layer) =>
        Losses(layer.View).TakeWhile(loss => layer.Of(loss.Amount) > 0);

    private double[] LayerLosses(Layer layer) => Years.Totals(Reaching(layer), layer.Of);
}
