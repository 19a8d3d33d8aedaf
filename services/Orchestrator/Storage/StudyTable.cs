using Ratewright.Studies.V1;

namespace Ratewright.Orchestrator;

/// <summary>Loads a study's state machine from its rows, and writes back what it changed.</summary>
internal static class StudyTable
{
    // While a step keeps its state and attempt, the dispatcher owns its due time, and may have moved it since it was
    // read.
    private const string SaveStep = """
        INSERT INTO steps (study_id, name, place, service, method, depends_on, state, attempt, started_attempt, starts,
            ready_at, due_at, started_at, ended_at, failure)
        VALUES (@StudyId, @Name, @Place, @Service, @Method, @DependsOn, @State, @Attempt, @StartedAttempt, @Starts,
            @ReadyAt, @DueAt, @StartedAt, @EndedAt, @Failure)
        ON CONFLICT (study_id, name) DO UPDATE SET place = @Place, method = @Method, state = @State, attempt = @Attempt,
            started_attempt = @StartedAttempt, starts = @Starts, ready_at = @ReadyAt, started_at = @StartedAt,
            ended_at = @EndedAt, failure = @Failure,
            due_at = CASE WHEN steps.state = @State AND steps.attempt = @Attempt
                THEN COALESCE(steps.due_at, @DueAt) ELSE @DueAt END
        """;

    /// <summary>Locks a study until the transaction ends, and reads it.</summary>
    /// <returns>Null if there is no such study.</returns>
    public static async Task<StudyRun?> LockAsync(Session session, string id, StudyPolicy policy)
    {
        var study = await session.FirstAsync<StudyRow>(
            $"UPDATE studies SET revision = revision + 1 WHERE id = @id RETURNING {StudyRow.Columns}, spec, portfolio",
            new { id }
        );
        return study is null ? null : new StudyRun(study, await StepsAsync(session, id), policy, session.Now);
    }

    public static Task<List<StepRow>> StepsAsync(Session session, string id) =>
        session.ListAsync<StepRow>($"{StepRow.Select} WHERE study_id = @id", new { id });

    /// <param name="name">Text that the name must hold; empty for any.</param>
    /// <param name="state">Unspecified for any.</param>
    public static Task<List<StudyRow>> ListAsync(Session session, string name, StudyState state, Page page)
    {
        string literal = name.Replace("!", "!!").Replace("%", "!%").Replace("_", "!_");
        return session.ListAsync<StudyRow>(
            $"""
            SELECT {StudyRow.Columns} FROM studies
            WHERE LOWER(name) LIKE LOWER(@pattern) ESCAPE '!' AND (@state = 0 OR state = @state) AND {Page.Clause}
            """,
            new
            {
                pattern = $"%{literal}%",
                state,
                page.CreatedAt,
                page.Id,
                page.Size,
            }
        );
    }

    public static Task<long> CountUnfinishedAsync(Session session) =>
        session.FirstAsync<long>("SELECT COUNT(*) FROM studies WHERE state = @Running", new { StudyState.Running });

    /// <summary>Advances a study, with the stored responses that it asks for, and writes it.</summary>
    public static async Task SaveAsync(Session session, StudyRun run)
    {
        while (run.Advance() is { Count: > 0 } needed)
        {
            foreach (string step in needed)
                run.Supply(step, await ResponseAsync(session, run.Study.Id, step));
        }

        foreach (var step in run.ChangedSteps)
            await session.ExecuteAsync(SaveStep, step);
        if (run.Result is not null)
        {
            await SaveEndAsync(session, run.Study, run.Result);
            return;
        }

        await SavePayloadsAsync(session, run.Study.Id, "request", run.NewRequests);
        await SavePayloadsAsync(session, run.Study.Id, "response", run.NewResponses);
    }

    private static async Task<byte[]> ResponseAsync(Session session, string id, string step) =>
        await session.FirstAsync<byte[]>(
            "SELECT response FROM steps WHERE study_id = @id AND name = @step",
            new { id, step }
        ) ?? [];

    private static async Task SavePayloadsAsync(
        Session session,
        string id,
        string column,
        IReadOnlyDictionary<string, byte[]> payloads
    )
    {
        foreach (var (step, payload) in payloads)
            await session.ExecuteAsync(
                $"UPDATE steps SET {column} = @payload WHERE study_id = @id AND name = @step",
                new
                {
                    payload,
                    id,
                    step,
                }
            );
    }

    private static async Task SaveEndAsync(Session session, StudyRow study, byte[] result)
    {
        await session.ExecuteAsync(
            "UPDATE studies SET state = @State, ended_at = @EndedAt, result = @result, spec = @spec WHERE id = @Id",
            new
            {
                study.State,
                study.EndedAt,
                result,
                spec = StoredSpec.Unsealed(study.Spec),
                study.Id,
            }
        );
        await session.ExecuteAsync(
            "UPDATE steps SET request = NULL, response = NULL WHERE study_id = @Id",
            new { study.Id }
        );
    }
}
