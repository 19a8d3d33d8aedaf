using System.CommandLine;
using Ratewright.Orchestrator;
using Ratewright.Portfolios;

namespace Ratewright.Cli;

internal static class VerifyCommand
{
    public static Command Create()
    {
        var data = new Option<string>("--data")
        {
            HelpName = "DIR",
            Description =
                "The data folder of serve, or a copy of it. Default: the stores named by RATEWRIGHT_DATABASE with "
                + "RATEWRIGHT_BLOB_FOLDER or RATEWRIGHT_S3_BUCKET, or else the default folder of serve.",
        };
        var command = new Command(
            "verify",
            "Check every stored portfolio and tariff against its hash, and change nothing. Exit code 1 means damage."
        )
        {
            data,
        };
        return command.Does(["verify", "verify --data ./backup"], (parsed, settings, cancellation) =>
            RunAsync(parsed.GetValue(data), settings, cancellation)
        );
    }

    private static async Task<int> RunAsync(string? folder, Settings settings, CancellationToken cancellation)
    {
        bool isCluster = folder is null && (Blobs.AreSet(settings) || settings[Setting.Database] is not null);
        var embedded = isCluster ? null : DataFolder(folder ?? EmbeddedFolder.DefaultPath);
        try
        {
            var check = await StoreCheck.RunAsync(settings, embedded, cancellation);
            Print(check);
            return check.Faults.Count == 0 ? 0 : CommandLine.Failed;
        }
        catch (OutageException outage)
        {
            Terminal.Error($"{outage.Message} ({outage.GetBaseException().Message})");
            return CommandLine.Failed;
        }
    }

    private static EmbeddedFolder DataFolder(string path)
    {
        Require.That(
            Directory.Exists(Path.Combine(path, "blobs")),
            "--data",
            $"{path} is not a data folder of ratewright serve: it has no folder named blobs"
        );
        return new EmbeddedFolder(Path.GetFullPath(path), Scratch: false);
    }

    private static void Print(StoreCheck check)
    {
        foreach (string key in check.UnknownKeys)
            Terminal.Note($"not checked: {key} is not a file that this release writes");
        if (!check.HasReadDatabase)
            Terminal.Note(
                $"not checked: whether the blob store agrees with the database, since {Setting.Database} is not set"
            );
        foreach (string fault in check.Faults)
            Terminal.Print(fault);
        Terminal.Print($"Whole files: {check.WholeBlobs}. Faults: {check.Faults.Count}.");
        if (check.Faults.Any(fault => fault.Split(':')[0] is "damaged" or "missing" or "unreadable"))
            Terminal.Note("Copy those files from a backup, or upload the portfolio or store the tariff again.");
    }
}
