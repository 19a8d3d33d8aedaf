using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.StudyFiles;

/// <summary>Turns a triangle's table, long or wide, into its cells and premiums.</summary>
internal sealed class TriangleTable
{
    private readonly RawTable _table;
    private readonly Triangle _triangle;
    private readonly Calculation _calculation;
    private readonly TextColumn _originColumn;
    private readonly string[] _origins;
    private readonly string[]? _perils;

    public TriangleTable(RawTable table, Triangle triangle, Calculation calculation)
    {
        _table = table;
        _triangle = triangle;
        _calculation = calculation;
        string named = RowsAreAges ? triangle.Age : triangle.Origin;
        string origin = named.Length > 0 ? named : table.Columns[0].Name;
        KeepWantedRows(origin);
        _originColumn = table[origin];
        _origins = _originColumn.ByRow(OriginLabels());
        if (triangle.Peril.Length > 0)
            _perils = table[triangle.Peril].ByRow(table.Levels(table[triangle.Peril], calculation));
    }

    /// <summary>The file is wide and transposed, so the column that labels its rows holds no origins.</summary>
    private bool RowsAreAges => _triangle is { Wide: true, Age.Length: > 0 };

    private IEnumerable<int> Rows => Enumerable.Range(0, _table.Rows);

    /// <exception cref="InputException">A cell cannot be read, or no row has an amount.</exception>
    public void Fill()
    {
        if (RowsAreAges)
            AddTransposed();
        else if (_triangle.Wide)
            AddWide();
        else
            AddLong();
        Require.That(_triangle.Cells.Count > 0, "", $"{_table.Name}: the triangle has no amount");
        if (_triangle.Premium.Length > 0)
            AddPremiums();
    }

    private void KeepWantedRows(string origin)
    {
        var filtered = new CheckedTable(_table, MissingNumbers.Stop);
        new RowFilter(filtered, "projection.triangle.where", _triangle.Origin, _calculation).Apply(_triangle.Where);
        int[] footer = _triangle.Wide ? FooterRows(_table[origin]) : [];
        if (footer.Length > 0)
            _calculation.Warn(
                "footer_left_out",
                $"{_table.Name} ends with rows that name no origin period, such as totals or development factors. "
                    + "They are left out.",
                footer.Length,
                footer.Select(_table.Place)
            );
        HashSet<int> unwanted = [.. footer, .. Rows.Where(row => !filtered.IsUsed(row))];
        if (unwanted.Count > 0)
            _table.Remove(unwanted);
    }

    /// <summary>The totals and factors below a wide triangle. Unlike its origins, their labels have no digit.</summary>
    private int[] FooterRows(TextColumn labels)
    {
        int lastOrigin = Rows.LastOrDefault(row => labels.Text(row).Any(char.IsAsciiDigit), -1);
        return lastOrigin < 0 ? [] : [.. Rows.Skip(lastOrigin + 1)];
    }

    /// <summary>
    /// By code. Origins keep their spelling, unless they are dates or it would put them out of order.
    /// </summary>
    private string[] OriginLabels()
    {
        string[] written = _table.Levels(_originColumn, _calculation);
        try
        {
            var times = TriangleTimes.OfPeriods(_table, _originColumn, _calculation);
            var codesAsSpelled = Enumerable.Range(0, written.Length).OrderBy(code => written[code], Level.Order);
            double[] starts = [.. codesAsSpelled.Select(code => times.Months[code].Start)];
            bool areOutOfOrder = starts.Zip(starts.Skip(1)).Any(pair => pair.First > pair.Second);
            bool areDates = _originColumn.HoldsDates() && !PeriodCells.AreAllLabels(_originColumn);
            return areDates || areOutOfOrder ? times.Labels : written;
        }
        catch (InputException)
        {
            // Any labels will do for a triangle by age.
            return written;
        }
    }

    private void AddLong()
    {
        bool byValuation = _triangle.Valuation.Length > 0;
        var timeColumn = _table[byValuation ? _triangle.Valuation : _triangle.Age];
        double[] ages = byValuation ? AgesAt(timeColumn) : AgesIn(timeColumn);
        bool areByPeril = _triangle.AmountColumns.Count > 0;
        foreach (string name in areByPeril ? _triangle.AmountColumns : [_triangle.Amount])
        {
            var amountColumn = _table[name];
            double[] amounts = NumbersOf(amountColumn);
            foreach (int row in Rows.Where(row => !double.IsNaN(amounts[row])))
            {
                if (double.IsNaN(ages[row]) && _origins[row] != Level.Empty)
                    throw _table.Fault(timeColumn, row, byValuation ? "is not a valuation date" : "is not a number");
                var cell = CellAt(row, ages[row], amounts[row]);
                if (areByPeril)
                    cell.Peril = amountColumn.Name;
                if (byValuation)
                    AddValued(cell, row, timeColumn);
                else
                    Add(cell, row);
            }
        }
    }

    /// <summary>Reads a wide file that has a row for each age, and a column for each origin.</summary>
    private void AddTransposed()
    {
        double[] ages = AgesIn(_originColumn);
        foreach (var (column, _) in AmountColumns())
        {
            string period = TriangleTimes.HeadingsOf([column]).Text(0);
            double[] amounts = NumbersOf(column);
            foreach (int row in Rows.Where(row => !double.IsNaN(amounts[row])))
            {
                if (double.IsNaN(ages[row]))
                    throw _table.Fault(_originColumn, row, "is not a number");
                var cell = CellAt(row, ages[row], amounts[row]);
                cell.Origin = period.Length > 0 ? period : column.Name;
                _triangle.Cells.Add(cell);
            }
        }
    }

    /// <summary>Of a wide file.</summary>
    private HeadedColumn[] AmountColumns()
    {
        TextColumn?[] others = [_originColumn, Named(_triangle.Peril), Named(_triangle.Premium)];
        return TriangleTimes.HeadedColumns(_table.Columns.Where(column => !others.Contains(column)));
    }

    private TextColumn? Named(string name) => name.Length > 0 ? _table.Find(name) : null;

    private double[] AgesIn(TextColumn column) =>
        column.ByRow(TriangleTimes.AgesInWords(column) ?? _table.Numbers(column));

    private double[] AgesAt(TextColumn valuationColumn)
    {
        var origins = TriangleTimes.OfPeriods(_table, _originColumn, _calculation);
        var valuations = TriangleTimes.OfValuations(_table, valuationColumn, _calculation);
        return [.. Rows.Select(row => origins.AgeOf(_originColumn.Codes[row], valuations, valuationColumn.Codes[row]))];
    }

    private void AddWide()
    {
        var headed = AmountColumns();
        Require.That(
            headed.Length > 1,
            "",
            $"{_table.Name}: a wide triangle needs columns headed by ages, such as 12 and 24, or by years or dates"
        );
        if (headed[0].Age is null)
            AddColumnsByValuation([.. headed.Select(entry => entry.Column)]);
        else
            AddColumnsByAge(headed);
        WarnOfEmptyOrigins(headed[0].Column);
    }

    private void AddColumnsByAge(HeadedColumn[] columns)
    {
        foreach (var (column, age) in columns)
        {
            double[] amounts = NumbersOf(column);
            foreach (int row in Rows.Where(row => !double.IsNaN(amounts[row])))
                Add(CellAt(row, age!.Value, amounts[row]), row);
        }
    }

    private void AddColumnsByValuation(TextColumn[] columns)
    {
        var headings = TriangleTimes.HeadingsOf(columns);
        Require.That(
            headings.Distinct == columns.Length,
            "",
            $"{_table.Name}: several columns are headed by one valuation; put each triangle in a file of its own"
        );
        var valuations = TriangleTimes.OfValuations(_table, headings, _calculation);
        var origins = TriangleTimes.OfPeriods(_table, _originColumn, _calculation);
        foreach (var (place, column) in columns.Index())
        {
            double[] amounts = NumbersOf(column);
            foreach (int row in Rows.Where(row => !double.IsNaN(amounts[row])))
            {
                double age = origins.AgeOf(_originColumn.Codes[row], valuations, place);
                AddValued(CellAt(row, age, amounts[row]), row, column);
            }
        }
    }

    /// <summary>
    /// The latest origin has only its first age, so it is lost if that column's heading is not understood.
    /// </summary>
    private void WarnOfEmptyOrigins(TextColumn firstColumn)
    {
        var withAmounts = _triangle.Cells.Select(cell => cell.Origin);
        string[] empty = [.. _origins.Except(withAmounts).Where(origin => origin != Level.Empty)];
        if (empty.Length > 0)
            _calculation.Warn(
                "triangle_gaps",
                $"{_table.Name} has no amount for {empty.Length:N0} of its origin periods, so they get no reserve. "
                    + $"The first development age was read from column '{firstColumn.Name}': "
                    + "check the headings to its left.",
                empty.Length,
                empty
            );
    }

    private TriangleCell CellAt(int row, double age, double amount) =>
        new()
        {
            Origin = _origins[row],
            Age = age,
            Amount = amount,
            Peril = PerilAt(row),
        };

    private string PerilAt(int row) => _perils?[row] ?? "";

    private void Add(TriangleCell cell, int row)
    {
        if (cell.Origin == Level.Empty)
            throw _table.Fault(_originColumn, row, "is not an origin period");
        _triangle.Cells.Add(cell);
    }

    /// <summary>A triangle that was exported as a square has zeros at the valuations before an origin begins.</summary>
    /// <param name="source">The column that an error names.</param>
    private void AddValued(TriangleCell cell, int row, TextColumn source)
    {
        bool isBeforeOrigin = cell.Age <= 0;
        if (!isBeforeOrigin)
            Add(cell, row);
        else if (cell.Amount != 0)
            throw _table.Fault(source, row, $"falls before its origin, {cell.Origin}, begins");
    }

    /// <summary>An origin's rows repeat its premium. One that all perils repeat is that of the whole policy.</summary>
    private void AddPremiums()
    {
        var column = _table[_triangle.Premium];
        double[] premiums = NumbersOf(column);
        int[] given = [.. Rows.Where(row => !double.IsNaN(premiums[row]) && _origins[row] != Level.Empty)];
        Require.That(given.Length > 0, "", $"{_table.Name}: column '{column.Name}' has no premium");
        bool isOfWholePolicy = given
            .GroupBy(row => _origins[row])
            .All(rows => rows.DistinctBy(row => premiums[row]).Count() == 1);
        string PerilOfPremium(int row) => isOfWholePolicy ? "" : PerilAt(row);

        foreach (var rows in given.GroupBy(row => (Origin: _origins[row], Peril: PerilOfPremium(row))))
        {
            // The rows of the later ages may have 0 for a blank.
            double premium = rows.Max(row => premiums[row]);
            int other = rows.FirstOrDefault(row => premiums[row] != premium && premiums[row] != 0, -1);
            if (other >= 0)
                throw _table.Fault(column, other, $"differs from another premium of origin {rows.Key.Origin}");
            _triangle.Premiums.Add(
                new OriginPremium
                {
                    Origin = rows.Key.Origin,
                    Peril = rows.Key.Peril,
                    Premium = premium,
                }
            );
        }
    }

    private double[] NumbersOf(TextColumn column) => column.ByRow(_table.Numbers(column));
}
