using System.Globalization;
using System.Text.Json;

namespace Ratewright.Portfolios;

/// <summary>A projection's stored form: a table of factors, with a row for each peril and period.</summary>
/// <remarks>
/// Release 1.1 has one row a period for all perils, and needs <c>frequency_factor</c>. That is written only where it
/// would read the table rightly, so it refuses the others.
/// </remarks>
internal static class ProjectionFormat
{
    private const string OnLevellingKey = "on_levelling";
    private const string CostsByMethodKey = "costs_by_method";
    private const string SharesReportedKey = "shares_reported";
    private const int AllPerils = -1;

    /// <param name="projected">The basis under the projection.</param>
    public static void Write(PricingBasis projected, Stream stream)
    {
        var projection = projected.Projection;
        var calendar = projected.Timeline.ClaimPeriods.Calendar;
        IEnumerable<Line> LinesOf(int peril, IEnumerable<PeriodFactors> byPeriod) =>
            calendar.Periods.Zip(byPeriod, (period, factors) => new Line(peril, period.Number, factors));

        bool perilsAreAlike = projection.Factors.All(own => own.SequenceEqual(projection.Factors[0]));
        Line[] lines = perilsAreAlike
            ? [.. LinesOf(AllPerils, projection.Factors[0])]
            : [.. projection.Factors.SelectMany((byPeriod, peril) => LinesOf(peril, byPeriod))];

        var metadata = new Dictionary<string, string>
        {
            [OnLevellingKey] = JsonSerializer.Serialize(Stored(projection.OnLevelling)),
        };
        if (projection.CostsByMethod.Count > 0)
            metadata[CostsByMethodKey] = JsonSerializer.Serialize(projection.CostsByMethod);
        if (projection.SharesReported.Count > 0)
            metadata[SharesReportedKey] = JsonSerializer.Serialize(projection.SharesReported);
        bool hasReserves = lines.Any(line => line.Factors.Reserve != 0);
        if (perilsAreAlike && !hasReserves && projection.OnLevelling.Changes.Count == 0)
        {
            double onCount = projected.OnCount(Enumerable.Range(0, projection.Factors.Count));
            metadata["frequency_factor"] = onCount.ToString("R", CultureInfo.InvariantCulture);
        }

        T[] Each<T>(Func<Line, T> cell) => Array.ConvertAll(lines, line => cell(line));
        new ArrowTable(
            [
                ("period", Each(line => line.Period)),
                ("size", Each(line => line.Factors.OnSize)),
                ("development", Each(line => line.Factors.Development)),
                ("count", Each(line => line.Factors.OnCount)),
                ("premium_level", Each(line => projection.OnLevelling.Levels.GetValueOrDefault(line.Period, 1))),
                ("years_ahead", Each(line => line.Factors.YearsAhead)),
                ("peril", Each(line => line.Peril)),
                ("late_claims", Each(line => line.Factors.LateClaims)),
                ("reserve", Each(line => line.Factors.Reserve)),
            ],
            metadata
        ).Write(stream);
    }

    public static Projection Read(Stream stream, RecordedExperience recorded)
    {
        var table = ArrowTable.Read(stream);
        int[] periods = table.Get<int>("period");
        int[]? perils = table.Find<int>("peril");
        var lineOf = Enumerable
            .Range(0, periods.Length)
            .ToDictionary(line => (perils?[line] ?? AllPerils, periods[line]));
        int LineOf(int peril, ExperiencePeriod period) =>
            lineOf.TryGetValue((peril, period.Number), out int own) ? own : lineOf[(AllPerils, period.Number)];

        var calendar = recorded.Timeline.ClaimPeriods.Calendar;
        PeriodFactors[] FactorsOf(int peril) =>
            [.. calendar.Periods.Select(period => FactorsAt(table, LineOf(peril, period)))];

        var byPeril = Enumerable.Range(0, recorded.Perils.Count).Select(FactorsOf);
        string costsByMethod = table.Metadata.GetValueOrDefault(CostsByMethodKey, "[]");
        string sharesReported = table.Metadata.GetValueOrDefault(SharesReportedKey, "[]");
        return new Projection([.. byPeril], OnLevellingIn(table))
        {
            CostsByMethod = JsonSerializer.Deserialize<double[]>(costsByMethod)!,
            SharesReported = JsonSerializer.Deserialize<double[][]>(sharesReported)!,
        };
    }

    private static OnLevelling OnLevellingIn(ArrowTable table)
    {
        if (table.Metadata.TryGetValue(OnLevellingKey, out string? text))
            return Restored(JsonSerializer.Deserialize<StoredOnLevelling>(text)!);

        // Release 1.1 kept only an on-level factor for each period.
        var factors = table.Get<int>("period").Zip(table.Get<double>("premium_level"));
        return OnLevelling.None with { Levels = factors.ToDictionary() };
    }

    // Release 1.1 kept IBNR claims and the frequency trend as one factor.
    private static PeriodFactors FactorsAt(ArrowTable table, int line)
    {
        double development = table.Get<double>("development")[line];
        double lateClaims = table.Find<double>("late_claims")?[line] ?? 1;
        return new PeriodFactors
        {
            YearsAhead = table.Get<double>("years_ahead")[line],
            Development = development,
            LateClaims = lateClaims,
            SeverityTrend = table.Get<double>("size")[line] / development,
            FrequencyTrend = table.Get<double>("count")[line] / lateClaims,
            Reserve = table.Find<double>("reserve")?[line] ?? 0,
        };
    }

    private static StoredOnLevelling Stored(OnLevelling onLevelling) =>
        new(
            new(onLevelling.Levels.ToDictionary()),
            new(onLevelling.Changes.ToDictionary(own => own.Day, own => own.Change)),
            onLevelling.PolicyMonths,
            onLevelling.Year
        );

    private static OnLevelling Restored(StoredOnLevelling stored) =>
        new(stored.Levels, [.. stored.Changes.Select(own => new RateChange(own.Key, own.Value))], stored.PolicyMonths)
        {
            Year = stored.Year,
        };

    private sealed record Line(int Peril, int Period, PeriodFactors Factors);

    /// <param name="Levels">By period.</param>
    /// <param name="Changes">By day.</param>
    private sealed record StoredOnLevelling(
        SortedDictionary<int, double> Levels,
        SortedDictionary<int, double> Changes,
        int PolicyMonths,
        int? Year
    );
}
