namespace Ratewright.Tariff.Engine.Projections;

/// <summary>A portfolio's on-level premiums by origin or, without premiums, its exposure.</summary>
/// <param name="basis">With its premiums on-levelled.</param>
/// <param name="origins">The labels of the triangles' origins.</param>
/// <param name="sumByOrigin">
/// Sums a figure of the rows by origin. It gives NaN for one that the portfolio lacks.
/// </param>
internal sealed class PortfolioVolumes(PricingBasis basis, string[] origins, Func<double[], double[]> sumByOrigin)
{
    public bool ArePremiums => basis.Recorded.Premium is not null;

    /// <summary>For origins that are the portfolio's periods.</summary>
    public static PortfolioVolumes OfPeriods(PricingBasis basis, string[] origins)
    {
        var split = basis.Timeline.ClaimPeriods;
        double[] Sum(double[] byRow)
        {
            double[]? byPeriod = split.Sum(byRow.Length, row => byRow[row]);
            double SumOf(string origin) =>
                split.Calendar.Periods.FirstOrDefault(period => period.IsNamed(origin)) is { } named
                && byPeriod is not null
                    ? byPeriod[split.Calendar.PlaceOf(named.Number)]
                    : double.NaN;
            return Array.ConvertAll(origins, SumOf);
        }

        return new PortfolioVolumes(basis, origins, Sum);
    }

    /// <summary>For years of loss, each of which has what was earned in it.</summary>
    public static PortfolioVolumes OfYears(PricingBasis basis, LedgerOrigins origins)
    {
        var timeline = basis.Timeline;
        var split = timeline.Periods;
        double[] Earned(IEnumerable<(DayRange Days, double Amount)> parts)
        {
            var sums = new double[origins.Count];
            foreach (var (days, amount) in parts.Where(part => part.Days.Days > 0))
            {
                for (
                    int origin = Math.Max(0, origins.Of(days.First));
                    origin <= Math.Min(origins.Count - 1, origins.Of(days.Last));
                    origin++
                )
                    sums[origin] += amount * days.Within(origins.Days[origin]).Days / days.Days;
            }

            return sums;
        }

        // Without dates, the policies of an underwriting period are taken to run for a year from its middle.
        DayRange DaysOf(ExperiencePeriod period)
        {
            var days = period.Days!.Value;
            var onRisk =
                timeline.Basis == ExperienceBasis.Underwriting ? DayRange.YearFrom(days.First + days.Days / 2) : days;
            return onRisk.Within(timeline.Window ?? DayRange.Always);
        }

        double[] Sum(double[] byRow)
        {
            if (timeline.Covers is { } covers)
                return Earned(byRow.Select((amount, row) => (covers.Earned(row), amount)));
            return split.Calendar[0].Days is not null && split.Sum(byRow.Length, row => byRow[row]) is { } byPeriod
                ? Earned(split.Calendar.Periods.Select(DaysOf).Zip(byPeriod))
                : Array.ConvertAll(origins.Labels, _ => double.NaN);
        }

        return new PortfolioVolumes(basis, origins.Labels, Sum);
    }

    /// <summary>Those of the whole policy, and of each cover that has its own.</summary>
    public OriginVolume[] All()
    {
        if (basis.Recorded.Rows == 0)
            return [];
        List<OriginVolume> volumes = [.. Of(peril: "", basis.OnLevelPremium ?? basis.Exposure)];
        foreach (var peril in basis.Recorded.Perils)
        {
            double[]? held = peril.Holders?.Zip(basis.Exposure, (holds, years) => holds ? years : 0).ToArray();
            if ((ArePremiums ? basis.AtTodaysRates(peril.Premium) : held) is { } own)
                volumes.AddRange(Of(peril.Name, own));
        }

        return [.. volumes];
    }

    private IEnumerable<OriginVolume> Of(string peril, double[] byRow) =>
        origins
            .Zip(sumByOrigin(Array.ConvertAll(byRow, amount => double.IsNaN(amount) ? 0 : amount)), (origin, amount) =>
                new OriginVolume(origin, peril, amount)
            )
            .Where(volume => volume.Amount >= 0);
}
