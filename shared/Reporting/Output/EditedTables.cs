using System.Security.Cryptography;

namespace Ratewright.Reporting;

/// <summary>
/// Tells whether someone has edited the files that show an output folder's tariff. No price is read from them.
/// </summary>
public static class EditedTables
{
    private static readonly string[] Names =
    [
        RateBookFiles.TableName,
        RateBookFiles.WorkbookName,
        StudyOutputs.WorkbookName,
        $"{StudyOutputs.TablesFolder}/tariff-factors.csv",
        $"{StudyOutputs.TablesFolder}/tariff-rates.csv",
        $"{StudyOutputs.TablesFolder}/tariff-loadings.csv",
        $"{StudyOutputs.TablesFolder}/rate_book-base_rates.csv",
        $"{StudyOutputs.TablesFolder}/rate_book-tables-cells.csv",
    ];

    /// <summary>The files that differ from what the study wrote. One that is gone is no edit.</summary>
    public static string[] In(string folder) =>
        [
            .. RunRecord
                .ReadTariffFiles(folder)
                .Where(file =>
                    Names.Contains(file.Name) && HashOf(folder, file.Name) is { } hash && hash != file.Sha256
                )
                .Select(file => file.Name),
        ];

    /// <param name="written">The files that a study has just written there.</param>
    internal static IEnumerable<(string Name, string Sha256)> HashesIn(string folder, string[] written) =>
        Names.Intersect(written).Select(name => (name, HashOf(folder, name) ?? ""));

    /// <returns>Null if the file cannot be read, which must not stop a quote.</returns>
    private static string? HashOf(string folder, string name)
    {
        try
        {
            using var file = new FileStream(
                Path.Combine(folder, name),
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite
            );
            return Convert.ToHexStringLower(SHA256.HashData(file));
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
