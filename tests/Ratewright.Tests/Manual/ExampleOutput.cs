using System.Net;
using System.Text.RegularExpressions;

namespace Ratewright.Tests;

/// <summary>
/// The figures that a run printed and tabulated, against which the manual's are checked. Words are not compared, so
/// a message can be reworded, and the manual can leave out rows and columns or show fewer decimals.
/// </summary>
internal sealed class ExampleOutput
{
    private readonly List<PrintedFigure[]> _lines = [];
    private readonly List<PrintedFigure[][]> _tables = [];

    /// <param name="written">What <c>--out</c> named: a study's output folder, or a drafted study file.</param>
    public ExampleOutput(Ran ran, string written)
    {
        string draft = written.EndsWith(".yaml", StringComparison.Ordinal) ? File.ReadAllText(written) : "";
        _lines.AddRange($"{ran.Output}\n{ran.Error}\n{draft}".Split('\n').Select(PrintedFigure.In));
        if (!Directory.Exists(written))
            return;

        string report = File.ReadAllText(Path.Combine(written, "report.html"));
        var tables = Elements("table", report)
            .Select(table => Elements("tr", table).Select(WithoutTags))
            .Concat(Directory.GetFiles(Path.Combine(written, "tables")).Select(CsvRows));
        _tables.AddRange(tables.Select(rows => rows.Select(PrintedFigure.In).ToArray()));
    }

    /// <summary>What a section says that this run does not bear out. It is empty if the section is current.</summary>
    public IEnumerable<string> StaleFigures(ManualSection section)
    {
        foreach (string line in section.PrintedLines.Where(line => !WasPrinted(line)))
            yield return $"No printed line has the figures of: {line}";

        foreach (string[] table in section.Tables.Where(table => !WasTabulated(table[1..])))
        {
            string[] strayRows = [.. table[1..].Where(row => !WasTabulated([row]))];
            string[] suspects = strayRows.Length > 0 ? strayRows : table[1..];
            yield return $"No table of the run has these rows, in this order: {string.Join(" / ", suspects)}";
        }

        if (section.IsExample)
            foreach (var figure in FiguresOnlyInProse(section))
                yield return $"The text quotes {figure}, which is not in the example's study or output.";
    }

    private bool WasPrinted(string line) =>
        _lines.Any(printed => PrintedFigure.In(line).All(figure => printed.Any(figure.Shows)));

    private bool WasTabulated(string[] rows)
    {
        PrintedFigure[][] shown = [.. rows.Select(PrintedFigure.In)];
        return _tables.Any(table => OccurInOrder(shown, table, RowShows));

        static bool RowShows(PrintedFigure[] row, PrintedFigure[] actual) =>
            OccurInOrder(row, actual, (figure, other) => figure.Shows(other));
    }

    private static IEnumerable<PrintedFigure> FiguresOnlyInProse(ManualSection section)
    {
        // Signs are ignored, since a sentence says "falls by 5%" for −5%.
        var known = section
            .Code("yaml")
            .Concat(section.PrintedLines)
            .Concat(section.Tables.SelectMany(rows => rows))
            .SelectMany(PrintedFigure.In)
            .Select(figure => Math.Abs(figure.Value))
            .ToHashSet();
        return section.Prose.SelectMany(PrintedFigure.In).Where(figure => !known.Contains(Math.Abs(figure.Value)));
    }

    private static bool OccurInOrder<T>(T[] wanted, T[] among, Func<T, T, bool> matches)
    {
        int found = 0;
        foreach (T candidate in among)
            if (found < wanted.Length && matches(wanted[found], candidate))
                found++;
        return found == wanted.Length;
    }

    private static IEnumerable<string> Elements(string name, string html) =>
        Regex.Matches(html, $@"<{name}\b.*?</{name}>", RegexOptions.Singleline).Select(element => element.Value);

    private static string WithoutTags(string html) => WebUtility.HtmlDecode(Regex.Replace(html, "<[^>]*>", " "));

    // The commas go, so that two cells are not read as one number with a thousands separator.
    private static IEnumerable<string> CsvRows(string file) =>
        File.ReadLines(file).Select(row => row.Replace(',', ' '));
}
