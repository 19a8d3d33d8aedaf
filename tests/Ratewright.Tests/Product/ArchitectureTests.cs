using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Ratewright.Tests;

public class ArchitectureTests
{
    [Fact]
    public void No_service_references_another_and_the_orchestrator_references_no_engine()
    {
        string[] projects =
        [
            .. Directory
                .GetFiles(Repo.At("services"), "*.csproj", SearchOption.AllDirectories)
                .Where(project => !project.Contains("Cli")),
        ];
        Assert.Equal(12, projects.Length);
        foreach (string project in projects)
        {
            string[] name = Path.GetFileNameWithoutExtension(project).Split('.');
            string[] allowed = name switch
            {
                [_, "Tariff", "Engine"] => ["Numerics", "Tariffs", "Basis"],
                [_, "Reinsurance", "Engine"] => ["Numerics", "Basis"],
                [_, "Tariff", "Service"] => ["Tariff.Engine", "ServiceDefaults", "TariffMessages"],
                [_, _, "Engine"] => ["Numerics"],
                [_, var own, "Service"] => [$"{own}.Engine", "ServiceDefaults"],
                [_, "Console"] => ["ServiceDefaults", "Reporting", "StudyFiles"],
                _ => ["ServiceDefaults"],
            };
            Assert.Equal(
                allowed,
                XDocument
                    .Load(project)
                    .Descendants("ProjectReference")
                    .Select(reference =>
                        Path.GetFileNameWithoutExtension(reference.Attribute("Include")!.Value)["Ratewright.".Length..]
                    )
            );
        }

        Assert.All(Directory.GetFiles(Repo.At("shared"), "*.csproj", SearchOption.AllDirectories), project =>
            Assert.DoesNotContain("services/", File.ReadAllText(project))
        );
    }

    [Theory]
    [InlineData("Data Terms Estimates LargeLosses", "", "")]
    [InlineData("Automatic Evidence Glm Maps Methods Models Penalties Survey", "Fitting", "")]
    [InlineData("Projection Triangles", "Projections", "")]
    [InlineData("ClaimSizes", "ClaimSizes", "")]
    [InlineData("Pricing", "Pricing", "")]
    [InlineData("Review Monitoring", "Reviews", "Fitting Pricing")]
    [InlineData("RateBooks", "RateBooks", "Fitting Pricing Reviews")]
    [InlineData("Demand", "Demand", "Fitting Pricing Reviews RateBooks")]
    public void Each_part_of_the_tariff_engine_uses_only_the_parts_below_it(string folders, string own, string below)
    {
        string[] allowed = [own, .. below.Split()];
        var sources = folders
            .Split()
            .SelectMany(folder =>
                Directory.GetFiles(Repo.At($"services/Tariff/Engine/{folder}"), "*.cs", SearchOption.AllDirectories)
            );
        Assert.All(sources, source =>
        {
            string text = File.ReadAllText(source);
            var named = Regex.Matches(text, @"\bEngine\.(\w+)").Select(match => match.Groups[1].Value);
            Assert.Empty(named.Except(allowed));

            // A public class keeps the namespace in which it was released.
            bool isPublic = Regex.IsMatch(text, "^public ", RegexOptions.Multiline);
            if (own != "" && !isPublic)
                Assert.Contains($"namespace Ratewright.Tariff.Engine.{own}", text);
        });
    }

    [Fact]
    public void Engines_know_no_transport_file_clock_or_logger()
    {
        var sources = Directory
            .GetDirectories(Repo.At("services"), "Engine", SearchOption.AllDirectories)
            .Append(Repo.At("shared/Numerics"))
            .Append(Repo.At("shared/Basis"))
            .Append(Repo.At("shared/Tariffs"))
            .SelectMany(folder => Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories));
        Assert.All(sources, source =>
            Assert.DoesNotMatch(
                @"\b(Grpc|Protobuf|MassTransit|File|Directory|DateTime|DateTimeOffset|Stopwatch|Console)\.|ILogger",
                File.ReadAllText(source)
            )
        );
    }
}
