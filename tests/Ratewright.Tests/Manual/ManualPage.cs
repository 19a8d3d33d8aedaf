using Markdig;
using Markdig.Extensions.AutoIdentifiers;
using Markdig.Extensions.Tables;
using Markdig.Renderers.Html;
using Markdig.Syntax;
using Markdig.Syntax.Inlines;

namespace Ratewright.Tests;

/// <summary>The README or a page under docs, parsed as GitHub would.</summary>
internal sealed class ManualPage(string path, string markdown)
{
    private static readonly MarkdownPipeline GitHub = new MarkdownPipelineBuilder()
        .UsePipeTables()
        .UseAutoIdentifiers(AutoIdentifierOptions.GitHub)
        .Build();

    private readonly MarkdownDocument _document = Markdown.Parse(markdown, GitHub);

    public static IReadOnlyList<ManualPage> All { get; } =
    [
        .. Directory
            .GetFiles(Repo.At("docs"), "*.md", SearchOption.AllDirectories)
            .Order()
            .Prepend(Repo.At("README.md"))
            .Select(file => new ManualPage(RelativeToRoot(file), File.ReadAllText(file))),
    ];

    /// <summary>From the root of the repository, with forward slashes.</summary>
    public string Path => path;

    public string Text => markdown;

    public IEnumerable<string> Anchors =>
        _document.Descendants<HeadingBlock>().Select(heading => heading.GetAttributes().Id!);

    /// <summary>The links within the repository. A link to a whole file has an empty anchor.</summary>
    public IEnumerable<(string Path, string Anchor)> Links =>
        _document
            .Descendants<LinkInline>()
            .Where(link => !link.Url!.Contains("://"))
            .Select(link => Resolve(link.Url!));

    public IEnumerable<ManualSection> Sections =>
        _document
            .OfType<HeadingBlock>()
            .Select(heading => new ManualSection(
                ManualSection.TextOf(heading),
                [.. _document.Skip(_document.IndexOf(heading) + 1).TakeWhile(block => block is not HeadingBlock)]
            ));

    public static ManualPage At(string path) => All.Single(page => page.Path == path);

    public IEnumerable<string> Code(string language) => Sections.SelectMany(section => section.Code(language));

    private static string RelativeToRoot(string file) =>
        System.IO.Path.GetRelativePath(Repo.Root, file).Replace('\\', '/');

    private (string Path, string Anchor) Resolve(string url)
    {
        string[] parts = url.Split('#');
        string folder = System.IO.Path.GetDirectoryName(Repo.At(path))!;
        string target = parts[0] == "" ? path : RelativeToRoot(System.IO.Path.Combine(folder, parts[0]));
        return (target, parts.ElementAtOrDefault(1) ?? "");
    }
}

/// <summary>A heading, and what stands between it and the next.</summary>
internal sealed record ManualSection(string Heading, Block[] Blocks)
{
    /// <summary>An example shows one run, and every figure in it comes from that run.</summary>
    public bool IsExample => Heading.StartsWith("Example", StringComparison.Ordinal);

    /// <summary>The lines of its <c>text</c> blocks, which quote what the program prints.</summary>
    public IEnumerable<string> PrintedLines => Code("text").SelectMany(block => block.Split('\n'));

    /// <summary>The arguments of each call of <c>ratewright</c> in its <c>sh</c> blocks.</summary>
    public IEnumerable<string[]> Commands =>
        Code("sh")
            .SelectMany(block => block.Split('\n'))
            .Where(line => line.StartsWith("ratewright ", StringComparison.Ordinal))
            .Select(line => line.Split()[1..]);

    /// <summary>Each table as the text of its rows, of which the first is the header.</summary>
    public IEnumerable<string[]> Tables => Blocks.OfType<Table>().Select(table => table.Select(TextOf).ToArray());

    public IEnumerable<string> Prose => Blocks.Where(block => block is ParagraphBlock or ListBlock).Select(TextOf);

    public IEnumerable<string> Code(string language) =>
        Blocks.OfType<FencedCodeBlock>().Where(block => block.Info == language).Select(block => $"{block.Lines}\n");

    public static string TextOf(Block block)
    {
        LeafBlock[] leaves = block is LeafBlock leaf ? [leaf] : [.. block.Descendants<LeafBlock>()];
        var literals = leaves.SelectMany(part => part.Inline?.Descendants<LiteralInline>() ?? []);
        return string.Join(' ', literals.Select(literal => literal.Content.ToString()));
    }
}
