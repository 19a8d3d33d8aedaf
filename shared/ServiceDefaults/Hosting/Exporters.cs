using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using OpenTelemetry;
using OpenTelemetry.Logs;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace Ratewright.ServiceDefaults;

/// <summary>Sends a server's telemetry over OTLP. Each signal has a provider with a configuration of its own.</summary>
internal sealed class Exporters : IHostedService, IDisposable
{
    private readonly TracerProvider? _traces;
    private readonly MeterProvider? _metrics;

    private Exporters(OtlpSignal traces, OtlpSignal metrics, string service)
    {
        if (traces.IsExported)
            _traces = Traces(traces, service)
                .AddAspNetCoreInstrumentation(web => web.Filter = http => !Health.IsProbe(http.Request.Path))
                .Build();
        if (metrics.IsExported)
            _metrics = Sdk.CreateMeterProviderBuilder()
                .ConfigureServices(services => services.AddSingleton(metrics.Configuration()))
                .ConfigureResource(resource => Describe(resource, service))
                .AddMeter(Telemetry.Name, "System.Runtime")
                .AddOtlpExporter(metrics.SetEndpoint)
                .Build();
    }

    public static void Register(IHostApplicationBuilder builder, Settings settings, string service)
    {
        var traces = new OtlpSignal(settings, "TRACES");
        var metrics = new OtlpSignal(settings, "METRICS");
        if (traces.IsExported || metrics.IsExported)
            builder.Services.AddHostedService(_ => new Exporters(traces, metrics, service));

        // Logs come through the host, so theirs is the host's configuration.
        var logs = new OtlpSignal(settings, "LOGS");
        if (!logs.IsExported)
            return;
        builder.Configuration.AddConfiguration(logs.Configuration());
        builder
            .Services.AddOpenTelemetry()
            .ConfigureResource(resource => Describe(resource, service))
            .WithLogging(
                logging => logging.AddOtlpExporter(logs.SetEndpoint),
                options => options.IncludeFormattedMessage = true
            );
    }

    public static TracerProviderBuilder Traces(OtlpSignal traces, string service) =>
        Sdk.CreateTracerProviderBuilder()
            .ConfigureServices(services => services.AddSingleton(traces.Configuration()))
            .ConfigureResource(resource => Describe(resource, service))
            .AddSource(Telemetry.Name)
            .AddOtlpExporter(traces.SetEndpoint);

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    /// <summary>Sends what is left.</summary>
    public void Dispose()
    {
        _traces?.Dispose();
        _metrics?.Dispose();
    }

    private static void Describe(ResourceBuilder resource, string service) =>
        resource.AddService($"ratewright-{service}").AddEnvironmentVariableDetector();
}
