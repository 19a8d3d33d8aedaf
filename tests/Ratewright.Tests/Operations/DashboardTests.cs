using System.Text.Json.Nodes;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using static Ratewright.Tests.SampleTariffs;

namespace Ratewright.Tests;

/// <summary>
/// Grafana's dashboard, asked of a real Prometheus, to which OpenTelemetry's own exporter gives the names.
/// </summary>
public class DashboardTests
{
    [Fact]
    public async Task Every_query_returns_numbers_after_a_study_and_some_quotes()
    {
        string program = Repo.Tool("prometheus");
        var panels = JsonNode.Parse(File.ReadAllText(Repo.At("deploy/grafana/ratewright.json")))!["panels"]!.AsArray();
        var targets = panels.SelectMany(panel => panel!["targets"]?.AsArray() ?? []);
        List<string> unanswered = [.. targets.Select(target => $"{target!["expr"]}".Replace("$__rate_interval", "1m"))];
        Assert.True(unanswered.Count > 20);

        int scraped = Probes.FreePort();
        using var exporter = Sdk.CreateMeterProviderBuilder()
            .AddMeter("Ratewright")
            .AddPrometheusHttpListener(listener => (listener.Host, listener.Port) = ("127.0.0.1", scraped))
            .Build();
        await using var server = await Server.Start();
        using var scratch = new Scratch();
        string configuration = scratch.Write(
            "prometheus.yaml",
            $"scrape_configs: [{{job_name: ratewright, scrape_interval: 1s, "
                + $"static_configs: [{{targets: ['127.0.0.1:{scraped}']}}]}}]"
        );
        string address = $"127.0.0.1:{Probes.FreePort()}";
        using var prometheus = Running.Start([
            program,
            $"--config.file={configuration}",
            $"--storage.tsdb.path={scratch["data"]}",
            $"--web.listen-address={address}",
        ]);
        await prometheus.UntilLogged("ready to receive");
        using var http = new HttpClient();
        async Task<bool> IsAnswered(string query)
        {
            // The dashboard's own stand-in for no data would answer whatever the metric's name.
            string asked = Uri.EscapeDataString(query.Replace(" or vector(0)", ""));
            var answer = JsonNode.Parse(await http.GetStringAsync($"http://{address}/api/v1/query?query={asked}"))!;
            return answer["data"]!["result"]!.AsArray().Any(series => $"{series!["value"]![1]}" != "NaN");
        }

        await server.Clients.Publish("motor", (await server.Clients.Store(Flat(100))).Id);
        for (int round = 0; round < 60 && unanswered.Count > 0; round++)
        {
            await server.Clients.Run(LocalSystem.SmallStudy);
            await server.Clients.Quote("motor");

            // Prometheus scrapes once a second.
            await Task.Delay(TimeSpan.FromSeconds(1));
            foreach (string query in unanswered.ToArray())
            {
                if (await IsAnswered(query))
                    unanswered.Remove(query);
            }
        }

        Assert.Empty(unanswered);
    }
}
