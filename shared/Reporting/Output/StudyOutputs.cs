using Google.Protobuf;
using Ratewright.Contracts;
using Ratewright.Studies.V1;

namespace Ratewright.Reporting;

/// <summary>The files that a result makes, for a folder or for a download.</summary>
public static class StudyOutputs
{
    public const string ReportName = "report.html";
    public const string ResultName = "result.json";
    public const string WorkbookName = "tariff.xlsx";
    public const string TablesFolder = "tables";

    /// <summary>The report, the result, the workbook if there is a tariff, and the tables.</summary>
    public static IReadOnlyList<OutputFile> Of(StudyResult result, RunRecord run)
    {
        List<OutputFile> files =
        [
            OutputFile.Text(ReportName, "text/html", writer => writer.Write(Report.Render(result, run))),
            OutputFile.Text(ResultName, "application/json", writer => WriteJson(result, writer)),
        ];
        List<Sheet> tables = [.. ResultTables.Of(result)];
        if (result.Tariff?.Loaded?.Tariff is { } tariff)
        {
            Sheet[] tariffSheets = TariffTables.Of(tariff);
            Sheet[] indication = IndicationExhibit.Of(result) is { } exhibit ? [exhibit.ToSheet()] : [];
            Sheet[] workbook = [TariffTables.Guide(tariff), .. tariffSheets, .. indication];
            files.Add(OutputFile.Workbook(WorkbookName, stream => Sheet.WriteWorkbookAsync(stream, workbook)));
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
        var names = files.Select(file => file.Name).Order(StringComparer.Ordinal);
        return [.. files, OutputFile.Utf8(RunRecord.FileName, "application/json", stream => run.Write(stream, names))];
    }

    private static void WriteJson(StudyResult result, TextWriter writer) =>
        new JsonFormatter(ContractJson.Format.WithIndentation()).Format(result, writer);

    private static OutputFile Table(Sheet sheet) => OutputFile.Csv($"{TablesFolder}/{sheet.Name}.csv", sheet.WriteCsv);
}
