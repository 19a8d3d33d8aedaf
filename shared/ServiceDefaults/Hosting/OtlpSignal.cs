using Microsoft.Extensions.Configuration;
using OpenTelemetry.Exporter;

namespace Ratewright.ServiceDefaults;

/// <summary>The OpenTelemetry settings of traces, of metrics or of logs.</summary>
/// <remarks>
/// The library's exporter of one signal reads only the general variables, so it is given these as such.
/// </remarks>
/// <param name="name">TRACES, METRICS or LOGS.</param>
internal sealed class OtlpSignal(Settings settings, string name)
{
    private const string General = "OTEL_EXPORTER_OTLP_";

    private readonly string _own = $"{General}{name}_";

    public bool IsExported =>
        (settings[$"{General}ENDPOINT"] ?? settings[OwnEndpoint]) is not null
        && settings[$"OTEL_{name}_EXPORTER"] != "none";

    private string OwnEndpoint => $"{_own}ENDPOINT";

    /// <summary>All the variables, with the signal's own in place of the general ones.</summary>
    public IConfiguration Configuration()
    {
        var variables = settings.Telemetry.ToDictionary();
        foreach (var (key, value) in settings.Telemetry)
        {
            if (key.StartsWith(_own, StringComparison.Ordinal))
                variables[General + key[_own.Length..]] = value;
        }

        return new ConfigurationBuilder().AddInMemoryCollection(variables).Build();
    }

    /// <summary>A signal's own endpoint is used as it stands, where the general one has a path added.</summary>
    /// <exception cref="SettingException">It is no URL.</exception>
    public void SetEndpoint(OtlpExporterOptions options)
    {
        if (settings[OwnEndpoint] is not null)
            options.Endpoint = settings.Url(OwnEndpoint, "", "http", "https");
    }
}
