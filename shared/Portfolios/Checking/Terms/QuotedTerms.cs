using Ratewright.Portfolios.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Portfolios;

/// <summary>
/// The terms of a table of policies to quote, read by the rules of the tariff's study. The table may lack any of the
/// study's columns, and no valuation date cuts its covers.
/// </summary>
public sealed class QuotedTerms
{
    /// <summary>No date or year is so small a number.</summary>
    private const int OldestAge = 150;

    // Nothing is cut on the calendar's last day, and with a day given a far end is no error.
    private static readonly ObservedSpan Uncut = new(ValuationDay: DayRange.Always.Last);

    private readonly CheckedTable _table;
    private readonly PolicyTerms _terms;
    private readonly Calculation _calculation;

    /// <summary>Those of the study's columns that the table has.</summary>
    private readonly PolicyTable _present;
    private readonly TermReader _reader;

    public QuotedTerms(RawTable table, PolicyTerms terms, Calculation calculation)
    {
        _table = new CheckedTable(table, MissingNumbers.Stop);
        _terms = terms;
        _calculation = calculation;
        _present = Present(terms.Columns, table);
        _reader = new TermReader(_table, _present, calculation.Aside());
        Years = ReadYears();
    }

    /// <summary>Each row's years, with NaN where a cell is missing; null if the table gives none.</summary>
    public double[]? Years { get; }

    private RawTable Raw => _table.Raw;

    private PolicyTable Named => _terms.Columns;

    /// <summary>In the study, each row was one month, quarter or half-year.</summary>
    private bool RowsArePartYears =>
        Named is { Exposure: "", EndDate: "" }
        && _terms.PeriodMonths is > 0 and < PeriodScheme.MonthsInYear
        && _terms.Basis != V1.ExperienceBasis.Underwriting;

    private PeriodColumn? Periods => field ??= ReadPeriods();

    private RowDates? Dates => field ??= _reader.Dates(Uncut, Periods, keys: null, _terms.DatesSpanTerms);

    private QuotedCharges Charged =>
        field ??= new(_table, _terms, Years, () => Dates, () => Periods, _calculation)
        {
            RowsAreWholePeriods = RowsArePartYears,
        };

    /// <summary>The columns that may tell a row's terms. A table needs none of them.</summary>
    public static IEnumerable<string> Columns(PolicyTerms terms)
    {
        var named = terms.Columns;
        return new[] { named.Exposure, named.StartDate, named.EndDate, named.Period }.Where(name => name.Length > 0);
    }

    /// <summary>By row, whether it holds a cover.</summary>
    public bool[] Holders(TariffCover cover)
    {
        var rule = new PolicyCover
        {
            Peril = cover.Peril,
            Where = { cover.Where },
            PremiumColumns = { cover.Where.Count > 0 ? [] : cover.Premium },
        };

        // A file to be quoted need not have every level that the rule names.
        return CoverCells.Read(_table, rule, _present.Period, _calculation.Aside()).Holders;
    }

    /// <summary>
    /// A column of dates as whole years at the start of each row's cover, which its start date or else its period
    /// gives. The column may hold the ages themselves.
    /// </summary>
    /// <returns>By row; NaN where a date is missing. Null if the table has neither of those columns.</returns>
    /// <exception cref="InputException">A cell is no date, or lies over a year after the start.</exception>
    public double[]? Ages(string column)
    {
        Raw.RequireWhole();
        var given = Raw[column];
        bool[] isAge = [.. given.AsNumbers().Select(cell => cell.ByPoint is >= 0 and <= OldestAge)];
        bool[] isOther = [.. given.AsNumbers().Select((cell, code) => !cell.IsMissing && !isAge[code])];
        if (!isOther.Contains(true))
            return given.ByRow(Raw.Numbers(given));
        if (isAge.Contains(true))
            throw Raw.FaultOfCell(given, Array.IndexOf(isOther, true), "is no age, and other rows give ages");

        double[]? starts = StartDays();
        if (starts is null)
            Periods?.WarnOfAgesIfFiscal(_calculation);
        if ((starts is null ? TermReader.FirstDay(Periods, dates: null) : row => starts[row]) is not { } firstDay)
            return null;
        var cells = new Ages(_table, firstDay, _calculation).Of(column);
        double[] ages = cells.ByRow(Raw.Numbers(cells));
        return [.. ages.Select((age, row) => double.IsNaN(firstDay(row)) ? double.NaN : age)];
    }

    /// <summary>
    /// A year's premium as charged, from the sum of some columns that are for each row's own exposure.
    /// </summary>
    /// <returns>By row; NaN where all its cells are blank, or its exposure is missing.</returns>
    public double[] YearlyPremiums(IReadOnlyList<string> columns)
    {
        double[] premiums = Charged.ForOwnTime(columns);
        double[][] parts = [.. columns.Select(_table.AmountsOrBlanks)];
        var yearsOf = Charged.YearsOf(columns);
        for (int row = 0; row < premiums.Length; row++)
        {
            bool isBlank = Array.TrueForAll(parts, part => double.IsNaN(part[row]));
            premiums[row] = isBlank ? double.NaN : premiums[row] / yearsOf(row);
        }

        return premiums;
    }

    /// <summary>
    /// Today's rates over those at which each row was charged; null if the premiums stay as they are.
    /// </summary>
    /// <param name="premiumColumns">Those whose sum is a row's premium. Its changes show when terms began.</param>
    public double[]? OnLevelFactors(IReadOnlyList<string> premiumColumns)
    {
        if (_terms.PremiumLevels.Count + _terms.RateChanges.Count == 0)
            return null;
        Raw.RequireWhole();
        double[]? factors = new QuotedLevels(_table, _terms, _present, _calculation).ByRow(
            Periods,
            Dates,
            StartDays(),
            Years,
            Charged.ForOwnTime(premiumColumns)
        );
        if (factors is null)
            _calculation.Warn(
                "premium_levels_not_applied",
                $"{Raw.Name} has no periods or dates of cover, so its premiums are taken to be on-level already, and "
                    + "the study's on-level factors are not applied."
            );
        return factors;
    }

    private static PolicyTable Present(PolicyTable named, RawTable table)
    {
        string IfPresent(string column) => column.Length > 0 && table.Find(column) is not null ? column : "";

        string start = IfPresent(named.StartDate);
        return new PolicyTable(named)
        {
            Period = IfPresent(named.Period),
            Exposure = IfPresent(named.Exposure),
            StartDate = start,
            EndDate = start.Length > 0 ? IfPresent(named.EndDate) : "",
        };
    }

    private PeriodColumn? ReadPeriods()
    {
        Raw.RequireWhole();
        var unit = (PeriodUnit)_terms.PeriodMonths;
        return _reader.Periods(_terms.PeriodMonths > 0 ? new PeriodScheme(unit, _terms.PeriodsAreFiscal) : null);
    }

    private double[]? StartDays() =>
        _present.StartDate.Length > 0 && Raw[_present.StartDate] is var start
            ? start.ByRow(Raw.Days([start], _calculation)[0])
            : null;

    private double[]? ReadYears()
    {
        if (_present.Exposure.Length > 0)
            return FromColumn();
        if (Named.Exposure.Length == 0 && _present.EndDate.Length > 0)
            return FromDates(_terms.DatesSpanTerms ? Dates! : _reader.Dates(Uncut, periods: null, keys: null)!);
        if (RowsArePartYears && Periods is not null)
            return _reader.Time(Periods, dates: null).Years;

        string[] sources = Named switch
        {
            { Exposure.Length: > 0 } => [Named.Exposure],
            { EndDate.Length: > 0 } => [Named.StartDate, Named.EndDate],
            _ => RowsArePartYears ? [Named.Period] : [],
        };
        string absent = string.Join(" or ", sources.Where(name => Raw.Find(name) is null).Select(name => $"'{name}'"));
        if (absent.Length > 0)
            _calculation.Warn(
                "exposure_not_given",
                $"{Raw.Name} has no column {absent}, from which the study took the exposure, "
                    + "so every policy is priced for one year."
            );
        return null;
    }

    private double[] FromColumn()
    {
        double[] years = _reader.Time(periods: null, dates: null).Years;
        int negative = Array.FindIndex(years, own => own < 0);
        return negative < 0 ? years : throw Raw.Fault(Raw[_present.Exposure], negative, "is a negative exposure");
    }

    private double[] FromDates(RowDates dates)
    {
        double[] years = _reader.Time(periods: null, dates).Years;
        List<int> far = [];
        for (int row = 0; row < years.Length; row++)
        {
            if (!dates.HasEnd(row))
                years[row] = double.NaN;
            else if (dates.IsOpen(row))
                far.Add(row);
        }

        if (far.Count > 0)
            _calculation.Warn(
                "far_end_dates",
                $"{far.Count:N0} covers of {Raw.Name}, from {Raw.Place(far[0])}, end decades ahead, and are priced "
                    + "for all those years. If that stands for no end, use their annual premiums.",
                far.Count
            );
        return years;
    }
}
