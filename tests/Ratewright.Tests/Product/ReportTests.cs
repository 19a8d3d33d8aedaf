using System.Security.Cryptography;
using Microsoft.Playwright;

namespace Ratewright.Tests;

/// <summary>The demo's report in a browser, with markup in the study's name and in one level.</summary>
public sealed class ReportTests(Browser browser, ReportTests.Demo demo)
    : IClassFixture<Browser>,
        IClassFixture<ReportTests.Demo>
{
    private const string Markup = "<img src=x onerror=alert(1)></style></script>";
    private const int PhoneWidth = 375;
    private const int PaperWidth = 680;

    [Fact]
    public async Task The_report_opens_offline_and_keeps_users_text_as_text()
    {
        var page = await browser.Open("about:blank");
        await page.Context.SetOfflineAsync(true);
        List<string> requestsAndMessages = [];
        page.Request += (_, request) => requestsAndMessages.Add(request.Url);
        page.Console += (_, message) => requestsAndMessages.Add(message.Text);
        await page.GotoAsync(demo.Report);

        Assert.StartsWith(Markup, await page.TitleAsync());
        Assert.Equal(0, await page.Locator("img, script").CountAsync());
        Assert.Equal([demo.Report], requestsAndMessages);
    }

    [Fact]
    public async Task The_report_has_every_section_with_the_decision_first_and_the_inputs_last()
    {
        string[] sections =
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
        ];
        var page = await browser.Open(demo.Report);
        Assert.Equal(sections, await page.Locator("h2").AllInnerTextsAsync());
        Assert.DoesNotMatch("NaN|Infinity|∞", await page.ContentAsync());

        string decision = await page.InnerTextAsync("#decision");
        Assert.All(
            ["indicated rate change", "Components of the change", "Impact on policyholders", "Main uncertainties"],
            words => Assert.Contains(words, decision)
        );
        string findings = await page.InnerTextAsync("#findings");
        Assert.All(["average premium", "strongest factors", "Reinsurance layer", "Hunger for bonus"], words =>
            Assert.Contains(words, findings)
        );
        byte[] checksum = SHA256.HashData(File.ReadAllBytes(demo.Folder["claims.csv"]));
        Assert.Contains(Convert.ToHexStringLower(checksum), await page.InnerTextAsync("#settings"));
    }

    [Fact]
    public async Task Every_chart_is_drawn_and_the_unfolded_report_fits_a_phone()
    {
        string[] charts =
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
        ];
        const string EmptyCharts = """
            [...document.querySelectorAll('svg')]
              .filter(chart => !chart.querySelector('circle, rect, polyline') || chart.clientHeight < 100).length
            """;
        var page = await browser.Open(demo.Report);
        await page.SetViewportSizeAsync(PhoneWidth, 700);
        await page.EvaluateAsync("document.querySelectorAll('details').forEach(part => part.open = true)");

        string captions = string.Join('\n', await page.Locator("figcaption").AllTextContentsAsync());
        Assert.All(charts, words => Assert.Contains(words, captions));
        Assert.Equal(0, await page.EvaluateAsync<int>(EmptyCharts));
        Assert.Equal(PhoneWidth, await Width(page));
    }

    [Fact]
    public async Task Details_are_folded_on_screen_and_printed_within_the_paper()
    {
        var page = await browser.Open(demo.Report);
        var note = page.Locator("#warnings li", new() { HasText = "off_balance" });
        var foldedTable = page.Locator("#review details table").First;

        // An element that is absent is not visible either.
        Assert.Equal(1, await note.CountAsync());
        Assert.False(await note.IsVisibleAsync());
        Assert.False(await foldedTable.IsVisibleAsync());

        await page.SetViewportSizeAsync(PaperWidth, 960);
        await page.EmulateMediaAsync(new() { Media = Media.Print });
        Assert.Equal(PaperWidth, await Width(page));
        Assert.True(await foldedTable.EvaluateAsync<bool>("table => table.checkVisibility()"));
    }

    private static Task<int> Width(IPage page) => page.EvaluateAsync<int>("document.documentElement.scrollWidth");

    public sealed class Demo : IDisposable
    {
        public Demo()
        {
            Repo.Cli("demo", "--out", Folder.Folder).Succeeded();
            foreach (string table in new[] { "policies.csv", "current.csv" })
                Folder.Write(table, File.ReadAllText(Folder[table]).Replace("Rural", Markup));
            string study = File.ReadAllText(Folder["study.yaml"]).Replace("name: Demo", $"name: {Markup} Demo");
            Folder.RunStudy(study).Succeeded();
        }

        public Scratch Folder { get; } = new();

        public string Report => new Uri(Folder["out/report.html"]).AbsoluteUri;

        public void Dispose() => Folder.Dispose();
    }
}
