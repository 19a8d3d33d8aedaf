using Ratewright.Tariff.Engine.Projections;

namespace Ratewright.Tariff.Service;

// Triangles, and how they are developed.
internal static partial class Requests
{
    public static ChainLadder Develop(this V1.Triangle triangle, Calculation calculation) =>
        InputException.Within("triangle", () =>
        {
            Require.That(!triangle.FromClaims, "from_claims", "needs a portfolio whose claims are a ledger");
            return ChainLadder.Of(triangle.Given(calculation), triangle.ToSettings(), calculation);
        });

    /// <summary>For a triangle beside a portfolio.</summary>
    public static TriangleSettings ToDomain(this V1.Triangle triangle, Calculation calculation) =>
        InputException.Within("triangle", () =>
        {
            Require.That(
                !triangle.FromClaims || triangle is { Cells.Count: 0, Cumulative: false, Wide: false, Where.Count: 0 },
                "from_claims",
                "builds the triangles from the ledger, so it takes no cells, cumulative, wide or where"
            );
            var given = triangle.FromClaims ? null : triangle.Given(calculation);
            return new TriangleSettings(given, triangle.FirstValuation, triangle.ToSettings());
        });

    private static Triangle[] Given(this V1.Triangle triangle, Calculation calculation)
    {
        Require.That(triangle.Develop == V1.TriangleMeasure.Unspecified, "develop", "is only for from_claims");
        TriangleCell[] cells =
        [
            .. triangle.Cells.Select(cell => new TriangleCell(cell.Origin, cell.Age, cell.Amount, cell.Peril.Trim())),
        ];
        var form = triangle.Cumulative ? TriangleForm.Cumulative : TriangleForm.Incremental;
        return GivenTriangles.Of(cells, form, triangle.FirstValuation, calculation);
    }

    private static ReservingSettings ToSettings(this V1.Triangle triangle)
    {
        Require.That(
            triangle.Premium.Length == 0 || triangle.Premiums.Count > 0,
            "premium",
            "names a column of a triangle's file; without one, list premiums or name policies.premium"
        );
        Require.Distinct(triangle.TailFactors.Select(own => own.Peril.Trim()), "tail_factors");
        var judgement = new Judgement(
            triangle.HasTailFactor ? triangle.TailFactor : 1,
            triangle.LatestPeriods.If(triangle.HasLatestPeriods),
            [.. triangle.Exclude.Select(link => new ExcludedLink(link.Origin, link.Age, link.Peril))],
            [.. triangle.Select.Select(own => new SelectedFactor(own.Age, own.Factor, own.Peril))]
        )
        {
            Tails = triangle.TailFactors.ToDictionary(own => own.Peril.Trim(), own => own.Factor, Level.Equality),
        };
        var expected = new ExpectedLosses(
            [.. triangle.Premiums.Select(own => new OriginVolume(own.Origin, own.Peril.Trim(), own.Premium))],
            ArePremiums: true,
            triangle.ExpectedLossRatio.If(triangle.HasExpectedLossRatio)
        );
        var method =
            triangle.Method == V1.ReservingMethod.Unspecified
                ? ReservingMethod.ChainLadder
                : (ReservingMethod)triangle.Method;
        return new ReservingSettings(method, (TriangleMeasure)triangle.Develop, judgement, expected);
    }
}
