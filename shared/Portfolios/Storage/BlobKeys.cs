namespace Ratewright.Portfolios;

/// <summary>A caller named something that is not stored.</summary>
public sealed class NotFoundException(string field, string message) : Exception(message)
{
    public string Field { get; } = field;
}

/// <summary>Where things lie in the blob store. Ids are checked here, so that no caller can name a path.</summary>
public static class BlobKeys
{
    public static string PortfolioFolder(string id) => $"portfolios/{Checked(id, "portfolio_id")}";

    public static string Portfolio(string id) => $"{PortfolioFolder(id)}/portfolio.arrow";

    public static string Fitted(string portfolioId, string id) =>
        $"{PortfolioFolder(portfolioId)}/fitted-{Checked(id, "fitted_id")}.arrow";

    public static string TariffFolder(string id) => $"tariffs/{Checked(id, "tariff_id")}";

    public static string Tariff(string id) => $"{TariffFolder(id)}/tariff.pb";

    /// <summary>An empty blob whose presence keeps the tariff when the studies that made it are deleted.</summary>
    public static string TariffKeeper(string id) => $"{TariffFolder(id)}/kept";

    /// <summary>Where a study's large responses wait for the orchestrator.</summary>
    public static string OutcomeFolder(string studyId) => $"outcomes/{Guid.Parse(studyId):N}";

    public static string Outcome(string studyId, Guid name) => $"{OutcomeFolder(studyId)}/{name:N}.pb";

    private static string Checked(string id, string field) =>
        id.Length == 64 && id.All(char.IsAsciiHexDigitLower)
            ? id
            : throw new InputException(
                field,
                id.Length == 0 ? "is needed" : "must be 64 lower-case hexadecimal digits"
            );
}
