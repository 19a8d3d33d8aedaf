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
        var observed = portfolio is null ? Listed(request) : OfPortfolio(portfolio, calculation);
        if (request.Inflation is { } inflation)
            observed = InputException.Within("inflation", () =>
                Inflated(Needed(observed), inflation, portfolio, calculation)
            );
        if (request.ExposureScaling is { } scaling)
            observed = InputException.Within("exposure_scaling", () => Scaled(Needed(observed), scaling, portfolio));
        if (portfolio is not null)
            ExposureDoubts.Warn(portfolio, request.ExposureScaling, calculation);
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

    private static ObservedClaims OfPortfolio(Portfolio portfolio, Calculation calculation)
    {
        Require.That(portfolio.HasCosts.Any(known => known), "portfolio_id", "the portfolio has no claim amounts");
        Require.That(
            !portfolio.Quality.IsSummed,
            "portfolio_id",
            "summed cells do not show single claims, so no layer can be applied to them"
        );
        var costs = portfolio.Costs;
        int shared = costs.Count.Count(claims => claims > 1);
        if (shared > 0)
            calculation.Warn(
                "average_claims",
                $"{shared:N0} rows have several claims and one total. "
                    + "Each claim is taken at the row's average, which understates high layers.",
                shared
            );
        if (costs.Count.Sum(claims => (long)claims) > calculation.Limits.Rows)
            throw Limits.Exceeded(
                "portfolio_id",
                "the portfolio has more claims",
                calculation.Limits.Rows,
                nameof(Limits.Rows)
            );

        IEnumerable<ObservedClaim> ClaimsOf(double amount, int entry) =>
            Enumerable.Repeat(
                new ObservedClaim(amount / costs.Count[entry], costs.Period[entry], costs.Accident[entry]),
                costs.Count[entry]
            );
        return ObservedClaims.During(YearsOf(portfolio), costs.Amount.SelectMany(ClaimsOf));
    }

    private static ObservedYears YearsOf(Portfolio portfolio)
    {
        var projection = portfolio.Projection;
        var countFactors = projection?.Periods.Zip(projection.Counts).ToDictionary() ?? [];
        var periods = portfolio.Calendar.Select(period => new ObservedPeriod(
            period.Number,
            period.Year,
            period.Length,
            period.Middle,
            countFactors.GetValueOrDefault(period.Number, 1)
        ));
        return new ObservedYears(periods, projection?.FrequencyFactor ?? 1);
    }

    private static ObservedClaims Inflated(
        ObservedClaims observed,
        V1.Inflation inflation,
        Portfolio? portfolio,
        Calculation calculation
    )
    {
        int? target = inflation.ToPeriod.If(inflation.HasToPeriod);
        if (portfolio?.Projection is not { TrendsSeverity: true })
            return observed.Inflated(inflation.Rate, portfolio?.PeriodNumber(target) ?? target);

        calculation.Warn(
            "inflation_not_applied",
            "The projection's severity trend has already brought the claims to the year being priced. "
                + "reinsurance.inflation would count it twice, so it is not applied: remove it."
        );
        return observed;
    }

    private static ObservedClaims Scaled(ObservedClaims observed, V1.ExposureScaling scaling, Portfolio? portfolio)
    {
        PeriodExposure[] exposures =
            scaling.Periods.Count > 0
                ? [.. scaling.Periods.Select(entry => new PeriodExposure(entry.Period, entry.Exposure))]
                : YearsOnRisk(portfolio);
        return observed.AtExposure(exposures, scaling.Exposure.If(scaling.HasExposure));
    }

    private static PeriodExposure[] YearsOnRisk(Portfolio? portfolio)
    {
        Require.That(
            portfolio is { Exposure.Length: > 0 },
            "periods",
            "are needed, since there are no policies to take the exposure from"
        );
        if (portfolio.Years is not { } years)
        {
            Require.That(portfolio.Calendar.Count == 1, "periods", "are needed, since the policies have no period");
            return [new PeriodExposure(portfolio.Calendar[0].Number, portfolio.Exposure.Sum())];
        }

        var byYear = years.Zip(portfolio.Exposure).AggregateBy(row => row.First, 0.0, (sum, row) => sum + row.Second);
        return [.. byYear.Select(year => new PeriodExposure(year.Key, year.Value))];
    }
}
