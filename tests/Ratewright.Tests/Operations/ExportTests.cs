using System.Collections.Concurrent;
using System.Text;
using System.Text.Json.Nodes;

namespace Ratewright.Tests;

/// <summary>A server in a process of its own, and a collector that keeps what it sends over OTLP.</summary>
public class ExportTests
{
    [Fact]
    public async Task Each_signal_follows_its_own_variables_and_a_plain_command_line_leaves_a_trace()
    {
        ConcurrentQueue<(string Path, string Key, string Body)> received = [];
        await using var collector = await Probes.Listen(async http =>
        {
            using var body = new StreamReader(http.Request.Body, Encoding.Latin1);
            received.Enqueue((http.Request.Path, $"{http.Request.Headers["key"]}", await body.ReadToEndAsync()));
        });
        string address = collector.Urls.First();
        using var scratch = new Scratch();
        using var server = Running.Start(
            Repo.CliCommand("serve", "--port", "0", "--data", scratch["data"]),
            [
                $"OTEL_EXPORTER_OTLP_ENDPOINT={address}",
                "OTEL_EXPORTER_OTLP_PROTOCOL=grpc",
                "OTEL_EXPORTER_OTLP_HEADERS=key=general",
                $"OTEL_EXPORTER_OTLP_TRACES_ENDPOINT={address}/spans",
                "OTEL_EXPORTER_OTLP_TRACES_PROTOCOL=http/protobuf",
                "OTEL_EXPORTER_OTLP_TRACES_HEADERS=key=of-traces",
                "OTEL_EXPORTER_OTLP_METRICS_PROTOCOL=http/protobuf",
                "OTEL_EXPORTER_OTLP_LOGS_PROTOCOL=http/protobuf",
                "OTEL_EXPORTER_OTLP_LOGS_HEADERS=key=of-logs",
                "OTEL_BSP_SCHEDULE_DELAY=200",
                "OTEL_BLRP_SCHEDULE_DELAY=200",
                "OTEL_METRIC_EXPORT_INTERVAL=500",
            ]
        );
        server.DiscardLog();
        string grpc = await server.NextAddress();
        string study = scratch.Write("study.yaml", "frequency: {tables: [{counts: [9, 1]}]}");
        Repo.Cli("study", "run", study, "--server", grpc, "--out", scratch["out"]).Succeeded();
        var run = JsonNode.Parse(File.ReadAllText(scratch["out/run.json"]))!;
        string trace = Encoding.Latin1.GetString(Convert.FromHexString($"{run["study"]!["trace_id"]}"));

        Task Until(string path, string key, params string[] words) =>
            Repo.Until(
                () => received.Any(sent => (sent.Path, sent.Key) == (path, key) && words.All(sent.Body.Contains)),
                $"{path} has {words[0]}",
                seconds: 60
            );
        await Until("/spans", "of-traces", "step FitCountLaws", trace);
        await Until("/v1/metrics", "general", "ratewright.catalogue.age", "ratewright-embedded");
        await Until("/v1/logs", "of-logs", "has ended");
    }
}
