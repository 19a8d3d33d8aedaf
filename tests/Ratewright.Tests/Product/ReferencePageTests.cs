using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Json.Schema;
using YamlDotNet.Serialization;

namespace Ratewright.Tests;

public class ReferencePageTests
{
    private static readonly JsonSchema Schema = JsonSchema.FromFile(Repo.At("docs/study.schema.json"));

    [Theory]
    [InlineData("keys", "docs/keys.md")]
    [InlineData("warnings", "docs/warnings.md")]
    [InlineData("schema", "docs/study.schema.json")]
    public void A_reference_page_is_what_the_program_prints(string page, string path) =>
        Assert.True(
            Repo.Cli("reference", page).Succeeded().Output == File.ReadAllText(Repo.At(path)),
            $"The page is stale. Run: ratewright reference {page} > {path}"
        );

    [Fact]
    public void The_schema_accepts_the_manuals_examples()
    {
        string[] examples =
        [
            .. Directory
                .GetFiles(Repo.At("docs"), "*.md", SearchOption.AllDirectories)
                .SelectMany(page => Regex.Matches(File.ReadAllText(page), "```yaml\n(.*?)```", RegexOptions.Singleline))
                .Select(block => block.Groups[1].Value),
        ];
        Assert.NotEmpty(examples);
        Assert.All(examples, example => Assert.True(IsValid(example)));
    }

    [Fact]
    public void The_schema_accepts_the_reference_studies()
    {
        string folder = Path.GetDirectoryName(Repo.Reference("studies/french-motor.yaml"))!;
        Assert.All(Directory.GetFiles(folder, "*.yaml"), study => Assert.True(IsValid(File.ReadAllText(study))));
    }

    [Theory]
    [InlineData("tarif: {}")]
    [InlineData("tariff: {loadings: {expense: 0.3}}")]
    [InlineData("tariff: {loadings: {expenses: high}}")]
    [InlineData("tariff: {folds: 2.5}")]
    [InlineData("factors: [{column: Age, transform: wiggly}]")]
    [InlineData("frequency: true")]
    public void The_schema_refuses_a_mistake(string study) => Assert.False(IsValid(study));

    private static bool IsValid(string study)
    {
        var reader = new DeserializerBuilder().WithAttemptingUnquotedStringTypeDeserialization().Build();
        var json = JsonNode.Parse(JsonSerializer.Serialize(reader.Deserialize<object>(study)));
        return Schema.Evaluate(json).IsValid;
    }
}
