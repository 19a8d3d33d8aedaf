using Ratewright.Studies.V1;

namespace Ratewright.Cli;

/// <summary>Shows how a study stands: one changing line on a terminal, and a line per ended step in a log.</summary>
/// <param name="remote">A service may have no replica, which cannot happen in the embedded system.</param>
internal sealed class Progress(bool remote)
{
    private readonly HashSet<string> _ended = [];
    private string _waiting = "";

    public static string Name(Enum state) => state.ToString().ToLowerInvariant();

    public static string Duration(Step step) =>
        step is { StartTime: { } start, EndTime: { } end } ? $"{(end - start).ToTimeSpan().TotalSeconds:F2} s" : "";

    public void Show(Study study)
    {
        foreach (
            var step in study
                .Steps.Where(step => step.EndTime is not null && _ended.Add(step.Name))
                .Where(_ => !Terminal.IsLive)
        )
            Terminal.Note(
                $"[{_ended.Count}/{study.Steps.Count}] {step.Name} {Name(step.State)} {Duration(step)}".TrimEnd()
            );

        string running = string.Join(
            ", ",
            study.Steps.Where(step => step.State == StepState.Running).Select(step => step.Name)
        );
        string waiting =
            running.Length > 0 || !remote
                ? ""
                : string.Join(
                    ", ",
                    study.Steps.Where(step => step.State == StepState.Queued).Select(step => step.Service).Distinct()
                );
        if (Terminal.IsLive)
        {
            int filled = 20 * _ended.Count / Math.Max(1, study.Steps.Count);
            Terminal.Status(
                $"[{new string('#', filled), -20}] {_ended.Count}/{study.Steps.Count} {(waiting.Length > 0 ? $"waiting for a replica of {waiting}" : running)}"
            );
        }
        else if (waiting.Length > 0 && waiting != _waiting)
        {
            Terminal.Note($"waiting for a replica of {waiting}");
            _waiting = waiting;
        }
    }
}
