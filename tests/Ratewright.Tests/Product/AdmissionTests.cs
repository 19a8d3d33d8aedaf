using System.Diagnostics;
using System.Security.Cryptography;
using System.Text.Json.Nodes;

namespace Ratewright.Tests;

/// <summary>The manifests on a real API server on loopback, which admits pods and runs none.</summary>
public sealed class AdmissionTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly List<Process> _servers = [];
    private readonly string _token = RandomNumberGenerator.GetHexString(32);
    private readonly int _port = Probes.FreePort();

    public void Dispose()
    {
        foreach (var server in _servers)
        {
            server.Kill();
            server.WaitForExit();
            server.Dispose();
        }

        _scratch.Dispose();
    }

    [Fact(Explicit = true)]
    public async Task Every_overlay_and_every_pod_is_admitted_under_the_restricted_policy()
    {
        await StartApiServer();
        Kubectl("create", "namespace", "ratewright").Succeeded();
        Kubectl("label", "namespace", "ratewright", "pod-security.kubernetes.io/enforce=restricted").Succeeded();
        Kubectl("create", "serviceaccount", "default").Succeeded();
        Declare("ScaledObject");
        Declare("TriggerAuthentication");
        foreach (string overlay in new[] { "cpu", "site/migrate", "site/services" })
            Kubectl("apply", "--validate=strict", "--warnings-as-errors", "-k", $"deploy/kubernetes/{overlay}")
                .Succeeded();

        // The policy is enforced on pods, which no controller makes here.
        var workloads = JsonNode.Parse(Kubectl("get", "deployments,jobs", "-o", "json").Succeeded().Output)!["items"]!;
        JsonNode[] pods = [.. workloads.AsArray().Select(workload => workload!["spec"]!["template"]!["spec"]!)];
        Assert.Equal(8, pods.Length);
        Assert.All(pods, pod => Admit(pod).Succeeded());

        pods[0]["containers"]![0]!.AsObject().Remove("securityContext");
        Assert.Contains("violates PodSecurity", Admit(pods[0]).Error);
    }

    private async Task StartApiServer()
    {
        string store = $"http://127.0.0.1:{Probes.FreePort()}";
        string peers = $"http://127.0.0.1:{Probes.FreePort()}";
        Start(
            "etcd",
            $"--data-dir={_scratch["etcd"]}",
            $"--listen-client-urls={store}",
            $"--advertise-client-urls={store}",
            $"--listen-peer-urls={peers}",
            $"--initial-advertise-peer-urls={peers}",
            $"--initial-cluster=default={peers}"
        );
        using var signer = RSA.Create(2048);
        string key = _scratch.Write("accounts.key", signer.ExportRSAPrivateKeyPem());
        Start(
            "kube-apiserver",
            $"--etcd-servers={store}",
            "--bind-address=127.0.0.1",
            "--advertise-address=127.0.0.1",
            $"--secure-port={_port}",
            "--endpoint-reconciler-type=none",
            $"--cert-dir={_scratch["certificates"]}",
            $"--token-auth-file={_scratch.Write("tokens.csv", $"{_token},tester,1,system:masters")}",
            "--service-account-issuer=https://127.0.0.1",
            $"--service-account-key-file={key}",
            $"--service-account-signing-key-file={key}",
            "--service-cluster-ip-range=10.0.0.0/24"
        );
        await Repo.Until(() => Kubectl("get", "--raw", "/readyz").Code == 0, "the API server is ready");
    }

    private void Start(string program, params string[] options)
    {
        var server = Repo.Start([Repo.CondaTool("kubernetes", program), .. options]);
        _servers.Add(server);
        server.BeginOutputReadLine();
        server.BeginErrorReadLine();
    }

    // An empty configuration keeps kubectl from any cluster that its user has.
    private Ran Kubectl(params string[] arguments) =>
        Repo.Run([
            Repo.Tool("kubectl"),
            $"--kubeconfig={_scratch.Write("kubeconfig", "")}",
            $"--cache-dir={_scratch["cache"]}",
            $"--server=https://127.0.0.1:{_port}",
            $"--certificate-authority={_scratch["certificates/apiserver.crt"]}",
            $"--token={_token}",
            "--namespace=ratewright",
            .. arguments,
        ]);

    /// <summary>Makes one of KEDA's kinds known by its name, with any content.</summary>
    private void Declare(string kind)
    {
        string plural = $"{kind.ToLowerInvariant()}s";
        string definition = $$"""
            apiVersion: apiextensions.k8s.io/v1
            kind: CustomResourceDefinition
            metadata: {name: {{plural}}.keda.sh}
            spec:
              group: keda.sh
              scope: Namespaced
              names: {kind: {{kind}}, plural: {{plural}} }
              versions:
                - name: v1alpha1
                  served: true
                  storage: true
                  schema:
                    openAPIV3Schema: {type: object, x-kubernetes-preserve-unknown-fields: true}
            """;
        Kubectl("create", "-f", _scratch.Write("definition.yaml", definition)).Succeeded();
        Kubectl("wait", "--for=condition=established", $"crd/{plural}.keda.sh").Succeeded();
    }

    private Ran Admit(JsonNode spec)
    {
        string pod = $$"""{"apiVersion": "v1", "kind": "Pod", "metadata": {"name": "trial"}, "spec": {{spec}} }""";
        return Kubectl("create", "--dry-run=server", "-f", _scratch.Write("pod.json", pod));
    }
}
