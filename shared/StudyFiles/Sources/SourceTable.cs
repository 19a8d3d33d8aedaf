using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;

namespace Ratewright.StudyFiles;

/// <summary>Reads a table where its files are, for a draft or for quotes.</summary>
public static class SourceTable
{
    /// <param name="path">The file, folder or pattern that the files were found by.</param>
    /// <param name="allColumns">Also read the columns that are not asked for.</param>
    /// <exception cref="InputException">The files cannot be read as one table with these columns.</exception>
    public static RawTable Read(
        string path,
        IReadOnlyList<SourceFile> files,
        FileFormat format,
        IReadOnlyList<WantedColumn> columns,
        bool allColumns,
        Calculation calculation
    )
    {
        string name = Path.GetFileName(path.TrimEnd('/', '\\'));
        return Read(files, new TableRequest(name, format, columns, allColumns), calculation);
    }

    internal static RawTable Read(IReadOnlyList<SourceFile> files, TableRequest request, Calculation calculation)
    {
        if (SourceFile.NeedNames(files))
        {
            var parts = files.Select(file => new TablePart(file.Name, file.Open));
            return TableFile.Of(parts).Read(request, calculation);
        }

        using var stream = files[0].Open();
        return new TableFile(stream).Read(request, calculation);
    }
}
