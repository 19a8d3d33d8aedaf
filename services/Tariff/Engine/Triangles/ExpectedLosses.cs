namespace Ratewright.Tariff.Engine.Projections;

/// <summary>What an origin's expected losses are in proportion to.</summary>
/// <param name="Peril">Empty if it is that of all perils together.</param>
/// <param name="Amount">The on-level premium or, failing that, the exposure.</param>
internal sealed record OriginVolume(string Origin, string Peril, double Amount);

/// <summary>
/// The methods that add expected losses for the share still to emerge: Bornhuetter and Ferguson's with a given loss
/// ratio, and Cape Cod with the one that the triangle shows.
/// </summary>
/// <param name="ArePremiums">The volumes are premiums, and not exposures, to which no loss ratio applies.</param>
/// <param name="LossRatio">The expected one, at the level of the latest origin; null if none is given.</param>
internal sealed record ExpectedLosses(IReadOnlyList<OriginVolume> Volumes, bool ArePremiums, double? LossRatio)
{
    private const double HighestLossRatio = 5;

    /// <summary>Of a peril and an origin, what brings its losses to the level of the latest origin.</summary>
    public Func<string, string, double> Trend { get; init; } = (_, _) => 1;

    /// <exception cref="InputException">The method lacks something that it needs.</exception>
    public void Check(ReservingMethod method)
    {
        Require.That(
            LossRatio is null or (> 0 and <= HighestLossRatio),
            "expected_loss_ratio",
            $"must be a ratio, such as 0.7, not {LossRatio}"
        );
        Require.That(Volumes.All(volume => volume.Amount >= 0), "premiums", "must be 0 or more");
        if (method == ReservingMethod.BornhuetterFerguson)
            Require.That(LossRatio is not null, "expected_loss_ratio", "is needed for bornhuetter_ferguson");
        if (method == ReservingMethod.ChainLadder && LossRatio is null)
            return;
        Require.That(
            Volumes.Count > 0 && (ArePremiums || LossRatio is null),
            "premium",
            "is needed for an expected loss ratio and for cape_cod: name the triangle's column of premiums, "
                + "or policies.premium"
        );
    }

    /// <summary>The triangles of one measure, with these methods' ultimates beside the chain ladder's.</summary>
    public DevelopedTriangle[] AddTo(DevelopedTriangle[] triangles)
    {
        double?[] capeCod = Array.ConvertAll(triangles, CapeCodRatio);

        // A ratio to the whole policy's premium is shared among the perils as Cape Cod finds them.
        double ofSharedPremium = triangles
            .Zip(capeCod)
            .Where(peril => SharesPremium(peril.First))
            .Sum(peril => peril.Second ?? 0);
        double? Expected(DevelopedTriangle triangle, double? own) =>
            SharesPremium(triangle) && triangles.Length > 1 && ofSharedPremium > 0
                ? LossRatio * own / ofSharedPremium
                : LossRatio;

        return [.. triangles.Zip(capeCod, (triangle, own) => WithRatios(triangle, Expected(triangle, own), own))];
    }

    private bool SharesPremium(DevelopedTriangle triangle) =>
        !Volumes.Any(volume => volume.Peril.Length > 0 && Level.SameName(volume.Peril, triangle.Peril));

    private OriginVolume? VolumeOf(DevelopedTriangle triangle, DevelopedOrigin origin)
    {
        string peril = SharesPremium(triangle) ? "" : triangle.Peril;
        return Volumes.FirstOrDefault(volume =>
            Level.SameName(volume.Peril, peril) && TriangleGrid.SameOrigin(volume.Origin, origin.Origin)
        );
    }

    /// <summary>Σ trended amounts to date / Σ volume × share emerged, over the origins that have a volume.</summary>
    private double? CapeCodRatio(DevelopedTriangle triangle)
    {
        double losses = 0;
        double usedUp = 0;
        foreach (var origin in triangle.Origins)
        {
            if (VolumeOf(triangle, origin) is not { Amount: > 0 } volume)
                continue;
            losses += origin.Latest * Trend(triangle.Peril, origin.Origin);
            usedUp += volume.Amount * origin.Emerged;
        }

        return usedUp > 0 ? losses / usedUp : null;
    }

    /// <summary>
    /// An origin without a volume, as one older than the portfolio is, keeps the chain ladder's ultimate.
    /// </summary>
    private DevelopedTriangle WithRatios(DevelopedTriangle triangle, double? expected, double? capeCod)
    {
        DevelopedOrigin WithUltimates(DevelopedOrigin origin)
        {
            var volume = VolumeOf(triangle, origin);
            double? UltimateAt(double? ratio)
            {
                if (ratio is null || volume is null)
                    return ratio is null ? null : origin.ChainLadder;
                return origin.Latest
                    + ratio / Trend(triangle.Peril, origin.Origin) * volume.Amount * (1 - origin.Emerged);
            }

            return origin with
            {
                Premium = ArePremiums ? volume?.Amount : null,
                BornhuetterFerguson = UltimateAt(expected),
                CapeCod = UltimateAt(capeCod),
            };
        }

        return triangle with
        {
            Origins = [.. triangle.Origins.Select(WithUltimates)],
            CapeCodLossRatio = ArePremiums ? capeCod : null,
        };
    }

    public void WarnOfMissing(IEnumerable<DevelopedTriangle> triangles, Calculation calculation)
    {
        string[] missing =
        [
            .. triangles
                .SelectMany(triangle =>
                    triangle.Origins.Where(origin => origin.Emerged != 1 && VolumeOf(triangle, origin) is null)
                )
                .Select(origin => origin.Origin)
                .Distinct(),
        ];
        if (missing.Length > 0)
            calculation.Warn(
                "origin_without_premium",
                $"{missing.Length:N0} origins that are still developing have no premium, so they keep the chain "
                    + "ladder's ultimate. To give them one, name the triangle's column of premiums.",
                missing.Length,
                missing
            );
    }
}
