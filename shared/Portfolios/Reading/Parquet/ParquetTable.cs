namespace Ratewright.Portfolios;

/// <summary>Reads the wanted columns of a Parquet file, one by one. Columns of lists are passed over.</summary>
internal static class ParquetTable
{
    public static RawTable Read(Stream file, TableRequest request, Calculation calculation)
    {
        file.Position = 0;
        using IParquetFile parquet = NativeParquetFile.IsAvailable
            ? new NativeParquetFile(file)
            : new ManagedParquetFile(file, calculation.Limits);
        return Read(parquet, request, calculation);
    }

    public static RawTable Read(IParquetFile file, TableRequest request, Calculation calculation)
    {
        RequireWithinLimits(file, calculation.Limits);
        var flat = file.FlatFields();
        var header = new Header(0, [.. flat.Select(field => field.Name.Trim())], 0);
        int rows = (int)Math.Min(file.Rows, request.SampleRows);
        ParquetColumn Column(int place) => new(file, flat[place], request.Format);

        int[] selected = header.Select(request);
        List<TextColumn> columns = [];
        foreach (int place in selected)
        {
            bool isNamed = request.Columns.Any(wanted => Header.SameName(wanted.Name, header.Names[place]));
            var column = Column(place);
            if ((isNamed ? column.Read(rows, calculation) : column.TryRead(rows, calculation)) is { } cells)
                columns.Add(cells);
            if (isNamed)
                column.UtcDates.WarnOfMidnights(request.Name, header.Names[place], calculation);
        }

        request.OnRows?.Invoke(rows);
        Require.That(columns.Count > 0, "", "none of its columns can be decoded");
        var table = new RawTable(request, null, [.. columns], LineNumbers.Of(Enumerable.Range(1, rows)))
        {
            HeaderNames = header.Names,
        };

        // A row is blank only if the columns that are not used are empty too. Few files give cause to look at those.
        var emptyCodes = columns.ConvertAll(column => (column.Codes, Empty: column.Find("")));
        bool IsBlank(int row) => emptyCodes.TrueForAll(column => column.Codes[row] == column.Empty);
        HashSet<int> blank = emptyCodes.Exists(column => column.Empty < 0)
            ? []
            : [.. Enumerable.Range(0, rows).Where(IsBlank)];
        foreach (int place in Enumerable.Range(0, flat.Count).Except(selected))
        {
            if (blank.Count > 0 && Column(place).TryRead(rows, calculation) is { } other)
                blank.RemoveWhere(row => !IsEmpty(other, row));
        }

        if (blank.Count > 0)
            table.Remove(blank);
        Subtotals.Remove(table, firstCell: table.Rows > 0 ? table.Columns[0].Text(table.Rows - 1) : "", calculation);
        return table;
    }

    private static bool IsEmpty(TextColumn column, int row) => column.Cell(column.Codes[row]).IsWhiteSpace();

    private static void RequireWithinLimits(IParquetFile file, Limits limits)
    {
        if (file.Rows > limits.Rows)
            throw Limits.Exceeded("", "the file has more rows", limits.Rows, nameof(Limits.Rows));
        if (file.Columns > limits.Columns)
            throw Limits.Exceeded("", "the file has more columns", limits.Columns, nameof(Limits.Columns));
        if (file.UnpackedBytes > limits.Bytes)
            throw Limits.Exceeded("", "the file unpacks to more bytes", limits.Bytes, nameof(Limits.Bytes));
    }
}
