using Ratewright.ServiceDefaults;

namespace Ratewright.Tests;

/// <summary>What can be checked of the manual without running anything.</summary>
public class ManualPageTests
{
    [Fact]
    public void Every_link_leads_to_a_file_and_to_a_heading_in_it() =>
        Assert.Empty(
            from page in ManualPage.All
            from link in page.Links
            let resolves = link.Anchor == ""
                ? Path.Exists(Repo.At(link.Path))
                : ManualPage.All.Any(target => target.Path == link.Path && target.Anchors.Contains(link.Anchor))
            where !resolves
            select $"{page.Path} > {link.Path}#{link.Anchor}"
        );

    [Fact]
    public void The_index_lists_every_page()
    {
        var listed = ManualPage.At("docs/README.md").Links.Select(link => link.Path);
        Assert.Equal(["README.md", "docs/README.md"], ManualPage.All.Select(page => page.Path).Except(listed));
    }

    [Fact]
    public void Every_method_begins_with_an_example_that_shows_its_output()
    {
        ManualPage[] methods = [.. ManualPage.All.Where(page => page.Path.Contains("/methods/"))];
        Assert.NotEmpty(methods);
        Assert.All(methods, page =>
        {
            var first = page.Sections.ElementAt(1);
            Assert.True(first.IsExample && first.Tables.Any(), page.Path);
        });
    }

    [Fact]
    public void Output_is_quoted_only_where_it_is_compared_with_a_run() =>
        Assert.Empty(
            from page in ManualPage.All
            where page.Path != "docs/tutorial.md"
            from section in page.Sections
            where section.PrintedLines.Any() && !section.IsExample
            select $"{page.Path}: {section.Heading}"
        );

    [Fact]
    public void The_READMEs_accuracy_is_that_of_the_manual()
    {
        static PrintedFigure[] FirstTable(string page, string heading) =>
            [
                .. ManualPage
                    .At(page)
                    .Sections.Single(section => section.Heading == heading)
                    .Tables.First()[1..]
                    .SelectMany(PrintedFigure.In),
            ];

        var measured = FirstTable("docs/methods/automatic.md", "Accuracy");
        Assert.All(FirstTable("README.md", "Accuracy and speed"), figure => Assert.Contains(measured, figure.Shows));
    }

    [Fact]
    public void Every_setting_is_described() =>
        Assert.All(Setting.All, setting => Assert.Contains(ManualPage.All, page => page.Text.Contains(setting)));
}
