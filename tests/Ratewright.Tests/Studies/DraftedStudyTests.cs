using System.Text.RegularExpressions;

namespace Ratewright.Tests;

/// <summary>Drafts and triangles, from the command line to the report.</summary>
public sealed class DraftedStudyTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void An_excluded_link_ratio_is_shown_in_brackets_with_its_residual()
    {
        Repo.Cli("study", "run", Repo.At("docs/examples/triangle.yaml"), "--out", _scratch["out"]).Succeeded();

        string report = Regex.Replace(File.ReadAllText(_scratch["out/report.html"]), "</td><td[^>]*>", " | ");
        Assert.Contains("2023 | (2.331)", report);
        Assert.Contains("2023 | 5.0", report);
    }

    [Fact]
    public void A_grave_doubt_opens_the_report_until_its_comment_is_deleted()
    {
        var claims = Enumerable.Range(1, 200).Select(claim => $"{Math.Round(1e5 / claim, 2)}");
        string table = _scratch.Write("claims.csv", string.Join('\n', claims.Prepend("Loss")));
        Repo.Cli("study", "init", table, "--out", _scratch["draft.yaml"]).Succeeded();
        string settled = Regex.Replace(File.ReadAllText(_scratch["draft.yaml"]), "# UNSURE:.*", "");

        var unsure = Repo.Cli("study", "run", _scratch["draft.yaml"], "--out", _scratch["unsure"]).Succeeded();
        var sure = Repo.Cli("study", "run", _scratch.Write("settled.yaml", settled), "--out", _scratch["sure"])
            .Succeeded();

        Assert.Contains("the claims are one year's", unsure.Warned("draft_unsettled"));
        Assert.StartsWith("  Do not rely on these figures yet", unsure.Output.Split('\n')[1]);
        Assert.Contains(
            "<main><div class=\"failures\"><p>Do not rely",
            File.ReadAllText(_scratch["unsure/report.html"])
        );
        Assert.DoesNotContain("Do not rely", sure.Output + sure.Error + File.ReadAllText(_scratch["sure/report.html"]));
    }
}
