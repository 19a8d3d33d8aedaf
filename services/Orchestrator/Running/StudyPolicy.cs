namespace Ratewright.Orchestrator;

/// <summary>The bounds that make every study end.</summary>
internal sealed class StudyPolicy(Settings settings)
{
    /// <summary>Unfinished studies, past which new ones are refused.</summary>
    public long MaxBacklog { get; } = settings.Number(Setting.MaxBacklog, 1_000, 1, int.MaxValue);

    /// <summary>Times that a step may begin and be lost.</summary>
    public int MaxStarts { get; } = (int)settings.Number(Setting.MaxStarts, 4, 1, 100);

    /// <summary>The default stays under the 30 minutes after which RabbitMQ takes back an unacknowledged message.</summary>
    public TimeSpan StepDeadline { get; } = settings.Seconds(Setting.StepSeconds, 900);

    public TimeSpan StudyDeadline { get; } = settings.Seconds(Setting.StudySeconds, 6 * 3_600);

    /// <summary>The least wait before a step that no replica has begun is sent again, in case the broker lost it.</summary>
    public TimeSpan Resend { get; } = settings.Seconds(Setting.ResendSeconds, 300);
}
