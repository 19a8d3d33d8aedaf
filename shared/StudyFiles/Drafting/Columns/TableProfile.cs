using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;

namespace Ratewright.StudyFiles;

/// <summary>Why a column has its role, or has none.</summary>
internal sealed record Verdict(string Reason, bool IsUnsure)
{
    public static Verdict Sure(string reason) => new(reason, IsUnsure: false);

    public static Verdict Unsure(string reason) => new(reason, IsUnsure: true);

    /// <summary>A doubt that every run repeats in its first lines, until it is settled.</summary>
    public static Verdict Grave(string reason) => Unsure($"{reason}; {UnsettledDoubts.Mark}");

    /// <param name="stake">The cost under the other reading over that under this one, or the reverse.</param>
    public static Verdict Unsure(string reason, double stake) =>
        Math.Max(stake, 1 / stake) >= Thresholds.Severalfold ? Grave(reason) : Unsure(reason);
}

/// <summary>A column chosen for a role.</summary>
internal sealed record Choice(ColumnProfile Column, Verdict Verdict);

/// <summary>Several columns chosen for one role, such as the parts of a key.</summary>
internal sealed record Choices(IReadOnlyList<ColumnProfile> Columns, Verdict Verdict);

/// <summary>
/// A table under examination. It keeps account of its columns, so that each ends with a role or with a reason for
/// having none.
/// </summary>
internal sealed class TableProfile
{
    private readonly Calculation _calculation;
    private readonly HashSet<ColumnProfile> _used = [];
    private readonly Dictionary<ColumnProfile, Verdict> _leftOut = [];

    private TableProfile(DraftTable source, RawTable raw, Calculation calculation)
    {
        Require.That(raw.Rows > 0, "", $"{raw.Name}: there is no row below the header");
        _calculation = calculation;
        Raw = raw;
        Source = source;
        Name = raw.Name;
        Rows = raw.Rows;

        var reader = new ColumnReader(raw);
        Columns = reader.Read();
        foreach (var column in Columns)
        {
            if (reader.Faults.TryGetValue(column.Cells, out string? fault))
                LeaveOut(column, Verdict.Unsure($"it cannot be read: {fault}"));
        }
    }

    public DraftTable Source { get; }

    public RawTable Raw { get; }

    /// <summary>The second table that gave some of the columns; mostly null.</summary>
    public SideTable? Side { get; private init; }

    /// <summary>The file's columns that were put below each other, a year to a row; mostly null.</summary>
    public ColumnsByYear? ByYear { get; private init; }

    public string Name { get; }

    public int Rows { get; }

    public IReadOnlyList<ColumnProfile> Columns { get; }

    /// <summary>The columns that nothing has been decided about, as they are now.</summary>
    public ColumnProfile[] Free => [.. Columns.Where(IsFree)];

    public ColumnProfile[] FreeNumbers => Array.FindAll(Free, column => column.IsNumber);

    /// <summary>In the table's order.</summary>
    public IEnumerable<Choice> LeftOut =>
        Columns.Where(_leftOut.ContainsKey).Select(column => new Choice(column, _leftOut[column]));

    /// <summary>
    /// Reads the table again for a first column without a heading, under the name that a triangle gives it.
    /// </summary>
    /// <returns>Null if the first column has a heading.</returns>
    public ColumnProfile? UnnamedFirstColumn()
    {
        if (Raw.HeaderNames is not ["", ..])
            return null;
        var request = Raw.Request with { NameOfFirstColumn = TriangleFile.UnnamedOrigin };
        return new ColumnReader(
            SourceTable.Read(Source.Files, table => table.Read(request, _calculation.Aside()))
        ).Read()[0];
    }

    /// <exception cref="InputException">The table cannot be read, or has no rows.</exception>
    public static TableProfile Read(DraftTable source, Calculation calculation)
    {
        var request = new TableRequest(
            SourceTable.NameOf(source.Path),
            FormatKeys.Parse(source.Format),
            [],
            AllColumns: true
        );
        TableProfile Under(TableRequest own) =>
            new(source, SourceTable.Read(source.Files, table => table.Read(own, calculation)), calculation);

        // Only a wide triangle's rows may stop short.
        TableProfile? AsWideTriangle()
        {
            var lenient = request with { AllowsShortRows = true, SampleRows = WideTriangle.MostRows + 1 };
            try
            {
                return WideTriangle.Find(Under(lenient)) is null ? null : Under(lenient);
            }
            catch (InputException)
            {
                return null;
            }
        }

        try
        {
            return Under(request);
        }
        catch (InputException)
        {
            if (AsWideTriangle() is { } triangle)
                return triangle;
            throw;
        }
    }

    /// <summary>This table with the columns of another, read as a run will read them.</summary>
    /// <exception cref="InputException">The key does not pair their rows.</exception>
    public TableProfile JoinedTo(SideTable side)
    {
        var settings = new PolicyTable
        {
            Join = new JoinedTable
            {
                File = side.Table.Source.Path,
                Format = side.Table.Raw.Format,
                Key = { side.Key.Select(column => column.Name) },
                Matches = { side.Matches.Select(column => column.Name) },
            },
        };
        RawTable Join(TableFile own, TableFile other) => own.JoinedTo(other, settings).Read(Raw.Request, _calculation);
        var raw = SourceTable.Read(Source.Files, own =>
            SourceTable.Read(side.Table.Source.Files, other => Join(own, other))
        );
        return new TableProfile(Source, raw, _calculation) { Side = side };
    }

    /// <summary>This table with a row for each policy and year, read as a run will read it.</summary>
    public TableProfile Lengthened(ColumnsByYear byYear)
    {
        RawTable Lengthen(TableFile file) =>
            (file with { Wide = byYear.Layout }).Read(Raw.Request, _calculation.Aside());
        return new TableProfile(Source, SourceTable.Read(Source.Files, Lengthen), _calculation) { ByYear = byYear };
    }

    /// <summary>The same table with nothing decided yet, on which a search can be tried.</summary>
    public TableProfile Afresh() => new(Source, Raw, _calculation);

    public bool IsFree(ColumnProfile column) => !_used.Contains(column) && !_leftOut.ContainsKey(column);

    public Choice Use(ColumnProfile column, Verdict verdict)
    {
        _leftOut.Remove(column);
        _used.Add(column);
        return new Choice(column, verdict);
    }

    public Choices Use(IReadOnlyList<ColumnProfile> columns, Verdict verdict)
    {
        foreach (var column in columns)
            Use(column, verdict);
        return new Choices(columns, verdict);
    }

    /// <summary>Takes a column's role away again.</summary>
    public void Withdraw(ColumnProfile column, Verdict verdict)
    {
        _used.Remove(column);
        _leftOut[column] = verdict;
    }

    /// <summary>Does nothing to a column that has a role, or a reason already.</summary>
    public void LeaveOut(ColumnProfile column, Verdict verdict)
    {
        if (IsFree(column))
            _leftOut[column] = verdict;
    }

    public void LeaveOutTheRest(Func<ColumnProfile, string> reason)
    {
        foreach (var column in Free)
            LeaveOut(column, Verdict.Sure(reason(column)));
    }

    /// <summary>The number of different combinations of cells in some columns.</summary>
    public int Combinations(params IEnumerable<ColumnProfile?> columns) => Groups(columns).Count;

    /// <summary>
    /// Numbers the rows' combinations of cells in some columns, from 0. A null column is passed over.
    /// </summary>
    public (int[] OfRow, int Count) Groups(params IEnumerable<ColumnProfile?> columns)
    {
        var groupOfRow = new int[Rows];
        int count = 1;
        foreach (var column in columns.OfType<ColumnProfile>())
        {
            Dictionary<(int Group, int Code), int> numbers = [];
            for (int row = 0; row < Rows; row++)
            {
                var combination = (groupOfRow[row], column.Code(row));
                numbers.TryAdd(combination, numbers.Count);
                groupOfRow[row] = numbers[combination];
            }

            count = numbers.Count;
        }

        return (groupOfRow, count);
    }
}
