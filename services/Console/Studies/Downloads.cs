using Ratewright.Studies.V1;

namespace Ratewright.WebConsole;

/// <summary>What a study's files are called once they are saved, and what each is for.</summary>
internal static class Downloads
{
    private const int LongestPrefix = 60;

    /// <summary>In the order in which a page lists them.</summary>
    public static IReadOnlyList<(string Name, string Purpose)> Described { get; } =
    [
        (StudyOutputs.ReportName, "The findings, warnings, charts and tables."),
        (ModelDocument.FileName, "The model document, for a validator: data, assumptions, tests and limitations."),
        ("rate-book.xlsx", "One table for each factor, to edit and to read back as the rate book in force."),
        ("rate-book.csv", "The same tables in one list."),
        (StudyOutputs.WorkbookName, "The tariff's tables and loadings, with a guide."),
        (Rater.FileName, "A workbook that prices one policy with formulas, for underwriters."),
        ("test-quotes.csv", "Policies with their prices, to check another system against."),
        (StudyLauncher.FileName, "The study file. Beside its data, it gives this result on the command line."),
        (StudyOutputs.ResultName, "Every figure, unrounded, for programs."),
        (RunRecord.FileName, "The ids, the times, the settings and the hashes of the inputs."),
    ];

    /// <summary>Such as <c>motor-2027-tariff.xlsx</c>.</summary>
    public static string NameOf(Study study, string file)
    {
        string spaced = string.Concat(study.Name.Select(letter => char.IsLetterOrDigit(letter) ? letter : ' '));
        string prefix = string.Join('-', spaced.ToLowerInvariant().Split(' ', StringSplitOptions.RemoveEmptyEntries));
        prefix = prefix[..Math.Min(prefix.Length, LongestPrefix)].TrimEnd('-');
        return $"{(prefix.Length > 0 ? prefix : "study")}-{Path.GetFileName(file)}";
    }
}
