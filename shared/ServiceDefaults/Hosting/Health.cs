using System.Net;
using System.Net.Security;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;

namespace Ratewright.ServiceDefaults;

/// <summary>
/// Liveness depends on nothing outside the process. Readiness adds the drain, the database and a first catalogue; an
/// outage of the broker or the blob store only degrades it.
/// </summary>
public static class Health
{
    public const string LivePath = "/healthz/live";
    public const string ReadyPath = "/healthz/ready";

    internal static void Register(IServiceCollection services) =>
        services
            .AddGrpcHealthChecks(grpc =>
            {
                grpc.Services.Map("readiness", _ => true);
                grpc.Services.Map("liveness", check => check.Name == "process");
            })
            .AddCheck("process", () => HealthCheckResult.Healthy())
            .AddCheck<NotDraining>("drain");

    internal static void Map(WebApplication app)
    {
        app.MapGrpcHealthChecksService().AllowAnonymous();
        app.MapHealthChecks(LivePath, new HealthCheckOptions { Predicate = check => check.Name == "process" })
            .AllowAnonymous();
        app.MapHealthChecks(ReadyPath, new HealthCheckOptions { ResponseWriter = WriteAsync }).AllowAnonymous();
    }

    internal static bool IsProbe(PathString path) =>
        path.StartsWithSegments("/healthz") || path.StartsWithSegments("/grpc.health.v1.Health");

    /// <returns>0 if the server on this host with these settings is ready, else 1.</returns>
    internal static async Task<int> ProbeAsync(Settings settings)
    {
        var listener = new Listener(settings);
        var address = Loopback.Reaching(listener.Address);

        // The certificate names the public host, and the probe sends nothing secret.
        using var handler = new SocketsHttpHandler
        {
            UseProxy = false,
            SslOptions = new SslClientAuthenticationOptions
            {
                RemoteCertificateValidationCallback = (_, certificate, _, _) => certificate is not null,
            },
        };
        using var client = new HttpClient(handler) { Timeout = TimeSpan.FromSeconds(5) };
        try
        {
            string scheme = settings[Setting.TlsCertificate] is null ? "http" : "https";
            using var response = await client.GetAsync(
                $"{scheme}://{new IPEndPoint(address, listener.HttpPort)}{ReadyPath}"
            );
            return response.IsSuccessStatusCode ? 0 : 1;
        }
        catch (Exception failure) when (failure is HttpRequestException or TaskCanceledException)
        {
            return 1;
        }
    }

    /// <summary>Answers with the one word, and with <c>?verbose</c> a line for each check below it.</summary>
    private static Task WriteAsync(HttpContext http, HealthReport report)
    {
        List<string> lines = [$"{report.Status}"];
        if (http.Request.Query.ContainsKey("verbose"))
        {
            // A check that threw is described by its exception, which is for the log alone.
            foreach (var (name, check) in report.Entries)
                lines.Add($"{name}: {check.Status} {(check.Exception is null ? check.Description : "")}".TrimEnd());
        }

        http.Response.ContentType = "text/plain";
        return http.Response.WriteAsync(string.Join('\n', lines));
    }

    private sealed class NotDraining(IHostApplicationLifetime lifetime) : IHealthCheck
    {
        public Task<HealthCheckResult> CheckHealthAsync(
            HealthCheckContext context,
            CancellationToken cancellationToken = default
        ) =>
            Task.FromResult(
                lifetime.ApplicationStopping.IsCancellationRequested
                    ? HealthCheckResult.Unhealthy("draining")
                    : HealthCheckResult.Healthy()
            );
    }
}
