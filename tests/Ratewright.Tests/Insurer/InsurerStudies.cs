using Ratewright.Numerics;
using Ratewright.Studies.V1;
using Ratewright.StudyFiles;

namespace Ratewright.Tests;

/// <summary>Runs study files on a server in this process, as the command line would.</summary>
public static class InsurerStudies
{
    /// <summary>Runs a study that must succeed.</summary>
    /// <param name="sections">The study file without its portfolio.</param>
    /// <param name="portfolioKeys">Further keys of the portfolio, each with a comma before it.</param>
    public static async Task<StudyResult> Study(
        this Server server,
        InsurerExport export,
        string sections,
        string portfolioKeys = ""
    )
    {
        using var folder = new Scratch();
        export.Write(folder);
        return await server.Study(folder, $"{export.Portfolio(portfolioKeys)}\n{sections}");
    }

    /// <summary>Runs a study that must succeed on tables named policies.csv and claims.csv, with bars between their rows.</summary>
    public static async Task<StudyResult> Study(
        this Server server,
        string study,
        string? policies,
        string? claims = null
    )
    {
        using var folder = new Scratch();
        folder.Write("policies.csv", policies?.Replace('|', '\n') ?? "");
        folder.Write("claims.csv", claims?.Replace('|', '\n') ?? "");
        return await server.Study(folder, study);
    }

    public static async Task<StudyResult> Study(this Server server, Scratch folder, string study)
    {
        var result = await server.Attempt(folder, study);
        Assert.Empty(result.Failures);
        return result;
    }

    public static async Task<StudyResult> Attempt(this Server server, Scratch folder, string study)
    {
        var limits = new Limits();
        var runner = new StudyRunner(server.Clients.Portfolios, server.Clients.Studies, CancellationToken.None);
        var submission = await runner.SubmitAsync(StudyFile.Load(folder.Write("study.yaml", study), limits), limits);
        var result = await server.Clients.Result(submission.Study.Id);
        result.Warnings.Add(submission.Warnings);
        return result;
    }
}
