using Microsoft.Playwright;

namespace Ratewright.Tests;

public class ReportTests
{
    [Fact]
    public async Task The_report_opens_offline_fits_a_phone_prints_and_keeps_users_text_as_text()
    {
        const string Attack = "<img src=x onerror=alert(1)></style></script>";
        string chromium = Repo.Tool("chromium");
        using var scratch = new Scratch();
        Repo.Cli("demo", "--out", scratch.Folder).Succeeded();
        foreach (string table in new[] { "policies.csv", "current.csv" })
            scratch.Write(table, File.ReadAllText(scratch[table]).Replace("Rural", Attack));
        Repo.Cli(
                "study",
                "run",
                scratch.Write(
                    "odd.yaml",
                    File.ReadAllText(scratch["study.yaml"]).Replace("name: Demo", $"name: {Attack} Demo")
                ),
                "--out",
                scratch["odd"]
            )
            .Succeeded();

        using var playwright = await Playwright.CreateAsync();
        await using var browser = await playwright.Chromium.LaunchAsync(
            new()
            {
                ExecutablePath = chromium,
                Args =
                [
                    "--disable-background-networking",
                    "--disable-component-update",
                    "--disable-sync",
                    "--disable-quic",
                ],
            }
        );
        var page = await browser.NewPageAsync(
            new()
            {
                Offline = true,
                ViewportSize = new() { Width = 375, Height = 700 },
            }
        );
        List<string> events = [];
        page.Request += (_, request) => events.Add(request.Url);
        page.Console += (_, message) => events.Add(message.Text);
        string url = new Uri(scratch["odd/report.html"]).AbsoluteUri;
        await page.GotoAsync(url);

        Assert.Equal([url], events);
        Assert.StartsWith(Attack, await page.TitleAsync());
        Assert.Equal(0, await page.Locator("img, script").CountAsync());
        Assert.Equal(
            [
                "Decision",
                "Findings",
                "Warnings",
                "Rate indication",
                "Rate book",
                "Rate review",
                "Protected columns",
                "Data",
                "Development and trend",
                "Tariff",
                "Claim counts",
                "Large losses",
                "Experience rating",
                "Reinsurance",
                "Bonus-malus",
                "Settings and inputs",
            ],
            await page.Locator("h2").AllInnerTextsAsync()
        );
        string findings = await page.InnerTextAsync("#findings"),
            captions = string.Join('\n', await page.Locator("figcaption").AllTextContentsAsync());
        Assert.All(["average premium", "strongest factors", "Reinsurance layer", "Hunger for bonus"], words =>
            Assert.Contains(words, findings)
        );
        Assert.All(
            [
                "Double lift",
                "Distribution of premium changes",
                "fitted claim counts",
                "Frequency: Zone",
                "Lift",
                "Effect of",
                "highest fitted risk",
                "before and after",
                "Claim costs by",
                "The tail",
                "Premium index",
                "after one year",
                "excess rate",
                "loss curves",
                "Retentions by class",
                "Stationary shares",
            ],
            words => Assert.Contains(words, captions)
        );
        Assert.Contains(
            Convert.ToHexStringLower(
                System.Security.Cryptography.SHA256.HashData(File.ReadAllBytes(scratch["claims.csv"]))
            ),
            await page.InnerTextAsync("#settings")
        );
        Assert.DoesNotMatch("NaN|Infinity|∞", await page.ContentAsync());
        string decision = await page.InnerTextAsync("#decision");
        Assert.All(
            ["indicated rate change", "Components of the change", "Impact on policyholders", "Main uncertainties"],
            words => Assert.Contains(words, decision)
        );
        var note = page.Locator("#warnings li", new() { HasText = "off_balance" });
        var foldedTable = page.Locator("#review details table").First;
        Assert.False(await note.IsVisibleAsync());
        Assert.False(await foldedTable.IsVisibleAsync());

        await page.EvaluateAsync("document.querySelectorAll('details').forEach(part => part.open = true)");
        Assert.Equal(375, await page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        Assert.Equal(
            0,
            await page.EvaluateAsync<int>(
                "[...document.querySelectorAll('svg')].filter(chart => !chart.querySelector('circle, rect, "
                    + "polyline') || chart.clientHeight < 100).length"
            )
        );
        await page.SetViewportSizeAsync(680, 960);
        await page.EvaluateAsync("document.querySelectorAll('details').forEach(part => part.open = false)");
        await page.EmulateMediaAsync(new() { Media = Media.Print });
        Assert.Equal(680, await page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        Assert.True(await foldedTable.EvaluateAsync<bool>("table => table.checkVisibility()"));
    }
}
