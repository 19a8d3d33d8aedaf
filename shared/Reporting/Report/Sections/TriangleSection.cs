using System.Xml.Linq;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>The methods side by side, and then each peril's ultimates and triangles.</summary>
internal static class TriangleSection
{
    public static IEnumerable<XElement?> Of(ChainLadder ladder, string currency)
    {
        yield return E("h3", "Ultimate losses");
        if (ladder.Methods.Count > 1)
            yield return MethodTable(ladder);
        foreach (var peril in TrianglesOf(ladder).GroupBy(triangle => triangle.Peril))
        {
            var used = peril.First(triangle => triangle.Selected && !TriangleTables.IsCount(triangle));
            if (peril.Key is not ("" or "all"))
                yield return E("h3", $"Ultimate losses: {peril.Key}");
            yield return Charts(Ultimates(used, currency), TriangleTables.Residuals(used));
            yield return OriginTable(used, ladder.Method);
            foreach (var triangle in peril)
                yield return TriangleTables.Of(triangle);
        }
    }

    public static string NameOf(ReservingMethod method) =>
        method switch
        {
            ReservingMethod.BornhuetterFerguson => "Bornhuetter-Ferguson",
            ReservingMethod.CapeCod => "Cape Cod",
            _ => "Chain ladder",
        };

    /// <summary>A result of release 1.1 has the figures of one triangle, without its cells.</summary>
    private static DevelopedTriangle[] TrianglesOf(ChainLadder ladder)
    {
        if (ladder.Triangles.Count > 0)
            return [.. ladder.Triangles];
        var only = new DevelopedTriangle
        {
            Selected = true,
            Latest = ladder.Latest,
            Ultimate = ladder.Ultimate,
            Reserve = ladder.Reserve,
            TailFactor = ladder.TailFactor,
            Steps = { ladder.Steps },
            Origins = { ladder.Origins },
        };
        if (ladder.HasStandardError)
            only.StandardError = ladder.StandardError;
        return [only];
    }

    private static XElement? MethodTable(ChainLadder ladder) =>
        Table(
            "Comparison of reserving methods",
            ladder.Methods,
            new("Method", row => NameOf(row.Method) + (row.Selected ? " (used)" : "")),
            new("Triangle", row => row.Measure == TriangleMeasure.Unspecified ? null : row.Measure),
            new("Ultimate", row => row.Ultimate, CellStyle.Modelled),
            new("Reserve", row => row.Reserve, CellStyle.Modelled),
            new("Projected losses", row => row.HasProjectedCost ? row.ProjectedCost : null, CellStyle.Modelled),
            new("Indicated change", row => row.HasChange ? row.Change : null, CellStyle.Change)
        );

    private static XElement? Ultimates(DevelopedTriangle triangle, string currency)
    {
        static Point Ultimate(DevelopedOrigin origin, int place)
        {
            var range = (origin.Ultimate - origin.StandardError, origin.Ultimate + origin.StandardError);
            return new Point(place, origin.Ultimate, origin.HasStandardError ? range : null);
        }

        var chart = new Chart("Losses to date and at ultimate", "Origin period", Words.In(currency))
        {
            Categories = [.. triangle.Origins.Select(origin => origin.Origin)],
            Baseline = 0,
        };
        bool hasErrors = triangle.Origins.Any(origin => origin.HasStandardError);
        chart.Add("To date", Mark.Bars, triangle.Origins.Select(origin => origin.Latest));
        chart.Add(
            hasErrors ? "Ultimate ± one standard error" : "Ultimate",
            Mark.Dots,
            triangle.Origins.Select(Ultimate)
        );
        return chart.Render();
    }

    private static XElement? OriginTable(DevelopedTriangle triangle, ReservingMethod method)
    {
        var total = TotalOf(triangle);
        bool hasRivals = total.HasCapeCod || total.HasBornhuetterFerguson;
        Heading<DevelopedOrigin> Rival(ReservingMethod rival, Func<DevelopedOrigin, double?> ultimate) =>
            new(NameOf(rival), row => hasRivals ? ultimate(row) : null, CellStyle.Modelled);

        string caption = total.HasStandardError ? "Reserves, with Mack's standard errors" : "Reserves";
        if (hasRivals)
            caption = $"Ultimate losses by method, and the reserves of the method used ({NameOf(method)})";
        if (triangle.HasCapeCodLossRatio)
            caption += $". The Cape Cod loss ratio is {Words.Percent(triangle.CapeCodLossRatio)}.";
        var table = Table(
            caption,
            triangle.Origins.Append(total),
            new("Origin period", row => row.Origin),
            new("On-level premium", row => row.HasPremium ? row.Premium : null),
            new("Losses to date", row => row.Latest),
            new("Factor to ultimate", row => row.Factor > 0 ? row.Factor : null),
            Rival(ReservingMethod.ChainLadder, row => row.ChainLadder),
            Rival(ReservingMethod.BornhuetterFerguson, row =>
                row.HasBornhuetterFerguson ? row.BornhuetterFerguson : null
            ),
            Rival(ReservingMethod.CapeCod, row => row.HasCapeCod ? row.CapeCod : null),
            new("Ultimate", row => hasRivals ? null : row.Ultimate, CellStyle.Modelled),
            new("Reserve", row => row.Reserve, CellStyle.Modelled),
            new("Standard error", row => row.HasStandardError ? row.StandardError : null, CellStyle.Modelled)
        );
        return Totalled(table);
    }

    private static DevelopedOrigin TotalOf(DevelopedTriangle triangle)
    {
        var origins = triangle.Origins;
        var total = new DevelopedOrigin
        {
            Origin = "All",
            Latest = triangle.Latest,
            Ultimate = triangle.Ultimate,
            Reserve = triangle.Reserve,
            ChainLadder = origins.Sum(origin => origin.ChainLadder),
        };
        if (triangle.HasStandardError)
            total.StandardError = triangle.StandardError;
        if (origins.Any(origin => origin.HasPremium))
            total.Premium = origins.Sum(origin => origin.Premium);
        if (origins.All(origin => origin.HasBornhuetterFerguson))
            total.BornhuetterFerguson = origins.Sum(origin => origin.BornhuetterFerguson);
        if (origins.All(origin => origin.HasCapeCod))
            total.CapeCod = origins.Sum(origin => origin.CapeCod);
        return total;
    }
}
