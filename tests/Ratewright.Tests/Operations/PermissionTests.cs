using System.Net;
using Ratewright.ServiceDefaults;

namespace Ratewright.Tests;

public class PermissionTests
{
    private static readonly string[] Reading =
    [
        "GetStudy",
        "GetStudyResult",
        "ListStudies",
        "GetPortfolio",
        "ListPortfolios",
        "GetUploadProgress",
    ];

    private static readonly string[] ReadingTariffs =
    [
        "GetTariff",
        "GetPublishedTariff",
        "ListPublishedTariffs",
        "ListTariffVersions",
        "ListProposals",
        "ListStudyTariffs",
    ];

    private static readonly string[] Publishing =
    [
        "CreateTariff",
        "PublishTariff",
        "RollBackTariff",
        "WithdrawTariffVersion",
        "ProposeTariff",
        "ApproveProposal",
        "RejectProposal",
        "ComparePrices",
    ];

    [Fact]
    public async Task Each_key_opens_exactly_its_own_routes_however_they_are_spelt()
    {
        string[] settings = [Setting.QuoteKeys, Setting.ReadKeys, Setting.PublishKeys, Setting.StudyKeys];
        await using var server = await Server.Start([.. settings.Select(setting => $"{setting}=key-of-{setting}")]);
        var methods = Rpcs.Unary.Where(method => Operations.AreaOf(method) != "access").ToArray();
        string[] quoting = ["Quote", "QuoteBatch", "GetQuoteForm", "ListQuoteNames"];
        string[][] allowed =
        [
            quoting,
            [.. Reading, .. ReadingTariffs],
            [.. Publishing, .. ReadingTariffs],
            [.. methods.Select(method => method.Name).Except(quoting)],
        ];

        foreach (var (setting, names) in settings.Zip(allowed))
        {
            foreach (var method in methods)
            {
                string route = method.Route();
                foreach (string spelling in new[] { route, route.ToLowerInvariant(), route.ToUpperInvariant() + "/" })
                {
                    var (status, _) = await Probes.Post(server.Http + spelling, "{}", $"key-of-{setting}");
                    bool isRefused = status is HttpStatusCode.Forbidden or HttpStatusCode.Unauthorized;
                    Assert.True(isRefused != names.Contains(method.Name), $"{setting} on {spelling}: {status}");
                }
            }
        }
    }
}
