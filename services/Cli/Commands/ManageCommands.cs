using System.CommandLine;
using Ratewright.Studies.V1;

namespace Ratewright.Cli;

/// <summary>The commands on a server's studies.</summary>
internal static class ManageCommands
{
    private const string Example = "4f1c0e6a9b2d4c8e8a3b5d7f90123456";
    private const int LargestPage = 500;

    public static Command List()
    {
        var name = new Option<string>("--name")
        {
            HelpName = "TEXT",
            Description = "Only the studies whose name contains this text.",
        };
        var state = new Option<string>("--state") { Description = "Only the studies in this state." };
        state.AcceptOnlyFromAmong("running", "succeeded", "failed", "cancelled");
        var limit = new Option<int?>("--limit")
        {
            HelpName = "N",
            Description = "List at most this many. Default: all.",
        };
        return new Command("list", "List a server's studies, newest first.") { name, state, limit }.OnServer(
            "study list --name motor --state failed --limit 10",
            async (parsed, connection, cancellation) =>
            {
                int left = parsed.GetValue(limit) ?? int.MaxValue;
                Require.That(left >= 1, "--limit", "must be 1 or more");
                var request = new ListStudiesRequest { Name = parsed.GetValue(name) ?? "" };
                if (parsed.GetValue(state) is { } wanted)
                    request.State = Enum.Parse<StudyState>(wanted, ignoreCase: true);

                Terminal.Print($"{"ID", -32}  {"STATE", -9}  {"CREATED (UTC)", -19}  NAME");
                do
                {
                    request.PageSize = Math.Min(left, LargestPage);
                    var page = await connection.Studies.ListStudiesAsync(request, cancellationToken: cancellation);
                    foreach (var study in page.Studies)
                        Print(study);
                    left -= page.Studies.Count;
                    request.PageToken = page.NextPageToken;
                } while (left > 0 && request.PageToken.Length > 0);
                return 0;
            }
        );
    }

    public static Command Get()
    {
        var id = Id();
        var output = new Option<string>("--out")
        {
            HelpName = "DIR",
            Description = "Wait for the study to end, and write its results here.",
        };
        return new Command("get", "Show a study's steps, or fetch its results.") { id, output }.OnServer(
            $"study get {Example} --out out/mine",
            async (parsed, connection, cancellation) =>
            {
                var request = new GetStudyRequest { StudyId = parsed.GetRequiredValue(id) };
                var study = await connection.Studies.GetStudyAsync(request, cancellationToken: cancellation);
                if (parsed.GetValue(output) is { } folder)
                    return await FetchAsync(study, new StudyClient(connection, cancellation), parsed.Server(), folder);

                Print(study);
                foreach (var step in study.Steps)
                    Print(step);
                if (study.TariffId.Length > 0)
                    Terminal.Print($"Tariff: {study.TariffId}");
                return 0;
            }
        );
    }

    public static Command Cancel()
    {
        var id = Id();
        return new Command("cancel", "Stop a study. The results of its finished steps are kept.") { id }.OnServer(
            $"study cancel {Example}",
            async (parsed, connection, cancellation) =>
            {
                var request = new CancelStudyRequest { StudyId = parsed.GetRequiredValue(id) };
                Print(await connection.Studies.CancelStudyAsync(request, cancellationToken: cancellation));
                return 0;
            }
        );
    }

    public static Command Delete()
    {
        const string Description = "Delete a study, with its portfolio and tariff unless something else uses them.";
        var id = Id();
        return new Command("delete", Description) { id }.OnServer(
            $"study delete {Example}",
            async (parsed, connection, cancellation) =>
            {
                var request = new DeleteStudyRequest { StudyId = parsed.GetRequiredValue(id) };
                await connection.Studies.DeleteStudyAsync(request, cancellationToken: cancellation);
                Terminal.Print($"Deleted {request.StudyId}");
                return 0;
            }
        );
    }

    private static Argument<string> Id() => new("ID") { Description = "The study's id, as study list shows it." };

    private static async Task<int> FetchAsync(Study study, StudyClient client, string server, string folder)
    {
        OutputFolder.Check(folder);
        var ended = new Study(await client.WatchAsync(study.Id)) { Spec = study.Spec };
        var result = await client.ResultAsync(study.Id);
        return await RunCommand.DeliverAsync(RunRecord.Of(ended, server), result, folder);
    }

    private static void Print(Study study) =>
        Terminal.Print(
            $"{study.Id}  {Progress.Name(study.State), -9} "
                + $" {study.CreateTime.ToDateTime():yyyy-MM-dd HH:mm:ss}  {study.Name}"
        );

    private static void Print(Step step)
    {
        string detail =
            step.State == StepState.Queued
                ? $"waiting for a replica of {step.Service}"
                : step.Failure?.Message ?? Progress.Duration(step);
        string attempt = step.Attempts > 1 ? $" (attempt {step.Attempts})" : "";
        Terminal.Print($"  {Progress.Name(step.State), -9}  {step.Name}  {detail}{attempt}".TrimEnd());
    }
}
