using System.Diagnostics;
using System.Diagnostics.Metrics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using OpenTelemetry.Trace;

namespace Ratewright.ServiceDefaults;

/// <summary>Traces, metrics and logs. Tags hold names and sizes, and never policy data.</summary>
public static class Telemetry
{
    internal const string Name = "Ratewright";

    // Without an exporter, spans still exist so that logs carry their trace ids.
    static Telemetry() =>
        ActivitySource.AddActivityListener(
            new ActivityListener
            {
                ShouldListenTo = source => source.Name == Name,
                Sample = (ref _) => ActivitySamplingResult.PropagationData,
            }
        );

    public static ActivitySource Source { get; } = new(Name);

    public static Meter Meter { get; } = new(Name);

    public static Histogram<double> CallDuration { get; } =
        Seconds("ratewright.rpc.duration", "Time to answer a call, by method and status.");

    public static Histogram<double> StepDuration { get; } =
        Seconds("ratewright.step.duration", "Time to run a step, by method and outcome.");

    public static Histogram<double> StepWait { get; } =
        Seconds("ratewright.step.wait", "Time from a step being ready to its start, by service.");

    /// <summary>Starts a span under a W3C trace parent, with the study and step that it is about.</summary>
    public static Activity? Start(
        string name,
        ActivityKind kind,
        string? parent,
        string studyId,
        string step,
        int attempt
    ) =>
        Source
            .StartActivity(name, kind, parent)
            ?.SetTag("ratewright.study.id", studyId)
            .SetTag("ratewright.step.name", step)
            .SetTag("ratewright.step.attempt", attempt);

    /// <summary>
    /// Records a span for a time that is already over, such as a wait in a queue. Dispose of it to end it now.
    /// </summary>
    public static Activity? Since(DateTimeOffset start, string name, string? parent, string studyId) =>
        Source
            .StartActivity(name, ActivityKind.Internal, parent, startTime: start)
            ?.SetTag("ratewright.study.id", studyId);

    public static KeyValuePair<string, object?> Tag(string name, string value) => new(name, value);

    /// <summary>Notes on the current span how many rows its work covers.</summary>
    public static void Rows(int rows) => Activity.Current?.SetTag("ratewright.rows", rows);

    /// <summary>Exports a command's own spans.</summary>
    /// <returns>
    /// Null if no OTLP endpoint is set. The command must then start no span, since servers would take it as a parent
    /// that is not sampled, and drop their own.
    /// </returns>
    public static IDisposable? ForCaller(Settings settings) =>
        new OtlpSignal(settings, "TRACES") is { IsExported: true } traces
            ? Exporters.Traces(traces, "cli").AddSource("System.Net.Http").Build()
            : null;

    internal static void Configure(IHostApplicationBuilder builder, Settings settings, string service)
    {
        builder
            .Logging.Configure(options =>
                options.ActivityTrackingOptions = ActivityTrackingOptions.TraceId | ActivityTrackingOptions.SpanId
            )
            .AddFilter("Microsoft", LogLevel.Warning)
            .AddFilter("Grpc", LogLevel.Warning)
            .AddFilter("MassTransit", LogLevel.Warning)
            // Each check's owner logs when its state changes, where this would log at every probe.
            .AddFilter("Microsoft.Extensions.Diagnostics.HealthChecks", LogLevel.Error)
            // The audit log tells of refused calls.
            .AddFilter(typeof(KeyHandler).FullName, LogLevel.Warning)
            // Start-up failures are reported once, by the setting at fault; per-request logging would slow every quote.
            .AddFilter("Microsoft.Extensions.Hosting.Internal.Host", LogLevel.Critical)
            .AddFilter("Microsoft.AspNetCore.Hosting.Diagnostics", LogLevel.None);
        Exporters.Register(builder, settings, service);
    }

    internal static void LogToStandardError(IHostApplicationBuilder builder)
    {
        builder.Logging.AddSimpleConsole(console =>
        {
            console.SingleLine = true;
            console.IncludeScopes = true;
            console.UseUtcTimestamp = true;
            console.TimestampFormat = "yyyy-MM-ddTHH:mm:ss.fffZ ";
        });
        builder.Services.Configure<Microsoft.Extensions.Logging.Console.ConsoleLoggerOptions>(console =>
            console.LogToStandardErrorThreshold = LogLevel.Trace
        );
    }

    private static Histogram<double> Seconds(string name, string description) =>
        Meter.CreateHistogram(
            name,
            "s",
            description,
            tags: null,
            new InstrumentAdvice<double>
            {
                HistogramBucketBoundaries = [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 30, 120, 600, 1800],
            }
        );
}
