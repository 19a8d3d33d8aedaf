namespace Ratewright.Orchestrator;

/// <summary>The bounds that make every study end.</summary>
/// <param name="embedded">Null in a cluster.</param>
internal sealed class StudyPolicy(Settings settings, Limits limits, EmbeddedFolder? embedded = null)
{
    public Limits Limits => limits;

    /// <summary>Replicas of other releases may take the steps, as during a rollout.</summary>
    public bool MayMixReleases => embedded is null;

    /// <summary>Unfinished studies, past which new ones are refused.</summary>
    public long MaxBacklog { get; } = settings.Number(Setting.MaxBacklog, 1_000, 1, int.MaxValue);

    /// <summary>Times that a step may begin and be lost.</summary>
    public int MaxStarts { get; } = (int)settings.Number(Setting.MaxStarts, 4, 1, 100);

    /// <summary>Times that a step may be sent, which also ends one that is always lost before it begins.</summary>
    public int MaxAttempts => 10 * MaxStarts;

    /// <summary>
    /// The default, with a third more for the wait for a slot, stays under the 30 minutes after which RabbitMQ takes
    /// back an unacknowledged message.
    /// </summary>
    public TimeSpan StepDeadline { get; } = settings.Seconds(Setting.StepSeconds, 900);

    public TimeSpan StudyDeadline { get; } = settings.Seconds(Setting.StudySeconds, 6 * 3_600);

    /// <summary>
    /// The least wait before a step that no replica has begun is sent again, in case the broker lost it.
    /// </summary>
    public TimeSpan Resend { get; } = settings.Seconds(Setting.ResendSeconds, 300);

    /// <summary>How long an upload may send nothing.</summary>
    public TimeSpan UploadStall { get; } = settings.Seconds(Setting.StallSeconds, 120);

    /// <summary>How long after its end a study is deleted; null to keep it.</summary>
    public TimeSpan? Retention { get; } =
        settings[Setting.KeepStudiesDays] is null
            ? null
            : TimeSpan.FromDays(settings.Number(Setting.KeepStudiesDays, 0, 1, 36_500));
}
