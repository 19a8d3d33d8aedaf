using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>A column to read.</summary>
/// <param name="Summed">A totals row would hold its sum.</param>
/// <param name="Optional">The file may lack it.</param>
public sealed record WantedColumn(string Name, bool Summed = false, bool Optional = false);

/// <summary>What to read from a file.</summary>
/// <param name="Name">The file's name in messages.</param>
/// <param name="AllColumns">Also read every other named column.</param>
public sealed record TableRequest(
    string Name,
    FileFormat Format,
    IReadOnlyList<WantedColumn> Columns,
    bool AllColumns = false
)
{
    /// <summary>Reading may stop after this many rows of each file, for a look at what the columns hold.</summary>
    internal int SampleRows { get; init; } = int.MaxValue;

    /// <summary>The name of a first column that has none, as the origins of a wide triangle often do.</summary>
    internal string NameOfFirstColumn { get; init; } = "";

    /// <summary>A row may stop before the header does, as those of a wide triangle may. The rest is blank.</summary>
    internal bool AllowsShortRows { get; init; }

    internal Action<int>? OnRows { get; init; }

    /// <summary>Takes a long text file in pieces. Other files are read whole all the same.</summary>
    internal TablePieces? Pieces { get; init; }
}

/// <summary>One of the files of a table.</summary>
/// <param name="Name">Its path below the table's folder. A folder such as <c>year=2023/</c> adds that column.</param>
/// <param name="Open">Gives a seekable stream, which the reader closes. It may be called more than once.</param>
public sealed record TablePart(string Name, Func<Stream> Open);

/// <summary>A table's bytes: a file in any supported format, several such files, or spooled row batches.</summary>
/// <param name="Content">Seekable, and left open.</param>
public sealed record TableFile(Stream Content, bool IsBatches = false)
{
    /// <summary>Is told of each further run of rows that has been read, by their number.</summary>
    public Action<int>? OnRows { get; init; }

    private IReadOnlyList<TablePart>? Parts { get; init; }

    private TableJoin? Join { get; init; }

    /// <summary>Its columns that come once for each period; mostly null.</summary>
    internal WideTable? Wide { get; init; }

    /// <summary>The table that some files make, one below the other. Each has its own header and format.</summary>
    public static TableFile Of(IEnumerable<TablePart> parts) => new(Stream.Null) { Parts = [.. parts] };

    /// <summary>These policies, with the columns of the table that their <c>join</c> describes.</summary>
    /// <exception cref="InputException">The settings name no key to join by.</exception>
    public TableFile JoinedTo(TableFile joined, PolicyTable policies) =>
        this with
        {
            Join = TableJoin.Of(policies, joined),
        };

    /// <summary>Reads the table. A file's format is known by its first bytes, whatever its name.</summary>
    /// <exception cref="InputException">The file cannot be read as a table with these columns.</exception>
    public RawTable Read(TableRequest request, Calculation calculation)
    {
        if (Join is not null)
            return Join.Read(this with { Join = null }, request, calculation);
        if (Wide is not null)
            return Wide.Read(this with { Wide = null }, request, calculation);
        request = request with { OnRows = OnRows };
        try
        {
            if (Parts is not null)
                return TableParts.ReadAll(Parts, request, calculation);
            if (IsBatches)
                return TableScanner.Scan(() => new BatchRows(Content), request, null, calculation);
            return FileKinds.Read(Content, request, calculation, Nesting.Outermost);
        }
        catch (Exception failure) when (FileKinds.Explain(failure) is { } reason)
        {
            throw new InputException("", $"{request.Name}: {reason}");
        }
    }

    /// <summary>
    /// Reads further columns of a table that was read before, for advice. Its warnings have been given.
    /// </summary>
    /// <returns>Null if they cannot be read, or not for the same rows.</returns>
    internal RawTable? TryReadAgain(RawTable table, IEnumerable<string> columns, Calculation calculation)
    {
        var request = table.Request with
        {
            Columns = [.. table.Request.Columns, .. columns.Select(name => new WantedColumn(name))],
        };
        return TryRead(request, calculation) is { } again && again.Rows == table.Rows ? again : null;
    }

    /// <summary>Every column of the first rows of a table that was read before, for advice.</summary>
    internal RawTable? TrySample(RawTable table, int rows, Calculation calculation)
    {
        var format = table.Format.Clone();
        format.TotalsRow = false;
        return TryRead(table.Request with { Format = format, AllColumns = true, SampleRows = rows }, calculation);
    }

    private RawTable? TryRead(TableRequest request, Calculation calculation)
    {
        try
        {
            return (this with { OnRows = null }).Read(request, calculation.Aside());
        }
        catch (InputException)
        {
            return null;
        }
    }
}
