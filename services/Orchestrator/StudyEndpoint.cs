using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Ratewright.Portfolios;
using Ratewright.Studies.V1;

namespace Ratewright.Orchestrator;

internal sealed class StudyEndpoint(
    Database database,
    Admission admission,
    Coordinator coordinator,
    Collector collector,
    Changes changes,
    IHostApplicationLifetime lifetime
) : StudyService.StudyServiceBase
{
    private const int LongestRequestId = 128;
    private const int LongestName = 200;

    private static readonly TimeSpan WatchPoll = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan WatchPause = TimeSpan.FromMilliseconds(40);

    public override Task<Study> CreateStudy(CreateStudyRequest request, ServerCallContext context)
    {
        Require.That(request.Spec is not null, "spec", "is needed");
        Require.That(
            request.RequestId.Length <= LongestRequestId && !request.RequestId.Any(char.IsControl),
            "request_id",
            $"must be at most {LongestRequestId} printable characters"
        );
        if (request.PortfolioId.Length > 0)
            PortfolioEndpoint.Checked(request.PortfolioId);
        else
            Require.That(
                request.Spec.Portfolio is null,
                "portfolio_id",
                "is needed: upload the portfolio first, since a server does not open the files that a study names"
            );
        if (request.ParentStudyId.Length > 0)
            Checked(request.ParentStudyId, "parent_study_id");
        Messages.Check(request.Spec);
        if (Wire.FirstUnknown(request.Spec.ToByteArray(), StudySpec.Descriptor) is { } unknown)
            throw new InputException(
                "spec",
                $"has a setting that is newer than this server, at {unknown}; upgrade the server"
            );
        return admission.AcceptAsync(request, context.CancellationToken);
    }

    public override Task<Study> GetStudy(GetStudyRequest request, ServerCallContext context) =>
        database.RunAsync(
            async session =>
            {
                var row = await FindAsync(session, request.StudyId, ", spec, source");
                var study = row.ToMessage(await StudyTable.StepsAsync(session, row.Id));
                study.Spec = StoredSpec.Parse(row.Spec);
                return study;
            },
            context.CancellationToken
        );

    public override async Task<ListStudiesResponse> ListStudies(ListStudiesRequest request, ServerCallContext context)
    {
        Messages.Check(request);
        Require.That(!request.Name.Contains('\0'), "name", "must hold no NUL character");
        var page = Page.Of(request.PageSize, request.PageToken);
        var rows = await database.RunAsync(
            session => StudyTable.ListAsync(session, request.Name, request.State, page),
            context.CancellationToken
        );
        return new ListStudiesResponse
        {
            Studies = { rows.Take(page.Size).Select(row => row.ToMessage([])) },
            NextPageToken = page.NextToken(rows, last => (last.CreatedAt, last.Id)),
        };
    }

    public override async Task WatchStudy(
        GetStudyRequest request,
        IServerStreamWriter<Study> responseStream,
        ServerCallContext context
    )
    {
        long sentRevision = -1;
        async Task<Study?> ReadIfChangedAsync(Session session)
        {
            var row = await FindAsync(session, request.StudyId);
            if (row.Revision == sentRevision)
                return null;
            sentRevision = row.Revision;
            return row.ToMessage(await StudyTable.StepsAsync(session, row.Id));
        }

        while (!lifetime.ApplicationStopping.IsCancellationRequested)
        {
            var change = changes.Next;
            var end = changes.NextEnd;
            var study = await database.RunAsync(ReadIfChangedAsync, context.CancellationToken);
            if (study is not null)
                await responseStream.WriteAsync(study, context.CancellationToken);
            if (study is { State: not StudyState.Running })
                return;

            // The pause keeps many watchers from querying at every change of every study. An end cuts it short.
            await Task.WhenAll(
                Changes.WaitAsync(end, WatchPause, context.CancellationToken),
                Changes.WaitAsync(change, WatchPoll, context.CancellationToken)
            );
        }

        throw new RefusalException(StatusCode.Unavailable, "this orchestrator is stopping; watch again");
    }

    public override Task<StudyResult> GetStudyResult(GetStudyRequest request, ServerCallContext context) =>
        database.RunAsync(
            async session =>
            {
                var row = await FindAsync(session, request.StudyId);
                if (row.State == StudyState.Running)
                    throw new RefusalException(
                        StatusCode.FailedPrecondition,
                        "the study has not ended; wait for it with WatchStudy"
                    );
                byte[]? result = await session.FirstAsync<byte[]>(
                    "SELECT result FROM studies WHERE id = @Id",
                    new { row.Id }
                );
                return StudyResult.Parser.ParseFrom(result ?? []);
            },
            context.CancellationToken
        );

    public override async Task<Study> CancelStudy(CancelStudyRequest request, ServerCallContext context)
    {
        string id = Checked(request.StudyId);
        var run = await coordinator.ChangeAsync(id, study => study.Cancel(), context.CancellationToken);
        if (run is null)
            throw Absent(id);
        await coordinator.StopWorkAsync(run.Study.Id);
        return run.Study.ToMessage(run.Steps);
    }

    public override async Task<Empty> DeleteStudy(DeleteStudyRequest request, ServerCallContext context)
    {
        if (!await collector.DeleteStudyAsync(Checked(request.StudyId), context.CancellationToken))
            throw Absent(request.StudyId);
        await coordinator.StopWorkAsync(request.StudyId);
        return new Empty();
    }

    public override Task<Study> RenameStudy(RenameStudyRequest request, ServerCallContext context)
    {
        string id = Checked(request.StudyId);
        string name = request.Name.Trim();
        Require.That(
            name.Length is > 0 and <= LongestName && !name.Any(char.IsControl),
            "name",
            $"must be from 1 to {LongestName} printable characters"
        );
        return database.RunAsync(
            async session =>
            {
                await session.ExecuteAsync(
                    "UPDATE studies SET name = @name, revision = revision + 1 WHERE id = @id",
                    new { name, id }
                );
                var row = await FindAsync(session, id);
                return row.ToMessage(await StudyTable.StepsAsync(session, id));
            },
            context.CancellationToken
        );
    }

    internal static string Checked(string id, string field = "study_id") =>
        Guid.TryParseExact(id, "N", out _) ? id : throw new InputException(field, "must be 32 hexadecimal digits");

    private static NotFoundException Absent(string id) => new("study_id", $"there is no study {id}");

    private static async Task<StudyRow> FindAsync(Session session, string id, string moreColumns = "") =>
        await session.FirstAsync<StudyRow>(
            $"SELECT {StudyRow.Columns}{moreColumns} FROM studies WHERE id = @id",
            new { id = Checked(id) }
        ) ?? throw Absent(id);
}
