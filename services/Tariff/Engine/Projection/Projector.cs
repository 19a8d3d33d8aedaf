namespace Ratewright.Tariff.Engine.Projections;

/// <summary>Turns a study's settings into factors for each peril and period of a portfolio.</summary>
/// <param name="basis">As recorded.</param>
internal sealed class Projector(PricingBasis basis, ProjectionSettings settings, Calculation calculation)
{
    // Outside these bounds, an on-level factor must have been written as a rate or a percentage.
    private const double LowestPremiumLevel = 0.25;
    private const double HighestPremiumLevel = 50;

    /// <exception cref="InputException">
    /// A setting is out of range, or does not suit the portfolio's periods.
    /// </exception>
    public ProjectedPortfolio Project()
    {
        bool hasOnlyCounts = basis.Recorded.Perils.All(peril => !peril.HasCosts) && basis.AllClaims().Sum() > 0;
        Require.That(
            basis.Costs.Entries > 0 || hasOnlyCounts,
            "portfolio_id",
            "has no claim with a cost, so there is nothing to project"
        );
        if (hasOnlyCounts)
            RefuseSettingsOfSize();
        CheckTrends("", settings.SeverityTrend, settings.FrequencyTrend);
        Require.Distinct(settings.Perils.Select(own => own.Peril.Trim()), "perils");
        foreach (var (i, own) in settings.Perils.Index())
        {
            basis.PlaceOfPeril(own.Peril, $"perils[{i}].peril");
            CheckTrends($"perils[{i}].", own.SeverityTrend ?? 0, own.FrequencyTrend ?? 0);
        }

        var onLevelling = OnLevelling();
        onLevelling.WarnOfUnknownTerms(basis.Timeline.Covers, calculation);
        var spans = TrendSpans.Of(basis, settings, onLevelling, calculation);
        var triangles = TrianglesUnder(onLevelling);
        Projection ProjectionBy(ChainLadder? ladder, Calculation own)
        {
            Development[][] development = DevelopmentByPeril(triangles, ladder, own);
            PeriodFactors[] FactorsOf(RecordedPeril peril, int place) =>
                [
                    .. development[place]
                        .Zip(spans.Years, (developed, years) => Factors(developed, years, settings.Of(peril.Name))),
                ];
            return new Projection([.. basis.Recorded.Perils.Select(FactorsOf)], onLevelling);
        }

        var projection = ProjectionBy(triangles?.Ladder, calculation);
        var compared = triangles?.Compared(ladder =>
            basis.Under(ProjectionBy(ladder, calculation.Aside())).Cost(ProjectionStage.NetOfRecoveries)
        );
        projection = projection with
        {
            CostsByMethod = [.. compared?.Methods.Select(method => method.ProjectedCost!.Value) ?? []],
            SharesReported = SharesReported(triangles),
        };
        return ProjectedPortfolio.Of(basis.Under(projection), settings, spans.MeanLossDay, calculation) with
        {
            ChainLadder = compared,
        };
    }

    private static PeriodFactors Factors(Development development, double years, ProjectionSettings settings) =>
        new()
        {
            YearsAhead = years,
            Development = development.OnSize,
            LateClaims = development.OnCount,
            Reserve = development.Reserve,
            SeverityTrend = Math.Pow(1 + settings.SeverityTrend, years),
            FrequencyTrend = Math.Pow(1 + settings.FrequencyTrend, years),
        };

    /// <returns>By peril; none if no peril's ledger shows a delay.</returns>
    private double[][] SharesReported(PortfolioTriangles? triangles)
    {
        double[] OfPeril(RecordedPeril peril, int place) =>
            settings.Of(peril.Name).Triangles is null ? [] : triangles!.SharesReported(place);

        double[][] byPeril = [.. basis.Recorded.Perils.Select(OfPeril)];
        return byPeril.Any(shares => shares.Length > 0) ? byPeril : [];
    }

    private void RefuseSettingsOfSize()
    {
        const string Reason = "needs claim amounts; counts alone take only count_factor and frequency_trend";
        foreach (var own in basis.Recorded.Perils.Select(peril => settings.Of(peril.Name)))
        {
            Require.That(own.Triangles is null, "triangle", Reason);
            Require.That(own.Development.All(period => period.Factor is null), "development.factor", Reason);
            Require.That(own.SeverityTrend == 0, "severity_trend", Reason);
        }
    }

    private void CheckTrends(string prefix, double severity, double frequency)
    {
        foreach (var (field, rate) in new[] { ("severity_trend", severity), ("frequency_trend", frequency) })
        {
            PlausibleRates.CheckTrend(rate, prefix + field);
            Require.That(
                rate == 0 || settings.LooksAhead,
                "to",
                $"is needed with a {field}: it is the year being priced. Or give the new rates' first day as effective"
            );
        }
    }

    private PortfolioTriangles? TrianglesUnder(OnLevelling onLevelling)
    {
        if (settings.Triangles is not { } triangles)
            return null;
        double YearlyTrend(string peril)
        {
            var own = settings.Of(basis.Perils is [var only] ? only.Name : peril);
            return (1 + own.SeverityTrend) * (1 + own.FrequencyTrend);
        }

        var onLevel = basis.Under(basis.Projection with { OnLevelling = onLevelling });
        return InputException.Within("triangle", () =>
            new PortfolioTriangles(onLevel, triangles, YearlyTrend, calculation)
        );
    }

    /// <param name="ladder">The triangles as they are to be developed; null without any.</param>
    private Development[][] DevelopmentByPeril(PortfolioTriangles? triangles, ChainLadder? ladder, Calculation own)
    {
        var calendar = basis.Timeline.ClaimPeriods.Calendar;
        int[] byTriangle = Selection.Where(basis.Perils.Count, peril =>
            settings.Of(basis.Perils[peril].Name).Triangles is not null
        );
        Development?[][] ofTriangles = byTriangle.Length > 0 ? triangles!.DevelopmentOf(byTriangle, ladder!, own) : [];
        Development[] OfPeril(RecordedPeril peril, int place)
        {
            var ofTriangle = ofTriangles.ElementAtOrDefault(Array.IndexOf(byTriangle, place));
            Development[] Develop()
            {
                var development = Development.Of(calendar, settings.Of(peril.Name), ofTriangle, own);

                // A ledger's factors are for the exposure earned, even in a period that is cut short.
                if (ofTriangle is not null && triangles!.IsLedger)
                    Development.WarnOfLargeSizes(calendar, development, own);
                else
                    Development.WarnOfDoubtfulFactors(calendar, development, own);

                return development;
            }

            var (index, listed) = settings
                .Perils.Index()
                .FirstOrDefault(entry => Level.SameName(entry.Item.Peril, peril.Name));
            return listed is { Development.Count: > 0 }
                ? InputException.Within($"perils[{index}]", Develop)
                : Develop();
        }

        return [.. basis.Recorded.Perils.Select(OfPeril)];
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
                $"must be an on-level factor, such as 1.03, not {entry.Factor}"
            );
        }

        return Bases.OnLevelling.None with
        {
            Levels = levels,
        };
    }
}
