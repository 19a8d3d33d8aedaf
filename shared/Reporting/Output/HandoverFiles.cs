using Ratewright.Studies.V1;
using Ratewright.Tariff.Engine;

namespace Ratewright.Reporting;

/// <summary>The files that hand a study's tariff over to those who will validate it and put it into service.</summary>
internal static class HandoverFiles
{
    public static IReadOnlyList<string> Names { get; } = [ModelDocument.FileName, Rater.FileName, TestQuoteFile.Name];

    public static IEnumerable<OutputFile> Of(StudyResult result, RunRecord run)
    {
        if (result.Tariff?.Loaded?.Tariff is not { } tariff)
            yield break;
        yield return OutputFile.Text(ModelDocument.FileName, "text/html", writer =>
            writer.Write(ModelDocument.Render(result, run))
        );
        var quoter = new Quoter(tariff.ToDomain());
        if (Rater.Fits(quoter.Tariff))
            yield return OutputFile.Workbook(Rater.FileName, stream => Rater.WriteAsync(stream, tariff, result.Name));
        string premiumColumn = tariff.Terms?.Columns?.Premium ?? "";
        yield return OutputFile.Csv(TestQuoteFile.Name, stream => TestQuoteFile.Write(stream, quoter, premiumColumn));
    }
}
