namespace Ratewright.Reporting;

/// <summary>The release that writes a study's files.</summary>
public static class Release
{
    public static string Version => typeof(Release).Assembly.GetName().Version!.ToString(3);
}
