using System.Diagnostics;
using Ratewright.Studies.V1;

namespace Ratewright.Cli;

/// <summary>Shows how a study stands: one changing line on a terminal, and a line per ended step in a log.</summary>
/// <remarks>The server is silent during a long step, so a timer says which steps still run, and for how long.</remarks>
internal sealed class Progress : IAsyncDisposable
{
    private const int BarWidth = 20;

    private static readonly TimeSpan Tick = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(10);

    private readonly bool _isRemote;
    private readonly Timer _timer;
    private readonly Lock _showing = new();
    private readonly HashSet<string> _ended = [];

    // By this computer's clock, since the server's may differ.
    private readonly Dictionary<(string Step, int Attempt), Stopwatch> _runningFor = [];
    private readonly Stopwatch _silence = Stopwatch.StartNew();
    private Study? _latest;
    private string? _lastWait;

    /// <param name="isRemote">A service may have no replica, which cannot happen in the embedded system.</param>
    public Progress(bool isRemote)
    {
        _isRemote = isRemote;
        _timer = new Timer(_ => ShowLatest(), null, Tick, Tick);
    }

    public static string Name(Enum state) => state.ToString().ToLowerInvariant();

    public static string Duration(Step step) =>
        step is { StartTime: { } start, EndTime: { } end } ? $"{(end - start).ToTimeSpan().TotalSeconds:F2} s" : "";

    public void Show(Study study)
    {
        _latest = study;
        ShowLatest();
    }

    public ValueTask DisposeAsync() => _timer.DisposeAsync();

    private static IEnumerable<Step> StepsThatAre(StepState state, Study study) =>
        study.Steps.Where(step => step.State == state);

    private void ShowLatest()
    {
        lock (_showing)
        {
            if (_latest is not { } study)
                return;
            foreach (var step in StepsThatAre(StepState.Running, study))
                _runningFor.TryAdd((step.Name, step.Attempts), Stopwatch.StartNew());
            if (Terminal.IsLive)
                ShowBar(study);
            else
                LogNews(study);
        }
    }

    private string Running(Study study)
    {
        string WithTime(Step step) =>
            _runningFor[(step.Name, step.Attempts)].Elapsed is { TotalSeconds: >= 1 and var seconds }
                ? $"{step.Name} ({seconds:F0} s)"
                : step.Name;

        return string.Join(", ", StepsThatAre(StepState.Running, study).Select(WithTime));
    }

    private void Log(string line)
    {
        Terminal.Note(line);
        _silence.Restart();
    }

    private void ShowBar(Study study)
    {
        int ended = study.Steps.Count(step => step.EndTime is not null);
        string bar = new string('#', BarWidth * ended / Math.Max(1, study.Steps.Count)).PadRight(BarWidth);
        Terminal.Status($"[{bar}] {ended}/{study.Steps.Count} {Wait(study) ?? Running(study)}");
    }

    private void LogNews(Study study)
    {
        foreach (var step in study.Steps.Where(step => step.EndTime is not null))
        {
            bool isNews = _ended.Add(step.Name);
            if (!isNews)
                continue;
            string outcome = $"{Name(step.State)} {Duration(step)}".TrimEnd();
            Log($"[{_ended.Count}/{study.Steps.Count}] {step.Name} {outcome}");
        }

        if (Wait(study) is { } wait && wait != _lastWait)
        {
            Log(wait);
            _lastWait = wait;
        }

        if (_silence.Elapsed >= LongestSilence && Running(study) is { Length: > 0 } running)
            Log($"[{_ended.Count}/{study.Steps.Count}] still running: {running}");
    }

    /// <returns>Null unless nothing runs while steps are queued on a server.</returns>
    private string? Wait(Study study)
    {
        if (!_isRemote || StepsThatAre(StepState.Running, study).Any())
            return null;
        string[] services = [.. StepsThatAre(StepState.Queued, study).Select(step => step.Service).Distinct()];
        return services.Length > 0 ? $"waiting for a replica of {string.Join(", ", services)}" : null;
    }
}
