using System.CommandLine;
using Microsoft.Extensions.Hosting;

namespace Ratewright.Cli;

internal static class ServeCommand
{
    private static readonly string[] Examples = ["serve", "serve --port 6000 --data ./ratewright-data"];

    public static Command Create()
    {
        var port = new Option<int?>("--port")
        {
            HelpName = "PORT",
            Description =
                "The gRPC port; the console, JSON and health are on the next one. 0 picks free ports. Default: 5080.",
        };
        var data = new Option<string>("--data")
        {
            HelpName = "DIR",
            Description =
                "The folder of the database and the stored portfolios. "
                + "Default: ratewright, in the user's local data folder.",
        };
        var command = new Command(
            "serve",
            "Serve all the services and the console from one process, on loopback. "
                + "Unfinished studies resume after a restart."
        )
        {
            port,
            data,
        };
        return command.Does(Examples, (parsed, settings, cancellation) =>
            ServeAsync(parsed.GetValue(port), parsed.GetValue(data), settings, cancellation)
        );
    }

    private static async Task<int> ServeAsync(
        int? port,
        string? data,
        Settings settings,
        CancellationToken cancellation
    )
    {
        string folder = Path.GetFullPath(data ?? EmbeddedFolder.DefaultPath);
        await using var app = await ServiceHost.StartAsync(
            [Orchestrator.OrchestratorModule.Module, .. Connection.Engines, WebConsole.ConsoleModule.Module],
            settings.With((Setting.GrpcPort, port?.ToString())),
            new EmbeddedFolder(folder, Scratch: false)
        );
        Terminal.Note($"Data is kept in {folder}. Press Ctrl+C to stop.");
        Terminal.Print($"gRPC: {app.Urls.First()}");
        Terminal.Print($"JSON: {app.Urls.Last()}");
        Terminal.Print($"Console: {app.Urls.Last()}/");
        await app.WaitForShutdownAsync(cancellation);
        return 0;
    }
}
