using System.Text;
using Google.Protobuf;
using Ratewright.Contracts;
using Ratewright.Studies.V1;

namespace Ratewright.Reporting;

/// <summary>One of a study's files, which is made when it is written.</summary>
/// <param name="Name">Its path in an output folder, such as <c>tables/tariff-rates.csv</c>.</param>
/// <param name="WriteAsync">Leaves the stream open. The stream must allow synchronous writes.</param>
public sealed record OutputFile(string Name, string ContentType, Func<Stream, Task> WriteAsync)
{
    public async Task<byte[]> ToBytesAsync()
    {
        using var content = new MemoryStream();
        await WriteAsync(content);
        return content.ToArray();
    }
}

/// <summary>The files that a result makes, for a folder or for a download.</summary>
public static class StudyOutputs
{
    public const string ReportName = "report.html";
    public const string ResultName = "result.json";
    public const string WorkbookName = "tariff.xlsx";
    public const string TablesFolder = "tables";

    internal const string WorkbookType = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
    private const int BufferChars = 1 << 16;

    /// <summary>The report, the result, the workbook if there is a tariff, and the tables.</summary>
    public static IReadOnlyList<OutputFile> Of(StudyResult result, RunRecord run)
    {
        List<OutputFile> files =
        [
            Text(ReportName, "text/html", writer => writer.Write(Report.Render(result, run))),
            Text(ResultName, "application/json", writer => WriteJson(result, writer)),
        ];
        List<Sheet> tables = [.. ResultTables.Of(result)];
        if (result.Tariff?.Loaded?.Tariff is { } tariff)
        {
            Sheet[] tariffSheets = TariffTables.Of(tariff);
            Sheet[] indication = IndicationExhibit.Of(result) is { } exhibit ? [exhibit.ToSheet()] : [];
            Sheet[] workbook = [TariffTables.Guide(tariff), .. tariffSheets, .. indication];
            files.Add(new OutputFile(WorkbookName, WorkbookType, stream => Sheet.WriteWorkbookAsync(stream, workbook)));
            tables.AddRange(tariffSheets.Select(sheet => sheet with { Name = $"tariff-{sheet.Name}" }));
        }

        files.AddRange(HandoverFiles.Of(result, run));
        files.AddRange(RateBookFiles.Of(result.Tariff?.Loaded?.RateBook));
        return [.. files, .. tables.Select(Table)];
    }

    /// <summary>The same and the run's record, which tells a quote how the study read its policies.</summary>
    public static IReadOnlyList<OutputFile> WithRecord(StudyResult result, RunRecord run)
    {
        var files = Of(result, run);
        Task WriteAsync(Stream stream)
        {
            run.Write(stream, files.Select(file => file.Name).Order(StringComparer.Ordinal));
            return Task.CompletedTask;
        }

        return [.. files, new OutputFile(RunRecord.FileName, "application/json; charset=utf-8", WriteAsync)];
    }

    private static void WriteJson(StudyResult result, TextWriter writer) =>
        new JsonFormatter(ContractJson.Format.WithIndentation()).Format(result, writer);

    internal static OutputFile Text(string name, string mediaType, Action<TextWriter> write)
    {
        async Task WriteAsync(Stream stream)
        {
            await using var writer = new StreamWriter(stream, new UTF8Encoding(false), BufferChars, leaveOpen: true);
            writer.NewLine = "\n";
            write(writer);
        }

        return new OutputFile(name, $"{mediaType}; charset=utf-8", WriteAsync);
    }

    private static OutputFile Table(Sheet sheet)
    {
        Task WriteAsync(Stream stream)
        {
            sheet.WriteCsv(stream);
            return Task.CompletedTask;
        }

        return new OutputFile($"{TablesFolder}/{sheet.Name}.csv", "text/csv; charset=utf-8", WriteAsync);
    }
}
