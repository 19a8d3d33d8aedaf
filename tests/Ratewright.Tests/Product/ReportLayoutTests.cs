using Microsoft.Playwright;

namespace Ratewright.Tests;

public sealed class ReportLayoutTests(Browser browser) : IClassFixture<Browser>, IDisposable
{
    private const int PhoneWidth = 390;

    /// <summary>A4 less its margins, in pixels.</summary>
    private const int PaperWidth = 658;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Long_and_many_levels_stay_legible_on_a_phone_and_on_paper()
    {
        _scratch.Write("book.csv", BookWithAwkwardLevels());
        Run(
            """
            currency: EUR
            portfolio:
              policies: {file: book.csv, claim_count: claims, claim_amount: cost, premium: premium}
            factors: [make, region, body, {column: value, breaks: [10000, 15000, 20000, 25000, 30000, 35000]}]
            tariff:
              folds: 0
              models: [{name: glm, interactions: [{factors: [region, body]}]}]
              loadings: {expenses: 0.3}
            rate_book: {}
            """
        );

        await AssertLegible("report.html");
        await AssertLegible("model.html");
    }

    [Fact]
    public async Task A_quarterly_triangle_of_large_amounts_stays_legible_on_a_phone_and_on_paper()
    {
        const int Quarters = 20;
        var random = new Random(1);
        var cells =
            from origin in Enumerable.Range(0, Quarters)
            from age in Enumerable.Range(1, Quarters - origin)
            select $"{2020 + origin / 4}-Q{1 + origin % 4},{age},{random.Next(80_000_000, 90_000_000) / age}";
        _scratch.Write("paid.csv", string.Join('\n', cells.Prepend("origin,age,paid")));
        Run("projection: {triangle: {file: paid.csv, origin: origin, age: age, amount: paid}}");

        var page = await AssertLegible("report.html");

        var triangle = page.Locator("table", new() { HasText = "Cumulative triangle" });
        Assert.Equal(Quarters * (Quarters + 1) / 2, await triangle.Locator("td.number:not(:empty)").CountAsync());
    }

    private static string BookWithAwkwardLevels()
    {
        string[] regions = ["Provence-Alpes-Côte d'Azur", "Bourgogne-Franche-Comté", "Corse", "Hauts-de-France"];
        string[] bodies = ["HARDTOP", "MCARAVN", "MINIBUS", "PANELVN", "SEDAN", "WAGON"];
        var random = new Random(1);

        string Policy(int row)
        {
            string risk = $"MAKE_NUMBER_{row % 37},{regions[random.Next(4)]},{bodies[random.Next(6)]}";
            int claims = random.Next(3) / 2;
            return $"{risk},{random.Next(5_000, 40_000)},{claims},{claims * random.Next(500, 3_000)},700";
        }

        var policies = Enumerable.Range(0, 4_000).Select(Policy);
        return string.Join('\n', policies.Prepend("make,region,body,value,claims,cost,premium"));
    }

    private void Run(string study) =>
        Repo.Cli("study", "run", _scratch.Write("study.yaml", study), "--out", _scratch["out"]).Succeeded();

    private async Task<IPage> AssertLegible(string file)
    {
        string textFaults = File.ReadAllText(Repo.At("tests/Ratewright.Tests/Product/text-faults.js"));
        var page = await browser.Open(new Uri(_scratch[$"out/{file}"]).AbsoluteUri);
        await page.EvaluateAsync("document.querySelectorAll('details').forEach(part => part.open = true)");
        Assert.NotEqual(0, await page.Locator("svg text").CountAsync());

        foreach (var (media, width) in new[] { (Media.Screen, PhoneWidth), (Media.Print, PaperWidth) })
        {
            await page.EmulateMediaAsync(new() { Media = media });
            await page.SetViewportSizeAsync(width, 800);
            Assert.Empty(await page.EvaluateAsync<string[]>(textFaults));
            Assert.Equal(width, await page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        }

        return page;
    }
}
