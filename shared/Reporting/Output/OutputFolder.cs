using System.Text;
using Google.Protobuf;
using Ratewright.Contracts;
using Ratewright.Studies.V1;

namespace Ratewright.Reporting;

/// <summary>Writes a study's files beside each other, and only then puts them in place. Of what was there, it removes only an earlier run's own files.</summary>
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
        File.Create(Path.Combine(nearest, $".ratewright-{Guid.NewGuid():N}"), 1, FileOptions.DeleteOnClose).Dispose();
    }

    public static async Task WriteAsync(string folder, StudyResult result, RunRecord run)
    {
        var staging = Directory.CreateDirectory(Path.Combine(folder, $".ratewright-{Guid.NewGuid():N}"));
        try
        {
            FileStream Create(string name) => File.Create(Path.Combine(staging.FullName, name));
            staging.CreateSubdirectory("tables");
            var tariff = result.Tariff?.Loaded?.Tariff;
            Sheet[] tariffSheets = tariff is null ? [] : TariffTables.Of(tariff);
            await Task.WhenAll(
                Task.Run(() =>
                    File.WriteAllText(Path.Combine(staging.FullName, "report.html"), Report.Render(result, run))
                ),
                Task.Run(async () =>
                {
                    await using (
                        var json = new StreamWriter(Create("result.json"), new UTF8Encoding(false), 1 << 16)
                        {
                            NewLine = "\n",
                        }
                    )
                        new JsonFormatter(ContractJson.Format.WithIndentation()).Format(result, json);
                    foreach (
                        var sheet in ResultTables
                            .Of(result)
                            .Concat(tariffSheets.Select(table => table with { Name = $"tariff-{table.Name}" }))
                    )
                    {
                        await using var stream = Create($"tables/{sheet.Name}.csv");
                        sheet.WriteCsv(stream);
                    }
                }),
                tariff is null
                    ? Task.CompletedTask
                    : Task.Run(async () =>
                    {
                        await using var stream = Create("tariff.xlsx");
                        await Sheet.WriteWorkbookAsync(stream, [TariffTables.Guide(tariff), .. tariffSheets]);
                    })
            );

            string[] files =
            [
                .. staging
                    .EnumerateFiles("*", SearchOption.AllDirectories)
                    .Select(file => Path.GetRelativePath(staging.FullName, file.FullName).Replace('\\', '/'))
                    .Order(StringComparer.Ordinal),
            ];
            await using (var stream = Create(RunRecord.FileName))
                run.Write(stream, files);
            Directory.CreateDirectory(Path.Combine(folder, "tables"));
            foreach (
                string stale in RunRecord
                    .ReadFiles(folder)
                    .Except(files)
                    .Where(name => name == "tariff.xlsx" || name == $"tables/{Path.GetFileName(name)}")
            )
                File.Delete(Path.Combine(folder, stale));
            foreach (string name in files.Append(RunRecord.FileName))
                File.Move(Path.Combine(staging.FullName, name), Path.Combine(folder, name), overwrite: true);
        }
        finally
        {
            staging.Delete(recursive: true);
        }
    }
}
