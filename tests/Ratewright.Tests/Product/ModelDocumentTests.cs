using Microsoft.Playwright;

namespace Ratewright.Tests;

public sealed class ModelDocumentTests(Browser browser) : IClassFixture<Browser>, IDisposable
{
    private const string Markup = "<img src=x onerror=alert(1)>";

    private const string Portfolio = """
        portfolio:
          policies:
            file: book.csv
            exposure: years
            claim_count: claims
            claim_amount: cost
            where: [{column: zone, except: [Z1]}]
        factors: [zone, {column: age, breaks: [30, 60]}]

        """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task The_document_gives_the_data_each_reason_the_validation_and_the_tables_and_fits_on_paper()
    {
        var page = await Document(
            Portfolio
                + $$$"""
                projection: {from: 2024, to: 2026, severity_trend: 0.04}
                tariff: {folds: 3, loadings: {expenses: 0.25, fixed_expense: 30, commission: 0.1, profit: 0.05}}
                rate_book:
                  selections:
                    - {factor: zone, level: Z2, relativity: 1.37, reason: Matches the market}
                    - {factor: age, level: 85+, decline: true}
                document:
                  purpose: "Next year's rates {{{Markup}}}"
                  reasons:
                    - {setting: projection.severity_trend, reason: The index of repair costs}
                    - {setting: The mix of business holds, reason: No new channel is planned}
                  limitations: [Fleets are not covered]
                """
        );

        int inZ1 = File.ReadLines(_scratch["book.csv"]).Count(line => line.Split(',').Contains("Z1"));
        Assert.Contains($"Next year's rates {Markup}", await Text(page, "purpose"));
        Assert.Matches($"are excluded by a filter.* There are {inZ1:N0},", await Text(page, "data"));
        Assert.Contains("with a Poisson distribution", await Text(page, "method"));
        string assumptions = await Text(page, "assumptions");
        Assert.Matches(@"Annual severity trend\s+4%\s+The index of repair costs", assumptions);
        Assert.Matches(@"Profit, as a share of the premium\s+5%", assumptions);
        Assert.Matches(@"The mix of business holds\s+No new channel is planned", assumptions);
        Assert.Matches(@"Z2 to 1.37\s+[0-9,]+\s+Matches the market", assumptions);
        Assert.Matches(@"85\+\s+[0-9,]+\s+No reason is recorded", assumptions);
        Assert.Contains("split into 3 groups", await Text(page, "validation"));
        Assert.Contains("Fleets are not covered", await Text(page, "limitations"));
        Assert.DoesNotContain("No trend is applied", await Text(page, "limitations"));
        Assert.Matches(@"(?s)Z2\s+1.37\b.*decline\s+age", await Text(page, "tables"));
        Assert.Equal(0, await page.Locator("img, script, details:not([open])").CountAsync());
        await FitsOnPaper(page);
    }

    [Fact]
    public async Task A_model_that_was_not_validated_or_projected_is_said_to_be_so()
    {
        var page = await Document(Portfolio + "tariff: {folds: 0, models: [{name: cost, method: tweedie}]}");

        Assert.Contains("Tweedie", await Text(page, "method"));
        Assert.Contains("No selection was made", await Text(page, "assumptions"));
        Assert.Contains("not validated on holdout policies", await Text(page, "validation"));
        Assert.Matches("(?s)taken as ultimate.*No trend is applied", await Text(page, "limitations"));
    }

    [Fact]
    public async Task A_book_without_a_model_claims_no_evidence()
    {
        var widePair = Enumerable
            .Range(1, 14)
            .Select(group => $"Zone,City,Group,Vehicle_group_{group},{1 + group / 7.0}");
        var groups = Enumerable.Range(1, 14).Select(group => $"Group,Vehicle_group_{group},,,1");
        string[] rows =
        [
            "factor,level,factor2,level2,relativity",
            "(base),,,,310",
            "(fee),,,,35",
            "Zone,Town,,,1",
            "Zone,City,,,1.45",
        ];
        _scratch.Write("current.csv", string.Join('\n', [.. rows, .. groups, .. widePair]));

        var page = await Document("rate_book: {current: {file: current.csv}}");

        Assert.Contains("not based on a statistical model", await Text(page, "purpose"));
        Assert.Contains("take the amount so far + 35.", await Text(page, "method"));
        Assert.Contains("Nothing here shows that the premiums cover the claims", await Text(page, "limitations"));
        Assert.Matches(@"(?s)310\b.*City\s+1.45.*continued.*2\.85714", await Text(page, "tables"));
        await FitsOnPaper(page);
    }

    private static async Task FitsOnPaper(IPage page)
    {
        // A4 less its margins is 658 pixels wide.
        await page.EmulateMediaAsync(new() { Media = Media.Print });
        await page.SetViewportSizeAsync(658, 900);
        Assert.Equal(658, await page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
    }

    private static Task<string> Text(IPage page, string section) => page.Locator($"#{section}").InnerTextAsync();

    private Task<IPage> Document(string study)
    {
        _scratch.Write("book.csv", Books.Synthetic(3_000));
        _scratch.RunStudy(study).Succeeded();
        return browser.Open(new Uri(_scratch["out/model.html"]).AbsoluteUri);
    }
}
