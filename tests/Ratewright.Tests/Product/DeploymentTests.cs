using System.Diagnostics.Metrics;
using System.Text.RegularExpressions;
using k8s;
using k8s.Models;
using Ratewright.ServiceDefaults;

namespace Ratewright.Tests;

/// <summary>
/// No cluster or container engine runs in these tests, so they hold the files against the services instead.
/// </summary>
public class DeploymentTests
{
    private const string ConsoleName = "ratewright-console";

    [Theory]
    [InlineData("keda", "ScaledObject")]
    [InlineData("cpu", "HorizontalPodAutoscaler")]
    public void The_manifests_parse_strictly_and_name_only_what_the_services_have(string overlay, string scaler)
    {
        string[] documents = Render(overlay);
        T[] All<T>(string kind) =>
            [
                .. documents
                    .Where(document => document.Contains($"\nkind: {kind}\n"))
                    .Select(document => KubernetesYaml.Deserialize<T>(document, strict: true)),
            ];
        string[] names = [.. LocalSystem.Services.Select(Broker.Queue).Order()];
        var (deployments, settings) = (All<V1Deployment>("Deployment"), Assert.Single(All<V1ConfigMap>("ConfigMap")));
        Assert.Equal(names.Append(ConsoleName).Order(), deployments.Select(deployment => deployment.Name()).Order());
        Assert.Equal(4, All<V1NetworkPolicy>("NetworkPolicy").Length);
        foreach (var deployment in deployments)
        {
            var (pod, container) = (deployment.Spec.Template, deployment.Spec.Template.Spec.Containers[0]);
            Assert.Equal(
                pod.Metadata.Labels,
                All<V1Service>("Service").Single(service => service.Name() == deployment.Name()).Spec.Selector
            );
            Assert.Equal(
                pod.Metadata.Labels,
                All<V1PodDisruptionBudget>("PodDisruptionBudget")
                    .Single(budget => budget.Name() == deployment.Name())
                    .Spec.Selector.MatchLabels
            );
            Assert.Equal(settings.Name(), container.EnvFrom[0].ConfigMapRef.Name);
            Assert.Equal($"{deployment.Name().Replace('-', '/')}:1.2.0", container.Image);
            var secrets = container.Env ?? [];
            Assert.Equal(deployment.Name() == ConsoleName, secrets.Count == 0);
            Assert.All(secrets, variable => Assert.NotNull(variable.ValueFrom.SecretKeyRef));
            Assert.Equal(
                [Health.LivePath, Health.LivePath, Health.ReadyPath],
                new[] { container.StartupProbe, container.LivenessProbe, container.ReadinessProbe }.Select(probe =>
                    probe.HttpGet.Path
                )
            );
            Assert.Equal(
                [("grpc", ImagePort(Setting.GrpcPort)), ("http", ImagePort(Setting.HttpPort))],
                container.Ports.Select(port => (port.Name, port.ContainerPort))
            );
            Assert.True(
                pod.Spec.TerminationGracePeriodSeconds
                    > int.Parse(settings.Data[Setting.DrainSeconds]) + container.Lifecycle.PreStop.Sleep.Seconds
            );
            Assert.Equal(
                deployment.Name() == "ratewright-orchestrator",
                secrets.Any(variable => variable.Name == Setting.Database)
            );
        }

        string[] scalers = [.. documents.Where(document => document.Contains($"\nkind: {scaler}\n"))];
        const string TargetAndItsQueue = @"scaleTargetRef:\s+name: (\S+)[\s\S]*queueName: \1\n";
        var scaled =
            overlay == "cpu"
                ? All<V2HorizontalPodAutoscaler>(scaler).Select(entry => entry.Spec.ScaleTargetRef.Name)
                : scalers.Select(document => Regex.Match(document, TargetAndItsQueue).Groups[1].Value);
        Assert.Equal(names, scaled.Order());
        NamesRealSettings(string.Concat(documents));
    }

    [Fact]
    public void The_migration_job_runs_the_orchestrators_own_flag()
    {
        string manifest = NamesRealSettings(Assert.Single(Render("migrate")));
        var job = KubernetesYaml.Deserialize<V1Job>(manifest, strict: true);
        Assert.Equal(["--migrate"], job.Spec.Template.Spec.Containers[0].Args);
    }

    [Fact]
    public void The_documented_release_commands_apply_the_users_images_and_settings()
    {
        string manual = File.ReadAllText(Repo.At("docs/operations/deployment.md"));
        var overlays = Regex.Matches(manual, @"kubectl apply -k deploy/kubernetes/(\S+)");
        string applied = string.Concat(overlays.SelectMany(overlay => Render(overlay.Groups[1].Value)));
        var images = Regex.Matches(applied, @"image: (\S+)").Select(match => match.Groups[1].Value).ToArray();
        Assert.Equal(Regex.Count(applied, "\nkind: (Deployment|Job)\n"), images.Length);
        Assert.All(images, image => Assert.StartsWith("registry.example.com/", image));
        Assert.Contains("kind: Job", applied);
        Assert.Contains($"{Setting.S3Bucket}: pricing", applied);
    }

    [Fact]
    public void The_manual_names_every_open_port_and_every_secret()
    {
        string manual = File.ReadAllText(Repo.At("docs/operations/deployment.md"));
        string[] documents = Render("keda");
        string policies = string.Concat(documents.Where(document => document.Contains("kind: NetworkPolicy")));
        var ports = Regex.Matches(policies, @"port: (\d+)");
        var secrets = Regex.Matches(string.Concat(documents), @"key: ([a-z0-9-]+)\n");
        Assert.True(ports.Count > 10 && secrets.Count > 10);
        Assert.All(ports.Concat(secrets), match => Assert.Matches($@"\b{match.Groups[1]}\b", manual));
    }

    [Fact]
    public void KEDA_asks_the_management_API_which_counts_running_steps_too()
    {
        string[] scalers = Array.FindAll(Render("keda"), document => document.Contains("kind: ScaledObject"));
        Assert.Equal(LocalSystem.Services.Length, scalers.Length);
        Assert.All(scalers, scaler => Assert.Contains("protocol: http", scaler));
    }

    [Fact]
    public void KEDA_scales_the_tariff_service_on_its_quotes_too() =>
        Assert.Single(Render("keda"), scaler => Regex.IsMatch(scaler, "(?s)queueName: ratewright-tariff\n.*type: cpu"));

    [Fact]
    public void The_compose_file_is_valid_and_binds_only_loopback()
    {
        string[] secrets = ["BROKER_PASSWORD=a", "DATABASE_PASSWORD=b", "STUDY_KEY=c", "QUOTE_KEY=d"];
        string config = NamesRealSettings(
            Repo.Run([Repo.Tool("docker-compose"), "config"], secrets).Succeeded().Output
        );
        Assert.Equal(
            LocalSystem.Services.Append("console").Order(),
            Regex.Matches(config, @"SERVICE: (\w+)").Select(match => match.Groups[1].Value).Order()
        );
        var ports = Regex
            .Matches(File.ReadAllText(Repo.At("docker-compose.yml")), @"ports: \[(.*)\]")
            .SelectMany(match => match.Groups[1].Value.Split(", "))
            .ToArray();
        Assert.Equal(14, ports.Distinct().Count());
        Assert.All(ports, port =>
            Assert.Matches(
                $@"^""127\.0\.0\.1:\d+:({ImagePort(Setting.GrpcPort)}|{ImagePort(Setting.HttpPort)}|18888)""$",
                port
            )
        );
        NamesRealSettings(File.ReadAllText(Repo.At("deploy/Dockerfile")));
    }

    [Fact]
    public async Task The_alert_rules_fire_when_they_should_and_use_metrics_that_are_published()
    {
        string rules = Repo.At("deploy/prometheus/alerts.yaml");
        Repo.Run([Repo.Tool("promtool"), "check", "rules", rules]).Succeeded();
        string cases = Repo.At("deploy/prometheus/alerts.test.yaml");
        Repo.Run([Repo.Tool("promtool"), "test", "rules", cases]).Succeeded();
        Assert.All(Regex.Matches(File.ReadAllText(rules), @"alert: (\w+)"), alert =>
            Assert.Contains($"alertname: {alert.Groups[1]}\n        exp_alerts", File.ReadAllText(cases))
        );
        var published = new System.Collections.Concurrent.ConcurrentBag<string>();
        using var listener = new MeterListener
        {
            InstrumentPublished = (instrument, _) => Array.ForEach(PrometheusNames(instrument), published.Add),
        };
        listener.Start();
        await using var server = await Server.Start();
        await server.Clients.Run("{'frequency': {'tables': [{'counts': []}]}}");
        string[] used = [.. Regex.Matches(File.ReadAllText(rules), @"ratewright_\w+").Select(match => match.Value)];
        Assert.NotEmpty(used);
        await Repo.Until(() => !used.Except(published).Any(), "every metric of the rules is published", seconds: 20);
    }

    private static string[] PrometheusNames(Instrument instrument)
    {
        string name = instrument.Name.Replace('.', '_') + (instrument.Unit == "s" ? "_seconds" : "");
        return instrument switch
        {
            Histogram<double> => [$"{name}_count", $"{name}_bucket"],
            Counter<long> => [$"{name}_total"],
            _ => [name],
        };
    }

    private static string[] Render(string overlay) =>
        Repo.Run([Repo.Tool("kubectl"), "kustomize", $"deploy/kubernetes/{overlay}"]).Succeeded().Output.Split("---\n");

    private static int ImagePort(string setting) =>
        int.Parse(Regex.Match(File.ReadAllText(Repo.At("deploy/Dockerfile")), $@"{setting}=(\d+)").Groups[1].Value);

    private static string NamesRealSettings(string text)
    {
        var named = Regex.Matches(text, "RATEWRIGHT_[A-Z0-9_]+").Select(match => match.Value).ToHashSet();
        Assert.NotEmpty(named);
        Assert.Subset(Setting.All.ToHashSet(), named);
        return text;
    }
}
