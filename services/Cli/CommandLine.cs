using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using Grpc.Core;

namespace Ratewright.Cli;

/// <summary>
/// The <c>ratewright</c> command: its tree, its help, and the one place where failures become exit codes.
/// </summary>
internal static class CommandLine
{
    public const int Failed = 1;
    public const int BadInput = 2;

    private const int Interrupted = 130;

    /// <summary>How long a command has to end after Ctrl+C. A server drains for up to 30 seconds.</summary>
    private static readonly TimeSpan TimeToEnd = TimeSpan.FromSeconds(40);

    private static readonly Dictionary<Command, string[]> Examples = [];

    public static async Task<int> RunAsync(string[] args)
    {
        // An argument that starts with @ is a file's name, and no file of further arguments.
        var parsing = new ParserConfiguration { ResponseFileTokenReplacer = null };
        var parsed = Root().Parse(args.Length > 0 ? args : ["--help"], parsing);
        if (parsed.Action is ParseErrorAction)
        {
            string fault = parsed.UnmatchedTokens is [var unknown, ..]
                ? $"'{unknown}' is no command, option or argument here."
                : parsed.Errors[0].Message;
            Terminal.Error($"{fault} Add --help for the usage.");
            return BadInput;
        }

        return await parsed.InvokeAsync(
            new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = TimeToEnd }
        );
    }

    /// <summary>Gives a command the examples that end its help.</summary>
    public static Command WithExamples(this Command command, params string[] examples)
    {
        Examples[command] = examples;
        return command;
    }

    /// <summary>Gives a command its examples and its work.</summary>
    public static Command Does(
        this Command command,
        string[] examples,
        Func<ParseResult, Settings, CancellationToken, Task<int>> work
    )
    {
        command.SetAction(
            (parsed, cancellation) =>
                ServiceHost.GuardAsync(settings =>
                    ReportingFailureAsync(() => work(parsed, settings, cancellation), cancellation)
                )
        );
        return command.WithExamples(examples);
    }

    /// <summary>The same for work that waits for nothing.</summary>
    public static Command Does(
        this Command command,
        string[] examples,
        Func<ParseResult, Settings, CancellationToken, int> work
    ) =>
        command.Does(examples, (parsed, settings, cancellation) =>
            Task.Run(() => work(parsed, settings, cancellation))
        );

    private static RootCommand Root()
    {
        string[] studyExamples =
        [
            "study init policies.csv claims.csv --out study.yaml",
            "study run study.yaml --out out/mine",
        ];
        var study = new Command("study", "Draft, run and manage pricing studies.")
        {
            InitCommand.Create(),
            RunCommand.Create(),
            ManageCommands.List(),
            ManageCommands.Get(),
            ManageCommands.Cancel(),
            ManageCommands.Delete(),
        };
        var root = new RootCommand(
            "Prices a motor portfolio: rate indication, tariff, experience rating, reinsurance and bonus-malus.\n"
                + "Exit codes: 0 done, 1 a step failed or the server is unreachable, 2 bad input, 130 interrupted. "
                + "Progress and warnings go to standard error."
        )
        {
            DemoCommand.Create(),
            study.WithExamples(studyExamples),
            QuoteCommand.Create(),
            TariffCommands.Create(),
            ServeCommand.Create(),
            VerifyCommand.Create(),
            ReferenceCommand.Create(),
        };
        root.WithExamples(["demo", .. studyExamples, "quote out/mine new-business.csv", "serve"]);
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples((HelpAction)help.Action!);
        return root;
    }

    private static async Task<int> ReportingFailureAsync(Func<Task<int>> work, CancellationToken cancellation)
    {
        try
        {
            return await work();
        }
        catch (Exception) when (cancellation.IsCancellationRequested)
        {
            Terminal.Error("interrupted");
            return Interrupted;
        }
        catch (RpcException call)
        {
            var (message, exitCode) = Explain(call.Status);
            Terminal.Error(message);
            return exitCode;
        }
        catch (Exception failure) when (failure is InputException or IOException or UnauthorizedAccessException)
        {
            Terminal.Error(failure.Message);
            return BadInput;
        }
    }

    private static (string Message, int ExitCode) Explain(Status status) =>
        status switch
        {
            { StatusCode: StatusCode.InvalidArgument or StatusCode.NotFound } => (status.Detail, BadInput),
            { DebugException: { } cause } => (
                $"the server cannot be reached: {cause.GetBaseException().Message.TrimEnd('.')}. "
                    + "Is --server its gRPC address?",
                Failed
            ),
            { StatusCode: StatusCode.Unimplemented } => (
                "that server lacks the service: studies and published names go to the orchestrator, "
                    + "and quotes to the tariff service",
                Failed
            ),
            { StatusCode: StatusCode.Unauthenticated or StatusCode.PermissionDenied } => (
                $"{status.Detail}; set {Setting.Token}",
                Failed
            ),
            _ => ($"{Failures.Name(status.StatusCode)}: {status.Detail}", Failed),
        };

    private sealed class HelpWithExamples(HelpAction usage) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            int exitCode = usage.Invoke(parseResult);
            Console.WriteLine("Examples:");
            foreach (string example in Examples[parseResult.CommandResult.Command])
                Console.WriteLine($"  ratewright {example}");
            return exitCode;
        }
    }
}
