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
        return new Command(
            "run",
            "Run a study, and write report.html, result.json, run.json, tables/*.csv and tariff.xlsx."
        )
        {
            study,
            output,
            server,
            detach,
        }.Does(
            ["study run study.yaml", "study run study.yaml --out out/2026 --server http://127.0.0.1:5080"],
            (parsed, settings, cancellation) =>
            {
                Require.That(
                    !parsed.GetValue(detach)
                        || (parsed.GetValue(server) is not null && parsed.GetValue(output) is null),
                    "--detach",
                    "needs --server, and writes nothing to --out"
                );
                string path = parsed.GetRequiredValue(study);
                return RunAsync(
                    path,
                    parsed.GetValue(detach)
                        ? null
                        : parsed.GetValue(output) ?? Path.Combine("out", Path.GetFileNameWithoutExtension(path)),
                    parsed.GetValue(server),
                    settings,
                    cancellation
                );
            }
        );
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
        using var span = Telemetry.Source.StartActivity("ratewright study run");
        var calculation = new Calculation(settings.Limits, null, cancellation);

        // The embedded system starts while the study file is read.
        var opening = Task.Run(() => Connection.OpenAsync(server, settings), CancellationToken.None);
        var reading = Task.Run(
            () =>
            {
                var loaded = StudyFile.Load(path, calculation.Limits);
                OutputFolder.Check(folder);
                return (loaded, loaded.Resolve(calculation));
            },
            CancellationToken.None
        );
        await using var connection = await opening;
        var (file, spec) = await reading;

        if (server is null && Rehearsal.Pays(file, settings))
            connection.Rehearse();
        var client = new StudyClient(connection, cancellation);
        var study = await client.SubmitAsync(file, spec);
        if (folder is null)
        {
            Terminal.Print(study.Id);
            return 0;
        }

        if (server is not null)
            Terminal.Note($"Study {study.Id} is accepted. It goes on if this command is stopped.");
        var inputs = Task.Run(() => file.Inputs.Select(InputFile.Of).ToArray(), cancellation);
        study = await client.WatchAsync(study.Id);
        study.Spec = file.Spec;
        var result = await client.ResultAsync(study.Id);
        result.Warnings.Add(
            calculation.Warnings.Select(warning => new StepWarning
            {
                Step = "experience/credibility",
                Warning = warning.ToMessage(),
            })
        );
        return await DeliverAsync(new RunRecord(study, await inputs, server), result, folder);
    }

    /// <summary>Writes a study's files and its summary. Bad input that left nothing to deliver writes nothing.</summary>
    public static async Task<int> DeliverAsync(RunRecord run, StudyResult result, string folder)
    {
        var causes = run
            .Study.Steps.Where(step => step.State == StepState.Failed)
            .Select(step => step.Failure)
            .ToArray();
        bool badInput = causes.Length > 0 && causes.All(cause => cause.Code == "INVALID_ARGUMENT");
        bool delivers = !badInput || run.Study.Steps.Any(step => step.State == StepState.Succeeded);
        if (delivers)
        {
            await OutputFolder.WriteAsync(folder, result, run);
            Terminal.Warn(result);
            Terminal.Print(result.Name);
            foreach (string finding in Findings.Of(result))
                Terminal.Print($"  {finding}");
            if (run is { Server: not null, Study.TariffId.Length: > 0 })
                Terminal.Print($"Tariff: {run.Study.TariffId}");
            Terminal.Print($"Report: {Path.Combine(folder, "report.html")}");
        }

        foreach (var cause in causes.DistinctBy(cause => cause.Message))
            Terminal.Error($"step {cause.Step}: {cause.Message}");
        if (run.Study.State == StudyState.Cancelled)
            Terminal.Error("the study was cancelled");
        return run.Study.State == StudyState.Succeeded ? 0
            : delivers ? CommandLine.Failed
            : CommandLine.BadInput;
    }
}
