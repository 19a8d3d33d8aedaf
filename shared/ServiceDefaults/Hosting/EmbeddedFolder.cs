namespace Ratewright.ServiceDefaults;

/// <summary>The embedded system's folder, which holds its database and its blobs.</summary>
/// <param name="Scratch">It lasts for one command, so nothing waits for the disk.</param>
public sealed record EmbeddedFolder(string Path, bool Scratch)
{
    /// <summary>Where <c>ratewright serve</c> keeps its data by default.</summary>
    public static string DefaultPath =>
        System.IO.Path.Combine(
            Environment.GetFolderPath(
                Environment.SpecialFolder.LocalApplicationData,
                Environment.SpecialFolderOption.DoNotVerify
            ),
            "ratewright"
        );
}
