using Ratewright.Numerics;
using Ratewright.Studies.V1;
using Ratewright.StudyFiles;

namespace Ratewright.Tests;

/// <summary>One embedded system for a class's tests, which runs study files as the command line does.</summary>
public sealed class StudyBench : IAsyncLifetime
{
    /// <summary>
    /// The start of a study whose table has the columns years, claims and cost. More roles may follow.
    /// </summary>
    public const string Policies =
        "portfolio:\n  policies:\n    file: policies.csv\n    exposure: years\n"
        + "    claim_count: claims\n    claim_amount: cost\n";

    /// <summary>The start of a study whose only table has a claim on each row. More roles may follow.</summary>
    public const string Claims = "portfolio:\n  claims:\n    file: claims.csv\n    amount: paid\n";

    public Server Server { get; private set; } = null!;

    public Clients Clients => Server.Clients;

    /// <summary>A table's text, from its header and a row for each number from 0.</summary>
    public static string Table(string header, int rows, Func<int, string> row) =>
        string.Join('\n', Enumerable.Range(0, rows).Select(row).Prepend(header));

    public async ValueTask InitializeAsync() => Server = await Server.Start();

    public ValueTask DisposeAsync() => Server.DisposeAsync();

    /// <summary>
    /// Runs a study, which must succeed, beside policies.csv and claims.csv. Bars may part their rows.
    /// </summary>
    public async Task<StudyResult> Run(string study, string policies = "", string claims = "")
    {
        using var scratch = new Scratch();
        scratch.Write("policies.csv", policies.Replace('|', '\n'));
        scratch.Write("claims.csv", claims.Replace('|', '\n'));
        return await Run(study, scratch);
    }

    /// <summary>Runs a study, which must succeed, on the synthetic insurer's book.</summary>
    /// <param name="sections">The study file without its portfolio.</param>
    public Task<StudyResult> Run(string sections, InsurerExport export) =>
        Run($"{export.Portfolio()}\n{sections}", export.Policies, export.Claims ?? "");

    /// <summary>Runs a study, which must succeed, beside the files of a folder.</summary>
    public async Task<StudyResult> Run(string study, Scratch folder)
    {
        var result = await Attempt(study, folder);
        Assert.Empty(result.Failures);
        return result;
    }

    /// <summary>The same for a study whose steps may fail.</summary>
    public async Task<StudyResult> Attempt(string study, Scratch folder)
    {
        var runner = new StudyRunner(Clients.Portfolios, Clients.Studies, CancellationToken.None);
        var file = StudyFile.Load(folder.Write("study.yaml", study), new Limits());
        var submission = await runner.SubmitAsync(file, new Limits());
        await runner.WatchAsync(submission.Study.Id, _ => { });
        var result = await runner.ResultAsync(submission.Study.Id);
        result.Warnings.Add(submission.Warnings);
        return result;
    }
}
