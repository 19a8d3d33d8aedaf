using Grpc.Core;
using Ratewright.Publishing.V1;
using Ratewright.ServiceDefaults;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using static Ratewright.Tests.SampleTariffs;

namespace Ratewright.Tests;

/// <summary>Proposals, and their approval by a second person.</summary>
public sealed class ApprovalTests
{
    private const string FirstKey = "key-of-the-first-publisher";
    private const string SecondKey = "key-of-the-second-publisher";

    [Fact]
    public async Task A_server_that_requires_approval_publishes_only_what_another_caller_approves()
    {
        await using var server = await Server.Start(
            $"{Setting.PublishKeys}={FirstKey},{SecondKey}",
            $"{Setting.RequireApproval}=true"
        );
        var first = server.ClientsWith(FirstKey).Publishing();
        var second = server.ClientsWith(SecondKey).Publishing();
        async Task<PublishTariffRequest> RequestFor(double price) =>
            new()
            {
                Name = "motor",
                TariffId = (await server.ClientsWith(FirstKey).Store(Flat(price))).Id,
                RequestId = $"at {price}",
            };
        async Task<DecideProposalRequest> Propose(double price) =>
            new() { ProposalId = (await first.ProposeTariffAsync(new() { Publication = await RequestFor(price) })).Id };

        await Fails(
            StatusCode.FailedPrecondition,
            "second person",
            first.PublishTariffAsync(await RequestFor(100)).ResponseAsync
        );
        var wanted = await Propose(100);
        var rival = await Propose(200);
        Assert.Equal(wanted, await Propose(100));
        Assert.Empty((await first.ListPublishedTariffsAsync(new())).Names);
        await Fails(StatusCode.FailedPrecondition, "another person", first.ApproveProposalAsync(wanted).ResponseAsync);

        var version = (await second.ApproveProposalAsync(wanted)).Version;
        Assert.Equal(1, version.Version);
        Assert.Equal(VersionState.InForce, version.State);
        Assert.Equal((await RequestFor(100)).TariffId, version.TariffId);
        Assert.NotEqual(version.Published.Caller, version.Approved.Caller);
        await Fails(StatusCode.NotFound, "decided already", second.ApproveProposalAsync(wanted).ResponseAsync);

        // The rival was proposed when nothing was in force, so nobody has seen what it would change now.
        await Fails(
            StatusCode.FailedPrecondition,
            "version 1 is in force",
            second.ApproveProposalAsync(rival).ResponseAsync
        );
        await first.RejectProposalAsync(rival);
        Assert.Empty((await second.ListProposalsAsync(new())).Proposals);
    }

    [Fact]
    public async Task The_command_line_proposes_lists_and_approves()
    {
        await using var server = await Server.Start($"{Setting.PublishKeys}={FirstKey},{SecondKey}");
        string tariff = (await server.ClientsWith(FirstKey).Store(Flat(100))).Id;
        string Run(string key, params string[] arguments) =>
            Repo.CliWith([$"{Setting.Token}={key}"], ["tariff", .. arguments, "--server", server.Grpc])
                .Succeeded()
                .Output;

        string proposal = Run(FirstKey, "propose", "motor", tariff).Split(' ')[1];
        Assert.Contains(proposal, Run(SecondKey, "proposals"));
        Assert.Contains("Version 1 of motor is in force", Run(SecondKey, "approve", proposal));
    }

    [Fact]
    public async Task An_open_server_cannot_require_approval()
    {
        var refusal = await Assert.ThrowsAsync<SettingException>(() => Server.Start($"{Setting.RequireApproval}=true"));
        Assert.Contains("told apart", refusal.Message);
    }

    [Fact]
    public async Task A_study_keeps_its_parent_and_new_name_and_its_prices_are_compared_and_published_under_that_name()
    {
        await using var server = await Server.Start();
        var clients = server.Clients;
        string portfolio = (await clients.Upload(Books.Synthetic(1_000))).Id;
        async Task<Study> Run(double expenses, string parent)
        {
            var spec = Expect.Json<StudySpec>(
                "{'name': 'Motor', 'factors': [{'column': 'zone'}], 'tariff': {'folds': 0}}"
            );
            spec.Tariff.Loadings = new Loadings { Expenses = expenses };
            var study = await clients.Studies.CreateStudyAsync(
                new()
                {
                    Spec = spec,
                    PortfolioId = portfolio,
                    ParentStudyId = parent,
                }
            );
            await clients.Result(study.Id);
            return await clients.Study(study.Id);
        }

        var old = await Run(0.25, "");
        var next = await Run(0.5, old.Id);
        await clients.Studies.RenameStudyAsync(new() { StudyId = next.Id, Name = " Dearer " });
        var listed = (await clients.Studies.ListStudiesAsync(new() { Name = "dearer" })).Studies.Single();
        Assert.Equal(("Dearer", old.Id), (listed.Name, listed.ParentStudyId));

        var compared = await clients
            .Tariffs()
            .ComparePricesAsync(
                new()
                {
                    PortfolioId = portfolio,
                    OldTariffId = old.TariffId,
                    NewTariffId = next.TariffId,
                }
            );
        Expect.Close(1.25 * (await clients.Result(old.Id)).DataQuality.ClaimCost, compared.OldPremium);
        Expect.Close(1.5 / 1.25, compared.NewPremium / compared.OldPremium);
        Assert.Equal((1_000, 1.0), (compared.Rows, compared.Movement.Losers));

        Assert.Equal("Dearer", (await clients.Publish("motor", next.TariffId)).Version.StudyName);
        var unseen = new PublishTariffRequest
        {
            Name = "motor",
            TariffId = old.TariffId,
            Review = new(),
        };
        await Fails(
            StatusCode.FailedPrecondition,
            "compare them again",
            clients.Publishing().PublishTariffAsync(unseen).ResponseAsync
        );
    }
}
