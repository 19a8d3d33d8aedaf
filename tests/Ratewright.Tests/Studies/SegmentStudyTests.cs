using static Ratewright.Tests.StudyBench;

namespace Ratewright.Tests;

/// <summary>Distributions of claim counts by the bands of a rating factor.</summary>
public class SegmentStudyTests(StudyBench bench) : IClassFixture<StudyBench>
{
    [Fact]
    public async Task Policies_without_the_number_are_in_none_of_its_bands()
    {
        const string Sections = """
            factors:
              - {column: age, breaks: [30], missing: own_level, missing_codes: [-999, 999]}
            frequency: {segment_by: age}
            """;
        string[] ages = ["20", "40", "40", "", "-999", "999"];
        string Row(int row) => row % 5 == 0 ? $"1,1,500,{ages[row % 6]}" : $"1,0,0,{ages[row % 6]}";

        var result = await bench.Run(Policies + Sections, Table("years,claims,cost,age", 300, Row));

        Assert.Equal(
            [("< 30", 50.0), (">= 30", 100.0), ("(missing)", 150.0)],
            result.Frequency.Segments.Select(segment => (segment.Name, segment.Rows))
        );
    }
}
