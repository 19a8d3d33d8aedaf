using Google.Protobuf;
using Grpc.Core;
using Ratewright.Portfolios.V1;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Tests;

/// <summary>One embedded system for a class's tests, with studies on small tables.</summary>
public sealed class ReviewServer : IAsyncLifetime
{
    private Server _server = null!;

    public Clients Clients => _server.Clients;

    public TariffService.TariffServiceClient Tariffs => Clients.Get<TariffService.TariffServiceClient>();

    public static async Task Refused(string words, Func<Task> work) =>
        Assert.Contains(words, (await Assert.ThrowsAsync<RpcException>(work)).Status.Detail);

    public static IEnumerable<string> Codes(StudyResult result) => result.Warnings.Select(entry => entry.Warning.Code);

    public async ValueTask InitializeAsync() => _server = await Server.Start();

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    /// <summary>
    /// Uploads a table with the columns years, claims and cost, and year and premium if it has them. Bars may part its
    /// rows.
    /// </summary>
    /// <returns>The portfolio's id.</returns>
    public async Task<string> Upload(string csv, string[]? incomplete = null)
    {
        string[] columns = csv.Split('|', '\n')[0].Split(',');
        string Role(string name) => columns.Contains(name) ? name : "";

        var policies = new PolicyTable
        {
            Exposure = "years",
            ClaimCount = "claims",
            ClaimAmount = Role("cost"),
            Id = Role("id"),
            Period = Role("year"),
            Premium = Role("premium"),
            Rows = RowKind.Policies,
        };
        var header = new UploadHeader
        {
            Spec = new() { Policies = policies },
            AllColumns = true,
            NumberColumns = { incomplete ?? [] },
            IncompleteColumns = { incomplete ?? [] },
        };
        var rows = ByteString.CopyFromUtf8(csv.Replace('|', '\n'));
        var portfolio = await Clients.Upload(
            new UploadPortfolioRequest { Header = header },
            new() { PoliciesChunk = rows }
        );
        return portfolio.Id;
    }

    /// <summary>Runs a study that must succeed.</summary>
    public async Task<StudyResult> Run(string spec, string csv)
    {
        var result = await Attempt(spec, csv);
        Assert.Empty(result.Failures);
        return result;
    }

    public async Task<StudyResult> Attempt(string spec, string csv) =>
        await Clients.Result(await Clients.Submit(spec, await Upload(csv)));
}
