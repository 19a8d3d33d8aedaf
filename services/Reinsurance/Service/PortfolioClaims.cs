using Ratewright.Portfolios;

namespace Ratewright.Reinsurance.Service;

/// <summary>A portfolio's claims as a treaty sees them: single, whole, and of the perils that it protects.</summary>
internal sealed class PortfolioClaims
{
    private readonly PricingBasis _basis;
    private readonly CostTable _costs;
    private readonly int[] _perils;

    /// <summary>Each entry's period in <see cref="Calendar"/>.</summary>
    private readonly int[] _periods;

    /// <param name="perils">Empty for all.</param>
    /// <param name="listed">The periods whose exposures the treaty gives; empty if it gives none.</param>
    /// <exception cref="InputException">The portfolio shows no single claims, or lacks one of the perils.</exception>
    public PortfolioClaims(Portfolio portfolio, IReadOnlyList<string> perils, int[] listed)
    {
        _basis = portfolio.Basis;
        _costs = _basis.Costs;
        Require.That(
            _basis.Perils.Any(peril => peril.Costs is not null),
            "portfolio_id",
            "the portfolio has no claim amounts"
        );
        Require.That(
            !portfolio.HidesSingleClaims,
            "portfolio_id",
            "summed cells do not show individual claims, so no layer can be applied to them"
        );
        Require.Distinct(perils, "perils");
        _perils =
            perils.Count > 0
                ? [.. perils.Select(name => _basis.PlaceOfPeril(name, "perils"))]
                : [.. Enumerable.Range(0, _basis.Perils.Count)];

        // Exposures that are listed beside a portfolio without periods of its own are by year of loss.
        _periods = listed.Length > 0 ? _costs.LossPeriod ?? _costs.Period : _costs.Period;
        Calendar = listed.Length > 0 ? Listed(_basis.Timeline.ClaimPeriods.Calendar, listed) : _basis.Calendar;
    }

    /// <summary>The periods that make up the treaty years.</summary>
    public PeriodCalendar Calendar { get; }

    public ObservedClaims Observe(Calculation calculation)
    {
        int[] entries = [.. Enumerable.Range(0, _costs.Entries).Where(entry => _perils.Contains(_costs.Peril[entry]))];
        int shared = entries.Count(entry => _costs.Count[entry] > 1);
        if (shared > 0)
            calculation.Warn(
                "average_claims",
                $"{shared:N0} rows have several claims and one total. Each claim is taken at the row's average, which "
                    + "understates high layers. Give a table of individual claims.",
                shared
            );
        if (entries.Sum(entry => (long)_costs.Count[entry]) > calculation.Limits.Rows)
            throw Limits.Exceeded(
                "portfolio_id",
                "the portfolio has more claims",
                calculation.Limits.Rows,
                nameof(Limits.Rows)
            );

        return ObservedClaims.During(ObservedYears.Of(Calendar, _basis.OnCount(_perils)), ClaimsOf(entries));
    }

    /// <summary>
    /// Each year's exposure, and a full year's of the book as it stands, on the rows that the treaty protects.
    /// </summary>
    /// <exception cref="InputException">The policies do not tell them.</exception>
    public (PeriodExposure[] ByYear, double Today) YearsOnRisk()
    {
        Require.That(
            _basis.Exposure.Length > 0,
            "periods",
            "are needed, since there are no policies to take the exposure from"
        );
        var timeline = _basis.Timeline;
        double[] byPeriod = timeline.Periods.Sum(_basis.Exposure.Length, ProtectedYears)
            ?? throw new InputException("periods", "are needed, since the policies have no period or dates of cover");
        var byYear = _basis
            .Calendar.Periods.Zip(byPeriod)
            .AggregateBy(period => period.First.Year, 0.0, (sum, period) => sum + period.Second)
            .ToArray();

        int lastYear = byYear[^1].Key;
        double[] ofAllRows = timeline.Periods.Sum(_basis.Exposure.Length, row => _basis.Exposure[row])!;
        double lastYearOfAllRows = ofAllRows.Where((_, place) => _basis.Calendar[place].Year == lastYear).Sum();
        double shareProtected = byYear[^1].Value / lastYearOfAllRows;
        double today = shareProtected * timeline.ExposureAsItStands(_basis.Exposure)!.Value;
        return (Array.ConvertAll(byYear, year => new PeriodExposure(year.Key, year.Value)), today);
    }

    /// <summary>
    /// The parts of a claim that is split by peril are one claim, and a total of several is so many.
    /// </summary>
    private IEnumerable<ObservedClaim> ClaimsOf(int[] entries)
    {
        if (_costs.WholeClaim is not { } whole)
            return entries.SelectMany(entry => Enumerable.Repeat(ClaimAt(entry), _costs.Count[entry]));

        var byClaim = entries.GroupBy(entry => whole[entry] >= 0 ? whole[entry] : ~entry);
        return byClaim.Select(parts => ObservedClaim.Sum(parts.Select(ClaimAt)));
    }

    /// <summary>Claim-free periods at either end count only if they are given an exposure.</summary>
    private PeriodCalendar Listed(PeriodCalendar calendar, int[] listed)
    {
        var withClaims = _periods.ToHashSet();
        bool IsIdle(ExperiencePeriod period) =>
            !withClaims.Contains(period.Number) && !listed.Contains(period.Number) && !listed.Contains(period.Year);

        ExperiencePeriod[] kept = [.. calendar.Periods.SkipWhile(IsIdle).Reverse().SkipWhile(IsIdle).Reverse()];
        return kept.Length > 0 && _basis.Timeline.NamedPeriods is null ? new PeriodCalendar(kept) : calendar;
    }

    private double ProtectedYears(int row) => _basis.HoldsAny(_perils, row) ? _basis.Exposure[row] : 0;

    private ObservedClaim ClaimAt(int entry) =>
        new(_costs.Amount[entry] / _costs.Count[entry], _periods[entry], _costs.Accident[entry])
        {
            Loss = _costs.Losses?[entry],
            CountFactor = _basis.ClaimsPerClaim(entry),
            OccurredAt = _costs.LossPeriod is null
                ? null
                : _basis.Timeline.ClaimPeriods.Calendar[_basis.PlaceOf(entry)].Middle,
        };
}
