using System.Xml.Linq;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>One triangle's totals, link ratios and residuals, by origin and age.</summary>
internal static class TriangleTables
{
    private const int MostAges = 48;

    /// <summary>A triangle with more ages is continued in further tables, so that it fits a page.</summary>
    private const int AgesInTable = 12;

    public static bool IsCount(DevelopedTriangle triangle) =>
        triangle.Measure is TriangleMeasure.ReportedClaims or TriangleMeasure.ClaimsWithCost;

    public static XElement? Of(DevelopedTriangle triangle)
    {
        string measure = triangle.Measure == TriangleMeasure.Unspecified ? "" : $" ({Words.Of(triangle.Measure)})";
        static string? Ratio(DevelopedCell cell) =>
            cell switch
            {
                { HasLinkRatio: false } => null,
                { LeftOut: true } => $"({cell.LinkRatio:F3})",
                _ => $"{cell.LinkRatio:F3}",
            };
        string brackets = triangle.Cells.Any(cell => cell.LeftOut)
            ? ". Those in brackets are left out of the average."
            : "";

        return Folded(
            $"Tables: the triangle{measure}, its link ratios and its factors",
            Grid(triangle, "Cumulative triangle, by development age", cell => cell.Total),
            Grid(triangle, $"Link ratios (age-to-age factors){brackets}", Ratio),
            Grid(
                triangle,
                "Standardised residuals of the link ratios",
                cell => cell.HasResidual ? cell.Residual : null,
                CellStyle.Statistic
            ),
            StepTable(triangle)
        );
    }

    /// <summary>A drift from one origin to the next says that the pattern has changed.</summary>
    public static XElement? Residuals(DevelopedTriangle triangle)
    {
        List<string> origins = [.. triangle.Origins.Select(origin => origin.Origin)];
        Point[] points =
        [
            .. triangle
                .Cells.Where(cell => cell.HasResidual)
                .Select(cell => new Point(origins.IndexOf(cell.Origin), cell.Residual)),
        ];
        if (points.Length == 0)
            return null;
        var chart = new Chart(
            "Residuals of the link ratios, which should show no trend",
            "Origin period",
            "Standardised residual"
        )
        {
            Categories = origins,
            Baseline = 0,
        };
        return chart.Add("", Mark.Dots, points).Render();
    }

    private static IEnumerable<XElement?> Grid(
        DevelopedTriangle triangle,
        string caption,
        Func<DevelopedCell, object?> figure,
        CellStyle style = CellStyle.Figure
    )
    {
        DevelopedCell[] cells = [.. triangle.Cells.Where(cell => figure(cell) is not null)];
        double[] ages = [.. cells.Select(cell => cell.Age).Distinct().Order()];
        if (ages.Length > MostAges)
            caption += $" (the first {MostAges} of {ages.Length:N0} ages; the tables folder has them all)";
        var columns = ages.Take(MostAges)
            .Select(age => new Heading<IGrouping<string, DevelopedCell>>(
                $"{age:0.##}",
                row => row.Where(cell => cell.Age == age).Select(figure).FirstOrDefault(),
                style
            ));
        foreach (var (place, part) in columns.Chunk(AgesInTable).Index())
        {
            var origins = cells
                .GroupBy(cell => cell.Origin)
                .Where(origin => part.Any(column => column.Read(origin) is not null));
            yield return Table(
                place == 0 ? caption : $"{caption} (continued)",
                origins,
                [new("Origin period", row => row.Key), .. part]
            );
        }
    }

    private static XElement? StepTable(DevelopedTriangle triangle)
    {
        bool hasSelections = triangle.Steps.Any(step => step.HasAverage && step.Average != step.Factor);
        double? OfCutOrigin(DevelopmentStep step) =>
            triangle.CutSteps.FirstOrDefault(own => own.FromAge == step.FromAge)?.Factor;

        return Table(
            triangle.TailFactor == 1
                ? "Development factors"
                : $"Development factors, followed by a tail factor of {Words.Number(triangle.TailFactor)}",
            triangle.Steps,
            new("From age", row => row.FromAge),
            new("To age", row => row.ToAge),
            new("Volume-weighted average", row => hasSelections && row.HasAverage ? row.Average : null),
            new(hasSelections ? "Selected factor" : "Factor", row => row.Factor),
            new("Standard error", row => row.HasStandardError ? row.StandardError : null),
            new("Factor for the latest, incomplete origin", row => OfCutOrigin(row))
        );
    }
}
