using Google.Protobuf.WellKnownTypes;
using Microsoft.Playwright;
using Ratewright.Contracts;
using Ratewright.Publishing.V1;
using Ratewright.ServiceDefaults;

namespace Ratewright.Tests;

/// <summary>The console of a server on which every change of prices takes two people.</summary>
public sealed class ConsoleApprovalTests(Browser browser) : IClassFixture<Browser>
{
    [Fact]
    public async Task Withdrawing_a_correction_asks_about_the_version_it_replaced_and_waits_for_a_second_person()
    {
        string[] keys = ["key-of-the-proposer", "key-of-the-approver"];
        await using var server = await Server.Start(
            $"{Setting.PublishKeys}={string.Join(',', keys)}",
            $"{Setting.RequireApproval}=true"
        );
        Clients As(string key) =>
            new(new RatewrightOptions(new Uri(server.Grpc)) { Token = _ => Task.FromResult(key) });
        var nextYear = DateTime.UtcNow.AddYears(1).ToTimestamp();
        foreach (var (price, from) in new[] { (100, null), (110, null), (120, nextYear), (130, nextYear) })
        {
            var publication = new PublishTariffRequest
            {
                Name = "motor",
                Tariff = await As(keys[0]).Store(SampleTariffs.Flat(price)),
                EffectiveTime = from,
            };
            var proposal = await As(keys[0]).Publishing().ProposeTariffAsync(new() { Publication = publication });
            await As(keys[1]).Publishing().ApproveProposalAsync(new() { ProposalId = proposal.Id });
        }

        var proposer = await SignIn(server, keys[0]);
        await proposer.Follow("motor");
        await proposer.Unfold("Withdraw version 4");
        await Browser.Check(proposer, "withdraw");
        await proposer.Field("Version 3 comes into force instead").CheckAsync();
        await proposer.Press("Ask for approval");
        await proposer.Sees("withdraw version 4 and reinstate version 3");

        var approver = await SignIn(server, keys[1]);
        await approver.Follow("Proposal for motor");
        await Browser.Check(approver, "proposed-withdrawal");
        await approver.Press("Approve and withdraw");
        await approver.Sees("Version 4 of motor is withdrawn. Version 3 of motor comes into force at");

        await approver.Unfold("Roll back to version 1");
        await approver.Follow("See what would change against version 2");
        await approver.Sees("−9.1%");
        await approver.Follow("Back to the history");
        await approver.Unfold("Roll back to version 1");
        await approver.Press("Ask for approval");
        await approver.Sees("What changes against version 2");
        await Browser.Check(approver, "proposed-rollback");
        await approver.Sees("−9.1%");
        await proposer.GotoAsync(approver.Url);
        await proposer.Press("Approve and roll back");
        await proposer.Sees("Version 5 of motor is in force, with the tariff of version 1");
    }

    [Fact]
    public async Task Two_keys_that_only_publish_put_a_tariff_into_force_and_one_that_only_quotes_sees_only_its_form()
    {
        const string Studier = "key-that-runs-studies";
        const string Proposer = "key-of-the-proposer";
        const string Approver = "key-of-the-approver";
        const string Quoter = "key-that-only-quotes";
        await using var server = await Server.Start(
            $"{Setting.StudyKeys}={Studier}",
            $"{Setting.PublishKeys}={Proposer},{Approver}",
            $"{Setting.QuoteKeys}={Quoter}",
            $"{Setting.RequireApproval}=true"
        );
        var owner = new Clients(new RatewrightOptions(new Uri(server.Grpc)) { Token = _ => Task.FromResult(Studier) });
        await owner.Run(
            "{'name': 'By district', 'factors': [{'column': 'zone', 'fallback': '1000'}], 'tariff': {'folds': 0}}",
            Books.Synthetic(600).Replace("Z0", "1000").Replace("Z1", "2000")
        );

        var proposer = await SignIn(server, Proposer);
        await proposer.Field("Id of a stored tariff").FillAsync("123");
        await proposer.Field("Name to quote by").FillAsync("motor");
        await proposer.Press("Review the change");
        await proposer.Sees("Nothing was published. Id of a stored tariff:");
        await proposer.Field("Id of a stored tariff").FillAsync("");
        await proposer.Field("Tariff of the study").SelectOptionAsync(new SelectOptionValue { Index = 1 });
        await proposer.Press("Review the change");
        await proposer.Press("Ask for approval");
        await proposer.Sees("waits for a second person");
        Assert.Equal(0, await proposer.GetByText("Approve and publish").CountAsync());

        var approver = await SignIn(server, Approver);
        await approver.Follow("Proposal for motor");
        await Browser.Check(approver, "proposal");
        await approver.Press("Approve and publish");
        await approver.Sees("Version 1 of motor is in force");
        await approver.Sees("From the study “By district”");

        // A link from another site keeps the sign-in.
        var quoter = await SignIn(server, Quoter);
        await quoter.Sees("Choose the tariff");
        await quoter.GotoAsync($"{server.Http.Replace("127.0.0.1", "localhost")}/quote");
        await quoter.EvaluateAsync("url => setTimeout(() => location.assign(url))", $"{server.Http}/quote");
        await quoter.Follow("motor");
        Assert.Equal(["Ratewright", "Quote"], await quoter.GetByRole(AriaRole.Link).AllInnerTextsAsync());
        await quoter.Field("zone").FillAsync("02000");
        await quoter.Press("Get the price");
        await quoter.Sees("is taken as '2000'");
        await quoter.Sees("zone = 2000");
        await quoter.Field("zone").FillAsync("9999");
        await quoter.Press("Get the price");
        await quoter.Sees("zone = 1000");
        Assert.Equal(403, (await quoter.GotoAsync($"{server.Http}/tariffs/motor"))!.Status);
    }

    private async Task<IPage> SignIn(Server server, string key)
    {
        var page = await browser.Open(server.Http);
        await page.GetByLabel("Token").FillAsync(key);
        await page.Press("Sign in");
        return page;
    }
}
