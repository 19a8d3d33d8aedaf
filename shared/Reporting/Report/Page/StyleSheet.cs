namespace Ratewright.Reporting;

/// <summary>The report's styles, which every page of the product shares.</summary>
public static class StyleSheet
{
    public static string Text { get; } = Read("report.css");

    internal static string Read(string name)
    {
        using var reader = new StreamReader(typeof(StyleSheet).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
