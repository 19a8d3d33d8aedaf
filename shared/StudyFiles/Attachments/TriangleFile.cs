using Ratewright.Portfolios;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.StudyFiles;

/// <summary>A table of amounts by origin and age, which becomes the cells of the projection's triangle.</summary>
internal sealed class TriangleFile : Attachment
{
    /// <summary>Stands for the heading that a wide triangle's first column may lack.</summary>
    public const string UnnamedOrigin = "origin";

    private const string Section = "projection.triangle";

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
        Require.That(!triangle.FromClaims, Section, "give a file or from_claims, not both");
        Require.That(triangle.Cells.Count == 0, Section, "give a file or cells, not both");
        Require.That(
            triangle.Premium.Length == 0 || triangle.Premiums.Count == 0,
            Section,
            "give the column premium or the list premiums, not both"
        );
        Require.That(
            triangle.AmountColumns.Count == 0 || triangle.Peril.Length == 0,
            Section,
            "give either a list under amount, with a column for each peril, or the column peril, not both"
        );
        if (triangle.Wide)
            CheckKeysOfWide(triangle);
        else
            CheckKeysOfLong(triangle);
    }

    private static void CheckKeysOfWide(Triangle triangle)
    {
        bool namesAmount = triangle.Amount.Length > 0 || triangle.AmountColumns.Count > 0;
        Require.That(
            !namesAmount && triangle.Valuation.Length == 0,
            Section,
            "a wide file has a column for each development age, so it takes no valuation or amount"
        );

        bool rowsAreAges = triangle.Age.Length > 0;
        bool rowsAreOrigins = triangle.Origin.Length > 0 || triangle.Premium.Length > 0;
        Require.That(
            !(rowsAreAges && rowsAreOrigins),
            Section,
            "a wide file has its ages in its headings; if its rows are the ages, name age and neither origin nor premium"
        );
    }

    private static void CheckKeysOfLong(Triangle triangle)
    {
        bool byAge = triangle.Age.Length > 0;
        bool byValuation = triangle.Valuation.Length > 0;
        bool hasOneAmount = triangle.Amount.Length > 0;
        bool hasAmountsByPeril = triangle.AmountColumns.Count > 0;
        Require.That(
            triangle.Origin.Length > 0 && byAge != byValuation && hasOneAmount != hasAmountsByPeril,
            Section,
            "a file needs origin, age and amount, or valuation in place of age. "
                + "If it has a column for each development age, set wide: true"
        );
    }
}
