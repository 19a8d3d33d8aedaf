namespace Ratewright.Portfolios;

/// <summary>Where things lie in the blob store. Ids are checked here, so that no caller can name a path.</summary>
public static class BlobKeys
{
    public static string PortfolioFolder(string id) => $"portfolios/{Checked(id, "portfolio_id")}";

    public static string Portfolio(string id) => $"{PortfolioFolder(id)}/portfolio.arrow";

    public static string Fitted(string portfolioId, string id) =>
        $"{PortfolioFolder(portfolioId)}/fitted-{Checked(id, "fitted_id")}.arrow";

    public static string Projection(string portfolioId, string hash) =>
        $"{PortfolioFolder(portfolioId)}/projection-{Checked(hash, "portfolio_id")}.arrow";

    public static string TariffFolder(string id) => $"tariffs/{Checked(id, "tariff_id")}";

    public static string Tariff(string id) => $"{TariffFolder(id)}/tariff.pb";

    /// <summary>The make-up of the portfolio that the tariff was built on.</summary>
    public static string TariffMix(string id) => $"{TariffFolder(id)}/mix.pb";

    /// <summary>An empty blob whose presence keeps the tariff when the studies that made it are deleted.</summary>
    public static string TariffKeeper(string id) => $"{TariffFolder(id)}/kept";

    /// <summary>Where a study's large requests and responses wait to be fetched.</summary>
    public static string OutcomeFolder(string studyId) => $"outcomes/{Guid.Parse(studyId):N}";

    public static string Outcome(string studyId, Guid name) => $"{OutcomeFolder(studyId)}/{name:N}.pb";

    public static string Request(string studyId, string hash) =>
        $"{OutcomeFolder(studyId)}/request-{Checked(hash, "request_hash")}.pb";

    private static string Checked(string id, string field)
    {
        Require.That(id.Length > 0, field, "is needed");
        bool isHash = id.Length == 64 && id.All(char.IsAsciiHexDigitLower);
        Require.That(isHash, field, "must be 64 lower-case hexadecimal digits");
        return id;
    }
}
