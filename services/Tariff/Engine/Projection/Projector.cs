namespace Ratewright.Tariff.Engine;

/// <summary>Turns a study's settings into factors for each peril and period of a portfolio.</summary>
/// <param name="basis">As recorded.</param>
internal sealed class Projector(PricingBasis basis, ProjectionSettings settings, Calculation calculation)
{
    // Outside these bounds a trend must be a factor or a percentage, and a premium level a rate or a percentage.
    private const double LowestTrend = -0.5;
    private const double HighestTrend = 0.9;
    private const double LowestPremiumLevel = 0.25;
    private const double HighestPremiumLevel = 50;

    /// <exception cref="InputException">A setting is out of range, or does not suit the portfolio's periods.</exception>
    public ProjectedPortfolio Project()
    {
        Require.That(
            basis.Costs.Entries > 0,
            "portfolio_id",
            "has no claim with a cost, so there is nothing to project"
        );
        CheckTrends("", settings.SeverityTrend, settings.FrequencyTrend);
        Require.Distinct(settings.Perils.Select(own => own.Peril.Trim()), "perils");
        foreach (var (i, own) in settings.Perils.Index())
        {
            basis.PlaceOfPeril(own.Peril, $"perils[{i}].peril");
            CheckTrends($"perils[{i}].", own.SeverityTrend ?? 0, own.FrequencyTrend ?? 0);
        }

        Development[][] development = DevelopmentByPeril();
        var spans = TrendSpans.Of(basis, settings, calculation);
        PeriodFactors[] FactorsOf(RecordedPeril peril, int place)
        {
            var own = settings.Of(peril.Name);
            return [.. development[place].Zip(spans.Years, (developed, years) => Factors(developed, years, own))];
        }

        var projection = new Projection([.. basis.Recorded.Perils.Select(FactorsOf)], OnLevelling());
        return ProjectedPortfolio.Of(basis.Under(projection), settings, spans.MeanLossDay, calculation);
    }

    private static PeriodFactors Factors(Development development, double years, ProjectionSettings settings) =>
        new()
        {
            YearsAhead = years,
            Development = development.OnSize,
            LateClaims = development.OnCount,
            SeverityTrend = Math.Pow(1 + settings.SeverityTrend, years),
            FrequencyTrend = Math.Pow(1 + settings.FrequencyTrend, years),
        };

    private void CheckTrends(string prefix, double severity, double frequency)
    {
        foreach (var (field, rate) in new[] { ("severity_trend", severity), ("frequency_trend", frequency) })
        {
            Require.That(
                rate is > LowestTrend and < HighestTrend,
                prefix + field,
                $"is a yearly rate, such as 0.04, so {rate} cannot be meant"
            );
            Require.That(
                rate == 0 || settings.LooksAhead,
                "to",
                $"is needed with a {field}: it is the year being priced. Or give the new rates' first day as effective"
            );
        }
    }

    /// <summary>The perils without development of their own are developed together.</summary>
    private Development[][] DevelopmentByPeril()
    {
        var byPeril = new Development[basis.Perils.Count][];
        foreach (var (i, own) in settings.Perils.Index().Where(own => own.Item.Development.Count > 0))
        {
            int peril = basis.PlaceOfPeril(own.Peril, "perils");
            byPeril[peril] = InputException.Within($"perils[{i}]", () =>
                Development.Of(History.Of(basis, [peril]), settings.Of(own.Peril), calculation)
            );
        }

        int[] others = Selection.Where(byPeril.Length, peril => byPeril[peril] is null);
        if (others.Length == 0)
            return byPeril;
        Development[] shared = Development.Of(History.Of(basis, others), settings, calculation);
        return Array.ConvertAll(byPeril, own => own ?? shared);
    }

    private OnLevelling OnLevelling()
    {
        bool hasChanges = settings.RateChanges.Count > 0;
        bool hasLevels = settings.PremiumLevels.Count > 0;
        Require.That(!(hasChanges && hasLevels), "rate_changes", "give these or premium_levels, not both");
        bool hasPremium =
            basis.Recorded.Premium is not null || basis.Recorded.Perils.Any(peril => peril.Premium is not null);
        Require.That(
            hasPremium || !(hasChanges || hasLevels),
            hasChanges ? "rate_changes" : "premium_levels",
            "need the premium in force: name policies.premium"
        );
        if (hasChanges)
            return Bases.OnLevelling.OfChanges(settings.RateChanges, TrendSpans.PolicyMonths(settings)) with
            {
                Year = settings.From,
            };

        Dictionary<int, double> levels = [];
        foreach (var (i, entry) in settings.PremiumLevels.Index())
        {
            string field = $"premium_levels[{i}]";
            int number = basis.Calendar[basis.Calendar.PlaceOf(entry.Period, $"{field}.period")].Number;
            Require.That(levels.TryAdd(number, entry.Factor), $"{field}.period", $"'{entry.Period}' is given twice");
            Require.That(
                entry.Factor is >= LowestPremiumLevel and <= HighestPremiumLevel,
                $"{field}.factor",
                $"is a factor, such as 1.03, so {entry.Factor} cannot be meant"
            );
        }

        return Bases.OnLevelling.None with
        {
            Levels = levels,
        };
    }
}
