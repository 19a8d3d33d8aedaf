using CsCheck;
using Ratewright.Numerics;
using Ratewright.StudyFiles;
using static Ratewright.Tests.Extracts;

namespace Ratewright.Tests;

/// <summary>What a study file asks to be uploaded, and the small tables that are read into it.</summary>
public sealed class PreparedStudyTests
{
    private const string Book = "portfolio: {policies: {file: p.csv}}\n";

    private static readonly SourceFile Policies = File("p.csv", "a\n1");

    [Fact]
    public async Task The_upload_holds_every_column_that_the_study_names()
    {
        var study = await PrepareAsync(
            Book
                + """
                factors:
                  - {column: Post, location: {latitude: Lat, longitude: Lon}}
                  - {column: Born, age: true, transform: smooth}
                  - {column: Value, transform: smooth, missing: own_level}
                  - {column: Bonus, breaks: [60], monotone: rising}
                protected: [Sex, {column: Income, breaks: [1000]}]
                tariff: {models: [{actual_against_expected: [Broker, Value]}], coefficient: Crm}
                experience: {credibility: {group: Fleet, parent: Region}}
                """
        );
        var header = study.Header;
        Assert.Equal(["Broker", "Fleet", "Post", "Region", "Sex"], header.LevelColumns.Order());
        Assert.Equal(["Bonus", "Crm", "Income", "Lat", "Lon", "Value"], header.NumberColumns.Order());
        Assert.Equal(["Born"], header.AgeColumns);
        Assert.Equal(["Income", "Lat", "Lon", "Value"], header.IncompleteColumns.Order());
    }

    [Fact]
    public async Task A_triangle_is_read_into_the_study_without_its_future()
    {
        var study = await PrepareAsync(
            "projection: {triangle: {file: t.csv, origin: Year, age: Age, amount: Paid}}",
            File("t.csv", "Year;Age;Paid\n2021;1;10,5\n2021;2;4\n2022;1;12\n2022;2;\n")
        );
        Assert.Equal(
            ["2021 1 10.5", "2021 2 4", "2022 1 12"],
            study.Spec.Projection.Triangle.Cells.Select(cell => $"{cell.Origin} {cell.Age} {cell.Amount}")
        );
        Assert.DoesNotContain("t.csv", StudyText.Of(study.Spec));
    }

    [Fact]
    public async Task A_credibility_table_gives_each_group_its_parent()
    {
        var study = await PrepareAsync(
            "experience: {credibility: {file: c.csv, parent: Region, group: Fleet, ratio: Ratio}}",
            File("c.csv", "Region,Fleet,Ratio\nNorth,A,0.5\nSouth,B,0.7")
        );
        Assert.Equal(
            ["North A 0.5", "South B 0.7"],
            study.Spec.Experience.Credibility.Observations.Select(seen => $"{seen.Parent} {seen.Group} {seen.Ratio}")
        );
    }

    [Fact]
    public async Task A_monitored_tariff_comes_from_an_output_folder_and_asks_for_its_columns()
    {
        const string Study = Book + "monitoring: {file: out}";
        const string Result = """
            {"tariff": {"loaded": {"tariff": {"id": "t", "rating": {"factors": [{"factor": {"column": "Zone"}}]}}}}}
            """;
        var study = await PrepareAsync(Study, File("out/result.json", Result));
        Assert.Equal("t", study.Spec.Monitoring.Tariff.Id);
        Assert.Equal(["Zone"], study.Header.LevelColumns);
        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            PrepareAsync(Study, File("out/result.json", "{}"))
        );
        Assert.Contains("no tariff", refusal.Message);
    }

    private static Task<PreparedStudy> PrepareAsync(string text, params SourceFile[] files) =>
        PreparedStudy.OfAsync(
            Study(text, [Policies, .. files]),
            new Calculation().Limits,
            TestContext.Current.CancellationToken
        );
}
