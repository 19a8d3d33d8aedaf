namespace Ratewright.Tariff.Engine;

/// <summary>One band of a double lift. An index is the band's amount per year on risk over that of all the bands.</summary>
/// <param name="ExposureShare">Up to and including this band.</param>
/// <param name="Change">Its new premium over its current one, less 1.</param>
internal sealed record PremiumLiftBand(
    double ExposureShare,
    double Change,
    double CostIndex,
    double CurrentIndex,
    double NewIndex
);

/// <summary>
/// The new tariff against the current premium, where they disagree most. Each policy is priced by a model that was
/// fitted without it, or the new tariff would win by having seen the claims.
/// </summary>
/// <param name="CurrentError">The mean gap between the bands' cost and their current premium, as a share of the cost.</param>
/// <param name="NewError">The same for the new premium.</param>
internal sealed record PremiumLift(
    int Folds,
    double CurrentError,
    double NewError,
    IReadOnlyList<PremiumLiftBand> Bands
)
{
    private const int Tenths = 10;

    /// <param name="heldOutRatings">By fold, the tariff's model fitted without it.</param>
    /// <param name="capping">What those models saw. The lift is of the same capped costs, so that one claim cannot decide it.</param>
    /// <exception cref="InputException">The ratings do not suit the portfolio, or the rows with a premium have no cost.</exception>
    internal static PremiumLift Of(
        LoadedTariff tariff,
        IReadOnlyList<Rating> heldOutRatings,
        ProjectedBook book,
        Capping? capping,
        Calculation calculation
    )
    {
        var capped = capping?.Apply(book.Data, calculation.Aside()) ?? book.Data;
        double[] asked = HeldOutPremiums(tariff, heldOutRatings, capped, calculation.Aside());
        double[] current = book.Current!;
        double[] costs = capped.RowCosts(capped.Perils);

        int[] rows = Selection.Where(capped.Rows, row => current[row] > 0);
        double[] ratios = Array.ConvertAll(rows, row => asked[row] / current[row]);
        Array.Sort(ratios, rows);
        Sums SumOf(int[] some) =>
            new(
                some.Sum(row => capped.Exposure[row]),
                some.Sum(row => costs[row]),
                some.Sum(row => current[row]),
                some.Sum(row => asked[row])
            );

        var whole = SumOf(rows);
        Require.That(whole.Cost > 0, "portfolio_id", "the rows with a premium have no cost");
        Sums[] parts = [.. Parts(ratios, Selection.Of(capped.Exposure, rows)).Select(range => SumOf(rows[range]))];
        double ErrorOf(Func<Sums, double> premium) =>
            parts.Sum(part => Math.Abs(part.Cost / whole.Cost - premium(part) / premium(whole)));

        return new PremiumLift(
            heldOutRatings.Count,
            ErrorOf(part => part.Current),
            ErrorOf(part => part.New),
            [.. BandsOf(parts, whole)]
        );
    }

    /// <summary>Each row's premium under its fold's rating, balanced on the other folds and loaded as the tariff is.</summary>
    private static double[] HeldOutPremiums(
        LoadedTariff tariff,
        IReadOnlyList<Rating> ratings,
        RatingData data,
        Calculation calculation
    )
    {
        int[] foldOf = [.. Enumerable.Range(0, data.Rows).Select(row => data.Fold(row, ratings.Count, 0))];
        double[] weights = PortfolioPrices.WeightsOf(tariff, data, calculation);
        var premiums = new double[data.Rows];
        foreach (var (fold, rating) in ratings.Index())
        {
            Require.That(
                rating.Perils.Select(peril => peril.Peril).SequenceEqual(data.Perils.Select(peril => peril.Name)),
                "held_out_ratings",
                "must each rate the portfolio's perils"
            );
            var scorer = new RatingScorer(rating, data, calculation);
            int[] fitted = Selection.Where(data.Rows, row => foldOf[row] != fold);
            PerilLoadings Rebalanced(PerilLoadings loadings, int peril)
            {
                double[] rates = scorer.Rates(rating.Perils[peril].Components, null);
                double[] costs = data.RowCosts([data.Perils[peril]]);
                double balance = fitted.Sum(row => costs[row]) / fitted.Sum(row => rates[row] * weights[row]);
                var others = loadings.Steps.Where(step => step.Kind != StepKind.Balance);
                return loadings with { Steps = [new Loading(StepKind.Balance, balance - 1), .. others] };
            }

            var heldOutTariff = tariff with { Rating = rating, Loadings = [.. tariff.Loadings.Select(Rebalanced)] };
            var prices = PortfolioPrices.Of(heldOutTariff, data, calculation);
            foreach (int row in Selection.Where(data.Rows, row => foldOf[row] == fold))
                premiums[row] = prices.Premium(row);
        }

        return premiums;
    }

    /// <summary>About tenths of the exposure. Rows with the same ratio stay together.</summary>
    /// <param name="ratios">Rising.</param>
    private static IEnumerable<Range> Parts(double[] ratios, double[] years)
    {
        double total = years.Sum();
        double yearsSoFar = 0;
        int tenthsDone = 0;
        int start = 0;
        for (int i = 0; i < ratios.Length - 1; i++)
        {
            yearsSoFar += years[i];
            int tenths = (int)(Tenths * yearsSoFar / total + Movement.Noise);
            bool isTied = ratios[i + 1] / ratios[i] - 1 < Movement.Noise;
            if (tenths == tenthsDone || isTied)
                continue;
            yield return start..(i + 1);
            start = i + 1;
            tenthsDone = tenths;
        }

        yield return start..;
    }

    private static IEnumerable<PremiumLiftBand> BandsOf(Sums[] parts, Sums whole)
    {
        double shareSoFar = 0;
        foreach (var part in parts)
        {
            double share = part.Years / whole.Years;
            shareSoFar += share;
            yield return new PremiumLiftBand(
                Math.Min(1, shareSoFar),
                Change: part.New / part.Current - 1,
                CostIndex: part.Cost / whole.Cost / share,
                CurrentIndex: part.Current / whole.Current / share,
                NewIndex: part.New / whole.New / share
            );
        }
    }

    private readonly record struct Sums(double Years, double Cost, double Current, double New);
}
