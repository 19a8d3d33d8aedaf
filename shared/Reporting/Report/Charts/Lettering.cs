namespace Ratewright.Reporting;

/// <summary>The room that a chart's text takes, in the chart's own units.</summary>
/// <remarks>
/// The reader's font is not known, so the widths are those of a wide one, DejaVu Sans, at its size on a phone.
/// </remarks>
internal static class Lettering
{
    /// <summary>The least distance between two lines of text.</summary>
    public const double LineHeight = 15;

    /// <summary>As report.css sets it for a phone.</summary>
    private const double FontSize = 13.5;
    private const double GapBetweenLabels = 6;
    private const char Ellipsis = '…';

    public static double Width(string text) => FontSize * text.Sum(WidthInEms);

    /// <summary>Whether two labels stay apart when their centres are this far from each other.</summary>
    public static bool StandApart(string first, string second, double spacing) =>
        (Width(first) + Width(second)) / 2 + GapBetweenLabels <= spacing;

    /// <summary>The text, or as much of its start as fits before an ellipsis.</summary>
    public static string Shortened(string text, double room)
    {
        if (Width(text) <= room)
            return text;
        double left = room / FontSize - WidthInEms(Ellipsis);
        int kept = 0;
        for (; WidthInEms(text[kept]) <= left; kept++)
            left -= WidthInEms(text[kept]);
        return text[..kept] + Ellipsis;
    }

    private static double WidthInEms(char letter) =>
        letter switch
        {
            ' ' or ',' or '.' or ':' or '\'' or '/' or 'i' or 'j' or 'l' or 'I' => 0.33,
            '(' or ')' or '[' or ']' or '-' or 'f' or 'r' or 't' => 0.41,
            'm' or 'w' or 'M' or 'W' => 0.99,
            _ when char.IsDigit(letter) || char.IsLower(letter) => 0.64,
            _ when char.IsUpper(letter) => 0.78,
            _ => 1,
        };
}
