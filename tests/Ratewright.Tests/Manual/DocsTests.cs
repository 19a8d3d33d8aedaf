using System.Text.RegularExpressions;
using Ratewright.ServiceDefaults;

namespace Ratewright.Tests;

/// <summary>Runs the manual's examples, and compares the figures that it shows with those of the runs.</summary>
public sealed class DocsTests(DocsTests.Demo demo) : IClassFixture<DocsTests.Demo>
{
    private const string Tutorial = "docs/tutorial.md";

    public static TheoryData<string, string> SectionsWithRuns =>
        [
            .. from page in ManualPage.All
            where page.Path != Tutorial
            from section in page.Sections
            where section.IsExample || section.Code("yaml").Any()
            select (page.Path, section.Heading),
        ];

    [Theory]
    [MemberData(nameof(SectionsWithRuns))]
    public void Every_study_runs_and_an_example_gives_the_figures_shown(string page, string heading)
    {
        var section = ManualPage.At(page).Sections.Single(section => section.Heading == heading);
        using var scratch = new Scratch();
        if (!section.IsExample)
        {
            Assert.All(section.Code("yaml"), study => RunStudy(study, scratch));
            return;
        }

        var output = section.Code("yaml").SingleOrDefault() is { } example
            ? RunStudy(example, scratch)
            : RunInCheckout(section.Commands.Single(), scratch);
        AssertCurrent(section, output);
    }

    [Fact]
    public void The_tutorial_can_be_followed_and_gives_the_figures_shown()
    {
        using var scratch = new Scratch();
        foreach (string table in new[] { "policies.csv", "claims.csv", "current.csv" })
            File.Copy(demo.Scratch[table], scratch[table]);

        foreach (var step in ManualPage.At(Tutorial).Sections.Where(section => section.Commands.Any()))
        {
            foreach (string fragment in step.Code("yaml"))
                scratch.Write("study.yaml", Extend(File.ReadAllText(scratch["study.yaml"]), fragment));
            string[] arguments = step.Commands.Single();
            var ran = Repo.Run(["dotnet", Repo.Program("Cli"), .. arguments], folder: scratch.Folder).Succeeded();
            AssertCurrent(step, new ExampleOutput(ran, written: scratch[arguments[^1]]));
        }

        Assert.Equal(File.ReadLines(scratch["policies.csv"]).Count(), File.ReadLines(scratch["prices.csv"]).Count());
    }

    [Fact]
    public void A_stale_figure_is_noticed()
    {
        // Under a gamma of shape 1.5, x claims in n years give (1.5 + x) / (1.5 + 0.1 n).
        const string Current = """
            # Example

            ```yaml
            name: Experience
            experience: {frequency: 0.1, mixing: {shape: 1.5}, years: 3, max_claims: 2}
            ```

            ```text
            Three claim-free years earn 16.7%.
            ```

            | Years | No claim | One claim |
            |---|---|---|
            | 1 | 94 | 156 |
            | 2 | 88 | 147 |

            A claim costs 156.
            """;
        static ManualSection Example(string markdown) => new ManualPage("page.md", markdown).Sections.Single();
        using var scratch = new Scratch();
        var output = RunStudy(Example(Current).Code("yaml").Single(), scratch);
        IEnumerable<string> FaultsWith(string right, string wrong) =>
            output.StaleFigures(Example(Current.Replace(right, wrong)));

        Assert.Empty(output.StaleFigures(Example(Current)));
        Assert.Contains("16.8%", Assert.Single(FaultsWith("16.7%", "16.8%")));
        Assert.Contains("148", Assert.Single(FaultsWith("147", "148")));
        Assert.Contains("147 88", Assert.Single(FaultsWith("88 | 147", "147 | 88")));
        Assert.Contains("157", Assert.Single(FaultsWith("costs 156", "costs 157")));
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
        var requests = ManualPage
            .All.SelectMany(page => page.Code("sh"))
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
    public async Task The_Python_client_is_generated_from_the_contracts_and_gets_a_quote()
    {
        const string Python = "/usr/bin/python3";
        Assert.SkipUnless(
            File.Exists(Python) && Repo.Run([Python, "-c", "import google.protobuf, grpc"]).Code == 0,
            "Debian's python3-grpcio and python3-protobuf are not installed"
        );
        Repo.Tool("grpc_python_plugin");
        using var scratch = new Scratch();
        string generate = ManualPage
            .At("docs/api.md")
            .Code("sh")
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

    private static void AssertCurrent(ManualSection section, ExampleOutput output)
    {
        string[] faults = [.. output.StaleFigures(section)];
        Assert.True(faults.Length == 0, $"'{section.Heading}' is stale.\n{string.Join('\n', faults)}");
    }

    /// <summary>Runs a whole study, or a fragment below the demo's portfolio and factors.</summary>
    private ExampleOutput RunStudy(string yaml, Scratch scratch)
    {
        string head = Before("frequency:", File.ReadAllText(demo.Scratch["study.yaml"]));
        // With the premiums every tariff would be reviewed, and so fitted three times more.
        if (!yaml.Contains("review:"))
            head = head.Replace(", premium: Premium", "");
        string study = yaml.StartsWith("name:", StringComparison.Ordinal) ? yaml : Extend(head, yaml);
        if (study.Contains("file: data/"))
            study = study.Replace("file: data/", $"file: {Repo.Reference("data")}/");

        var ran = Repo.Cli("study", "run", demo.Scratch.Write("example.yaml", study), "--out", scratch.Folder);
        return new ExampleOutput(ran.Succeeded(), scratch.Folder);
    }

    /// <summary>Runs a command that ends with <c>--out FOLDER</c>, but writes to the scratch folder.</summary>
    private static ExampleOutput RunInCheckout(string[] arguments, Scratch scratch) =>
        new(Repo.Cli([.. arguments[..^1], scratch.Folder]).Succeeded(), scratch.Folder);

    /// <summary>A fragment with its own factors replaces the study from there on. Any other is added to it.</summary>
    private static string Extend(string study, string fragment) =>
        (fragment.StartsWith("factors:", StringComparison.Ordinal) ? Before("factors:", study) : study) + fragment;

    private static string Before(string key, string study) =>
        study[..(study.IndexOf($"\n{key}", StringComparison.Ordinal) + 1)];

    public sealed class Demo : IDisposable
    {
        public Demo() => Repo.Cli("demo", "--out", Scratch.Folder).Succeeded();

        public Scratch Scratch { get; } = new();

        public void Dispose() => Scratch.Dispose();
    }
}
