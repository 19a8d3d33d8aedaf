using Ratewright.Studies.V1;

namespace Ratewright.Reporting;

/// <summary>
/// Writes a study's files aside, and only then puts them in place. Of what was there, it removes only an earlier run's
/// own files.
/// </summary>
public static class OutputFolder
{
    /// <summary>Finds out before the work, and without creating anything, whether the folder can be written.</summary>
    public static void Check(string? folder)
    {
        if (folder is null)
            return;
        Require.That(folder.Length > 0, "--out", "needs a folder");
        string nearest = Path.GetFullPath(folder);
        while (!Path.Exists(nearest))
            nearest = Path.GetDirectoryName(nearest) ?? throw new InputException("--out", $"{folder} is on no drive");
        Require.That(Directory.Exists(nearest), "--out", $"{nearest} is a file, not a folder");
        using var probe = File.Create(ScratchPathIn(nearest), bufferSize: 1, FileOptions.DeleteOnClose);
    }

    public static async Task WriteAsync(string folder, StudyResult result, RunRecord run)
    {
        string staging = Directory.CreateDirectory(ScratchPathIn(folder)).FullName;
        try
        {
            string[] names = await StageAsync(staging, result, run);
            Directory.CreateDirectory(Path.Combine(folder, StudyOutputs.TablesFolder));
            RemoveStaleFiles(folder, names);

            // The record goes last, so that it never lists a file that is not there yet.
            foreach (string name in names.Append(RunRecord.FileName))
                File.Move(Path.Combine(staging, name), Path.Combine(folder, name), overwrite: true);
        }
        finally
        {
            Directory.Delete(staging, recursive: true);
        }
    }

    private static string ScratchPathIn(string folder) => Path.Combine(folder, $".ratewright-{Guid.NewGuid():N}");

    /// <returns>The names of the files written, apart from the run's record.</returns>
    private static async Task<string[]> StageAsync(string staging, StudyResult result, RunRecord run)
    {
        Directory.CreateDirectory(Path.Combine(staging, StudyOutputs.TablesFolder));
        var files = StudyOutputs.Of(result, run);
        await Parallel.ForEachAsync(files, async (file, _) =>
        {
            await using var stream = File.Create(Path.Combine(staging, file.Name));
            await file.WriteAsync(stream);
        });

        string[] names = [.. files.Select(file => file.Name).Order(StringComparer.Ordinal)];
        await using var record = File.Create(Path.Combine(staging, RunRecord.FileName));
        run.Write(record, names, EditedTables.HashesIn(staging, names));
        return names;
    }

    /// <summary>Removes what the earlier run wrote and this one does not.</summary>
    private static void RemoveStaleFiles(string folder, string[] current)
    {
        foreach (string name in RunRecord.ReadFiles(folder).Except(current))
        {
            // The list comes from a file that anyone may have edited, so it may not lead out of the folder.
            bool isTable = name == $"{StudyOutputs.TablesFolder}/{Path.GetFileName(name)}";
            if (
                isTable
                || HandoverFiles.Names.Contains(name)
                || name is StudyOutputs.WorkbookName or RateBookFiles.TableName or RateBookFiles.WorkbookName
            )
                File.Delete(Path.Combine(folder, name));
        }
    }
}
