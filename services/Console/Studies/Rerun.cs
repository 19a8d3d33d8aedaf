using Ratewright.Portfolios.V1;
using Ratewright.Studies.V1;

namespace Ratewright.WebConsole;

/// <summary>Stands in for files that were not sent, so that a study's text can be read without them.</summary>
/// <param name="sent">These are found as they are.</param>
internal sealed class AbsentFiles(IReadOnlyList<SourceFile> sent) : FileSource
{
    protected override SourceFile FileAt(string path) =>
        sent.FirstOrDefault(file => file.Name == path)
        ?? new SourceFile(path, 0, () => throw new InputException("", $"{path}: choose this file above"));

    protected override IEnumerable<string>? EntriesOf(string path) => null;

    protected override string Describe(string path) => path;
}

/// <summary>
/// A changed study on the portfolio that an earlier one stored, so that its tables need not be sent again.
/// </summary>
internal static class Rerun
{
    private const string ChooseFiles = "so choose the study's files again above";

    /// <exception cref="InputException">
    /// The stored portfolio is not the one that the changed study would read.
    /// </exception>
    public static void RequireSamePortfolio(StudySpec changed, StudySpec earlier)
    {
        Require.That(Equals(changed.Portfolio, earlier.Portfolio), "portfolio", $"has changed, {ChooseFiles}");
        if (changed.Monitoring?.TariffId is { Length: > 0 } monitored)
            Require.That(
                monitored == earlier.Monitoring?.TariffId,
                "monitoring.tariff_id",
                $"has changed, {ChooseFiles}"
            );
        var stored = Uses(UploadColumns.HeaderOf(earlier)).ToHashSet();
        foreach (var use in Uses(UploadColumns.HeaderOf(changed)))
        {
            Require.That(
                stored.Contains(use),
                "",
                $"the stored portfolio does not hold '{use.Column}' as this study reads it, {ChooseFiles}"
            );
        }
    }

    private static IEnumerable<(string Column, string Form, bool KeepsMissing)> Uses(UploadHeader header)
    {
        (string, string, bool) Use(string column, string form) =>
            (column, form, header.IncompleteColumns.Contains(column));
        return
        [
            .. header.LevelColumns.Select(column => Use(column, "level")),
            .. header.NumberColumns.Select(column => Use(column, "number")),
            .. header.AgeColumns.Select(column => Use(column, "age")),
        ];
    }
}
