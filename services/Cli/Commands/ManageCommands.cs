using System.CommandLine;
using Ratewright.Studies.V1;

namespace Ratewright.Cli;

/// <summary>The commands on a server's studies.</summary>
internal static class ManageCommands
{
    private const string Example = "4f1c0e6a9b2d4c8e8a3b5d7f90123456";

    public static Command List() =>
        OnServer(
            new Command("list", "List a server's studies, newest first."),
            "study list",
            async (_, connection, _, cancellation) =>
            {
                Terminal.Print($"{"ID", -32}  {"STATE", -9}  {"CREATED (UTC)", -19}  NAME");
                var request = new ListStudiesRequest { PageSize = 500 };
                do
                {
                    var page = await connection.Studies.ListStudiesAsync(request, cancellationToken: cancellation);
                    page.Studies.ToList().ForEach(Print);
                    request.PageToken = page.NextPageToken;
                } while (request.PageToken.Length > 0);
                return 0;
            }
        );

    public static Command Get()
    {
        var id = Id();
        var output = new Option<string>("--out")
        {
            HelpName = "DIR",
            Description = "Wait for the study to end, and write its results here.",
        };
        return OnServer(
            new Command("get", "Show a study's steps, or fetch its results.") { id, output },
            $"study get {Example} --out out/mine",
            async (parsed, connection, server, cancellation) =>
            {
                var study = await connection.Studies.GetStudyAsync(
                    new GetStudyRequest { StudyId = parsed.GetRequiredValue(id) },
                    cancellationToken: cancellation
                );
                if (parsed.GetValue(output) is { } folder)
                {
                    OutputFolder.Check(folder);
                    var client = new StudyClient(connection, cancellation);
                    return await RunCommand.DeliverAsync(
                        new RunRecord(new Study(await client.WatchAsync(study.Id)) { Spec = study.Spec }, [], server),
                        await client.ResultAsync(study.Id),
                        folder
                    );
                }

                Print(study);
                foreach (var step in study.Steps)
                {
                    string detail =
                        step.State == StepState.Queued
                            ? $"waiting for a replica of {step.Service}"
                            : step.Failure?.Message ?? Progress.Duration(step);
                    Terminal.Print(
                        $"  {Progress.Name(step.State), -9}  {step.Name}  {detail}{(step.Attempts > 1 ? $" (attempt {step.Attempts})" : "")}".TrimEnd()
                    );
                }

                if (study.TariffId.Length > 0)
                    Terminal.Print($"Tariff: {study.TariffId}");
                return 0;
            }
        );
    }

    public static Command Cancel()
    {
        var id = Id();
        return OnServer(
            new Command("cancel", "Stop a study. What its steps have delivered is kept.") { id },
            $"study cancel {Example}",
            async (parsed, connection, _, cancellation) =>
            {
                Print(
                    await connection.Studies.CancelStudyAsync(
                        new CancelStudyRequest { StudyId = parsed.GetRequiredValue(id) },
                        cancellationToken: cancellation
                    )
                );
                return 0;
            }
        );
    }

    public static Command Delete()
    {
        var id = Id();
        return OnServer(
            new Command("delete", "Delete a study, with the portfolio and tariff that nothing else uses or keeps.")
            {
                id,
            },
            $"study delete {Example}",
            async (parsed, connection, _, cancellation) =>
            {
                await connection.Studies.DeleteStudyAsync(
                    new DeleteStudyRequest { StudyId = parsed.GetRequiredValue(id) },
                    cancellationToken: cancellation
                );
                Terminal.Print($"Deleted {parsed.GetRequiredValue(id)}");
                return 0;
            }
        );
    }

    private static Argument<string> Id() => new("ID") { Description = "The study's id, as study list shows it." };

    private static void Print(Study study) =>
        Terminal.Print(
            $"{study.Id}  {Progress.Name(study.State), -9}  {study.CreateTime.ToDateTime():yyyy-MM-dd HH:mm:ss}  {study.Name}"
        );

    private static Command OnServer(
        Command command,
        string example,
        Func<ParseResult, Connection, string, CancellationToken, Task<int>> work
    )
    {
        var server = Connection.ServerOption("The orchestrator.");
        server.DefaultValueFactory = _ => "http://127.0.0.1:5080";
        command.Add(server);
        return command.Does([$"{example} --server http://127.0.0.1:5080"], async (parsed, settings, cancellation) =>
        {
            await using var connection = await Connection.OpenAsync(parsed.GetRequiredValue(server), settings);
            return await work(parsed, connection, parsed.GetRequiredValue(server), cancellation);
        });
    }
}
