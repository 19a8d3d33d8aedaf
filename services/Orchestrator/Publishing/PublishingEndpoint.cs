using System.Data.Common;
using Grpc.Core;
using Ratewright.Portfolios;
using Ratewright.Publishing.V1;
using TariffMessage = Ratewright.Tariff.V1.Tariff;

namespace Ratewright.Orchestrator;

/// <summary>
/// A change goes in three steps: the tariff's lasting copy, the row in the history, and the replicas' catalogue.
/// </summary>
internal sealed partial class PublishingEndpoint(
    Database database,
    ApprovalPolicy approval,
    Register register,
    CatalogueBlob catalogue,
    IBlobStore blobs,
    ILogger<PublishingEndpoint> logger
) : PublishingService.PublishingServiceBase
{
    private const int LongestReason = 2000;
    private const int LongestLabel = 128;
    private const int MostSentences = 40;
    private const int LongestSentence = 500;

    public override async Task<Publication> PublishTariff(PublishTariffRequest request, ServerCallContext context)
    {
        var cancellation = context.CancellationToken;
        if (approval.IsRequired)
            throw new RefusalException(
                StatusCode.FailedPrecondition,
                "this server publishes only what a second person has approved: propose the tariff instead"
            );
        var planned = await PlanAsync(request, context);
        var (version, history) = await register.ChangeAsync(
            planned.Name,
            request,
            request.RequestId,
            await catalogue.ReadAllAsync(cancellation),
            (_, before) => Task.FromResult(before.Publish(planned)),
            cancellation
        );
        return await AnnounceAsync("published", version, history, context);
    }

    public override async Task<Publication> RollBackTariff(RollBackTariffRequest request, ServerCallContext context)
    {
        var cancellation = context.CancellationToken;
        string name = Timeline.CheckedName(request.Name, "name");
        var signature = Sign(request.Author, request.Reason, context);
        var (version, history) = await register.ChangeAsync(
            name,
            request,
            CheckedLabel(request.RequestId, "request_id"),
            await catalogue.ReadAllAsync(cancellation),
            (_, before) => RequireTariffAsync(before.Existing().RollBack(request.ToVersion, signature), context),
            cancellation
        );
        return await AnnounceAsync("rolled back to", version, history, context);
    }

    public override async Task<Publication> WithdrawTariffVersion(
        WithdrawTariffVersionRequest request,
        ServerCallContext context
    )
    {
        string name = Timeline.CheckedName(request.Name, "name");
        var signature = Sign(request.Author, request.Reason, context);
        var (version, history) = await register.ChangeAsync(
            name,
            request,
            requestId: "",
            await StoredIfReachableAsync(context.CancellationToken),
            (_, before) => Task.FromResult(before.Existing().Withdraw(request.Version, signature)),
            context.CancellationToken
        );
        return await AnnounceAsync("withdrew", version, history, context);
    }

    public override async Task<Reconciliation> ReconcileTariffs(
        ReconcileTariffsRequest request,
        ServerCallContext context
    )
    {
        Messages.Check(request);
        var signature = Sign(request.Author, request.Reason, context);
        var merger = await register.ReconcileAsync(request, signature, context.CancellationToken);
        var outcome = new Reconciliation();
        if (!request.ValidateOnly && !await TryServeAsync())
            outcome.Warnings.Add(PublicationWarnings.NotYetServed);
        foreach (var history in merger.Histories)
        {
            outcome.Versions.Add(history.Versions.Intersect(merger.Changed).Select(history.Described));
            foreach (var due in history.Scheduled.Prepend(history.InForce).OfType<TariffVersion>())
            {
                if (await TryLoadAsync(due, context) is null)
                    outcome.Warnings.Add(PublicationWarnings.TariffMissing(due));
            }
        }

        return outcome;
    }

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

    private static Signature Sign(string author, string reason, ServerCallContext context)
    {
        Require.That(reason.Length <= LongestReason, "reason", $"must be at most {LongestReason} characters");
        return new Signature
        {
            Caller = Caller.Of(context).Name,
            Author = CheckedLabel(author, "author"),
            Reason = reason,
        };
    }

    private static string CheckedLabel(string text, string field) =>
        text.Length <= LongestLabel && !text.Any(char.IsControl)
            ? text
            : throw new InputException(field, $"must be at most {LongestLabel} printable characters");

    /// <summary>Checks a publication, and keeps its tariff for good.</summary>
    /// <returns>Its version, without a number.</returns>
    private async Task<TariffVersion> PlanAsync(PublishTariffRequest request, ServerCallContext context)
    {
        var cancellation = context.CancellationToken;
        string name = Timeline.CheckedName(request.Name, "name");
        var signature = Sign(request.Author, request.Reason, context);
        if (request.EffectiveTime is { } time)
            Timeline.CheckedTime(time, "effective_time");
        CheckedLabel(request.RequestId, "request_id");
        Require.That(
            request.Review is not { Summary: var summary }
                || (summary.Count <= MostSentences && summary.All(sentence => sentence.Length <= LongestSentence)),
            "review.summary",
            $"must be at most {MostSentences} sentences of {LongestSentence} characters"
        );

        var tariff = await TariffOfAsync(request, cancellation);
        var study = await database.RunAsync(
            session => StudyTariffs.BuilderAsync(session, tariff.Id, request.StudyId),
            cancellation
        );
        await TariffBlobs.KeepForeverAsync(blobs, tariff, request.Mix, cancellation);
        return new TariffVersion
        {
            Name = name,
            TariffId = tariff.Id,
            EffectiveTime = request.EffectiveTime,
            Published = signature,
            StudyId = study?.Id ?? "",
            StudyName = study?.Name ?? "",
            Review = request.Review,
        };
    }

    private async Task<History> ExistingAsync(string name, ServerCallContext context)
    {
        var history = await register.ReadAsync(Timeline.CheckedName(name, "name"), context.CancellationToken);
        return history.Existing();
    }

    // The orchestrator has no engine to check a tariff with. A tariff service did, before it gave the tariff its id.
    private async Task<TariffMessage> TariffOfAsync(PublishTariffRequest request, CancellationToken cancellation)
    {
        if (request.Tariff is not { } tariff)
            return await TariffBlobs.LoadAsync(blobs, request.TariffId, cancellation);
        Require.That(
            tariff.Rating is not null && tariff.Id == TariffBlobs.IdOf(tariff),
            "tariff.id",
            "is not that of the tariff's content: "
                + "store a changed tariff with CreateTariff, which checks it, and publish its id"
        );
        return tariff;
    }

    /// <summary>
    /// Tells the replicas and the log of a change. It is recorded by now, so nothing here fails the call.
    /// </summary>
    private async Task<Publication> AnnounceAsync(
        string deed,
        TariffVersion version,
        History history,
        ServerCallContext context
    )
    {
        logger.LogInformation(
            "{Caller} {Deed} version {Version} of {Name}, tariff {TariffId}",
            Caller.Of(context).Name,
            deed,
            version.Version,
            version.Name,
            version.TariffId
        );
        var publication = new Publication { Version = history.Described(version) };
        bool isServed = await TryServeAsync();
        if (!isServed)
            publication.Warnings.Add(PublicationWarnings.NotYetServed);
        if (version.Withdrawn is not null)
        {
            publication.Warnings.Add(PublicationWarnings.OfWithdrawal(version, history));
            return publication;
        }

        publication.Warnings.Add(PublicationWarnings.OfSchedule(version, history));
        if (!isServed || history.Before(version) is not { } before)
            return publication;
        if (await TryLoadAsync(before, context) is { } old && await TryLoadAsync(version, context) is { } next)
            publication.Warnings.Add(PublicationWarnings.OfChange(old, next));
        return publication;
    }

    /// <returns>False if the replicas' catalogue could not be written.</returns>
    private async Task<bool> TryServeAsync()
    {
        try
        {
            return await register.TryWriteCatalogueAsync(CancellationToken.None);
        }
        catch (Exception failure) when (failure is IOException or DbException or TimeoutException)
        {
            logger.LogWarning("The catalogue was not written, and will be tried again: {Reason}", failure.Message);
            return false;
        }
    }

    // A withdrawal takes no new number, and must not wait for the store while the version's time draws near.
    private async Task<StoredCatalogues> StoredIfReachableAsync(CancellationToken cancellation)
    {
        try
        {
            return await catalogue.ReadAllAsync(cancellation);
        }
        catch (IOException)
        {
            return new StoredCatalogues(null, new Dictionary<string, Catalogue?>());
        }
    }

    /// <exception cref="RefusalException">No replica could load the tariff that a rollback puts back.</exception>
    private async Task<TariffVersion> RequireTariffAsync(TariffVersion rollback, ServerCallContext context)
    {
        try
        {
            await TariffBlobs.LoadAsync(blobs, rollback.TariffId, context.CancellationToken);
            return rollback;
        }
        catch (NotFoundException)
        {
            throw new RefusalException(
                StatusCode.FailedPrecondition,
                $"the tariff of version {rollback.RestoredVersion} of '{rollback.Name}' is missing: restore "
                    + $"{TariffBlobs.PublishedKey(rollback.TariffId)} in the blob store, or publish that tariff again"
            );
        }
    }

    /// <returns>Null if the store cannot give it.</returns>
    private async Task<TariffMessage?> TryLoadAsync(TariffVersion version, ServerCallContext context)
    {
        try
        {
            return await TariffBlobs.LoadAsync(blobs, version.TariffId, context.CancellationToken);
        }
        catch (Exception failure) when (failure is IOException or DamagedBlobException or NotFoundException)
        {
            logger.LogWarning("Version {Version} of {Name}: {Reason}", version.Version, version.Name, failure.Message);
            return null;
        }
    }
}
