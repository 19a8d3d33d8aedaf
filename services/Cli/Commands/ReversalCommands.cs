using System.CommandLine;
using Ratewright.Publishing.V1;

namespace Ratewright.Cli;

/// <summary>The commands that undo a publication: a rollback after its time, and a withdrawal before.</summary>
internal static class ReversalCommands
{
    public static Command RollBack()
    {
        var name = TariffCommands.NameArgument();
        var target = new Option<int?>("--to")
        {
            HelpName = "VERSION",
            Description = "The version to put back. Default: the one before the tariff now in force.",
        };
        var propose = ProposeOption();
        var signing = new SigningOptions();
        var command = new Command("rollback", "Put an earlier tariff back into force at once, as the next version.")
        {
            name,
            target,
            propose,
        };
        return signing
            .AddTo(command)
            .OnServer(
                "tariff rollback motor --reason \"Young drivers are underpriced\"",
                async (parsed, connection, cancellation) =>
                {
                    Require.That(parsed.GetValue(target) is null or >= 1, "--to", "must be a version, from 1");
                    var request = new RollBackTariffRequest
                    {
                        Name = parsed.GetRequiredValue(name),
                        ToVersion = parsed.GetValue(target) ?? 0,
                        Reason = signing.Reason(parsed),
                        Author = signing.Author(parsed),
                    };
                    if (parsed.GetValue(propose))
                        return await ProposalCommands.SendAsync(new() { Rollback = request }, connection, cancellation);
                    var outcome = await connection.Publishing.RollBackTariffAsync(
                        request,
                        cancellationToken: cancellation
                    );
                    return TariffCommands.Report(outcome);
                }
            );
    }

    public static Command Withdraw()
    {
        var name = TariffCommands.NameArgument();
        var version = new Argument<int>("VERSION") { Description = "A version whose time has not come." };
        var withdrawReplaced = new Option<bool>("--withdraw-replaced")
        {
            Description = "If it replaced earlier versions for the same time, withdraw those too.",
        };
        var reinstate = new Option<int?>("--reinstate")
        {
            HelpName = "VERSION",
            Description = "The version that it replaced for the same time, if that one should come into force instead.",
        };
        var propose = ProposeOption();
        var signing = new SigningOptions();
        var command = new Command("withdraw", "Call off a scheduled version. It stays in the history.")
        {
            name,
            version,
            withdrawReplaced,
            reinstate,
            propose,
        };
        return signing
            .AddTo(command)
            .OnServer(
                "tariff withdraw motor 4 --reason \"The filing was refused\"",
                async (parsed, connection, cancellation) =>
                {
                    var request = new WithdrawTariffVersionRequest
                    {
                        Name = parsed.GetRequiredValue(name),
                        Version = parsed.GetRequiredValue(version),
                        Reason = signing.Reason(parsed),
                        Author = signing.Author(parsed),
                        WithdrawReplaced = parsed.GetValue(withdrawReplaced),
                    };
                    if (parsed.GetValue(reinstate) is { } reinstated)
                    {
                        Require.That(reinstated >= 1, "--reinstate", "must be a version, from 1");
                        Require.That(!request.WithdrawReplaced, "--reinstate", "cannot go with --withdraw-replaced");
                        request.ReinstateVersion = reinstated;
                    }

                    if (parsed.GetValue(propose))
                        return await ProposalCommands.SendAsync(
                            new() { Withdrawal = request },
                            connection,
                            cancellation
                        );
                    var outcome = await connection.Publishing.WithdrawTariffVersionAsync(
                        request,
                        cancellationToken: cancellation
                    );
                    return TariffCommands.Report(outcome);
                }
            );
    }

    private static Option<bool> ProposeOption() =>
        new("--propose") { Description = "Ask for a second person's approval, and change nothing until then." };
}
