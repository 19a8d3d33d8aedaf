namespace Ratewright.Reporting;

/// <summary>The report's styles, which every page of the product shares.</summary>
public static class StyleSheet
{
    public static string Text { get; } = Read();

    private static string Read()
    {
        using var reader = new StreamReader(typeof(StyleSheet).Assembly.GetManifestResourceStream("report.css")!);
        return reader.ReadToEnd();
    }
}
