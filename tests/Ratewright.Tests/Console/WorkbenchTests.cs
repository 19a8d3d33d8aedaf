using System.Security.Cryptography;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using Ratewright.Contracts;
using Ratewright.ServiceDefaults;
using Ratewright.Studies.V1;

namespace Ratewright.Tests;

/// <summary>Whole tasks in the console, as a user does them.</summary>
public sealed class WorkbenchTests(Browser browser) : IClassFixture<Browser>
{
    [Fact]
    public async Task A_rate_review_goes_from_files_to_a_renewal_quote_by_forms_with_the_console_as_its_own_process()
    {
        using var scratch = new Scratch();
        await using var server = await Server.Start();
        using var console = Repo.Start(
            ["dotnet", Repo.Program("Console")],
            [$"{Setting.GrpcPort}=0", $"{Setting.OrchestratorUrl}={server.Grpc}", $"{Setting.TariffUrl}={server.Grpc}"]
        );
        try
        {
            string started = (await console.StandardError.ReadLineAsync())!;
            _ = console.StandardError.ReadToEndAsync();
            _ = console.StandardOutput.ReadToEndAsync();
            string address = started.Split(' ')[^1];
            var page = await browser.Open($"{address}/studies/new");
            List<string> strays = [];
            page.PageError += (_, error) => strays.Add(error);
            page.Dialog += (_, dialog) => strays.Add(dialog.Type);

            await SetUpByForms(page, scratch.Write("book.csv", WithPremiums(Books.Synthetic(2_000))));
            var first = await server.Clients.Result(page.Url.Split('/')[^1]);
            await Publish(page, "nothing to compare with");

            // This form stays open while a new version comes into force.
            var quoting = await browser.Open($"{address}/tariffs/motor/quote");
            await page.Follow("Motor 2023");
            var edited = await EditRateBook(page, server.Clients);
            await GivesTheSameOnTheCommandLine(page, scratch, edited);

            await page.Follow("Compare with the earlier study");
            await page.Sees("rate_book.selections: zone Z3");
            await Browser.Check(page, "compare");
            await page.Follow("Motor 2023, run 2");
            await page.Unfold("Rename this study");
            await page.Field("New name").FillAsync("Cheaper in Z3");
            await page.Press("Rename");
            await page.Sees("cheaper-in-z3-rater.xlsx");
            await Browser.Check(page, "edited-study");
            string change = Reporting.Words.Change(
                edited.Tariff.Review.NewPremium / first.Tariff.Review.NewPremium - 1
            );
            await Publish(page, $"the premium changes by {change}");
            await page.Follow("What version 2 changed");
            await page.Sees("From the study Cheaper in Z3");
            await page.Sees("of them pay more");

            await QuoteRenewal(quoting, server.Clients);
            Assert.Empty(strays);
        }
        finally
        {
            console.Kill();
        }
    }

    [Fact]
    public async Task Running_again_loses_no_rows_no_edits_and_no_chosen_study_file()
    {
        const string Study = """
            name: Gaps  # my own comment
            portfolio:
              policies: {file: gaps.csv, exposure: years, claim_count: claims, claim_amount: cost}
              missing_numbers: leave_out
            factors: [zone, {column: age, breaks: [40]}]
            tariff: {folds: 0}
            """;
        using var scratch = new Scratch();
        string gaps = scratch.Write("gaps.csv", Regex.Replace(Books.Synthetic(600), ",U0,[0-9]+,", ",U0,,"));
        await using var server = await Server.Start();
        var page = await browser.Open($"{server.Http}/studies/new");
        var text = page.GetByLabel("Study file", new() { Exact = true });
        await page.Field("Policies").SetInputFilesAsync(gaps);
        await page.Press("Draft the study");
        await page.Sees("Set up the study");
        await page.Field("Other files").SetInputFilesAsync(scratch.Write("mine.yaml", Study));
        await page.Sees("This is the study file that you chose");
        await page.Press("Run the study");
        await page.Sees("Publish its tariff");

        await page.Follow("Run again with changes");
        await page.Press("Show the study file");
        string again = await text.InputValueAsync();
        Assert.StartsWith("name: \"Gaps, run 2\"  # my own comment", again);
        await text.FillAsync("");
        await page.Press("Run the study");
        await page.Sees("the file is empty");
        await text.FillAsync(again.Replace(", {column: age, breaks: [40]}", ""));
        await page.Press("Run the study");
        await page.Sees("no longer needs age");

        var asked = new TaskCompletionSource<string>();
        page.Dialog += async (_, dialog) =>
        {
            await dialog.DismissAsync();
            asked.TrySetResult(dialog.Type);
        };
        await page.EvaluateAsync("setTimeout(() => location.reload())");
        Assert.Equal("beforeunload", await asked.Task.WaitAsync(TimeSpan.FromMinutes(1)));

        await page.Unfold("Choose files");
        await page.Field("Policies").SetInputFilesAsync(gaps);
        await page.Press("Run the study");
        await page.Sees("The portfolio has 600 rows");
        var record = await page.APIRequest.GetAsync($"{page.Url}/run.json");
        Assert.Contains(Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(gaps))), await record.TextAsync());

        Assert.Equal(404, (await page.GotoAsync($"{server.Http}/no/such/page"))!.Status);
        await page.Sees("no page at this address");
        await page.GotoAsync($"{server.Http}/keys");
        await page.Sees("The annual severity trend, such as 0.04");

        // A running study's page owns up when the server goes away.
        string slow = await server.Clients.Submit($"{{'name': 'Slow', {Books.SlowSection(2900)}}}");
        await page.GotoAsync($"{server.Http}/studies/{slow}");
        await page.Context.SetOfflineAsync(true);
        await page.Sees("The server does not answer");
        Assert.Equal(0, await page.GetByText("running").Filter(new() { Visible = true }).CountAsync());
        await server.Clients.Studies.CancelStudyAsync(new() { StudyId = slow });
    }

    [Fact]
    public async Task Running_again_lists_the_columns_and_takes_newer_files()
    {
        using var scratch = new Scratch();
        await using var server = await Server.Start();
        var page = await browser.Open($"{server.Http}/studies/new");
        ILocator Role(string column) => page.GetByLabel(column, new() { Exact = true });
        Task Give(string column, string role) =>
            page.RunAndWaitForResponseAsync(() => Role(column).SelectOptionAsync(role), _ => true);
        async Task<StudySource> Run()
        {
            await page.Press("Run the study");
            await page.Sees("Publish its tariff");
            return (await server.Clients.Study(page.Url.Split('/')[^1])).Source;
        }

        await page.Field("Policies").SetInputFilesAsync(scratch.Write("2023.csv", Books.Synthetic(600)));
        await page.Press("Draft the study");
        await Give("use", "");
        var first = await Run();
        Assert.Equal("", first.Columns.Single(column => column.Name == "use").Values);

        await page.Follow("Run again with changes");
        await page.Sees(first.Columns.Single(column => column.Name == "zone").Values);
        Assert.Equal(
            ("exposure", "factors", ""),
            (
                await Role("years").InputValueAsync(),
                await Role("zone").InputValueAsync(),
                await Role("use").InputValueAsync()
            )
        );
        await Browser.Check(page, "run-again");
        await Give("zone", "");
        Assert.DoesNotContain("column: zone", (await Run()).Text);

        await page.Follow("Run again with changes");
        await Give("use", "factors");
        await page.Press("Run the study");
        await page.Sees("does not hold 'use'");
        await page.Unfold("Choose files");
        await page.Field("Policies").SetInputFilesAsync(scratch.Write("2024.csv", WithPremiums(Books.Synthetic(700))));
        await page.Sees("The study now reads 2024.csv, in place of 2023.csv");
        await Give("premium", "premium");
        var third = await Run();
        Assert.All(["2024.csv", "column: use", "premium: premium"], words => Assert.Contains(words, third.Text));
    }

    internal static string WithPremiums(string book)
    {
        string[] lines = book.TrimEnd().Split('\n');
        var priced = lines.Skip(1).Select(line => $"{line},{700 * double.Parse(line.Split(',')[0]):F2}");
        return string.Join('\n', priced.Prepend($"{lines[0]},premium")) + "\n";
    }

    private static async Task SetUpByForms(IPage page, string policies)
    {
        await page.Field("Policies").SetInputFilesAsync(policies);
        await page.Press("Draft the study");
        Assert.Equal("exposure", await page.GetByLabel("years", new() { Exact = true }).InputValueAsync());
        await page.RunAndWaitForResponseAsync(() => page.Field("crm").SelectOptionAsync(""), _ => true);
        await page.Press("Show the study file");
        var text = page.GetByLabel("Study file", new() { Exact = true });
        string drafted = await text.InputValueAsync();
        Assert.DoesNotContain("column: crm", drafted);

        // Deleting only the # of an offered key leaves valid YAML.
        string plain = Regex.Replace(drafted, "  models:.*\n.*\n", "  folds: 0\n");
        await text.FillAsync(plain.Replace("#loadings:", "loadings:") + "# A comment of my own\n");
        await page.Press("Show the forms");
        foreach (string form in new[] { "Study and data", "Development and trend", "Expenses and tax", "Renewal caps" })
            await page.Unfold(form);
        Assert.Equal("33", await page.Field("Tax").InputValueAsync());
        (string Label, string Value)[] typed =
        [
            ("Name of the study", "Motor 2023"),
            ("Currency", "EUR"),
            ("Severity trend", "4,5"),
            ("Period", "2021"),
            ("Severity factor", "1.1"),
            ("Loss expenses", "15"),
            ("Tax", "20"),
            ("Largest increase", "10"),
        ];
        foreach (var (label, value) in typed)
            await page.Field(label).FillAsync(value);
        await page.Press("Run the study");
        await page.Sees("“Year being priced”: is needed with a severity trend");
        await page.Unfold("Factors");
        await Browser.Check(page, "forms");
        await page.Field("Year being priced").FillAsync("2023");
        await MistypeCommission(page);
        await page.Press("Run the study");
        await page.Sees("Publish its tariff");
    }

    private static async Task MistypeCommission(IPage page)
    {
        await page.Field("Commission").FillAsync("0.12");
        await page.Press("Run the study");
        await page.Sees("“Commission”: is in per cent, so type 12, or 0.12% if so little is meant");
        await page.Field("Commission").FillAsync("150");
        await page.Press("Run the study");
        await page.Sees("such as 20%, not 150%");
        await page.Follow("Go to the field");
        await Assertions.Expect(page.Field("Commission")).ToBeFocusedAsync();
        await page.Keyboard.PressAsync("Control+A");
        await page.Keyboard.PressAsync("Delete");
    }

    /// <returns>The result of the study that the edits are saved as.</returns>
    private static async Task<StudyResult> EditRateBook(IPage page, Clients clients)
    {
        async Task Set(string level, string relativity)
        {
            await page.Field($"Selected for {level}").FillAsync(relativity);
            await page.Keyboard.PressAsync("Tab");
            await page.Sees($"Reason for zone: {level}");
        }

        await page.Follow("Edit the rate book");
        await page.RunAndWaitForResponseAsync(() => page.Press("zone"), _ => true);
        await Set("Z2", "3");
        await Set("Z3", "1,25");
        await page.Press("Undo zone: Z2");
        await page.Field("Reason for zone: Z2").WaitForAsync(new() { State = WaitForSelectorState.Detached });
        await page.Press("Save as a study");
        await page.Sees("give a reason for the edit of zone: Z3");
        await page.Field("Reason for zone: Z3").FillAsync("Competition: two new insurers");
        await page.Field("Overall change wanted").FillAsync("-7,5");
        await page.Field("Reason for the overall change").FillAsync("A first step");
        await page.Locator("#figures").GetByText("−7.5%").First.WaitForAsync();
        await page.Sees("set “Rebalance on” to “Nobody”");
        await Browser.Check(page, "rate-book");
        string previewed = await page.InnerTextAsync("#figures");
        await page.Press("Save as a study");
        await page.Sees("Publish its tariff");

        var result = await clients.Result(page.Url.Split('/')[^1]);
        var cells = result.RateBook.Tables.Single(table => table.Name == "zone").Cells;
        Assert.Equal("Competition: two new insurers", Assert.Single(cells, cell => cell.Reason.Length > 0).Reason);
        Expect.Close(1.25, cells.Single(cell => cell.Level == "Z3").Selected);
        Assert.Contains($"{result.RateBook.BaseRates[0].Selected:N2}", previewed);
        Expect.Close(-0.075, result.Tariff.Review.Change);
        return result;
    }

    private static async Task GivesTheSameOnTheCommandLine(IPage page, Scratch scratch, StudyResult expected)
    {
        var download = await page.RunAndWaitForDownloadAsync(() => page.Follow("motor-2023-run-2-study.yaml"));
        string study = scratch[download.SuggestedFilename];
        await download.SaveAsAsync(study);
        string text = File.ReadAllText(study);
        Assert.All(
            ["# A comment of my own", "severity_trend: 0.045", "expenses: 0.15", "{period: 2021, factor: 1.1}"],
            words => Assert.Contains(words, text)
        );
        Repo.Cli("study", "run", study, "--out", scratch["out"]).Succeeded();
        var result = ContractJson.Parser.Parse<StudyResult>(File.ReadAllText(scratch["out/result.json"]));
        Assert.Equal(expected.Tariff.Loaded.Tariff.Id, result.Tariff.Loaded.Tariff.Id);
    }

    private static async Task Publish(IPage page, string shownFirst)
    {
        await page.Field("Name to quote by").FillAsync("motor");
        await page.Press("Review the change");
        await page.Sees(shownFirst);
        await Browser.Check(page, "publish");
        await page.Press("Publish");
        await page.Sees("of motor is in force");
    }

    private static async Task QuoteRenewal(IPage page, Clients clients)
    {
        await page.Field("zone").SelectOptionAsync("Z3");
        await page.Field("use").SelectOptionAsync("U2");
        await page.Field("age").FillAsync("20");
        await page.Field("Current premium").FillAsync("250,50");
        await page.Press("Get the price");
        await page.Sees("Version 2 has come into force since you opened this form");

        // 250.50 × 1.1 = 275.55, with 20% of tax.
        await page.Sees("Premium: 330.66 EUR");
        await page.Sees("275.55 EUR before tax, and 55.11 EUR of tax");
        await page.Sees("the renewal is capped at +10.0%");
        var inForce = await clients.Publishing().GetPublishedTariffAsync(new() { Name = "motor" });
        var asNew = await clients
            .Tariffs()
            .QuoteAsync(
                Expect.Json<Tariff.V1.QuoteRequest>(
                    $"{{'tariff_id': '{inForce.Tariff.Id}', 'values': [{{'column': 'zone', 'level': 'Z3'}}, "
                        + "{'column': 'use', 'level': 'U2'}, {'column': 'age', 'number': 20}]}"
                )
            );
        await page.Sees($"As new business it would cost {asNew.Premium:N2} EUR");
        await Browser.Check(page, "renewal");

        await page.Field("Current premium").FillAsync("65050");
        await page.Press("Get the price");
        await page.Sees("Check its decimal mark");
        await page.Field("Years of cover").FillAsync("1e308");
        await page.Press("Get the price");
        await page.Sees("Years of cover: must be above 0 and at most 100");
        await page.GoBackAsync();
        await page.Sees("Get the price");
    }
}
