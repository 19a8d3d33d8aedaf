using Ratewright.Tariff.Engine.Pricing;

namespace Ratewright.Tariff.Engine.Reviews;

/// <summary>
/// One band of a double lift. An index is the band's amount per year on risk over that of all the bands.
/// </summary>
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
/// <param name="CurrentError">
/// The gaps between the bands' shares of the cost and of the current premium, summed.
/// </param>
/// <param name="NewError">The same for the new premium.</param>
/// <param name="Margin">Random variation in the claims can make the two errors differ by this much.</param>
internal sealed record PremiumLift(
    int Folds,
    double CurrentError,
    double NewError,
    double Margin,
    IReadOnlyList<PremiumLiftBand> Bands
)
{
    private const int Tenths = 10;

    /// <param name="heldOutRatings">By fold, the tariff's model fitted without it.</param>
    /// <param name="capping">
    /// What those models saw. The lift is of the same capped costs, so that one claim cannot decide it.
    /// </param>
    /// <param name="premiumsUnder">
    /// What each row would be charged if a fold's model were the tariff's; 0 for none.
    /// </param>
    /// <exception cref="InputException">
    /// The ratings do not suit the portfolio, or the rows with a premium have no cost.
    /// </exception>
    internal static PremiumLift Of(
        LoadedTariff tariff,
        IReadOnlyList<Rating> heldOutRatings,
        ProjectedBook book,
        Capping? capping,
        Func<LoadedTariff, double[]> premiumsUnder,
        Calculation calculation
    )
    {
        var data = capping?.Apply(book.Data, calculation.Aside()) ?? book.Data;
        double[] current = book.Current!;
        double[] costs = OnCommonLevel(data);
        int folds = heldOutRatings.Count;

        // Each fold is banded on its own. Sorted together, the rows of a fold with few claims would stand apart, since
        // their model was fitted on the costlier rest, and the new tariff would be blamed for it.
        var tenths = new Sums[Tenths];
        foreach (var (fold, rating) in heldOutRatings.Index())
        {
            int[] fitted = Selection.Where(data.Rows, row => data.Fold(row, folds) != fold);
            double[] premiums = premiumsUnder(TariffOf(rating, tariff, data, fitted, calculation.Aside()));
            bool IsJudged(int row) => data.Fold(row, folds) == fold && current[row] > 0 && premiums[row] > 0;
            int[] heldOut = Selection.Where(data.Rows, IsJudged);
            Sums SumsOf(int row) => new(data.Exposure[row], Tally.Of(costs[row], 1), current[row], premiums[row]);

            AddByTenth(Array.ConvertAll(heldOut, SumsOf), tenths);
        }

        var lift = Describe(folds, Array.FindAll(tenths, tenth => tenth.Years > 0));
        if (lift.NewError > lift.CurrentError + lift.Margin)
            calculation.Warn(
                "current_premium_predicts_better",
                "On held-out policies, the current premium predicts the losses better than the new tariff: the "
                    + $"double lift's error is {lift.CurrentError:F3} against {lift.NewError:F3}. The current premium "
                    + "may use rating factors that the tariff lacks, or the tariff may be overfitted."
            );
        return lift;
    }

    /// <summary>
    /// Each row's cost over its count offsets, so that a period with IBNR claims does not look cheap.
    /// </summary>
    private static double[] OnCommonLevel(RatingData data)
    {
        var costs = new double[data.Rows];
        foreach (var peril in data.Perils)
        {
            foreach (var (row, amount) in peril.Costs!.Rows.Zip(peril.Costs.Amounts))
                costs[row] += amount / (peril.CountOffsets?[row] ?? 1);
        }

        return costs;
    }

    /// <summary>The tariff of a rating that is balanced on some rows, and loaded as the tariff is.</summary>
    private static LoadedTariff TariffOf(
        Rating rating,
        LoadedTariff tariff,
        RatingData data,
        int[] fitted,
        Calculation calculation
    )
    {
        Require.That(data.HasPerilsOf(rating), "held_out_ratings", "each must rate the portfolio's perils");
        var scorer = new RatingScorer(rating, data, calculation);
        double[] weights = PortfolioPrices.WeightsOf(tariff, data, calculation);
        PerilLoadings Rebalanced(PerilLoadings loadings, int peril)
        {
            double[] rates = scorer.Rates(rating.Perils[peril].Components, null);
            double[] costs = data.RowCosts([data.Perils[peril]]);
            double[] asRecorded = data.Perils[peril].AsRecorded(weights);
            double balance = fitted.Sum(row => costs[row]) / fitted.Sum(row => rates[row] * asRecorded[row]);
            var others = loadings.Steps.Where(step => step.Kind != StepKind.Balance);
            return loadings with { Steps = [new Loading(StepKind.Balance, balance - 1), .. others] };
        }

        return tariff with
        {
            Rating = rating,
            Loadings = [.. tariff.Loadings.Select(Rebalanced)],
        };
    }

    /// <summary>
    /// Orders rows by new over current premium. Rows that tie go together to the tenth that holds their middle.
    /// </summary>
    private static void AddByTenth(Sums[] rows, Sums[] tenths)
    {
        double[] ratios = Array.ConvertAll(rows, row => row.New / row.Current);
        Array.Sort(ratios, rows);
        double allYears = rows.Sum(row => row.Years);
        double yearsBefore = 0;
        Sums tied = default;
        for (int i = 0; i < rows.Length; i++)
        {
            tied += rows[i];
            bool tiesWithNext = i + 1 < rows.Length && ratios[i + 1] / ratios[i] - 1 < Movement.Noise;
            if (tiesWithNext)
                continue;
            int tenth = (int)(Tenths * (yearsBefore + tied.Years / 2) / allYears);
            tenths[Math.Min(tenth, Tenths - 1)] += tied;
            yearsBefore += tied.Years;
            tied = default;
        }
    }

    private static PremiumLift Describe(int folds, Sums[] parts)
    {
        var whole = parts.Aggregate(default(Sums), (sum, part) => sum + part);
        double cost = whole.Cost.Sum;
        Require.That(cost > 0, "portfolio_id", "the rows with a premium have no cost");
        double ErrorOf(Func<Sums, double> premium) =>
            parts.Sum(part => Math.Abs(part.Cost.Sum / cost - premium(part) / premium(whole)));

        List<PremiumLiftBand> bands = [];
        double shareSoFar = 0;
        foreach (var part in parts)
        {
            double share = part.Years / whole.Years;
            shareSoFar += share;
            bands.Add(
                new PremiumLiftBand(
                    Math.Min(1, shareSoFar),
                    Change: part.New / part.Current - 1,
                    CostIndex: part.Cost.Sum / cost / share,
                    CurrentIndex: part.Current / whole.Current / share,
                    NewIndex: part.New / whole.New / share
                )
            );
        }

        // A claim moves the one error up and the other down by its own share of the cost, at most.
        double margin = Interval.Normal95 * 2 * Math.Sqrt(whole.Cost.Squares) / cost;
        return new PremiumLift(folds, ErrorOf(part => part.Current), ErrorOf(part => part.New), margin, bands);
    }

    private readonly record struct Sums(double Years, Tally Cost, double Current, double New)
    {
        public static Sums operator +(Sums left, Sums right) =>
            new(left.Years + right.Years, left.Cost + right.Cost, left.Current + right.Current, left.New + right.New);
    }
}
