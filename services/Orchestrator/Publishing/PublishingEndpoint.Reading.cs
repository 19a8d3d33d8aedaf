using Grpc.Core;
using Ratewright.Portfolios;
using Ratewright.Publishing.V1;

namespace Ratewright.Orchestrator;

// The names, their histories, and the tariffs that could be published.
internal sealed partial class PublishingEndpoint
{
    public override Task<ListStudyTariffsResponse> ListStudyTariffs(
        ListStudyTariffsRequest request,
        ServerCallContext context
    ) => database.RunAsync(session => StudyTariffs.ListAsync(session, request), context.CancellationToken);

    public override async Task<ListPublishedTariffsResponse> ListPublishedTariffs(
        ListPublishedTariffsRequest request,
        ServerCallContext context
    )
    {
        int size = Page.SizeOf(request.PageSize);
        var histories = await register.ListAsync(
            PageTokens.PlaceOf(request.PageToken),
            size + 1,
            context.CancellationToken
        );
        var response = new ListPublishedTariffsResponse
        {
            NextPageToken = histories.Length > size ? PageTokens.Of(histories[size - 1].Name) : "",
        };
        foreach (var history in histories.Take(size))
        {
            var name = new TariffName
            {
                Name = history.Name,
                Scheduled = { history.Scheduled.Select(history.Described) },
            };
            if (history.InForce is { } inForce)
                name.InForce = history.Described(inForce);
            response.Names.Add(name);
        }

        return response;
    }

    public override async Task<ListTariffVersionsResponse> ListTariffVersions(
        ListTariffVersionsRequest request,
        ServerCallContext context
    )
    {
        var history = await ExistingAsync(request.Name, context);
        int newest = history.Count;
        if (request.PageToken.Length > 0)
        {
            bool isVersion = int.TryParse(PageTokens.PlaceOf(request.PageToken), out newest);
            if (!isVersion || newest < 1 || newest > history.Count)
                throw PageTokens.Unknown();
        }

        int oldest = Math.Max(1, newest - Page.SizeOf(request.PageSize) + 1);
        var response = new ListTariffVersionsResponse
        {
            NextPageToken = oldest > 1 ? PageTokens.Of($"{oldest - 1}") : "",
        };
        for (int version = newest; version >= oldest; version--)
            response.Versions.Add(history.Described(history.Find(version, "page_token")));
        return response;
    }

    public override async Task<PublishedTariff> GetPublishedTariff(
        GetPublishedTariffRequest request,
        ServerCallContext context
    )
    {
        var history = await ExistingAsync(request.Name, context);
        var version = request.Version == 0 ? history.RequireInForce() : history.Find(request.Version, "version");
        return new PublishedTariff
        {
            Version = history.Described(version),
            Tariff = await TariffBlobs.LoadAsync(blobs, version.TariffId, context.CancellationToken),
        };
    }

    private async Task<History> ExistingAsync(string name, ServerCallContext context)
    {
        var history = await register.ReadAsync(Timeline.CheckedName(name, "name"), context.CancellationToken);
        return history.Existing();
    }
}
