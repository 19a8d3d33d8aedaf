using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;

namespace Ratewright.StudyFiles;

/// <summary>Reads a table where its files are, for a draft or for quotes.</summary>
public static class SourceTable
{
    /// <param name="path">The file, folder or pattern that the files were found by.</param>
    /// <param name="allColumns">Also read the columns that are not asked for.</param>
    /// <param name="pieces">Takes a long text file in pieces, and the table returned is then the last of them.</param>
    /// <exception cref="InputException">The files cannot be read as one table with these columns.</exception>
    public static RawTable Read(
        string path,
        IReadOnlyList<SourceFile> files,
        FileFormat format,
        IReadOnlyList<WantedColumn> columns,
        bool allColumns,
        Calculation calculation,
        TablePieces? pieces = null
    )
    {
        var request = new TableRequest(NameOf(path), format, columns, allColumns) { Pieces = pieces };
        return Read(files, table => table.Read(request, calculation));
    }

    /// <summary>A table's name in messages.</summary>
    internal static string NameOf(string path) => Path.GetFileName(path.TrimEnd('/', '\\'));

    /// <summary>Uses a table's files, which are open only meanwhile.</summary>
    internal static RawTable Read(IReadOnlyList<SourceFile> files, Func<TableFile, RawTable> read)
    {
        if (SourceFile.NeedNames(files))
        {
            var parts = files.Select(file => new TablePart(file.Name, file.Open));
            return read(TableFile.Of(parts));
        }

        using var stream = files[0].Open();
        return read(new TableFile(stream));
    }
}
