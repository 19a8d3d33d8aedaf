using Ratewright.Tariff.Engine.Pricing;

namespace Ratewright.Tariff.Engine.Reviews;

/// <summary>Sets a tariff against the premiums in force on the portfolio that it was built on.</summary>
internal sealed class RateReviewer
{
    private const double HigherTrend = 0.01;

    /// <summary>
    /// An indicated premium beyond this multiple of the current one, either way, suggests that they are not alike.
    /// </summary>
    private const double ImplausibleRatio = 2;

    private const double SmallLatestPeriod = 0.25;

    // A premium for the row's own exposure is about as large per year on short rows as on long ones.
    private const double ShortRowYears = 0.5;
    private const double SuspectPerYearRatio = 2;
    private const int FewestRowsToCompare = 20;

    private readonly LoadedTariff _tariff;
    private readonly ProjectedBook _book;
    private readonly Calculation _calculation;
    private readonly PortfolioPrices _prices;
    private readonly Renewals _renewals;
    private readonly double[] _current;

    /// <summary>The rows, of all periods, whose premium is known. Loss ratios are theirs.</summary>
    private readonly int[] _earning;

    /// <exception cref="InputException">
    /// The portfolio has no premiums or no amounts, or the tariff cannot price it.
    /// </exception>
    public RateReviewer(LoadedTariff tariff, ProjectedBook book, Calculation calculation)
    {
        Require.That(book.Data.HasAmounts, "portfolio_id", "a review needs claim amounts for every peril");
        Require.That(tariff.RateBook is null, "tariff_id", "names a rate book, which ReviewRateBook reviews");
        _tariff = tariff;
        _book = book;
        _calculation = calculation;
        _prices = PortfolioPrices.Of(tariff, book.Data, calculation);
        _renewals = Renewals.Of(book, _prices);
        _current = book.Current!;
        _earning = Selection.Where(book.Data.Rows, row => !double.IsNaN(_current[row]));
    }

    public RateReview Review()
    {
        var cost = Tally.Total(_book.Costs);
        Require.That(cost.Sum > 0, "portfolio_id", "a review needs some claim with a cost");
        var intervalOf = _book.CostIntervals();
        var costRange = intervalOf(cost)?.Over(cost.Sum);
        var basis = _book.Basis;
        double withHigherTrend = basis
            .Under(basis.Projection.WithFurtherTrend(HigherTrend))
            .Cost(ProjectionStage.NetOfRecoveries);
        var moves = RenewalMoves.Of(_tariff, _renewals, new LevelReviewer(_book), _book.Data, _calculation);

        var review = new RateReview(
            _renewals.Reviewed.Period,
            _renewals.Rows.Length,
            _renewals.CurrentTotal,
            _renewals.NewTotal,
            ChangeLower: ChangeIfCostTimes(costRange?.Lower),
            ChangeUpper: ChangeIfCostTimes(costRange?.Upper),
            ChangeWithHigherTrend: basis.Projection.LooksAhead ? ChangeIfCostTimes(withHigherTrend / cost.Sum) : null,
            Causes(cost.Sum),
            LossRatio: _earning.Sum(row => _book.Costs[row].Sum) / _earning.Sum(row => _current[row]),
            [.. Periods()],
            moves.Levels,
            moves.Movement,
            moves.Changes,
            moves.Limited
        )
        {
            ChangeOnCharged = moves.ChangeOnCharged,
            MovementOnCharged = moves.MovementOnCharged,
            InForceOn = _renewals.Reviewed.InForceDay is { } day ? Day.Text(day) : "",
            PurePremium = TotalReviewed(row => _prices.Pure[row]),
            ChangesByMethod =
            [
                .. basis.Projection.CostsByMethod.Select(other => ChangeIfCostTimes(other / cost.Sum)!.Value),
            ],
            Covers = CoverReview.Of(_tariff, _book, _renewals, _calculation),
        };
        WarnOfPremiums(review);
        return review;
    }

    /// <summary>
    /// The reviewed rows' total if every claim were larger by a factor, with the loadings that follow the claims.
    /// </summary>
    private double TotalIfCostTimes(double factor, Func<double, double> premiumOf) =>
        TotalReviewed(row => premiumOf(factor * _prices.Loaded[row]));

    private double TotalReviewed(Func<int, double> yearlyOfRow) =>
        _renewals.Rows.Zip(_renewals.Reviewed.Years, (row, years) => yearlyOfRow(row) * years).Sum();

    private double? ChangeIfCostTimes(double? factor) =>
        factor is { } known ? TotalIfCostTimes(known, _prices.Commercial.Premium) / _renewals.CurrentTotal - 1 : null;

    /// <summary>
    /// Walks from the premiums as charged to the new ones, adding one part of the projection at a time.
    /// </summary>
    private ChangeCause[] Causes(double projectedCost)
    {
        double PremiumAt(ProjectionStage stage) =>
            TotalIfCostTimes(_book.Basis.Cost(stage) / projectedCost, _prices.Commercial.BeforeMinimum);

        double charged = _renewals.Charged.Sum();
        double onRecorded = PremiumAt(ProjectionStage.Recorded);
        double onDeveloped = PremiumAt(ProjectionStage.Developed);
        double onTrended = PremiumAt(ProjectionStage.SeverityTrended);
        double withLateClaims = PremiumAt(ProjectionStage.WithLateClaims);
        double beforeRecoveries = PremiumAt(ProjectionStage.FrequencyTrended);
        double onProjected = PremiumAt(ProjectionStage.NetOfRecoveries);
        (ChangeCauseKind Kind, double Amount)[] parts =
        [
            (ChangeCauseKind.Experience, onRecorded - charged),
            (ChangeCauseKind.PremiumLevel, charged - _renewals.CurrentTotal),
            (ChangeCauseKind.Development, onDeveloped - onRecorded),
            (ChangeCauseKind.SeverityTrend, onTrended - onDeveloped),
            (ChangeCauseKind.LateClaims, withLateClaims - onTrended),
            (ChangeCauseKind.FrequencyTrend, beforeRecoveries - withLateClaims),
            (ChangeCauseKind.Recoveries, onProjected - beforeRecoveries),
            (ChangeCauseKind.MinimumPremium, _renewals.NewTotal - onProjected),
        ];
        return
        [
            .. parts
                .Select(part => new ChangeCause(part.Kind, part.Amount / _renewals.CurrentTotal))
                .Where(cause => cause.Kind == ChangeCauseKind.Experience || Math.Abs(cause.Effect) > Movement.Noise),
        ];
    }

    private IEnumerable<PeriodLossRatio> Periods()
    {
        bool IsEarning(int row) => !double.IsNaN(_current[row]);
        double[]? ByPeriod(double[] byRow) => _book.SumByPeriod(row => IsEarning(row) ? byRow[row] : 0);
        var costs = _book.Basis.Recorded.Costs;
        Tally[] CostsByPeriod(Func<int, Tally> ofEntry) =>
            _book.ByPeriod(entry => IsEarning(costs.Row[entry]) ? ofEntry(entry) : default);

        if (ByPeriod(_prices.Exposure) is not { } years)
            yield break;
        double[] charged = ByPeriod(_book.Charged!)!;
        double[] current = ByPeriod(_current)!;
        Tally[] recorded = CostsByPeriod(entry => Tally.Of(costs.Amount[entry], costs.Count[entry]));
        Tally[] projected = CostsByPeriod(_book.CostOf);
        foreach (var (i, label) in _book.Basis.Calendar.Periods.Select(period => period.Label).Index())
        {
            if (current[i] > 0)
                yield return new PeriodLossRatio(
                    label,
                    years[i],
                    charged[i],
                    recorded[i].Sum,
                    current[i],
                    projected[i].Sum
                );
        }
    }

    private void WarnOfPremiums(RateReview review)
    {
        if (_renewals.Unreviewed > 0)
            _calculation.Warn(
                "rows_not_reviewed",
                $"{_renewals.Unreviewed:N0} rows have no premium above 0, or no cover, so they have no change and are "
                    + "left out of the review.",
                _renewals.Unreviewed
            );

        double ratio = review.NewPremium / review.CurrentPremium;
        if (ratio is > ImplausibleRatio or < 1 / ImplausibleRatio)
            _calculation.Warn(
                "premiums_far_apart",
                $"The new premiums are {ratio:G3} times the current ones. Check that the premium column is before "
                    + "tax, in the claims' unit and for the same cover, and that the tariff has all its loadings."
            );
        if (!HasExpenses())
            _calculation.Warn(
                "review_without_expenses",
                "The tariff has no expenses or commission, which the premiums in force probably include, "
                    + "so the change indicated is too low. Set tariff.loadings."
            );
        if (PremiumsLookYearly())
            _calculation.Warn(
                "premium_looks_yearly",
                "Rows with little exposure have far more premium per year than the others, so the column may hold "
                    + "yearly premiums. It must be for each row's own exposure, or the loss ratios are too low."
            );

        WarnIfFewAreReviewed(review);
    }

    private void WarnIfFewAreReviewed(RateReview review)
    {
        if (review.InForceOn.Length > 0)
        {
            double fullest = review.Periods.Select(period => period.Exposure).DefaultIfEmpty().Max();
            if (_book.UnderReview.Years.Sum() < SmallLatestPeriod * fullest)
                _calculation.Warn(
                    "small_latest_period",
                    $"The review is of the policies in force on {review.InForceOn}, which are under a quarter of the "
                        + "book at its largest, so they may not stand for it. Set portfolio.valuation_date to a day "
                        + "up to which all renewals are in the table."
                );
        }
        else if (
            review.Periods is [.., var before, var latest]
            && latest.Exposure < SmallLatestPeriod * before.Exposure
        )
        {
            _calculation.Warn(
                "small_latest_period",
                $"The review is of {review.Period}, which has under a quarter of the exposure of the period before, "
                    + "so its rows may not stand for the portfolio."
            );
        }
    }

    private bool HasExpenses() =>
        _tariff.Commercial is { FixedExpense: > 0 } or { ShareLeft: < 1 }
        || _tariff.Loadings.SelectMany(peril => peril.Steps).Any(step => step.Kind == StepKind.Expenses);

    /// <summary>
    /// Compares the current premium with the new one, which does follow the exposure, on short rows and on long ones.
    /// </summary>
    private bool PremiumsLookYearly()
    {
        var byIsShort = _renewals.Rows.ToLookup(row => _prices.Exposure[row] < ShortRowYears);
        double CurrentOverNew(bool isShort) =>
            byIsShort[isShort].Sum(row => _current[row]) / byIsShort[isShort].Sum(_prices.Premium);

        bool canCompare = Math.Min(byIsShort[true].Count(), byIsShort[false].Count()) >= FewestRowsToCompare;
        return canCompare && CurrentOverNew(true) > SuspectPerYearRatio * CurrentOverNew(false);
    }
}
