using Ratewright.Portfolios;

namespace Ratewright.Reinsurance.Service;

/// <summary>
/// Takes the observed claims from a request or its portfolio, and brings them to the year being priced.
/// </summary>
internal static class Observations
{
    /// <returns>Null if there are none.</returns>
    public static ObservedClaims? Observed(
        this V1.PriceLayersRequest request,
        Portfolio? portfolio,
        Calculation calculation
    )
    {
        Require.That(
            portfolio is not null || request.Perils.Count == 0,
            "perils",
            "need a portfolio, since they name its perils"
        );
        var calendar = portfolio?.Basis.Timeline.ClaimPeriods.Calendar;
        PeriodExposure[] exposures =
        [
            .. from entry in request.ExposureScaling?.Periods ?? []
            select new PeriodExposure(calendar?.NumberOf(entry.Period) ?? entry.Period, entry.Exposure),
        ];
        int[] listed = Array.ConvertAll(exposures, entry => entry.Period);
        var ofPortfolio = portfolio is null ? null : new PortfolioClaims(portfolio, request.Perils, listed);
        var observed = ofPortfolio?.Observe(calculation) ?? Listed(request);
        if (request.Inflation is { } inflation)
            observed = InputException.Within("inflation", () =>
                Inflated(Needed(observed), inflation, portfolio, calculation)
            );
        if (request.ExposureScaling is { } scaling)
            observed = InputException.Within("exposure_scaling", () =>
                Scaled(Needed(observed), exposures, scaling.Exposure.If(scaling.HasExposure), ofPortfolio)
            );
        if (ofPortfolio is not null)
            ExposureWarnings.Warn(ofPortfolio.Calendar, request.ExposureScaling, calculation);
        return observed;
    }

    private static ObservedClaims Needed(ObservedClaims? observed) =>
        observed ?? throw new InputException("", "needs observed claims");

    private static ObservedClaims? Listed(V1.PriceLayersRequest request)
    {
        if (request.Claims.Count == 0)
            return null;

        var accidentIds = request.Claims.Select(claim => claim.AccidentId).Where(id => id.Length > 0).Distinct();
        var accidents = accidentIds.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        var claims = request.Claims.Select(claim => new ObservedClaim(
            claim.Amount,
            claim.Period,
            accidents.GetValueOrDefault(claim.AccidentId, -1)
        ));

        // A year that has an exposure was observed, with or without a claim.
        return new ObservedClaims(claims, request.ExposureScaling?.Periods.Select(entry => entry.Period));
    }

    private static ObservedClaims Inflated(
        ObservedClaims observed,
        V1.Inflation inflation,
        Portfolio? portfolio,
        Calculation calculation
    )
    {
        int? target = inflation.ToPeriod.If(inflation.HasToPeriod);
        if (portfolio?.Basis.Projection is not { TrendsSeverity: true })
            return observed.Inflated(inflation.Rate, portfolio?.Basis.Calendar.NumberOf(target) ?? target);

        calculation.Warn(
            "inflation_not_applied",
            "The projection's severity trend has already brought the claims to the year being priced. "
                + "reinsurance.inflation would count it twice, so it is not applied: remove it."
        );
        return observed;
    }

    private static ObservedClaims Scaled(
        ObservedClaims observed,
        PeriodExposure[] exposures,
        double? today,
        PortfolioClaims? portfolio
    )
    {
        if (exposures.Length > 0)
            return observed.AtExposure(exposures, today);

        Require.That(
            portfolio is not null,
            "periods",
            "are needed, since there are no policies to take the exposure from"
        );
        var (byYear, asItStands) = portfolio.YearsOnRisk();
        return observed.AtExposure(byYear, today ?? asItStands);
    }
}
