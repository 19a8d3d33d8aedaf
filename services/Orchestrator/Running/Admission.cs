using Google.Protobuf;
using Grpc.Core;
using Ratewright.Portfolios;
using Ratewright.Studies.V1;

namespace Ratewright.Orchestrator;

/// <summary>Accepts studies, one at a time across all orchestrators, so that the backlog's limit holds.</summary>
internal sealed class Admission(
    Database database,
    StudyPolicy policy,
    Changes changes,
    StudyJournal journal,
    ILogger<Admission> logger
)
{
    /// <summary>
    /// Accepts a study, with its first steps in the outbox; or returns the one that has this request id.
    /// </summary>
    public async Task<Study> AcceptAsync(CreateStudyRequest request, CancellationToken cancellation)
    {
        using var span = Telemetry.Source.StartActivity("accept study");
        StudyRun? accepted = null;
        var study = await database.RunAsync(
            async session =>
            {
                await session.ExecuteAsync("UPDATE admissions SET total = total + 1");
                if (await FindRepeatAsync(session, request) is { } earlier)
                    return earlier;
                await RequireRoomAsync(session);
                string id = await InsertAsync(session, request, span?.Id);
                accepted = (await StudyTable.LockAsync(session, id, policy))!;
                await StudyTable.SaveAsync(session, accepted);
                return accepted.Study.ToMessage(accepted.Steps);
            },
            cancellation
        );

        span?.SetTag("ratewright.study.id", study.Id);
        if (accepted is null)
            return study;
        logger.LogInformation("Study {Study} is accepted with {Steps} steps", study.Id, study.Steps.Count);
        journal.Write(accepted);
        changes.Announce();
        return study;
    }

    private static string? NullIfEmpty(string text) => text.Length > 0 ? text : null;

    /// <returns>The study that an earlier call with this request id made; null if there was none.</returns>
    private static async Task<Study?> FindRepeatAsync(Session session, CreateStudyRequest request)
    {
        var earlier = await session.FirstAsync<StudyRow>(
            $"SELECT {StudyRow.Columns}, spec FROM studies WHERE request_id = @requestId",
            new { requestId = NullIfEmpty(request.RequestId) }
        );
        if (earlier is null)
            return null;
        bool hasSameSpec = StoredSpec.Unsealed(earlier.Spec).AsSpan().SequenceEqual(request.Spec.ToByteArray());
        if (!hasSameSpec || earlier.PortfolioId != NullIfEmpty(request.PortfolioId))
            throw new RefusalException(
                StatusCode.AlreadyExists,
                $"request_id already names study {earlier.Id}, which has other content"
            );
        return earlier.ToMessage(await StudyTable.StepsAsync(session, earlier.Id));
    }

    /// <summary>
    /// Takes up one upload's claim on a portfolio. The update also locks it against deletion until the study refers to
    /// it.
    /// </summary>
    /// <returns>Its summary; null if there is no such portfolio.</returns>
    private static Task<byte[]?> TryClaimAsync(Session session, string id) =>
        session.FirstAsync<byte[]>(
            """
            UPDATE portfolios SET awaited_studies = CASE WHEN awaited_studies > 0 THEN awaited_studies - 1 ELSE 0 END
            WHERE id = @id RETURNING summary
            """,
            new { id }
        );

    private static async Task<byte[]> ClaimPortfolioAsync(Session session, string id) =>
        await TryClaimAsync(session, id) ?? throw new NotFoundException("portfolio_id", $"there is no portfolio {id}");

    private async Task RequireRoomAsync(Session session)
    {
        long unfinished = await StudyTable.CountUnfinishedAsync(session);
        if (unfinished >= policy.MaxBacklog)
            throw new RefusalException(
                StatusCode.ResourceExhausted,
                $"{policy.MaxBacklog} studies are unfinished, the most that {Setting.MaxBacklog} allows; "
                    + "try again later"
            );
    }

    /// <returns>The new study's id.</returns>
    private async Task<string> InsertAsync(Session session, CreateStudyRequest request, string? traceParent)
    {
        string id = Guid.NewGuid().ToString("N");
        string? portfolioId = NullIfEmpty(request.PortfolioId);
        byte[] spec = request.Spec.ToByteArray();
        bool needsThisRelease =
            policy.MayMixReleases && FormatOne.FirstNewField(spec, StudySpec.Descriptor) is not null;

        // Offers that are missing fail only the steps that read them.
        string? offersId = NullIfEmpty(request.Spec.Demand?.OffersId ?? "");
        bool hasOffers =
            offersId is not null && !offersId.Contains('\0') && await TryClaimAsync(session, offersId) is not null;
        await session.ExecuteAsync(
            """
            INSERT INTO studies (id, request_id, name, spec, portfolio_id, portfolio, state, revision,
                trace_parent, created_at, parent_id, source, offers_id)
            VALUES (@id, @requestId, @name, @spec, @portfolioId, @portfolio, @Running, 0, @traceParent, @Now,
                @parentId, @source, @offersId)
            """,
            new
            {
                id,
                requestId = NullIfEmpty(request.RequestId),
                // PostgreSQL's text cannot hold a zero.
                name = request.Spec.Name.Replace('\0', ' '),
                spec = needsThisRelease ? StoredSpec.Sealed(spec) : spec,
                portfolioId,
                portfolio = portfolioId is null ? null : await ClaimPortfolioAsync(session, portfolioId),
                StudyState.Running,
                traceParent,
                session.Now,
                parentId = NullIfEmpty(request.ParentStudyId),
                source = request.Source?.ToByteArray(),
                offersId = hasOffers ? offersId : null,
            }
        );
        return id;
    }
}
