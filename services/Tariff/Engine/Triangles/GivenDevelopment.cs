namespace Ratewright.Tariff.Engine.Projections;

/// <summary>
/// Takes the ultimates of triangles that a study gives to the portfolio's periods, which are their origins.
/// </summary>
/// <param name="hasOwnPremiums">
/// The triangles' premiums are not the portfolio's, so they may be of another book.
/// </param>
internal sealed class GivenDevelopment(
    PricingBasis basis,
    ChainLadder ladder,
    bool hasOwnPremiums,
    Calculation calculation
)
{
    /// <summary>How far a triangle's latest diagonal may be from the portfolio's cost, as a ratio either way.</summary>
    private const double LargestMismatch = 1.1;

    /// <summary>Beyond this ratio, it is of other claims or in another unit.</summary>
    private const double OtherBook = 2.5;

    private PeriodCalendar Calendar => basis.Timeline.ClaimPeriods.Calendar;

    /// <param name="perils">The places of those that the triangles are to develop.</param>
    /// <returns>For each, by period; null for a period or a peril that has no triangle.</returns>
    /// <exception cref="InputException">
    /// The triangles are of none of the portfolio's periods, or none of its perils.
    /// </exception>
    public Development?[][] Of(int[] perils)
    {
        Require.That(
            Calendar.IsNamed,
            "triangle",
            "needs a portfolio with periods or dates of loss, as its origins are"
        );
        var triangles = ladder.Used;
        if (triangles is [{ Peril: "" }] || basis.Recorded.Perils.Count == 1 && TriangleOf(perils[0]) is null)
            return Together(perils, ladder.Origins);

        string[] lacking =
        [
            .. perils.Where(peril => TriangleOf(peril) is null).Select(peril => basis.Recorded.Perils[peril].Name),
        ];
        string known = string.Join(", ", triangles.Select(triangle => triangle.Peril));
        Require.That(
            lacking.Length < perils.Length,
            "triangle",
            $"its perils ({known}) are none of the portfolio's ({string.Join(", ", lacking)})"
        );
        if (lacking.Length > 0)
            calculation.Warn(
                "peril_not_in_triangle",
                $"The triangles are of {known}, so the claims of {string.Join(", ", lacking)} are not developed, and "
                    + "their prices may be too low. Give them a triangle, or factors under projection.perils.",
                lacking.Length
            );
        return Array.ConvertAll(perils, peril =>
            TriangleOf(peril) is { } own ? Together([peril], own.Origins)[0] : new Development?[Calendar.Count]
        );
    }

    private static bool AreApart(double first, double second, double ratio) =>
        Math.Max(first, second) > ratio * Math.Min(first, second);

    private DevelopedTriangle? TriangleOf(int peril) =>
        Array.Find(ladder.Used, triangle => Level.SameName(triangle.Peril, basis.Recorded.Perils[peril].Name));

    /// <summary>Perils that share a triangle share its factors, and a reserve in proportion to their costs.</summary>
    private Development?[][] Together(int[] perils, IReadOnlyList<DevelopedOrigin> origins)
    {
        Match[] matches =
        [
            .. Calendar.Periods.Select(
                (period, place) =>
                    new Match(
                        period,
                        perils.Sum(peril => basis.Cost(ProjectionStage.Recorded, peril, place)),
                        origins.FirstOrDefault(origin => period.IsNamed(origin.Origin))
                    )
            ),
        ];
        Match[] matched = Array.FindAll(matches, match => match.Origin is not null);
        Require.That(
            matched.Length > 0,
            "triangle",
            $"its origins ({origins[0].Origin} to {origins[^1].Origin}) are none of the portfolio's periods "
                + $"({Calendar.Labels})"
        );
        RefuseCutPeriods(matched);
        WarnOfUnmatched(matches);
        WarnOfOtherAmounts(matched);

        bool isOwnBook = !AreApart(
            matched.Sum(match => match.Recorded),
            matched.Sum(match => match.Comparable),
            OtherBook
        );
        Require.That(
            isOwnBook || hasOwnPremiums || ladder.Method == ReservingMethod.ChainLadder,
            "triangle.premium",
            "is needed, since the triangle's amounts are far from the portfolio's, whose premiums therefore "
                + "do not suit them"
        );
        Development?[] shared = Array.ConvertAll(matches, match => DevelopmentOf(match, isOwnBook));
        double cost = perils.Sum(peril => basis.Cost(ProjectionStage.Recorded, peril));
        Development?[] PartOf(int peril)
        {
            double share = cost > 0 ? basis.Cost(ProjectionStage.Recorded, peril) / cost : 1.0 / perils.Length;
            return Array.ConvertAll(shared, own =>
                own is { } known ? known with { Reserve = share * known.Reserve } : own
            );
        }

        return Array.ConvertAll(perils, PartOf);
    }

    /// <summary>
    /// The chain ladder gives a pattern, which suits any book. The other methods give an amount, which is the period's
    /// own ultimate if the triangle is of this book.
    /// </summary>
    private Development? DevelopmentOf(Match match, bool isOwnBook)
    {
        if (match.Origin is not { } origin)
            return null;
        if (ladder.Method != ReservingMethod.ChainLadder && isOwnBook)
            return Development.ToUltimate(match.Recorded, origin.Ultimate, lateClaims: 1);
        return new Development(match.Comparable > 0 ? origin.Ultimate / match.Comparable : origin.Factor, OnCount: 1);
    }

    private static void RefuseCutPeriods(Match[] matched)
    {
        foreach (var (period, _, origin) in matched)
            Require.That(
                !period.CutShort || origin!.Emerged >= 1,
                "triangle",
                $"its factor for {origin!.Origin} ({origin.Factor:F3}) is for the whole period, whose exposure "
                    + "valuation_date has cut short, so the rest of the period would count twice. "
                    + "Leave that period out, give development factors for its earned part, or build the triangles "
                    + "from the ledger (from_claims)"
            );
    }

    private void WarnOfUnmatched(Match[] matches)
    {
        string[] unmatched =
        [
            .. matches.Where(match => match is { Origin: null, Recorded: > 0 }).Select(match => match.Period.Label),
        ];
        if (unmatched.Length > 0)
            calculation.Warn(
                "period_not_in_triangle",
                $"The triangle has no origin for {unmatched.Length} of the portfolio's periods, "
                    + "so their claims are not developed.",
                unmatched.Length,
                unmatched
            );
    }

    /// <summary>
    /// Paid and incurred amounts differ most in the latest periods, so each period is compared, and not their total.
    /// </summary>
    private void WarnOfOtherAmounts(Match[] matched)
    {
        string[] far =
        [
            .. matched
                .Reverse()
                .Where(match =>
                    match.Origin!.Factor != 1 && AreApart(match.Recorded, match.Comparable, LargestMismatch)
                )
                .Select(match => $"{match.Origin!.Origin}: {match.Comparable:N0} against {match.Recorded:N0}"),
        ];
        if (far.Length > 0)
            calculation.Warn(
                "triangle_differs_from_portfolio",
                "The triangle's latest diagonal is far from the portfolio's cost. Factors from paid claims must not "
                    + "develop amounts that include reserves, which would then count twice.",
                far.Length,
                far
            );
    }

    /// <param name="Recorded">The period's cost in the portfolio.</param>
    private sealed record Match(ExperiencePeriod Period, double Recorded, DevelopedOrigin? Origin)
    {
        /// <summary>
        /// The origin's amount to date. The portfolio may or may not lack the payments that a late extract lacks, and
        /// its cost shows which.
        /// </summary>
        public double Comparable
        {
            get
            {
                double observed = Origin!.Latest - Origin.Unobserved;
                return Math.Abs(Recorded - observed) < Math.Abs(Recorded - Origin.Latest) ? observed : Origin.Latest;
            }
        }
    }
}
