using System.Diagnostics;
using System.Diagnostics.Metrics;
using Ratewright.Studies.V1;

namespace Ratewright.Orchestrator;

/// <summary>
/// Measures the backlog. Without a recent reading of the database the gauges report nothing, which an alert looks for.
/// </summary>
internal sealed class BacklogMeter : Loop
{
    private readonly Database _database;
    private readonly TimeSpan _staleAfter;
    private volatile Reading? _latest;

    public BacklogMeter(
        Database database,
        Settings settings,
        IHostApplicationLifetime lifetime,
        ILogger<BacklogMeter> logger
    )
        : base(lifetime, logger)
    {
        _database = database;
        _staleAfter = settings.StoreTimeLimit + 2 * Period;
        Telemetry.Meter.CreateObservableGauge(
            "ratewright.studies.unfinished",
            Unfinished,
            description: "Studies that have not ended."
        );
        Telemetry.Meter.CreateObservableGauge(
            "ratewright.steps.queued",
            () => ByService(queue => queue.Steps),
            description: "Steps that wait for a replica, by service."
        );
        Telemetry.Meter.CreateObservableGauge(
            "ratewright.steps.oldest_wait",
            () => ByService(queue => queue.LongestWaitMilliseconds / 1000.0),
            "s",
            "The longest that a queued step has waited, by service."
        );
    }

    private Reading? Fresh =>
        _latest is { } reading && Stopwatch.GetElapsedTime(reading.TakenAt) < _staleAfter ? reading : null;

    protected override async Task RoundAsync(CancellationToken cancellation)
    {
        if (_latest is null)
            StudyJournal.StartCounters();
        _latest = await _database.RunAsync(ReadAsync, cancellation);
        await Task.Delay(2 * Period, cancellation);
    }

    private static async Task<Reading> ReadAsync(Session session)
    {
        long unfinished = await StudyTable.CountUnfinishedAsync(session);
        var rows = await session.ListAsync<(string Service, long Steps, long Since)>(
            "SELECT service, COUNT(*), MIN(ready_at) FROM steps WHERE state = @Queued GROUP BY service",
            new { StepState.Queued }
        );
        var queues = rows.ToDictionary(row => row.Service, row => new Waiting(row.Steps, session.Now - row.Since));
        return new Reading(Stopwatch.GetTimestamp(), unfinished, queues);
    }

    private IEnumerable<Measurement<long>> Unfinished() => Fresh is { } reading ? [new(reading.Unfinished)] : [];

    private IEnumerable<Measurement<T>> ByService<T>(Func<Waiting, T> measure)
        where T : struct
    {
        if (Fresh is not { } reading)
            yield break;
        foreach (string service in Broker.Services)
            yield return new Measurement<T>(
                measure(reading.Queues.GetValueOrDefault(service)),
                Telemetry.Tag("service", service)
            );
    }

    private readonly record struct Waiting(long Steps, long LongestWaitMilliseconds);

    private sealed record Reading(long TakenAt, long Unfinished, Dictionary<string, Waiting> Queues);
}
