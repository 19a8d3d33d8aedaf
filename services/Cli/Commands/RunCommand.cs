using System.CommandLine;
using Ratewright.Studies.V1;

namespace Ratewright.Cli;

internal static class RunCommand
{
    public static Command Create()
    {
        var study = new Argument<string>("STUDY")
        {
            Description = "The study file, in YAML. The paths in it are relative to it.",
        };
        var output = new Option<string>("--out")
        {
            HelpName = "DIR",
            Description = "Where to write the results. Default: out/ and the study file's name.",
        };
        var server = Connection.ServerOption("Run on this orchestrator, and not in this process.");
        var detach = new Option<bool>("--detach")
        {
            Description = "With --server: print the study's id and leave it running. Fetch it with study get --out.",
        };
        string description =
            "Run a study, and write its report, its results as JSON and CSV, "
            + "and its tariff's workbooks and model document.";
        string[] examples =
        [
            "study run study.yaml",
            "study run study.yaml --out out/2026 --server http://127.0.0.1:5080",
        ];

        Task<int> ExecuteAsync(ParseResult parsed, Settings settings, CancellationToken cancellation)
        {
            string path = parsed.GetRequiredValue(study);
            string? folder = parsed.GetValue(output);
            string? address = parsed.GetValue(server);
            if (parsed.GetValue(detach))
            {
                bool canDetach = address is not null && folder is null;
                Require.That(canDetach, "--detach", "needs --server, and writes nothing to --out");
            }
            else
            {
                folder ??= Path.Combine("out", Path.GetFileNameWithoutExtension(path));
            }

            return RunAsync(path, folder, address, settings, cancellation);
        }

        var command = new Command("run", description) { study, output, server, detach };
        return command.Does(examples, ExecuteAsync);
    }

    /// <param name="folder">Null to leave the study running.</param>
    public static async Task<int> RunAsync(
        string path,
        string? folder,
        string? server,
        Settings settings,
        CancellationToken cancellation
    )
    {
        using var tracing = Telemetry.ForCaller(settings);
        using var span = tracing is null ? null : Telemetry.Source.StartActivity("ratewright study run");

        // The embedded system starts while the study file is read.
        var opening = Task.Run(() => Connection.OpenAsync(server, settings), CancellationToken.None);
        var preparing = Task.Run(() => PrepareAsync(path, folder, settings, cancellation), CancellationToken.None);
        await using var connection = await opening;
        var prepared = await preparing;

        var client = new StudyClient(connection, cancellation);
        var submission = await client.SubmitAsync(prepared);
        string id = submission.Study.Id;
        if (folder is null)
        {
            Terminal.Print(id);
            return 0;
        }

        if (server is not null)
            Terminal.Note($"Study {id} is accepted. It goes on if this command is stopped.");
        var study = await client.WatchAsync(id);
        var result = await client.ResultAsync(id);

        // The record shows the study as it was written, and not with its small files read into it.
        study.Spec = prepared.File.Spec;
        result.Warnings.Add(submission.Warnings);
        InputFile[] inputs =
        [
            .. submission.Inputs.Select(input => new InputFile(input.Name, input.Bytes, input.Sha256)),
        ];
        return await DeliverAsync(new RunRecord(study, inputs, server), result, folder);
    }

    /// <summary>
    /// Writes a study's files and its summary. Bad input that left nothing to deliver writes nothing.
    /// </summary>
    /// <returns>The exit code.</returns>
    public static async Task<int> DeliverAsync(RunRecord run, StudyResult result, string folder)
    {
        var steps = run.Study.Steps;
        var causes = steps.Where(step => step.State == StepState.Failed).Select(step => step.Failure).ToArray();
        bool isBadInput = causes.Length > 0 && causes.All(cause => cause.Code == "INVALID_ARGUMENT");
        bool delivers = !isBadInput || steps.Any(step => step.State == StepState.Succeeded);
        if (delivers)
        {
            await OutputFolder.WriteAsync(folder, result, run);
            PrintSummary(run, result, folder);
        }

        foreach (var cause in causes.DistinctBy(cause => cause.Message))
            Terminal.Error($"step {cause.Step}: {cause.Message}");
        if (run.Study.State == StudyState.Cancelled)
            Terminal.Error("the study was cancelled");

        if (run.Study.State == StudyState.Succeeded)
            return 0;
        return delivers ? CommandLine.Failed : CommandLine.BadInput;
    }

    private static Task<PreparedStudy> PrepareAsync(
        string path,
        string? folder,
        Settings settings,
        CancellationToken cancellation
    )
    {
        Contracts.ContractFiles.Load();
        var file = StudyFile.Load(path, settings.Limits);
        OutputFolder.Check(folder);
        if (folder is not null && file.Spec.RateBook?.Current?.File is { Length: > 0 } book)
            RateBookFiles.RequireApart(Path.Combine(Path.GetDirectoryName(path) ?? "", book), folder);
        return PreparedStudy.OfAsync(file, settings.Limits, cancellation);
    }

    private static void PrintSummary(RunRecord run, StudyResult result, string folder)
    {
        Terminal.Warn(result);
        Terminal.Print(result.Name);
        foreach (string finding in Findings.Of(result))
            Terminal.Print($"  {finding}");

        // An embedded system's tariff ends with the command, so its id would be of no use.
        if (run.Server is not null && run.Study.TariffId.Length > 0)
            Terminal.Print($"Tariff: {run.Study.TariffId}");
        Terminal.Print($"Report: {Path.Combine(folder, StudyOutputs.ReportName)}");
    }
}
