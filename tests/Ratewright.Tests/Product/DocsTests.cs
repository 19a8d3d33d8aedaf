using System.Text.RegularExpressions;
using Ratewright.ServiceDefaults;

namespace Ratewright.Tests;

/// <summary>Runs the manual's examples on the demo's portfolio.</summary>
public sealed class DocsTests(DocsTests.Demo demo) : IClassFixture<DocsTests.Demo>
{
    private static readonly string[] Pages =
    [
        Repo.At("README.md"),
        .. Directory.GetFiles(Repo.At("docs"), "*.md", SearchOption.AllDirectories).Order(),
    ];

    public static TheoryData<string> PagesWithStudies =>
        [
            .. Pages
                .Where(page => Blocks(page, "yaml").Any())
                .Select(page => Path.GetRelativePath(Repo.At("docs"), page)),
        ];

    [Theory]
    [MemberData(nameof(PagesWithStudies))]
    public void Every_study_file_runs(string page)
    {
        // A fragment is run below the demo's portfolio and factors.
        string whole = File.ReadAllText(demo.Scratch["study.yaml"]);
        string withPremiums = whole[..whole.IndexOf("frequency:", StringComparison.Ordinal)];
        foreach (string block in Blocks(Repo.At($"docs/{page}"), "yaml"))
        {
            // With the premiums every tariff would be reviewed, and so fitted three times more.
            bool needsPremiums = block.Contains("review:") || block.Contains("premium_levels:");
            string head = needsPremiums ? withPremiums : withPremiums.Replace(", premium: Premium", "");
            string study = block.StartsWith("name:", StringComparison.Ordinal)
                ? block
                : (
                    block.StartsWith("factors:", StringComparison.Ordinal)
                        ? head[..head.IndexOf("factors:", StringComparison.Ordinal)]
                        : head
                ) + block;
            Repo.Cli("study", "run", demo.Scratch.Write("example.yaml", study), "--out", demo.Scratch["example"])
                .Succeeded();
        }
    }

    [Fact]
    public async Task Every_request_is_answered()
    {
        await using var server = await Server.Start();
        string tariff = Repo.Cli(
                "study",
                "run",
                demo.Scratch["study.yaml"],
                "--server",
                server.Grpc,
                "--out",
                demo.Scratch["served"]
            )
            .Succeeded()
            .Output.Split("Tariff: ")[1][..64];
        var requests = Pages
            .SelectMany(page => Blocks(page, "sh"))
            .Where(block => block.StartsWith("curl", StringComparison.Ordinal))
            .ToArray();
        Assert.True(requests.Length >= 5);
        foreach (string request in requests)
            Assert.DoesNotContain(
                "\"details\"",
                Repo.Run(
                        [
                            Repo.Tool("bash"),
                            "-c",
                            request
                                .Replace("curl", $"{Repo.Tool("curl")} --fail-with-body --noproxy 127.0.0.1")
                                .Replace("http://127.0.0.1:5081", server.Http),
                        ],
                        [$"tariff={tariff}"]
                    )
                    .Succeeded()
                    .Output
            );
    }

    [Fact]
    public void The_tutorials_commands_run()
    {
        using var scratch = new Scratch();
        foreach (string table in new[] { "policies.csv", "claims.csv", "current.csv" })
            File.Copy(demo.Scratch[table], scratch[table]);
        foreach (
            string command in Blocks(Repo.At("docs/tutorial.md"), "sh")
                .SelectMany(block => block.Split('\n'))
                .Where(line => line.StartsWith("ratewright ", StringComparison.Ordinal))
        )
            Repo.Run(["dotnet", Repo.Program("Cli"), .. command.Split()[1..]], folder: scratch.Folder).Succeeded();
        Assert.Equal(File.ReadLines(scratch["policies.csv"]).Count(), File.ReadLines(scratch["prices.csv"]).Count());
    }

    [Fact]
    public async Task The_Python_client_is_generated_from_the_contracts_and_gets_a_quote()
    {
        const string Python = "/usr/bin/python3";
        Assert.SkipUnless(
            File.Exists(Python) && Repo.Run([Python, "-c", "import google.protobuf, grpc"]).Code == 0,
            "Debian's python3-grpcio and python3-protobuf are not installed"
        );
        Repo.Tool("grpc_python_plugin");
        using var scratch = new Scratch();
        string generate = Blocks(Repo.At("docs/api.md"), "sh")
            .Single(block => block.Contains("protoc "))
            .Split('\n')
            .First(line => line.Contains("protoc"));
        Repo.Run(["bash", "-c", generate.Replace("out/python", scratch.Folder)], ["PATH=/usr/bin:/bin"]).Succeeded();
        await using var server = await Server.Start(
            $"{Setting.StudyKeys}=0123456789abcdef",
            $"{Setting.QuoteKeys}=0123456789abcdef"
        );
        string address = new Uri(server.Grpc).Authority;
        var ran = Repo.Run(
                [Python, "docs/examples/client.py", address, address, demo.Scratch.Folder],
                [$"PYTHONPATH={scratch.Folder}", $"{Setting.Token}=0123456789abcdef", "no_proxy=127.0.0.1"]
            )
            .Succeeded();
        var price = Regex.Match(ran.Output, @"pure premium ([\d.]+) premium ([\d.]+)").Groups;
        Assert.Equal(1.33 * double.Parse(price[1].Value), double.Parse(price[2].Value), 0.02);
    }

    [Fact]
    public void Links_lead_somewhere_and_every_setting_is_described()
    {
        foreach (string page in Pages)
            Assert.All(Regex.Matches(File.ReadAllText(page), @"\]\(([^)#:]+)(#[^)]*)?\)"), link =>
                Assert.True(
                    Path.Exists(Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value)),
                    $"{page}: {link}"
                )
            );
        Assert.All(Setting.All, setting => Assert.Contains(Pages, page => File.ReadAllText(page).Contains(setting)));
    }

    private static IEnumerable<string> Blocks(string page, string language) =>
        Regex
            .Matches(File.ReadAllText(page), $"```{language}\n(.*?)```", RegexOptions.Singleline)
            .Select(block => block.Groups[1].Value);

    public sealed class Demo : IDisposable
    {
        public Demo() => Repo.Cli("demo", "--out", Scratch.Folder).Succeeded();

        public Scratch Scratch { get; } = new();

        public void Dispose() => Scratch.Dispose();
    }
}
