using Ratewright.Studies.V1;

namespace Ratewright.Cli;

/// <summary>Shows how a study stands: one changing line on a terminal, and a line per ended step in a log.</summary>
/// <param name="isRemote">A service may have no replica, which cannot happen in the embedded system.</param>
internal sealed class Progress(bool isRemote)
{
    private const int BarWidth = 20;

    private readonly HashSet<string> _ended = [];
    private string? _lastWait;

    public static string Name(Enum state) => state.ToString().ToLowerInvariant();

    public static string Duration(Step step) =>
        step is { StartTime: { } start, EndTime: { } end } ? $"{(end - start).ToTimeSpan().TotalSeconds:F2} s" : "";

    public void Show(Study study)
    {
        if (Terminal.IsLive)
            ShowBar(study);
        else
            LogNews(study);
    }

    private static IEnumerable<Step> StepsThatAre(StepState state, Study study) =>
        study.Steps.Where(step => step.State == state);

    private void ShowBar(Study study)
    {
        int ended = study.Steps.Count(step => step.EndTime is not null);
        string bar = new string('#', BarWidth * ended / Math.Max(1, study.Steps.Count)).PadRight(BarWidth);
        string running = string.Join(", ", StepsThatAre(StepState.Running, study).Select(step => step.Name));
        Terminal.Status($"[{bar}] {ended}/{study.Steps.Count} {Wait(study) ?? running}");
    }

    private void LogNews(Study study)
    {
        foreach (var step in study.Steps.Where(step => step.EndTime is not null))
        {
            bool isNews = _ended.Add(step.Name);
            if (!isNews)
                continue;
            string outcome = $"{Name(step.State)} {Duration(step)}".TrimEnd();
            Terminal.Note($"[{_ended.Count}/{study.Steps.Count}] {step.Name} {outcome}");
        }

        if (Wait(study) is { } wait && wait != _lastWait)
        {
            Terminal.Note(wait);
            _lastWait = wait;
        }
    }

    /// <returns>Null unless nothing runs while steps are queued on a server.</returns>
    private string? Wait(Study study)
    {
        if (!isRemote || StepsThatAre(StepState.Running, study).Any())
            return null;
        string[] services = [.. StepsThatAre(StepState.Queued, study).Select(step => step.Service).Distinct()];
        return services.Length > 0 ? $"waiting for a replica of {string.Join(", ", services)}" : null;
    }
}
