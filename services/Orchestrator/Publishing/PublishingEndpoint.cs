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
        approval.RequireOnePersonSuffices("the tariff instead (ProposeTariff, or 'ratewright tariff propose')");
        var planned = await PlanAsync(request, context);
        var (change, history) = await register.ChangeAsync(
            planned.Name,
            request,
            request.RequestId,
            await catalogue.ReadAllAsync(cancellation),
            (_, before) => Task.FromResult(new Change(before.Publish(planned))),
            cancellation
        );
        return await AnnounceAsync("published", change, history, context);
    }

    public override async Task<Publication> RollBackTariff(RollBackTariffRequest request, ServerCallContext context)
    {
        var cancellation = context.CancellationToken;
        approval.RequireOnePersonSuffices("the rollback instead (ProposeTariff, or --propose)");
        string name = Timeline.CheckedName(request.Name, "name");
        var signature = Sign(request.Author, request.Reason, context);
        var (change, history) = await register.ChangeAsync(
            name,
            request,
            CheckedLabel(request.RequestId, "request_id"),
            await catalogue.ReadAllAsync(cancellation),
            async (_, before) =>
            {
                var rollback = before.Existing().RollBack(request.ToVersion, signature);
                await RequireRestoredTariffAsync(rollback, context);
                return new Change(rollback);
            },
            cancellation
        );
        return await AnnounceAsync("rolled back to", change, history, context);
    }

    public override async Task<Publication> WithdrawTariffVersion(
        WithdrawTariffVersionRequest request,
        ServerCallContext context
    )
    {
        approval.RequireOnePersonSuffices("the withdrawal instead (ProposeTariff, or --propose)");
        string name = Timeline.CheckedName(request.Name, "name");
        var signature = Sign(request.Author, request.Reason, context);
        var (change, history) = await register.ChangeAsync(
            name,
            request,
            requestId: "",
            await StoredIfReachableAsync(context.CancellationToken),
            (_, before) => Task.FromResult(before.Existing().Withdraw(request, signature)),
            context.CancellationToken
        );
        return await AnnounceAsync("withdrew", change, history, context);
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
        Change change,
        History history,
        ServerCallContext context
    )
    {
        var version = change.Version;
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
            publication.ReplacedVersions.Add(change.AlsoWithdrawn.Select(history.Described));
            if (change.ReinstatedVersion > 0)
                publication.ReplacedVersions.Add(history.Described(history.Find(change.ReinstatedVersion, "version")));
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
    private async Task RequireRestoredTariffAsync(TariffVersion rollback, ServerCallContext context)
    {
        try
        {
            await TariffBlobs.LoadAsync(blobs, rollback.TariffId, context.CancellationToken);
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
