using System.IO.Compression;
using System.Text.RegularExpressions;

namespace Ratewright.Portfolios;

/// <summary>Reads several files, or the entries of a zip archive, as one table.</summary>
internal static partial class TableParts
{
    /// <summary>
    /// Every file must have the wanted columns, unless its name shows it to be a document about the others.
    /// </summary>
    public static RawTable ReadAll(IReadOnlyList<TablePart> parts, TableRequest request, Calculation calculation)
    {
        var stacks = new TableDialects(request, calculation.Limits);
        List<string> others = [];
        foreach (var part in parts)
        {
            using var file = part.Open();

            // Jobs that write in parallel leave an empty file for a share without rows.
            if (file.Length == 0)
                continue;
            try
            {
                stacks.Add(part.Name, ReadPart(part.Name, file, request, calculation, Nesting.Outermost));
            }
            catch (Exception failure)
                when (failure is InputException or MissingColumnException && Document().IsMatch(part.Name))
            {
                others.Add(failure.Message);
            }
        }

        WarnOfOthers(others, request, calculation);
        return stacks.ToTable()
            ?? throw new InputException("", others.FirstOrDefault("none of its files holds anything"));
    }

    /// <summary>
    /// An archive may hold other tables too, such as the claims beside the policies. They are passed over.
    /// </summary>
    public static RawTable ReadArchive(ZipArchive archive, TableRequest request, Calculation calculation)
    {
        var entries = archive.Entries.Where(MayBeTable).OrderBy(entry => entry.FullName, StringComparer.Ordinal);
        var stacks = new TableDialects(request, calculation.Limits);
        List<string> others = [];
        foreach (var entry in entries)
        {
            Require.That(!entry.IsEncrypted, "", "the archive is protected by a password; unpack it");
            using var file = Unpack(entry);
            try
            {
                stacks.Add(entry.FullName, ReadPart(entry.FullName, file, request, calculation, Nesting.InArchive));
            }
            catch (MissingColumnException lack)
            {
                others.Add(lack.Message);
            }
        }

        WarnOfOthers(others, request, calculation);
        return stacks.ToTable() ?? throw new InputException("", others.FirstOrDefault("the archive holds no table"));
    }

    private static void WarnOfOthers(List<string> others, TableRequest request, Calculation calculation)
    {
        if (others.Count > 0)
            calculation.Warn(
                "files_left_out",
                $"{others.Count:N0} files of {request.Name} lack a column of this table, and are left out. "
                    + "Check that they are no part of it.",
                others.Count,
                others
            );
    }

    // What archivers and jobs leave beside the data. The folder ./ is none of that.
    [GeneratedRegex(@"(^|/)(\.[^./]|__MACOSX/|_[^/=]*$)")]
    private static partial Regex Clutter();

    [GeneratedRegex(
        @"(^|/)(read_?me|lisez-?moi|licen[cs]e)[^/]*$|\.(md|pdf|docx?|json|xml|html?|png|jpe?g|crc|log|sql)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Document();

    private static bool MayBeTable(ZipArchiveEntry entry) =>
        entry.Length > 0 && !Clutter().IsMatch(entry.FullName) && !Document().IsMatch(entry.FullName);

    private static FileStream Unpack(ZipArchiveEntry entry)
    {
        var spool = Spool.Create();
        try
        {
            using var packed = entry.Open();
            packed.CopyTo(spool);
            Require.That(spool.Length == entry.Length, "", $"{entry.FullName} is cut short");
            return spool;
        }
        catch
        {
            spool.Dispose();
            throw;
        }
    }

    private static RawTable ReadPart(
        string name,
        Stream file,
        TableRequest request,
        Calculation calculation,
        Nesting nesting
    )
    {
        var partitions = Partitions(name);
        bool IsPartition(WantedColumn column) => partitions.Exists(key => Header.SameName(key.Column, column.Name));
        var ofPart = request with
        {
            Name = $"{request.Name} ({name})",
            Pieces = null,
            Columns =
            [
                .. request.Columns.Select(column => IsPartition(column) ? column with { Optional = true } : column),
            ],
        };

        RawTable table;
        try
        {
            table = FileKinds.Read(file, ofPart, calculation, nesting);
        }
        catch (MissingColumnException lack)
        {
            throw new MissingColumnException($"{name}: {lack.Message}");
        }
        catch (Exception failure) when (FileKinds.Explain(failure) is { } reason)
        {
            throw new InputException("", $"{name}: {reason}");
        }

        foreach (var (column, value) in partitions)
        {
            bool wanted = request.AllColumns || request.Columns.Any(other => Header.SameName(other.Name, column));
            if (wanted && table.Find(column) is null)
                table.AddConstant(column, value);
        }

        return table;
    }

    /// <summary>The columns that a path's folders stand for, as in <c>year=2023/zone=A/part-0.parquet</c>.</summary>
    private static List<(string Column, string Value)> Partitions(string path)
    {
        List<(string, string)> partitions = [];
        foreach (string folder in path.Split('/', '\\')[..^1])
        {
            if (folder.Split('=', 2) is not [{ Length: > 0 } column, var value])
                continue;
            string cell = value == "__HIVE_DEFAULT_PARTITION__" ? "" : Uri.UnescapeDataString(value);
            partitions.Add((Uri.UnescapeDataString(column), cell));
        }

        return partitions;
    }
}
