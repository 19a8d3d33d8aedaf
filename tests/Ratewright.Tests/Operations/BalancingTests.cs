using Ratewright.ServiceDefaults;
using static Ratewright.Tests.SampleTariffs;

namespace Ratewright.Tests;

/// <summary>Callers of several replicas behind one name.</summary>
public class BalancingTests
{
    [Fact]
    public async Task The_client_package_and_the_command_line_take_a_dns_address_with_or_without_TLS()
    {
        await using var plain = await Server.Start();
        string address = $"dns:///localhost:{new Uri(plain.Grpc).Port}";
        string id = await new Clients(address).Submit(LocalSystem.SmallStudy);
        Assert.Contains(id, Repo.Cli("study", "list", "--server", address).Succeeded().Output);

        using var scratch = new Scratch();
        var authority = new Authority();
        await using var secured = await Server.Start(authority.ServerSettings(scratch, "localhost"));
        address = $"dns:///localhost:{new Uri(secured.Grpc).Port}?tls=true";
        string[] list = Repo.CliCommand("study", "list", "--server", address);
        Repo.Run(list, [$"{Setting.CaCertificate}={scratch.Write("ca.pem", authority.Pem)}"]).Succeeded();
        Assert.Contains("certificate", Repo.Run(list).Error);
    }

    [Fact]
    public async Task The_command_line_gives_up_on_a_dns_address_where_nothing_listens()
    {
        string port;
        await using (var gone = await Server.Start())
            port = $"{new Uri(gone.Grpc).Port}";
        Assert.Contains("cannot be reached", Repo.Cli("study", "list", "--server", $"dns:///localhost:{port}").Error);
    }

    [Fact]
    public async Task A_server_makes_its_callers_connect_anew_and_fails_no_call()
    {
        await using var server = await Server.Start($"{Setting.ConnectionSeconds}=1");
        using var network = new Proxy(new Uri(server.Grpc).Port);
        var clients = new Clients($"http://127.0.0.1:{network.Port}");
        string id = (await clients.Store(Flat(100))).Id;
        await Repo.Until(
            async () =>
            {
                var quotes = await Task.WhenAll(Enumerable.Range(0, 50).Select(_ => clients.Quote(id: id)));
                Assert.All(quotes, quote => Expect.Close(100, quote.Premium));
                return network.Accepted >= 3;
            },
            "the caller has connected three times"
        );
    }

    [Fact(Explicit = true)]
    public async Task A_connected_console_finds_a_replica_that_is_added_to_its_name()
    {
        string[] ownMounts = [Repo.Tool("unshare"), "--map-root-user", "--mount"];
        Assert.SkipUnless(Repo.Run([.. ownMounts, "true"]).Code == 0, "this user may not make a mount namespace");
        await using var first = await Server.Start();
        int port = new Uri(first.Grpc).Port;
        await using var second = await Server.Start(
            $"{Setting.Host}=127.0.0.2",
            $"{Setting.GrpcPort}={port}",
            $"{Setting.HttpPort}=0"
        );
        string[] studies =
        [
            await first.Clients.Submit(LocalSystem.SmallStudy),
            await second.Clients.Submit(LocalSystem.SmallStudy),
        ];

        // The console alone sees this file in place of the machine's hosts.
        using var scratch = new Scratch();
        string hosts = scratch.Write("hosts", "127.0.0.1 replicas.test\n");
        string address = $"dns:///replicas.test:{port}?tls=false";
        using var console = Running.Start(
            [.. ownMounts, "sh", "-c", $"mount --bind {hosts} /etc/hosts && exec dotnet {Repo.Program("Console")}"],
            [
                "RESOLV_MULTI=on",
                $"{Setting.GrpcPort}=0",
                $"{Setting.OrchestratorUrl}={address}",
                $"{Setting.TariffUrl}={address}",
            ]
        );
        string started = await console.UntilLogged("http://");
        using var http = new HttpClient { BaseAddress = new Uri(started.Split(' ')[^1]) };
        Assert.Contains(studies[0], await http.GetStringAsync("/studies"));

        File.AppendAllText(hosts, "127.0.0.2 replicas.test\n");

        // A page makes several calls. Pages that are asked for at once vary which replica gets which.
        await Repo.Until(
            async () =>
            {
                var pages = await Task.WhenAll(Enumerable.Range(0, 5).Select(_ => http.GetStringAsync("/studies")));
                return studies.All(study => pages.Any(page => page.Contains(study)));
            },
            "each replica has a turn"
        );
    }
}
