using Ratewright.Portfolios;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.StudyFiles;

/// <summary>A table of amounts by origin and age, which becomes the cells of the projection's triangle.</summary>
internal sealed class TriangleFile : Attachment
{
    public override string Key => "projection.triangle.file";

    public override string Step => "projection/triangle";

    public override string? FileNamedBy(StudySpec spec) => spec.Projection?.Triangle?.File;

    public override void ReadInto(StudySpec spec, Stream content, string name, Calculation calculation)
    {
        var triangle = spec.Projection.Triangle;
        Require.That(
            triangle.Origin.Length > 0
                && triangle.Age.Length > 0
                && triangle.Amount.Length > 0
                && triangle.Cells.Count == 0,
            "projection.triangle",
            "a file needs origin, age and amount, and no cells beside it"
        );
        WantedColumn[] columns = [new(triangle.Origin), new(triangle.Age), new(triangle.Amount, Summed: true)];
        var table = ReadTable(content, name, triangle.Format, columns, calculation);

        string[] origins = Levels(table, triangle.Origin, calculation);
        double[] ages = Numbers(table, triangle.Age);
        var amountColumn = table[triangle.Amount];
        double[] amounts = amountColumn.ByRow(table.Numbers(amountColumn));
        for (int row = 0; row < table.Rows; row++)
        {
            // A triangle that was exported as a square has blanks where the future is.
            if (double.IsNaN(amounts[row]))
                continue;
            if (origins[row] == Level.Empty)
                throw table.Fault(table[triangle.Origin], row, "is no origin period");
            triangle.Cells.Add(
                new TriangleCell
                {
                    Origin = origins[row],
                    Age = ages[row],
                    Amount = amounts[row],
                }
            );
        }

        Require.That(triangle.Cells.Count > 0, "", $"{table.Name}: column '{amountColumn.Name}' has no amount");
    }

    public override void ForgetFileIfRead(StudySpec spec)
    {
        if (spec.Projection?.Triangle is { Cells.Count: > 0 } triangle)
            triangle.File = "";
    }
}
