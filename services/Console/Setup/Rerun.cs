using System.Globalization;
using System.Text.RegularExpressions;
using Ratewright.Portfolios.V1;
using Ratewright.Studies.V1;

namespace Ratewright.WebConsole;

/// <summary>
/// A changed study on the portfolio that an earlier one stored, so that its tables need not be sent again.
/// </summary>
internal static partial class Rerun
{
    private const string ChooseFiles = "so choose the study's files again above";

    /// <summary>A name that tells another run from this one: "Motor, run 2", and then "Motor, run 3".</summary>
    public static string NextName(Study earlier) =>
        RunNumber().Match(earlier.Name) is { Success: true } run
            ? $"{earlier.Name[..run.Index]}, run {int.Parse(run.Groups[1].Value, CultureInfo.InvariantCulture) + 1}"
            : $"{StudyPage.TitleOf(earlier.Name)}, run 2";

    /// <summary>A study's file as it was written, or else as its settings give it.</summary>
    public static string WrittenText(Study study) => study.Source?.Text ?? StudyText.Of(study.Spec);

    /// <summary>The file to start another run from.</summary>
    public static string TextOf(Study earlier, Limits limits)
    {
        var written = TryDocumentOf(WrittenText(earlier), limits);
        return written?.With("name", StudyDocument.Scalar(NextName(earlier))).Text ?? WrittenText(earlier);
    }

    /// <summary>A study's file, to change key by key. One with anchors is written anew from its settings.</summary>
    public static StudyDocument DocumentOf(Study study, Limits limits) =>
        TryDocumentOf(WrittenText(study), limits) ?? StudyDocument.Of(study.Spec, limits);

    /// <returns>Null for a text that can be changed only as text.</returns>
    public static StudyDocument? TryDocumentOf(string text, Limits limits)
    {
        try
        {
            return new StudyDocument(text, limits);
        }
        catch (StudyFileException)
        {
            return null;
        }
    }

    /// <exception cref="InputException">
    /// The stored portfolio is not the one that the changed study would read.
    /// </exception>
    public static void RequireSamePortfolio(StudySpec changed, StudySpec earlier, Portfolio portfolio)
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

        RequireSameRows(changed, earlier, portfolio);
    }

    /// <summary>
    /// Rows that were left out for lack of a number belong in a study that no longer needs that number.
    /// </summary>
    private static void RequireSameRows(StudySpec changed, StudySpec earlier, Portfolio portfolio)
    {
        static IEnumerable<string> Needed(UploadHeader header) =>
            header.NumberColumns.Concat(header.AgeColumns).Except(header.IncompleteColumns, Level.Equality);

        var leftOut = portfolio.Quality.Policies?.LeftOut.FirstOrDefault(rows => rows.Reason == "missing_number");
        var freed = Needed(UploadColumns.HeaderOf(earlier))
            .Except(Needed(UploadColumns.HeaderOf(changed)), Level.Equality);
        if (leftOut is not null && freed.FirstOrDefault() is { } column)
            throw new InputException(
                "",
                $"the stored portfolio lacks {leftOut.Rows:N0} rows that had a number missing. This study no longer "
                    + $"needs {column}, and may use them, {ChooseFiles}"
            );
    }

    [GeneratedRegex(", run ([0-9]{1,6})$")]
    private static partial Regex RunNumber();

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
