using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Ratewright.Contracts;
using Ratewright.Publishing.V1;
using Ratewright.ServiceDefaults;
using static Ratewright.Tests.SampleTariffs;

namespace Ratewright.Tests;

/// <summary>Rollbacks and withdrawals, which must put no tariff into force that nobody chose.</summary>
public sealed class ReversalTests(SharedServer shared) : IClassFixture<SharedServer>
{
    private const string FirstKey = "key-of-the-first-publisher";
    private const string SecondKey = "key-of-the-second-publisher";

    private static readonly Timestamp NextYear = DateTime.UtcNow.AddYears(1).ToTimestamp();

    private Clients Clients => shared.Server.Clients;

    private PublishingService.PublishingServiceClient Publishing => Clients.Publishing();

    [Fact]
    public async Task A_correction_is_not_withdrawn_until_the_caller_says_what_becomes_of_the_version_it_replaced()
    {
        await PublishWithTwoCorrections("unsaid");

        await Fails(
            StatusCode.FailedPrecondition,
            "would put version 3, which it replaced, into force",
            Publishing.WithdrawTariffVersionAsync(new() { Name = "unsaid", Version = 4 }).ResponseAsync
        );
        await Fails(
            StatusCode.FailedPrecondition,
            "would put version 3",
            Publishing
                .WithdrawTariffVersionAsync(
                    new()
                    {
                        Name = "unsaid",
                        Version = 4,
                        ReinstateVersion = 2,
                    }
                )
                .ResponseAsync
        );
        await Fails(
            StatusCode.FailedPrecondition,
            "would not bring back version 2",
            Publishing
                .WithdrawTariffVersionAsync(
                    new()
                    {
                        Name = "unsaid",
                        Version = 3,
                        ReinstateVersion = 2,
                    }
                )
                .ResponseAsync
        );

        var newest = (await Publishing.ListTariffVersionsAsync(new() { Name = "unsaid" })).Versions[0];
        Assert.Equal((VersionState.Scheduled, 3), (newest.State, newest.ReplacedVersion));
        await IsQuotedNextYear("unsaid", 130);
    }

    [Fact]
    public async Task A_replaced_version_returns_when_it_is_named()
    {
        await PublishWithTwoCorrections("named");
        var request = new WithdrawTariffVersionRequest
        {
            Name = "named",
            Version = 4,
            ReinstateVersion = 3,
        };

        var reinstated = Assert.Single((await Publishing.WithdrawTariffVersionAsync(request)).ReplacedVersions);
        Assert.Equal((3, VersionState.Scheduled), (reinstated.Version, reinstated.State));
        await IsQuotedNextYear("named", 120);

        var retried = await Publishing.WithdrawTariffVersionAsync(request);
        Assert.Equal(VersionState.Withdrawn, retried.Version.State);
    }

    [Fact]
    public async Task A_caller_of_release_1_1_withdraws_them_all_from_the_oldest()
    {
        await PublishWithTwoCorrections("oldest");
        foreach (int version in new[] { 2, 3, 4 })
            await Publishing.WithdrawTariffVersionAsync(new() { Name = "oldest", Version = version });
        await IsQuotedNextYear("oldest", 100);
    }

    [Fact]
    public async Task The_command_line_names_its_options_and_withdraws_every_replaced_version()
    {
        await PublishWithTwoCorrections("typed");
        string[] withdraw = ["tariff", "withdraw", "typed", "4", "--server", shared.Server.Grpc];

        Assert.Contains("--reinstate 3", Repo.Cli(withdraw).Error);
        string output = Repo.Cli([.. withdraw, "--withdraw-replaced"]).Succeeded().Output;
        Assert.All([2, 3, 4], version => Assert.Contains($"Version {version} of typed is withdrawn.", output));
        await IsQuotedNextYear("typed", 100);
    }

    [Fact]
    public async Task Where_approval_is_required_one_person_can_neither_roll_back_nor_withdraw()
    {
        await using var server = await Server.Start(
            $"{Setting.PublishKeys}={FirstKey},{SecondKey}",
            $"{Setting.RequireApproval}=true"
        );
        Clients As(string key) =>
            new(new RatewrightOptions(new Uri(server.Grpc)) { Token = _ => Task.FromResult(key) });
        var first = As(FirstKey).Publishing();
        var second = As(SecondKey).Publishing();
        async Task<DecideProposalRequest> Propose(ProposeTariffRequest request) =>
            new() { ProposalId = (await first.ProposeTariffAsync(request)).Id };
        async Task<TariffName> Motor() => (await first.ListPublishedTariffsAsync(new())).Names.Single();
        async Task<string> Publish(double price, Timestamp? from)
        {
            var publication = new PublishTariffRequest
            {
                Name = "motor",
                Tariff = await As(FirstKey).Store(Flat(price)),
                EffectiveTime = from,
            };
            return (await second.ApproveProposalAsync(await Propose(new() { Publication = publication })))
                .Version
                .TariffId;
        }

        string oldest = await Publish(100, from: null);
        await Publish(110, from: null);
        await Publish(120, NextYear);
        await Publish(130, NextYear);
        var before = await Motor();

        var rollback = new RollBackTariffRequest { Name = "motor", Reason = "Too dear" };
        var withdrawal = new WithdrawTariffVersionRequest { Name = "motor", Version = 4 };
        await Fails(StatusCode.FailedPrecondition, "second person", first.RollBackTariffAsync(rollback).ResponseAsync);
        await Fails(
            StatusCode.FailedPrecondition,
            "second person",
            first.WithdrawTariffVersionAsync(withdrawal).ResponseAsync
        );
        await Fails(StatusCode.FailedPrecondition, "would put version 3", Propose(new() { Withdrawal = withdrawal }));

        withdrawal.WithdrawReplaced = true;
        var toWithdraw = await Propose(new() { Withdrawal = withdrawal });
        var toRollBack = await Propose(new() { Rollback = rollback });
        var toRollBackAgain = await Propose(new() { Rollback = rollback });
        await Fails(
            StatusCode.FailedPrecondition,
            "another person",
            first.ApproveProposalAsync(toWithdraw).ResponseAsync
        );
        await Fails(
            StatusCode.FailedPrecondition,
            "another person",
            first.ApproveProposalAsync(toRollBack).ResponseAsync
        );
        Assert.Equal(before, await Motor());

        var firstPage = await first.ListProposalsAsync(new() { PageSize = 2 });
        var lastPage = await first.ListProposalsAsync(new() { PageToken = firstPage.NextPageToken });
        Assert.Equal(3, firstPage.Proposals.Union(lastPage.Proposals).Count());
        Assert.Equal((1, ""), (lastPage.Proposals.Count, lastPage.NextPageToken));

        var withdrawn = (await second.ApproveProposalAsync(toWithdraw)).Version;
        Assert.NotEqual(withdrawn.Withdrawn.Caller, withdrawn.WithdrawalApproved.Caller);
        await second.ApproveProposalAsync(toRollBack);
        var after = await Motor();
        Assert.Empty(after.Scheduled);
        Assert.Equal((5, 1, oldest), (after.InForce.Version, after.InForce.RestoredVersion, after.InForce.TariffId));

        // It was proposed against version 2.
        await Fails(
            StatusCode.FailedPrecondition,
            "version 5 is in force",
            second.ApproveProposalAsync(toRollBackAgain).ResponseAsync
        );

        string Run(params string[] arguments) =>
            Repo.Run(
                    ["dotnet", Repo.Program("Cli"), "tariff", .. arguments, "--server", server.Grpc],
                    [$"{Setting.Token}={FirstKey}"]
                )
                .Succeeded()
                .Output;
        Run("rollback", "motor", "--to", "2", "--propose");
        Assert.Contains("roll back to version 2", Run("proposals"));
    }

    /// <summary>Version 1 is in force at 100. Versions 2, 3 and 4 are all for next year, at 110, 120 and 130.</summary>
    private async Task PublishWithTwoCorrections(string name)
    {
        await Clients.Publish(name, (await Clients.Store(Flat(100))).Id);
        foreach (double price in new[] { 110, 120, 130 })
            await Publishing.PublishTariffAsync(
                new()
                {
                    Name = name,
                    Tariff = await Clients.Store(Flat(price)),
                    EffectiveTime = NextYear,
                }
            );
    }

    private async Task IsQuotedNextYear(string name, double price)
    {
        var quote = await Clients.Tariffs().QuoteAsync(new() { TariffName = name, AsOf = NextYear });
        Expect.Close(price, quote.Premium);
    }
}
