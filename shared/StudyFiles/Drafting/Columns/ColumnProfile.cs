using System.Text.RegularExpressions;
using Ratewright.Portfolios;

namespace Ratewright.StudyFiles;

internal enum ColumnKind
{
    Text,
    Number,
    Date,
}

/// <summary>
/// A column as a draft sees it: its name's words, its cells as numbers or days, and how they are spread.
/// </summary>
internal sealed class ColumnProfile
{
    private readonly int[] _rowsByCode;
    private readonly int[] _firstRowByCode;
    private readonly double[] _valueByCode;

    // The codes that have a value, by rising value.
    private readonly int[] _risingCodes;

    /// <param name="valueByCode">
    /// Each distinct cell's number or day number, with NaN where it is missing; null for text other than
    /// yes and no.
    /// </param>
    public ColumnProfile(TextColumn cells, ColumnKind kind, double[]? valueByCode)
    {
        Cells = cells;
        Kind = kind;
        Words = Names.WordsOf(cells.Name);
        _rowsByCode = new int[cells.Distinct];
        _firstRowByCode = new int[cells.Distinct];
        for (int row = cells.Rows - 1; row >= 0; row--)
        {
            _rowsByCode[Code(row)]++;
            _firstRowByCode[Code(row)] = row;
        }

        _valueByCode = valueByCode ?? [.. Enumerable.Repeat(double.NaN, cells.Distinct)];
        _risingCodes = [.. Codes.Where(code => !double.IsNaN(_valueByCode[code])).OrderBy(code => _valueByCode[code])];
        Filled = _risingCodes.Sum(code => _rowsByCode[code]);
        Sum = _risingCodes.Sum(code => _rowsByCode[code] * _valueByCode[code]);
        IsWhole = IsNumber && Values.All(double.IsInteger);
        CommonestCode = Codes.MaxBy(code => _rowsByCode[code]);
    }

    public TextColumn Cells { get; }

    public ColumnKind Kind { get; }

    public string Name => Cells.Name;

    /// <summary>The name as <see cref="Names"/> reads it.</summary>
    public string Words { get; }

    public int Rows => Cells.Rows;

    /// <summary>The number of different cells.</summary>
    public int Distinct => Cells.Distinct;

    public IEnumerable<int> Codes => Enumerable.Range(0, Distinct);

    public int CommonestCode { get; }

    public bool IsNumber => Kind == ColumnKind.Number;

    public bool IsDate => Kind == ColumnKind.Date;

    public bool IsWhole { get; }

    /// <summary>Its cells are words for yes and no, whose values are 1 and 0.</summary>
    public bool IsYesOrNo => Kind == ColumnKind.Text && Filled > 0;

    /// <summary>The rows that have a number or a date.</summary>
    public int Filled { get; }

    public bool HasGaps => Kind != ColumnKind.Text && Filled < Rows;

    /// <summary>By code, the days of a column of calendar periods; null for any other.</summary>
    public (double First, double Last)[]? PeriodDays => field ??= PeriodFinder.DaysOf(this);

    public double Sum { get; }

    public double Mean => Sum / Filled;

    public double Min => Filled > 0 ? _valueByCode[_risingCodes[0]] : double.NaN;

    public double Max => Filled > 0 ? _valueByCode[_risingCodes[^1]] : double.NaN;

    /// <summary>The value of the commonest cell; NaN if that is blank.</summary>
    public double Mode => _valueByCode[CommonestCode];

    /// <summary>The values of the distinct cells, rising.</summary>
    public IEnumerable<double> Values => _risingCodes.Select(code => _valueByCode[code]);

    /// <summary>A row's number or day number; NaN if it has none.</summary>
    public double this[int row] => _valueByCode[Code(row)];

    /// <summary>Rows with the same cell have the same code.</summary>
    public int Code(int row) => Cells.Codes[row];

    public int RowsOfCode(int code) => _rowsByCode[code];

    public double ValueOfCode(int code) => _valueByCode[code];

    public string TextOfCode(int code) => Cells.Text(_firstRowByCode[code]);

    /// <summary>A row's number, with a blank taken as 0.</summary>
    public double OrZero(int row) => double.IsNaN(this[row]) ? 0 : this[row];

    /// <summary>Each row's number or day number; NaN where it has none.</summary>
    public double[] ByRow() => Cells.ByRow(_valueByCode);

    public bool IsNamed(Regex pattern) => pattern.IsMatch(Words);

    public int RowsWhere(Func<double, bool> test) =>
        _risingCodes.Where(code => test(_valueByCode[code])).Sum(code => _rowsByCode[code]);

    /// <summary>Of all rows, blank ones included.</summary>
    public double ShareWhere(Func<double, bool> test) => (double)RowsWhere(test) / Rows;

    /// <summary>The value that this share of the filled rows does not pass.</summary>
    public double Quantile(double share)
    {
        long passed = 0;
        foreach (int code in _risingCodes)
        {
            passed += _rowsByCode[code];
            if (passed >= share * Filled)
                return _valueByCode[code];
        }

        return Max;
    }

    /// <summary>
    /// The standard deviation of the positive values over their mean. It is near 1 or more for claims, and far less for
    /// ages.
    /// </summary>
    public double Variation()
    {
        int[] positive = Array.FindAll(_risingCodes, code => _valueByCode[code] > 0);
        double rows = positive.Sum(code => _rowsByCode[code]);
        double mean = positive.Sum(code => _rowsByCode[code] * _valueByCode[code]) / rows;
        double variance = positive.Sum(code => _rowsByCode[code] * Math.Pow(_valueByCode[code] - mean, 2)) / rows;
        return rows > 0 ? Math.Sqrt(variance) / mean : 0;
    }
}
