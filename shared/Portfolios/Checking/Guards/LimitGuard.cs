namespace Ratewright.Portfolios;

/// <summary>Looks among each peril's largest claims for piles of one amount, as a limit makes them.</summary>
internal static class LimitGuard
{
    // A pile has at most this share of the claims above it, and so many different amounts below it.
    private const double MostShareAbove = 0.1;
    private const int FewestAmountsBelow = 20;

    // Its claims: at the largest amount, and elsewhere. There it stops this share of the claims that reach it.
    private const int FewestAtTop = 3;
    private const int FewestElsewhere = 5;
    private const double LeastShareStopped = 0.1;

    // Rounded amounts tie too, so a pile must be so many times as high as the next few amounts below it.
    private const int TimesItsNeighbours = 3;
    private const int Neighbours = 5;

    private const int MostNamed = 3;

    public static void Check(CostTable costs, Calculation calculation)
    {
        var singleClaims = Enumerable.Range(0, costs.Entries).Where(entry => costs.Count[entry] == 1);
        Pile[] piles =
        [
            .. singleClaims
                .GroupBy(entry => costs.Peril[entry])
                .SelectMany(entries => PilesAmong([.. entries], costs))
                .OrderByDescending(pile => pile.Claims),
        ];
        if (piles.Length == 0)
            return;

        string amounts = string.Join(", ", piles.Take(MostNamed).Select(pile => $"{pile.Amount:#,0.##}"));
        bool namesLimits = costs.Losses?.Any(loss => double.IsFinite(loss.Limit)) ?? false;
        string remedy = namesLimits
            ? "claims.limit does not explain them: it must be the most that is paid after any deductible."
            : "Name the limits' column as claims.limit.";
        calculation.Warn(
            "amounts_pile_at_limit",
            $"{piles.Sum(pile => pile.Claims):N0} large claims pile up at {amounts}, as if a limit had cut them. "
                + $"If so, the fitted tail is too light, and high layers and limits are priced too low. {remedy}",
            piles.Sum(pile => pile.Claims),
            piles.Select(pile => $"{pile.Amount} ({pile.Claims:N0} claims)")
        );
    }

    private static IEnumerable<Pile> PilesAmong(int[] entries, CostTable costs)
    {
        double[] all = Array.ConvertAll(entries, entry => costs.Amount[entry]);
        Array.Sort(all);
        Array.Reverse(all);
        double lowestPile = all[(int)(MostShareAbove * all.Length)];
        var suspects = entries
            .Where(entry => costs.Amount[entry] >= lowestPile)
            .Where(entry => costs.Losses is null || MayBeCutUnseen(costs.Losses[entry]));
        Pile[] ties =
        [
            .. suspects
                .CountBy(entry => costs.Amount[entry])
                .Select(tie => new Pile(tie.Key, tie.Value))
                .OrderByDescending(tie => tie.Amount),
        ];

        int above = 0;
        foreach (var tie in ties)
        {
            while (all[above] > tie.Amount)
                above++;
            bool isHigh = tie.Claims >= (above == 0 ? FewestAtTop : FewestElsewhere);
            if (!isHigh || tie.Claims < LeastShareStopped * (tie.Claims + above))
                continue;
            int[] below =
            [
                .. all.Where(amount => amount < tie.Amount).CountBy(amount => amount).Select(next => next.Value),
            ];
            if (below.Length >= FewestAmountsBelow && tie.Claims >= TimesItsNeighbours * below[..Neighbours].Max())
                yield return tie;
        }
    }

    /// <summary>It has no limit, or the loss and not the payment stands at it.</summary>
    private static bool MayBeCutUnseen(GroundUpLoss loss) =>
        double.IsInfinity(loss.Limit) || (!loss.IsCensored && loss.Amount == loss.Limit);

    private readonly record struct Pile(double Amount, int Claims);
}
