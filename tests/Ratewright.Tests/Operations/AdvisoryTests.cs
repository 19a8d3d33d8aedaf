using Microsoft.AspNetCore.Http;

namespace Ratewright.Tests;

public class AdvisoryTests
{
    [Fact(Explicit = true)]
    public async Task A_new_advisory_fails_the_build_of_CI_and_not_that_of_an_image()
    {
        await using var feed = await Probes.Listen(http => http.Response.WriteAsync(Advisories(http.Request)));
        using var checkout = new Scratch();
        Directory.CreateDirectory(checkout["deploy"]);
        Directory.CreateDirectory(checkout["services/Probe"]);
        foreach (string file in new[] { "Directory.Build.props", "Directory.Packages.props", "deploy/publish" })
            File.Copy(Repo.At(file), checkout[file]);
        checkout.Write(
            "nuget.config",
            $"""
            <configuration><auditSources>
              <clear /><add key="advisories" value="{feed.Urls.First()}/index.json" allowInsecureConnections="true" />
            </auditSources></configuration>
            """
        );
        checkout.Write(
            "services/Probe/Ratewright.Probe.csproj",
            """
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><OutputType>Exe</OutputType><NuGetAudit>true</NuGetAudit></PropertyGroup>
              <ItemGroup><PackageReference Include="Dapper" /></ItemGroup>
            </Project>
            """
        );
        checkout.Write("services/Probe/Program.cs", "return 0;");
        string[] settings = ["UseSharedCompilation=false", $"NUGET_HTTP_CACHE_PATH={checkout["cache"]}"];

        Assert.Contains(
            "error NU1903",
            Repo.Run(["dotnet", "build", "services/Probe"], settings, checkout.Folder).Output
        );
        var image = Repo.Run([checkout["deploy/publish"], "probe", checkout["app"]], settings, checkout.Folder);
        Assert.Contains("warning NU1903", image.Succeeded().Output);
    }

    /// <summary>A NuGet feed with one made-up advisory, on every version of Dapper.</summary>
    private static string Advisories(HttpRequest request) =>
        request.Path.Value switch
        {
            "/index.json" => $$"""
                {"version": "3.0.0",
                 "resources": [{"@id": "http://{{request.Host}}/pages.json", "@type": "VulnerabilityInfo/6.7.0"}]}
                """,
            "/pages.json" => $$"""
                [{"@name": "base", "@id": "http://{{request.Host}}/base.json",
                 "@updated": "2020-01-01T00:00:00Z"}]
                """,
            _ => """{"dapper": [{"url": "https://advisories.example/1", "severity": 2, "versions": "[0.0.0, )"}]}""",
        };
}
