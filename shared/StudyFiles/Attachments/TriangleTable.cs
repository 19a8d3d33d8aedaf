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

    /// <summary>The file is wide and turned over, so the column that labels its rows holds no origins.</summary>
    private bool RowsAreAges => _triangle is { Wide: true, Age.Length: > 0 };

    private IEnumerable<int> Rows => Enumerable.Range(0, _table.Rows);

    /// <exception cref="InputException">A cell cannot be read, or no row has an amount.</exception>
    public void Fill()
    {
        if (RowsAreAges)
            AddTurned();
        else if (_triangle.Wide)
            AddWide();
        else
            AddLong();
        Require.That(_triangle.Cells.Count > 0, "", $"{_table.Name}: the triangle has no amount");
        if (_triangle.Premium.Length > 0)
            AddPremiums();
    }

    /// <summary>
    /// Below a wide triangle stand its totals and factors, under words where the origins have digits.
    /// </summary>
    private void KeepWantedRows(string origin)
    {
        var filtered = new CheckedTable(_table, MissingNumbers.Stop);
        new RowFilter(filtered, "projection.triangle.where", _triangle.Origin, _calculation).Apply(_triangle.Where);
        int[] below = _triangle.Wide
            ? [.. Rows.Reverse().TakeWhile(row => !_table[origin].Text(row).Any(char.IsAsciiDigit)).Reverse()]
            : [];
        if (below.Length == _table.Rows)
            below = [];
        if (below.Length > 0)
            _calculation.Warn(
                "footer_left_out",
                $"{_table.Name} ends with rows that name no origin, which are left out.",
                below.Length,
                below.Select(_table.Place)
            );
        HashSet<int> unwanted = [.. below, .. Rows.Where(row => !filtered.IsUsed(row))];
        if (unwanted.Count > 0)
            _table.Remove(unwanted);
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
            double[] starts =
            [
                .. written
                    .Index()
                    .OrderBy(cell => cell.Item, Level.Order)
                    .Select(cell => times.Months[cell.Index].Start),
            ];
            bool areDates = _originColumn.HoldsDates() && !PeriodCells.AreAllLabels(_originColumn);
            return areDates || starts.Zip(starts.Skip(1)).Any(pair => pair.First > pair.Second)
                ? times.Labels
                : written;
        }
        catch (InputException)
        {
            // Any labels will do for a triangle by age.
            return written;
        }
    }

    private void AddLong()
    {
        var timeColumn = _table[_triangle.Age.Length > 0 ? _triangle.Age : _triangle.Valuation];
        double[] ages = _triangle.Age.Length > 0 ? AgesIn(timeColumn) : AgesAt(timeColumn);
        bool areByPeril = _triangle.AmountColumns.Count > 0;
        foreach (string name in areByPeril ? _triangle.AmountColumns : [_triangle.Amount])
        {
            double[] amounts = NumbersOf(_table[name]);
            foreach (int row in Rows)
            {
                if (double.IsNaN(ages[row]) && !double.IsNaN(amounts[row]) && _origins[row] != Level.Empty)
                    throw _table.Fault(
                        timeColumn,
                        row,
                        _triangle.Age.Length > 0 ? "is not a number" : "is no valuation"
                    );
                Add(row, ages[row], amounts[row], timeColumn, peril: areByPeril ? _table[name].Name : null);
            }
        }
    }

    private void AddTurned()
    {
        double[] ages = AgesIn(_originColumn);
        TextColumn?[] others = [_originColumn, _table.Find(_triangle.Peril)];
        foreach (
            var (column, _) in TriangleTimes.HeadedColumns(_table.Columns.Where(column => !others.Contains(column)))
        )
        {
            string origin = TriangleTimes.HeadingsOf([column]).Text(0) is { Length: > 0 } period ? period : column.Name;
            foreach (var (row, amount) in NumbersOf(column).Index().Where(cell => !double.IsNaN(cell.Item)))
            {
                if (double.IsNaN(ages[row]))
                    throw _table.Fault(_originColumn, row, "is not a number");
                _triangle.Cells.Add(
                    new TriangleCell
                    {
                        Origin = origin,
                        Age = ages[row],
                        Amount = amount,
                        Peril = _perils?[row] ?? "",
                    }
                );
            }
        }
    }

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
        TextColumn?[] others = [_originColumn, _table.Find(_triangle.Peril), _table.Find(_triangle.Premium)];
        var headed = TriangleTimes.HeadedColumns(_table.Columns.Where(column => !others.Contains(column)));
        Require.That(
            headed.Length > 1,
            "",
            $"{_table.Name}: a wide triangle needs columns headed by ages, such as 12 and 24, or by years or dates"
        );
        bool areValuations = headed[0].Age is null;
        var headings = areValuations ? TriangleTimes.HeadingsOf(headed.Select(entry => entry.Column)) : null;
        Require.That(
            headings is null || headings.Distinct == headed.Length,
            "",
            $"{_table.Name}: several columns are headed by one valuation; give the triangles a file each"
        );
        var valuations = headings is null ? null : TriangleTimes.OfValuations(_table, headings, _calculation);
        var origins = headings is null ? null : TriangleTimes.OfPeriods(_table, _originColumn, _calculation);
        foreach (var (place, (column, age)) in headed.Index())
        {
            double[] amounts = NumbersOf(column);
            foreach (int row in Rows)
                Add(
                    row,
                    age ?? origins!.AgeOf(_originColumn.Codes[row], valuations!, place),
                    amounts[row],
                    column,
                    areValuations
                );
        }

        WarnOfEmptyOrigins(headed[0].Column);
    }

    /// <summary>
    /// The latest origin has only its first age, so it is lost if that column's heading is not understood.
    /// </summary>
    private void WarnOfEmptyOrigins(TextColumn firstColumn)
    {
        string[] empty = [.. _origins.Except(_triangle.Cells.Select(cell => cell.Origin).Append(Level.Empty))];
        if (empty.Length > 0)
            _calculation.Warn(
                "triangle_gaps",
                $"{_table.Name} has no amount for {empty.Length:N0} of its origins, which therefore get no reserve. "
                    + $"Its ages are taken to start with column '{firstColumn.Name}': check the headings before that.",
                empty.Length,
                empty
            );
    }

    private void Add(
        int row,
        double age,
        double amount,
        TextColumn source,
        bool byValuation = false,
        string? peril = null
    )
    {
        // A triangle that was exported as a square has blanks where the future is, and nothing before an origin begins.
        bool isBeforeOrigin = (byValuation || _triangle.Valuation.Length > 0) && age <= 0;
        if (double.IsNaN(amount) || (isBeforeOrigin && amount == 0))
            return;
        if (_origins[row] == Level.Empty)
            throw _table.Fault(_originColumn, row, "is no origin period");
        if (isBeforeOrigin)
            throw _table.Fault(source, row, $"falls before its origin, {_origins[row]}, begins");
        _triangle.Cells.Add(
            new TriangleCell
            {
                Origin = _origins[row],
                Age = age,
                Amount = amount,
                Peril = peril ?? _perils?[row] ?? "",
            }
        );
    }

    /// <summary>An origin's rows repeat its premium. One that all perils repeat is that of the whole policy.</summary>
    private void AddPremiums()
    {
        var column = _table[_triangle.Premium];
        double[] premiums = NumbersOf(column);
        int[] given = [.. Rows.Where(row => !double.IsNaN(premiums[row]) && _origins[row] != Level.Empty)];
        Require.That(given.Length > 0, "", $"{_table.Name}: column '{column.Name}' has no premium");
        bool isShared = given
            .GroupBy(row => _origins[row])
            .All(rows => rows.DistinctBy(row => premiums[row]).Count() == 1);
        foreach (var rows in given.GroupBy(row => (Origin: _origins[row], Peril: isShared ? "" : _perils?[row] ?? "")))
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
