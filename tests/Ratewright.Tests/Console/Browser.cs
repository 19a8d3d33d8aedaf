using System.Text.RegularExpressions;
using Deque.AxeCore.Playwright;
using Microsoft.Playwright;

namespace Ratewright.Tests;

/// <summary>One Chromium for all the tests of a class. Each of its pages has cookies of its own.</summary>
public sealed class Browser : IAsyncDisposable
{
    private const int LaptopWidth = 1280;
    private const int PhoneWidth = 375;

    private IPlaywright? _playwright;
    private IBrowser? _chromium;

    public async Task<IPage> Open(string address)
    {
        string program = Repo.Tool("chromium");
        _playwright ??= await Playwright.CreateAsync();
        _chromium ??= await _playwright.Chromium.LaunchAsync(
            new()
            {
                ExecutablePath = program,
                Args =
                [
                    "--disable-background-networking",
                    "--disable-component-update",
                    "--disable-sync",
                    "--disable-quic",
                    "--no-proxy-server",
                ],
            }
        );
        var page = await _chromium.NewPageAsync(
            new()
            {
                ViewportSize = new() { Width = LaptopWidth, Height = 800 },
            }
        );
        page.SetDefaultTimeout(60_000);
        await page.GotoAsync(address);
        return page;
    }

    /// <summary>The page passes axe's accessibility rules, and fits a phone and a laptop.</summary>
    /// <param name="name">Names its pictures, which go to the folder in SCREENSHOTS if that is set.</param>
    public static async Task Check(IPage page, string name)
    {
        // A click returns once the next page has begun, which may be before its styles have come.
        // The page is asked, since WaitForLoadStateAsync can miss a load that ends just as it starts to listen.
        await page.EvaluateAsync(
            "() => document.readyState === 'complete' || new Promise(done => addEventListener('load', () => done()))"
        );
        foreach (int width in new[] { PhoneWidth, LaptopWidth })
        {
            await page.SetViewportSizeAsync(width, 800);
            if (Environment.GetEnvironmentVariable("SCREENSHOTS") is { Length: > 0 } folder)
                await page.ScreenshotAsync(
                    new() { Path = Path.Combine(folder, $"{name}-{width}.png"), FullPage = true }
                );
            Assert.Equal((name, width), (name, await page.EvaluateAsync<int>("document.documentElement.scrollWidth")));
        }

        var violations = (await page.RunAxe()).Violations;
        Assert.Empty(violations.Select(violation => $"{name}: {violation.Id} at {violation.Nodes[0].Target}"));
    }

    public async ValueTask DisposeAsync()
    {
        if (_chromium is not null)
            await _chromium.DisposeAsync();
        _playwright?.Dispose();
    }
}

/// <summary>What a user does on a page, by the words that they see.</summary>
public static class PageSteps
{
    public static Task Press(this IPage page, string button) =>
        page.GetByRole(AriaRole.Button, new() { Name = button, Exact = true }).ClickAsync();

    public static Task Follow(this IPage page, string link) =>
        page.GetByRole(AriaRole.Link, new() { Name = link, Exact = true }).ClickAsync();

    /// <summary>The field whose label starts with these words.</summary>
    public static ILocator Field(this IPage page, string label) =>
        page.GetByLabel(new Regex($"^\\s*{Regex.Escape(label)}")).Filter(new() { Visible = true });

    /// <summary>Opens one of the forms that set up a study.</summary>
    public static Task Unfold(this IPage page, string title) =>
        page.Locator("summary", new() { HasText = title }).ClickAsync();

    /// <summary>Waits until a warning of this code shows.</summary>
    public static Task Warned(this IPage page, string code) => page.Sees($"· {code}");

    /// <summary>Waits until the words show.</summary>
    public static Task Sees(this IPage page, string words) =>
        page.GetByText(words).Filter(new() { Visible = true }).First.WaitForAsync();
}
