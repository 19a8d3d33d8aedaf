using System.Net;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Playwright;
using Ratewright.Contracts;
using Ratewright.ServiceDefaults;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using static Ratewright.Tests.SampleTariffs;

namespace Ratewright.Tests;

public sealed class ConsoleTests(Browser browser, SharedServer shared)
    : IClassFixture<Browser>,
        IClassFixture<SharedServer>
{
    private const string Markup = "<img src=x onerror=alert(1)></textarea>";

    private const string Study = $$$"""
        name: "Motor {{{Markup}}}"
        currency: EUR
        portfolio:
          policies: {file: book.csv, exposure: years, claim_count: claims, claim_amount: cost}
        factors:
          - column: zone
          - {column: age, breaks: [30, 60]}
        tariff:
          loadings: {expenses: 0.25}
        """;

    private string Address => shared.Server.Http;

    private Clients Clients => shared.Server.Clients;

    [Fact]
    public async Task Files_become_a_study_a_report_a_published_tariff_and_a_quote_which_a_rollback_restores()
    {
        using var scratch = new Scratch();
        var page = await browser.Open(Address);
        List<string> strays = [];
        page.Request += (_, request) =>
            strays.AddRange(request.Url.StartsWith(Address, StringComparison.Ordinal) ? [] : [request.Url]);
        page.PageError += (_, error) => strays.Add(error);
        page.Dialog += (_, dialog) => strays.Add(dialog.Message);

        await Draft(page, scratch.Write("book.csv", Books.Synthetic(3_000).Replace("Z3", Markup)));
        await ShowsErrorAt(page, 9, Study.Replace("expenses", "expences"), "expences");
        await Browser.Check(page, "error");
        await ShowsErrorAt(page, 6, Study.Replace("column: zone", "column: region"), "region");
        await ShowsErrorAt(page, 4, Study.Replace("book.csv", scratch["book.csv"]), "among those sent");
        await Run(page, Study);
        await Browser.Check(page, "study");
        Assert.Equal($"Motor {Markup}", await page.InnerTextAsync("h1"));
        await OpenReportAndWorkbook(page);
        await Publish(page, "First rates");
        double first = await Quote(page);

        // The stored portfolio serves again, so no file is chosen.
        await page.Follow("Studies");
        await Browser.Check(page, "studies");
        await page.Follow($"Motor {Markup}");
        await page.Follow("Run again with changes");
        await page.Press("Show the study file");
        await Run(page, (await Editor(page).InputValueAsync()).Replace("0.25", "0.5"));
        await Publish(page, Markup);
        Expect.Close(first * 1.5 / 1.25, await Quote(page));
        await Browser.Check(page, "quote");

        await page.Follow("History");
        await page.GetByText("Roll back to version 1").ClickAsync();
        await page.Press("Roll back now");
        await page.Sees("Version 3 of motor is in force, with the tariff of version 1.");
        await Browser.Check(page, "history");
        Assert.Equal(first, await Quote(page));
        await page.Follow("Tariffs");
        await Browser.Check(page, "tariffs");
        Assert.Empty(strays);
    }

    [Fact]
    public async Task Several_files_are_drafted_and_run_as_one_table()
    {
        using var scratch = new Scratch();
        string[] files =
        [
            scratch.Write("north.csv", Books.Synthetic(1_500, seed: 1)),
            scratch.Write("south.csv", Books.Synthetic(1_000, seed: 2)),
        ];

        // Its studies would show in the other tests' lists.
        await using var server = await Server.Start();
        var page = await browser.Open(server.Http);
        await page.Follow("New study");
        await page.GetByLabel("Policies", new() { Exact = true }).SetInputFilesAsync(files);
        await page.Press("Draft the study");
        await page.Press("Show the study file");
        await Run(page, await Editor(page).InputValueAsync());
        await page.Sees("The portfolio has 2,500 rows");
        var record = await page.APIRequest.GetAsync($"{page.Url}/run.json");
        Assert.Contains("\"exposure\": \"years\"", await record.TextAsync());

        // A study of one's own names the files as they are called, and may leave one out.
        await page.Follow("Studies");
        await page.Follow("New study");
        await page.GetByLabel("Policies", new() { Exact = true }).SetInputFilesAsync(files);
        await page.Press("Draft the study");
        await page.Press("Show the study file");
        await Editor(page).FillAsync(Study.Replace("book.csv", "north.csv"));
        await page.Press("Run the study");
        await page.Sees("south.csv was chosen, but the study does not name it");
        await page.Warned("file_not_used");
        await page.Follow("Go to the study");
        await page.Sees("The portfolio has 1,500 rows");
    }

    [Fact]
    public async Task A_study_with_demand_runs_again_on_its_stored_offers()
    {
        using var scratch = new Scratch();
        const string Demand = "demand: {file: offers.csv, lapsed: lapsed, offered: offered, previous: previous}";

        // One in ten lapses at the old price, and two in ten after a rise of 10%.
        var offers = Enumerable
            .Range(0, 2_000)
            .Select(row => row < 1_000 ? $"100,100,{(row % 10 < 1 ? 1 : 0)}" : $"100,110,{(row % 10 < 2 ? 1 : 0)}");
        string offersFile = scratch.Write("offers.csv", string.Join('\n', offers.Prepend("previous,offered,lapsed")));
        await using var server = await Server.Start();
        var page = await browser.Open(server.Http);
        await page.Follow("New study");
        await page.GetByLabel("Policies", new() { Exact = true })
            .SetInputFilesAsync(scratch.Write("book.csv", Books.Synthetic(1_000)));
        await page.GetByLabel("Other files").SetInputFilesAsync(offersFile);
        await page.Press("Draft the study");
        await page.Press("Show the study file");
        await Run(page, $"{Study}\n{Demand}");

        await page.Follow("Run again with changes");
        await page.Press("Show the study file");
        await Run(page, (await Editor(page).InputValueAsync()).Replace("0.25", "0.5"));

        var studies = (await server.Clients.Studies.ListStudiesAsync(new())).Studies;
        Assert.Equal(2, studies.Count);
        foreach (var study in studies)
            Expect.Close(
                Math.Log(2.25) / Math.Log(1.1),
                (await server.Clients.Result(study.Id)).Demand.Model.PriceEffect.Slope,
                1e-6
            );
    }

    [Fact]
    public async Task A_running_study_shows_its_progress_and_can_be_cancelled_and_deleted()
    {
        string id = await Clients.Submit($"{{'name': 'Slow', {Books.SlowSection(2900)}}}");
        var page = await browser.Open($"{Address}/studies/{id}");
        await page.Sees("0 of 1 steps");
        await page.Press("Cancel");
        await page.Sees("cancelled");
        Assert.Equal(StudyState.Cancelled, (await Clients.Study(id)).State);

        await page.GetByText("Delete this study").ClickAsync();
        await page.Press("Delete for good");
        await page.WaitForURLAsync($"{Address}/studies");
        Assert.Equal(404, (await page.GotoAsync($"{Address}/studies/{id}"))!.Status);
    }

    [Fact]
    public async Task The_quote_form_takes_every_kind_of_factor_a_new_place_and_a_renewal()
    {
        string id = (await Clients.Store(EveryKind())).Id;
        await Clients.Publish("every-kind", id);
        var policy = new SamplePolicy(0, ["two\nlines", "taxi", "999", "7"], [null, 9000, 10.5, null, 45, 1], 85, 600);
        var page = await browser.Open($"{Address}/tariffs/every-kind/quote");
        await page.GetByLabel("make").SelectOptionAsync(new SelectOptionValue { Label = "two lines" });
        await page.GetByLabel("Use").FillAsync("taxi");
        await page.GetByLabel("agent").SelectOptionAsync("7");
        (string Label, string Value)[] typed =
        [
            ("town", "999"),
            ("value", "9000"),
            ("km", "10.5"),
            ("lat", "45"),
            ("lon", "1"),
            ("Bonus-malus", "0.85"),
            ("Current premium", "600"),
        ];
        foreach (var (label, value) in typed)
            await page.GetByLabel(new Regex($"^\\s*{label}")).FillAsync(value);
        await page.Press("Get the price");

        await page.Sees($"Premium: {(await Clients.Tariffs().QuoteAsync(policy.Request(id))).Premium:N2} EUR");
        await page.Sees("priced from its coordinates");
        await Browser.Check(page, "every-kind");
    }

    [Fact]
    public async Task The_quote_form_prices_the_covers_that_are_ticked()
    {
        await Clients.Publish("bundle", (await Clients.Store(CoverTariffs.ThreeCovers())).Id);
        var page = await browser.Open($"{Address}/tariffs/bundle/quote");

        await page.GetByLabel("glass").UncheckAsync();
        await page.Press("Get the price");
        await page.Sees("'Excess' has no value");
        await page.GetByLabel("Excess").SelectOptionAsync("low");
        await page.Press("Get the price");

        await page.Sees("Premium: 791.3");
        Assert.Matches(@"own damage\s+300.00 EUR\s+575.25 EUR\s+Total", await page.Locator("#covers").InnerTextAsync());
        await Browser.Check(page, "covers");
    }

    [Fact]
    public async Task Another_site_can_neither_act_nor_read_through_an_open_server()
    {
        string study = await Clients.Submit("{'name': 'Secret', 'frequency': {'tables': [{'counts': [90, 9, 1]}]}}");
        await Clients.Result(study);
        string deletion = $"{Address}/studies/{study}/delete";
        await using var other = await ServePage(
            $"<iframe src='{Address}/studies'></iframe><form method=post action='{deletion}'><button>Go</button></form>"
        );

        // Another port of the same host is the same site to a cookie, and another host is not.
        foreach (string origin in new[] { other.Urls.First(), other.Urls.First().Replace("127.0.0.1", "localhost") })
        {
            var page = await browser.Open(origin);
            Assert.DoesNotContain("Secret", await page.Frames[1].ContentAsync());
            Assert.Equal(
                "blocked",
                await page.EvaluateAsync<string>(
                    "url => fetch(url).then(answer => answer.text(), () => 'blocked')",
                    $"{Address}/studies/{study}/report.html"
                )
            );
            await page.EvaluateAsync("url => fetch(url, {method: 'POST', mode: 'no-cors'}).catch(() => {})", deletion);
            await page.Press("Go");
            await page.Sees("takes no requests from other sites");
        }

        // A site that points its own name at this address, and a browser too old to say where a request comes from.
        Assert.Equal(
            HttpStatusCode.Forbidden,
            await Status(HttpMethod.Get, $"{Address}/studies", ("Host", "other.example"))
        );
        Assert.Equal(HttpStatusCode.Forbidden, await Status(HttpMethod.Post, deletion, ("Origin", other.Urls.First())));
        Assert.Equal(HttpStatusCode.Forbidden, await Status(HttpMethod.Post, deletion, ("Origin", "null")));
        Assert.Equal("Secret", (await Clients.Study(study)).Name);
    }

    [Fact]
    public async Task A_secured_server_asks_for_a_sign_in_and_obeys_the_tokens_permissions()
    {
        const string StudyKey = "key-that-runs-studies";
        const string ReadKey = "key-that-only-reads";
        await using var server = await Server.Start($"{Setting.StudyKeys}={StudyKey}", $"{Setting.ReadKeys}={ReadKey}");
        var owner = new Clients(new RatewrightOptions(new Uri(server.Grpc)) { Token = _ => Task.FromResult(StudyKey) });
        string id = await owner.Submit("{'name': 'Counts', 'frequency': {'tables': [{'counts': [90, 9, 1]}]}}");
        await owner.Result(id);
        string study = $"{server.Http}/studies/{id}";

        var page = await browser.Open(study);
        await page.GetByLabel("Token").FillAsync("not-a-key-of-this-server");
        await page.Press("Sign in");
        await page.Sees("does not accept this token");
        await Browser.Check(page, "sign-in");
        await page.GetByLabel("Token").FillAsync(ReadKey);
        await page.Press("Sign in");
        await page.Sees("Open the report");
        Assert.Equal(0, await page.GetByText("Delete this study").CountAsync());
        Assert.Equal("", await page.EvaluateAsync<string>("document.cookie"));
        Assert.Equal(
            403,
            await page.EvaluateAsync<int>(
                "url => fetch(url, {method: 'POST'}).then(answer => answer.status)",
                $"{study}/delete"
            )
        );
        await page.Press("Sign out");
        await page.GetByLabel("Token").WaitForAsync();

        var reader = ("Authorization", $"Bearer {ReadKey}");
        Assert.Equal(HttpStatusCode.Unauthorized, await Status(HttpMethod.Get, $"{study}/report.html"));
        Assert.Equal(HttpStatusCode.OK, await Status(HttpMethod.Get, $"{study}/report.html", reader));
        Assert.Equal(HttpStatusCode.OK, await Status(HttpMethod.Get, $"{study}/result.json", reader));
        Assert.Equal(HttpStatusCode.NotFound, await Status(HttpMethod.Get, $"{study}/tariff.xlsx", reader));
        Assert.Equal(HttpStatusCode.Forbidden, await Status(HttpMethod.Post, $"{server.Http}/studies/new", reader));
    }

    private static ILocator Editor(IPage page) => page.GetByLabel("Study file", new() { Exact = true });

    private static async Task Draft(IPage page, string policies)
    {
        await page.Follow("New study");
        await page.GetByLabel("Policies", new() { Exact = true }).SetInputFilesAsync(policies);
        await page.Press("Draft the study");
        await page.Press("Show the study file");
        Assert.Contains("file: book.csv", await Editor(page).InputValueAsync());
        await Browser.Check(page, "draft");
    }

    private static async Task ShowsErrorAt(IPage page, int line, string study, string words)
    {
        await Editor(page).FillAsync(study);
        await page.Press("Run the study");
        var mark = page.Locator(".editor li.error", new() { HasText = words });
        Assert.Equal($"line-{line}", await mark.GetAttributeAsync("id"));
        Assert.Equal(study, await Editor(page).InputValueAsync());
    }

    /// <summary>The study's page comes to its end by itself.</summary>
    private static async Task Run(IPage page, string study)
    {
        await Editor(page).FillAsync(study);
        await page.Press("Run the study");
        await page.Sees("Publish its tariff");
    }

    private static async Task OpenReportAndWorkbook(IPage page)
    {
        var download = await page.RunAndWaitForDownloadAsync(() => page.Follow("Download the workbook"));
        using var workbook = new ClosedXML.Excel.XLWorkbook(File.OpenRead(await download.PathAsync()));
        Assert.NotEmpty(workbook.Worksheets);

        await page.Follow("Open the report");
        await page.Sees("average premium");
        Assert.Equal(0, await page.Locator("img, script").CountAsync());
        Assert.Equal(
            "2px",
            await page.Locator("h2")
                .First.EvaluateAsync<string>("heading => getComputedStyle(heading).borderBottomWidth")
        );
        await page.GoBackAsync();
    }

    private static async Task Publish(IPage page, string reason)
    {
        await page.GetByLabel("Name to quote by").FillAsync("motor");
        await page.Press("Review the change");
        await page.GetByLabel("Reason").FillAsync(reason);
        await page.Press("Publish");
        await page.Sees("of motor is in force");
        await page.Sees(reason);
    }

    private static async Task<HttpStatusCode> Status(
        HttpMethod method,
        string url,
        params (string Name, string Value)[] headers
    )
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false });
        using var request = new HttpRequestMessage(method, url);
        foreach (var (name, value) in headers)
            request.Headers.Add(name, value);
        using var response = await http.SendAsync(request);
        return response.StatusCode;
    }

    private static async Task<WebApplication> ServePage(string html)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        var app = builder.Build();
        app.Run(http =>
        {
            http.Response.ContentType = "text/html";
            return http.Response.WriteAsync(html);
        });
        await app.StartAsync();
        return app;
    }

    /// <summary>Quotes one policy in the form, which must show the API's price for the name.</summary>
    private async Task<double> Quote(IPage page)
    {
        await page.Follow("Quote a policy");
        await page.GetByLabel("zone").SelectOptionAsync(Markup);
        await page.GetByLabel("age").FillAsync("24");
        await page.Press("Get the price");

        RiskValue[] values = [new() { Column = "zone", Level = Markup }, new() { Column = "age", Number = 24 }];
        var quote = await Clients.Tariffs().QuoteAsync(new QuoteRequest { TariffName = "motor", Values = { values } });
        await page.Sees($"Premium: {quote.Premium:N2} EUR");
        await page.Sees($"zone = {Markup}");
        return quote.Premium;
    }
}
