using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using Grpc.Core;

namespace Ratewright.Cli;

/// <summary>The <c>ratewright</c> command: its tree, its help, and the one place where failures become exit codes.</summary>
internal static class CommandLine
{
    public const int Failed = 1;
    public const int BadInput = 2;

    private static readonly Dictionary<Command, string[]> Examples = [];

    public static string Version => typeof(CommandLine).Assembly.GetName().Version!.ToString(3);

    public static async Task<int> RunAsync(string[] args)
    {
        var study = new Command("study", "Write, run and manage studies.")
        {
            InitCommand.Create(),
            RunCommand.Create(),
            ManageCommands.List(),
            ManageCommands.Get(),
            ManageCommands.Cancel(),
            ManageCommands.Delete(),
        };
        var root = new RootCommand(
            "Prices a motor portfolio: tariff, experience rating, reinsurance and bonus-malus, from the same data.\n"
                + "Exit codes: 0 done, 1 a step failed or the server is unreachable, 2 bad input, 130 interrupted. Progress and warnings go to standard error."
        )
        {
            DemoCommand.Create(),
            study,
            QuoteCommand.Create(),
            ServeCommand.Create(),
        };
        Examples[study] =
        [
            "study init policies.csv claims.csv --out study.yaml",
            "study run study.yaml --out out/mine",
        ];
        Examples[root] = ["demo", .. Examples[study], "quote out/mine new-business.csv"];
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples((HelpAction)help.Action!);

        var parsed = root.Parse(
            args.Length > 0 ? args : ["--help"],
            new ParserConfiguration { ResponseFileTokenReplacer = null }
        );
        if (parsed.Action is not ParseErrorAction)
            return await parsed.InvokeAsync(
                new InvocationConfiguration
                {
                    EnableDefaultExceptionHandler = false,
                    ProcessTerminationTimeout = TimeSpan.FromSeconds(40),
                }
            );
        Terminal.Error(
            $"{(parsed.UnmatchedTokens is [var unknown, ..] ? $"'{unknown}' is no command, option or argument here." : parsed.Errors[0].Message)} Add --help for the usage."
        );
        return BadInput;
    }

    /// <summary>Gives a command its examples and its work.</summary>
    public static Command Does(
        this Command command,
        string[] examples,
        Func<ParseResult, Settings, CancellationToken, Task<int>> work
    )
    {
        Examples[command] = examples;
        command.SetAction(
            (parsed, cancellation) =>
                ServiceHost.GuardAsync(async settings =>
                {
                    try
                    {
                        return await work(parsed, settings, cancellation);
                    }
                    catch (Exception failure)
                        when (cancellation.IsCancellationRequested
                            || failure is InputException or RpcException or IOException or UnauthorizedAccessException
                        )
                    {
                        var (message, code) = failure switch
                        {
                            _ when cancellation.IsCancellationRequested => ("interrupted", 130),
                            RpcException { StatusCode: StatusCode.InvalidArgument or StatusCode.NotFound } call => (
                                call.Status.Detail,
                                BadInput
                            ),
                            RpcException { Status.DebugException: { } cause } => (
                                $"the server cannot be reached: {cause.GetBaseException().Message.TrimEnd('.')}. Is --server its gRPC address?",
                                Failed
                            ),
                            RpcException { StatusCode: StatusCode.Unimplemented } => (
                                "that server lacks the service: studies go to the orchestrator, and quotes to the tariff service",
                                Failed
                            ),
                            RpcException
                            {
                                StatusCode: StatusCode.Unauthenticated or StatusCode.PermissionDenied
                            } call => ($"{call.Status.Detail}; set {Setting.Token}", Failed),
                            RpcException call => ($"{Failures.Name(call.StatusCode)}: {call.Status.Detail}", Failed),
                            _ => (failure.Message, BadInput),
                        };
                        Terminal.Error(message);
                        return code;
                    }
                })
        );
        return command;
    }

    private sealed class HelpWithExamples(HelpAction usage) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            int code = usage.Invoke(parseResult);
            Console.WriteLine(
                $"Examples:\n{string.Join('\n', Examples[parseResult.CommandResult.Command].Select(example => $"  ratewright {example}"))}"
            );
            return code;
        }
    }
}
