using Google.Protobuf;
using Grpc.Core;
using Ratewright.Portfolios;
using Ratewright.Studies.V1;

namespace Ratewright.Orchestrator;

/// <summary>Makes every change to a study, one transaction each, so that any number of orchestrators can run at once.</summary>
internal sealed class Coordinator(
    Database database,
    StudyPolicy policy,
    Limits limits,
    Changes changes,
    IStepBus bus,
    ILogger<Coordinator> logger
)
{
    /// <summary>Accepts a study, with its first steps in the outbox; or returns the one that has this request id.</summary>
    public async Task<Study> CreateAsync(CreateStudyRequest request, CancellationToken cancellation)
    {
        using var span = Telemetry.Source.StartActivity("study");
        string id = Guid.NewGuid().ToString("N");
        string? requestId = request.RequestId.Length > 0 ? request.RequestId : null,
            portfolioId = request.PortfolioId.Length > 0 ? request.PortfolioId : null;
        byte[] spec = request.Spec.ToByteArray();
        var study = await database.RunAsync(
            async session =>
            {
                await session.ExecuteAsync("UPDATE admissions SET total = total + 1");
                if (
                    await session.FirstAsync<StudyRow>(
                        $"SELECT {StudyRow.Columns}, spec FROM studies WHERE request_id = @requestId",
                        new { requestId }
                    ) is
                    { } earlier
                )
                {
                    return earlier.Spec.AsSpan().SequenceEqual(spec) && earlier.PortfolioId == portfolioId
                        ? earlier.ToMessage(await StepsAsync(session, earlier.Id))
                        : throw new RefusalException(
                            StatusCode.AlreadyExists,
                            $"request_id already names study {earlier.Id}, which has other content"
                        );
                }

                if (
                    await session.FirstAsync<long>(
                        "SELECT COUNT(*) FROM studies WHERE state = @Running",
                        new { StudyState.Running }
                    ) >= policy.MaxBacklog
                )
                    throw new RefusalException(
                        StatusCode.ResourceExhausted,
                        $"{policy.MaxBacklog} studies are unfinished, the most that {Setting.MaxBacklog} allows; try again later"
                    );

                // The update locks the portfolio against deletion until the study refers to it.
                byte[]? portfolio = portfolioId is null
                    ? null
                    : await session.FirstAsync<byte[]>(
                        "UPDATE portfolios SET id = id WHERE id = @portfolioId RETURNING summary",
                        new { portfolioId }
                    ) ?? throw new NotFoundException("portfolio_id", $"there is no portfolio {portfolioId}");
                await session.ExecuteAsync(
                    """
                    INSERT INTO studies (id, request_id, name, spec, portfolio_id, portfolio, state, revision, trace_parent, created_at)
                    VALUES (@id, @requestId, @name, @spec, @portfolioId, @portfolio, @Running, 0, @traceParent, @Now)
                    """,
                    new
                    {
                        id,
                        requestId,
                        name = request.Spec.Name.Replace('\0', ' '),
                        spec,
                        portfolioId,
                        portfolio,
                        StudyState.Running,
                        traceParent = span?.Id,
                        Database.Now,
                    }
                );
                var run = (await StudyRun.LockAsync(session, id, policy, limits))!;
                await run.SaveAsync();
                return run.Study.ToMessage(run.Steps);
            },
            cancellation
        );

        span?.SetTag("ratewright.study.id", study.Id);
        logger.LogInformation("Study {Study} is accepted with {Steps} steps", study.Id, study.Steps.Count);
        changes.Announce();
        return study;
    }

    /// <returns>The study after the change; null if there is no such study.</returns>
    public async Task<StudyRun?> ChangeAsync(string id, Action<StudyRun> change, CancellationToken cancellation)
    {
        var run = await database.RunAsync(
            async session =>
            {
                var locked = await StudyRun.LockAsync(session, id, policy, limits);
                if (locked is not null)
                {
                    change(locked);
                    await locked.SaveAsync();
                }

                return locked;
            },
            cancellation
        );
        changes.Announce();
        return run;
    }

    /// <summary>Tells the replicas to stop a study's steps. If the broker is down, they are told when they next report a start.</summary>
    public async Task StopWorkAsync(string id)
    {
        try
        {
            using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(2));
            await bus.StopAsync(new StudyStopped(id), patience.Token).WaitAsync(patience.Token);
        }
        catch (Exception failure)
        {
            logger.LogWarning("The replicas could not be told to stop study {Study}: {Reason}", id, failure.Message);
        }
    }

    /// <summary>The bus in memory died with the last process, so every step that it held is lost.</summary>
    public async Task ResumeAsync()
    {
        foreach (
            string id in await database.RunAsync(
                session =>
                    session.ListAsync<string>(
                        "SELECT id FROM studies WHERE state = @Running",
                        new { StudyState.Running }
                    ),
                CancellationToken.None
            )
        )
        {
            await ChangeAsync(
                id,
                run =>
                {
                    foreach (var step in run.Steps)
                        run.Interrupt(step.Name, step.Attempt, "the server stopped");
                },
                CancellationToken.None
            );
        }
    }

    public static Task<List<StepRow>> StepsAsync(Session session, string id) =>
        session.ListAsync<StepRow>($"{StepRow.Select} WHERE study_id = @id", new { id });
}
