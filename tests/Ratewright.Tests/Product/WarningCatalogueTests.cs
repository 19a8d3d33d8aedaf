using System.Text.RegularExpressions;
using Ratewright.Reporting;

namespace Ratewright.Tests;

public partial class WarningCatalogueTests
{
    private static readonly string[] Listed = [.. WarningCatalogue.Entries.Select(entry => entry.Code)];

    private static readonly string[] InSource = [.. Sources("services", "shared").SelectMany(RaisedIn).Distinct()];

    [Fact]
    public void Every_code_that_the_source_raises_is_in_the_catalogue() => None(InSource.Except(Listed));

    [Fact]
    public void Every_code_in_the_catalogue_is_raised_by_the_source() => None(Listed.Except(InSource));

    /// <summary>
    /// A call of Warned fails unless its warning was raised, so in a suite that passes each call proves one.
    /// </summary>
    [Fact]
    public void Every_code_is_raised_by_a_test() =>
        None(Listed.Except(Sources("tests").Select(File.ReadAllText).SelectMany(ProvedIn)));

    [Theory]
    [InlineData("[Fact]", "result.Warned(@);", true)]
    [InlineData("[Theory]", "result.Warned(\n            @\n        );", true)]
    [InlineData("[Fact]", "Assert.DoesNotContain(@, codes);", false)]
    [InlineData("[Fact]", "// result.Warned(@);", false)]
    [InlineData("[Fact(Explicit = true)]", "result.Warned(@);", false)]
    [InlineData("[Fact(Skip = \"later\")]", "result.Warned(@);", false)]
    [InlineData("[Fact]\n    public void Other() { }\n", "result.Warned(@);", false)]
    public void Only_an_assertion_in_a_test_that_runs_counts(string above, string statement, bool counts)
    {
        string source = $"    {above}\n    public void Method()\n    {{\n        {statement}\n    }}\n";
        Assert.Equal(counts, ProvedIn(source.Replace("@", "\"some_code\"")).Contains("some_code"));
    }

    [Fact]
    public void Each_code_is_listed_once_and_explained_in_sentences()
    {
        Assert.Distinct(Listed);
        Assert.All(WarningCatalogue.Entries, entry => Assert.Matches(@"^[A-Z`].{20,}\.$", entry.Explanation));
    }

    [Fact]
    public void A_code_of_another_release_is_taken_to_matter() =>
        Assert.Equal(WarningRank.MayChangePrice, WarningCatalogue.Of("of_a_later_release").Rank);

    private static void None(IEnumerable<string> codes) => Assert.False(codes.Any(), string.Join(' ', codes.Order()));

    private static IEnumerable<string> Sources(params string[] folders) =>
        folders.SelectMany(folder => Directory.GetFiles(Repo.At(folder), "*.cs", SearchOption.AllDirectories));

    private static IEnumerable<string> RaisedIn(string path)
    {
        string source = File.ReadAllText(path);
        var raised = Raising().Matches(source).AsEnumerable();
        if (path.EndsWith("Warnings.cs", StringComparison.Ordinal))
            raised = raised.Concat(Factory().Matches(source));
        return raised.Select(match => match.Groups["code"].Value);
    }

    private static IEnumerable<string> ProvedIn(string source) =>
        from test in TestThatRuns().Matches(Comment().Replace(source, ""))
        from assertion in Assertion().Matches(test.Value)
        select assertion.Groups["code"].Value;

    /// <summary>
    /// From an attribute that neither skips nor defers, past its method's signature, to the next member.
    /// </summary>
    [GeneratedRegex(
        @"^    \[(Fact|Theory)(?![^\]]*(Explicit|Skip) =).*?^    public .*?(?=^    (\[|public |private |internal )|\z)",
        RegexOptions.Multiline | RegexOptions.Singleline
    )]
    private static partial Regex TestThatRuns();

    [GeneratedRegex(@"^\s*//.*$", RegexOptions.Multiline)]
    private static partial Regex Comment();

    [GeneratedRegex("""\.Warned\(\s*"(?<code>\w+)"\s*\)""")]
    private static partial Regex Assertion();

    /// <summary>The first argument of Warn, of a WarnOf method or of a new warning; or a message's Code.</summary>
    [GeneratedRegex("""(\bWarn(Of\w+|ing)?\(\s*|\bCode = )"(?<code>[a-z][a-z0-9_]+)"\s*[,}]""")]
    private static partial Regex Raising();

    /// <summary>The first argument of Of, in a class that makes warnings.</summary>
    [GeneratedRegex("""\bOf\(\s*"(?<code>[a-z][a-z0-9_]+)",""")]
    private static partial Regex Factory();
}
