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
