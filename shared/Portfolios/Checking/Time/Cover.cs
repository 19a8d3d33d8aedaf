using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>Each row's first and last day on risk, as day numbers; NaN where a date is missing.</summary>
internal sealed class Cover
{
    public const double DaysInYear = 365;

    // No term of cover is this long, so such an end stands for none.
    private const double FarEndYears = 20;

    private static readonly int Never = new DateOnly(2200, 1, 1).DayNumber;

    private readonly TextColumn _start;
    private readonly TextColumn _end;
    private readonly double[] _startOfCode;
    private readonly double[] _endOfCode;
    private readonly int _daysBeforeEnd;
    private readonly int? _valuationDay;

    /// <param name="valuationDay">Cover stops there. Null: every end must be given.</param>
    /// <exception cref="InputException">A cell is no date, or a row ends before it starts, or never.</exception>
    public Cover(RawTable table, PolicyTable spec, int? valuationDay, Calculation calculation)
    {
        _start = table[spec.StartDate];
        _end = table[spec.EndDate];
        double[][] days = table.Days([_start, _end], calculation);
        _startOfCode = days[0];
        _endOfCode = days[1];
        _daysBeforeEnd = spec.EndDateExclusive ? 1 : 0;
        _valuationDay = valuationDay;
        for (int row = 0; row < table.Rows; row++)
        {
            // A policy that is cancelled from its start ends on the day before.
            if (End(row) < First(row) - 1)
                throw table.Fault(_end, row, $"is before the start, '{_start.Text(row)}'");
            if (valuationDay is null && End(row) >= Never)
                throw table.Fault(
                    _end,
                    row,
                    "stands for no end; set portfolio.valuation_date to the last day for which claims are known"
                );
        }
    }

    public double First(int row) => _startOfCode[_start.Codes[row]];

    public double Last(int row) => IsCut(row) ? _valuationDay!.Value : End(row) - _daysBeforeEnd;

    public bool HasEnd(int row) => !double.IsNaN(End(row));

    /// <summary>The row has a start, and an end that is blank or stands for none.</summary>
    public bool IsOpen(int row) => !double.IsNaN(First(row)) && !(End(row) - First(row) < FarEndYears * DaysInYear);

    /// <summary>The cover runs on beyond the valuation date.</summary>
    public bool IsCut(int row) => _valuationDay is { } day && !(End(row) - _daysBeforeEnd <= day);

    /// <summary>The part of a row's term that lies up to the valuation date; 1 where the term is not known.</summary>
    public double ShareEarned(int row) => IsCut(row) && Days(row) > 0 ? Days(row) / DaysWritten(row) : 1;

    /// <summary>
    /// The same of an exposure that the table gives, which is left whole if it stops at the valuation date already.
    /// </summary>
    public double ShareEarned(int row, double years)
    {
        double givenDays = Math.Abs(years) * DaysInYear;
        if (!IsCut(row) || !(givenDays > Days(row) + 1))
            return 1;
        return IsOpen(row) ? Days(row) / givenDays : ShareEarned(row);
    }

    /// <summary>Its days up to the valuation date.</summary>
    public double Days(int row) => Math.Max(0, Last(row) - First(row) + 1);

    /// <summary>Its days from one day to another, both included; 0 if it lacks a date.</summary>
    public double DaysWithin(int row, double from, double to)
    {
        double days = Math.Min(Last(row), to) - Math.Max(First(row), from) + 1;
        return days > 0 ? days : 0;
    }

    /// <summary>The days of its whole term; for an open cover, those so far.</summary>
    public double DaysWritten(int row) => IsOpen(row) ? Days(row) : End(row) - _daysBeforeEnd - First(row) + 1;

    /// <summary>It has an end, and its last day is later than this one.</summary>
    public bool EndsAfter(int row, double day) => !IsOpen(row) && End(row) - _daysBeforeEnd > day;

    public double[] Years()
    {
        var years = new double[_start.Rows];
        for (int row = 0; row < years.Length; row++)
            years[row] = Days(row) / DaysInYear;
        return years;
    }

    /// <summary>0 if the row covers the day.</summary>
    public double DaysOutside(int row, double day)
    {
        double days = Math.Max(0, Math.Max(First(row) - day, day - Last(row)));
        return double.IsNaN(days) ? double.MaxValue : days;
    }

    private double End(int row) => _endOfCode[_end.Codes[row]];
}
