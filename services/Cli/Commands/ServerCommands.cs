using System.CommandLine;

namespace Ratewright.Cli;

/// <summary>What the commands that manage a running server share.</summary>
internal static class ServerCommands
{
    private const string DefaultAddress = "http://127.0.0.1:5080";

    /// <summary>Gives a command the option <c>--server</c>, and its work on that server.</summary>
    public static Command OnServer(
        this Command command,
        string example,
        Func<ParseResult, Connection, CancellationToken, Task<int>> work
    )
    {
        var server = Connection.ServerOption("The orchestrator.");
        server.DefaultValueFactory = _ => DefaultAddress;
        command.Add(server);
        return command.Does([$"{example} --server {DefaultAddress}"], async (parsed, settings, cancellation) =>
        {
            await using var connection = await Connection.OpenAsync(parsed.GetRequiredValue(server), settings);
            return await work(parsed, connection, cancellation);
        });
    }

    /// <summary>The address that a command made by <see cref="OnServer"/> was given.</summary>
    public static string Server(this ParseResult parsed) => parsed.GetRequiredValue<string>("--server");
}
