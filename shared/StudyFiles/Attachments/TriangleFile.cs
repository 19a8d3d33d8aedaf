using Ratewright.Portfolios;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.StudyFiles;

/// <summary>A table of amounts by origin and age, which becomes the cells of the projection's triangle.</summary>
internal sealed class TriangleFile : Attachment
{
    /// <summary>Stands for the heading that a wide triangle's first column may lack.</summary>
    public const string UnnamedOrigin = "origin";

    public override string Key => "projection.triangle.file";

    public override string Step => "projection/triangle";

    public override string? FileNamedBy(StudySpec spec) => spec.Projection?.Triangle?.File;

    public override void ReadInto(StudySpec spec, Stream content, string name, Calculation calculation)
    {
        var triangle = spec.Projection.Triangle;
        CheckKeys(triangle);
        string[] others =
        [
            triangle.Origin,
            triangle.Age,
            triangle.Valuation,
            triangle.Peril,
            triangle.Premium,
            .. RowFilter.Columns(triangle.Where, "projection.triangle.where"),
        ];
        WantedColumn[] columns =
        [
            .. triangle.AmountColumns.Prepend(triangle.Amount).Select(column => new WantedColumn(column, Summed: true)),
            .. others.Select(column => new WantedColumn(column)),
        ];
        var request = Request(name, triangle.Format, columns) with
        {
            AllColumns = triangle.Wide,
            AllowsShortRows = triangle.Wide,
            NameOfFirstColumn = triangle.Wide ? UnnamedOrigin : "",
        };
        new TriangleTable(ReadTable(content, request, calculation), triangle, calculation).Fill();
    }

    public override void ForgetFileIfRead(StudySpec spec)
    {
        if (spec.Projection?.Triangle is { Cells.Count: > 0 } triangle)
            triangle.File = "";
    }

    private static void CheckKeys(Triangle triangle)
    {
        const string Field = "projection.triangle";
        Require.That(!triangle.FromClaims, Field, "give a file or from_claims, not both");
        Require.That(
            triangle.Premium.Length == 0 || triangle.Premiums.Count == 0,
            Field,
            "give the column premium or the list premiums, not both"
        );
        int times = (triangle.Age.Length > 0 ? 1 : 0) + (triangle.Valuation.Length > 0 ? 1 : 0);
        int amounts = (triangle.Amount.Length > 0 ? 1 : 0) + (triangle.AmountColumns.Count > 0 ? 1 : 0);
        Require.That(
            triangle.AmountColumns.Count == 0 || triangle.Peril.Length == 0,
            Field,
            "a list under amount has a column for each peril, so it takes no column of perils"
        );
        bool rowsAreAges = triangle.Age.Length > 0 && triangle.Origin.Length + triangle.Premium.Length == 0;
        if (triangle.Wide)
            Require.That(
                (triangle.Age.Length == 0 || rowsAreAges)
                    && triangle.Valuation.Length + amounts + triangle.Cells.Count == 0,
                Field,
                "a wide file has its ages in its headings, so it takes no valuation, amount or cells; "
                    + "if its rows are the ages, name age and neither origin nor premium"
            );
        else
            Require.That(
                triangle.Origin.Length > 0 && times == 1 && amounts == 1 && triangle.Cells.Count == 0,
                Field,
                "a file needs origin, age and amount, and no cells beside it; valuation may stand for age, and a file "
                    + "with a column for each age needs wide: true"
            );
    }
}
