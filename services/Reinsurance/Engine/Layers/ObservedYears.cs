namespace Ratewright.Reinsurance.Engine;

/// <summary>A period of observation: a year, or a part of one.</summary>
/// <param name="Year">The treaty year that it belongs to.</param>
/// <param name="Length">In years.</param>
/// <param name="Middle">In years: 2023.5 for the whole of 2023.</param>
/// <param name="CountFactor">What its number of claims is multiplied by, for IBNR claims and trend.</param>
public sealed record ObservedPeriod(int Number, int Year, double Length, double Middle, double CountFactor = 1);

/// <param name="Period">A period's number, or a year's.</param>
public readonly record struct PeriodExposure(int Period, double Exposure);

/// <param name="Scale">Today's exposure over its own; null where claims are not scaled.</param>
internal sealed record TreatyYear(int Year, double Length, double? Scale = null)
{
    /// <summary>Its exposure in years of today's book; its length if claims are not scaled.</summary>
    public double AtTodaysExposure => Scale is { } scale ? 1 / scale : Length;
}

/// <summary>The time in which claims were observed, as the treaty years to which aggregate terms apply.</summary>
public sealed class ObservedYears
{
    private const int MostYearsOfInflation = 100;
    private const double NearlyWholeYear = 0.99;

    private readonly Dictionary<int, ObservedPeriod> _periods;
    private readonly Dictionary<int, int> _placeOfYear;

    /// <param name="frequencyFactor">The periods' count factors in one figure, for the model's mean count.</param>
    public ObservedYears(IEnumerable<ObservedPeriod> periods, double frequencyFactor = 1)
    {
        _periods = periods.ToDictionary(period => period.Number);
        Require.That(_periods.Count > 0, "periods", "give at least one");
        FrequencyFactor = Require.Positive(frequencyFactor, "frequency_factor");
        TreatyYears =
        [
            .. from period in _periods.Values
            group Require.Positive(period.Length, "periods.length") by period.Year into lengths
            orderby lengths.Key
            select new TreatyYear(lengths.Key, lengths.Sum()),
        ];
        _placeOfYear = TreatyYears.Index().ToDictionary(entry => entry.Item.Year, entry => entry.Index);
    }

    internal IReadOnlyList<TreatyYear> TreatyYears { get; private init; }

    internal double FrequencyFactor { get; }

    /// <summary>The time observed, in years.</summary>
    internal double Length => TreatyYears.Sum(year => year.Length);

    /// <summary>The years at today's exposure that hold as much experience.</summary>
    internal double EquivalentLength => TreatyYears.Sum(year => year.AtTodaysExposure);

    /// <summary>Today's exposure over that of the mean year; null where claims are not scaled.</summary>
    internal double? ExposureScale => TreatyYears[0].Scale is null ? null : Length / EquivalentLength;

    /// <summary>
    /// The first treaty year that was observed for less than twelve months, and is not scaled up to a whole one.
    /// </summary>
    internal TreatyYear? PartYear =>
        TreatyYears.FirstOrDefault(year => year.Scale is null && year.Length < NearlyWholeYear);

    internal bool AreNamed => TreatyYears is not [{ Year: 0 }];

    internal ObservedPeriod this[int period] => _periods[period];

    internal static ObservedYears Of(PeriodCalendar calendar, double frequencyFactor = 1)
    {
        var periods = calendar.Periods.Select(own => new ObservedPeriod(own.Number, own.Year, own.Length, own.Middle));
        return new ObservedYears(periods, frequencyFactor);
    }

    internal bool Has(int period) => _periods.ContainsKey(period);

    /// <summary>Each treaty year's total, with its number of losses brought to the year being priced.</summary>
    internal double[] Totals(IEnumerable<ObservedClaim> losses, Func<double, double> part)
    {
        var totals = new double[TreatyYears.Count];
        foreach (var loss in losses)
        {
            var period = _periods[loss.Period];
            totals[_placeOfYear[period.Year]] += period.CountFactor * loss.CountFactor * part(loss.Amount);
        }

        return [.. totals.Zip(TreatyYears, (total, year) => total * (year.Scale ?? 1))];
    }

    /// <summary>The mean of one figure a treaty year. A scaled year weighs as much as its own exposure.</summary>
    internal double PerYear(IEnumerable<double> totals) =>
        totals.Zip(TreatyYears, (total, year) => total / (year.Scale ?? 1)).Sum() / EquivalentLength;

    /// <param name="target">A year, or an observed part of one. Default: the last period.</param>
    internal double MiddleOf(int? target)
    {
        if (target is not { } number)
            return _periods.Values.Max(period => period.Middle);
        if (_periods.TryGetValue(number, out var named) && named.Year != number)
            return named.Middle;

        int lastYear = TreatyYears[^1].Year;
        number = TwoDigitYears.YearMeant(number, lastYear);
        Require.Between(
            number,
            TreatyYears[0].Year - MostYearsOfInflation,
            lastYear + MostYearsOfInflation,
            "to_period"
        );
        var ofLastYear = _periods.Values.Where(period => period.Year == lastYear);
        double lastStart = ofLastYear.Min(period => period.Middle - period.Length / 2);
        return lastStart + 0.5 + (number - lastYear);
    }

    internal ObservedYears AtExposure(IReadOnlyList<PeriodExposure> exposures, double? today)
    {
        Require.Distinct(exposures.Select(entry => $"{entry.Period}"), "periods");
        var byYear = new double[TreatyYears.Count];
        foreach (var (place, entry) in exposures.Index())
        {
            int year = _periods.GetValueOrDefault(entry.Period)?.Year ?? entry.Period;
            Require.That(
                _placeOfYear.ContainsKey(year),
                $"periods[{place}].period",
                $"{entry.Period} is not among the periods observed, "
                    + $"which run from {_periods.Keys.Min()} to {_periods.Keys.Max()}"
            );
            byYear[_placeOfYear[year]] += Require.Positive(entry.Exposure, $"periods[{place}].exposure");
        }

        CheckEveryPeriodIsCovered([.. exposures.Select(entry => entry.Period)]);
        double target = Require.Positive(today ?? byYear[^1] / TreatyYears[^1].Length, "exposure");
        return new ObservedYears(_periods.Values, FrequencyFactor)
        {
            TreatyYears = [.. TreatyYears.Zip(byYear, (year, exposure) => year with { Scale = target / exposure })],
        };
    }

    private void CheckEveryPeriodIsCovered(HashSet<int> given)
    {
        foreach (var period in _periods.Values)
        {
            bool byItself = given.Contains(period.Number);
            bool byYear = given.Contains(period.Year);
            Require.That(byItself || byYear, "periods", $"period {period.Number} has no exposure");
            Require.That(
                period.Number == period.Year || byItself != byYear,
                "periods",
                $"give the exposure of {period.Year} or those of its parts, not both"
            );
        }
    }
}
