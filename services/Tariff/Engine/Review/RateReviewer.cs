namespace Ratewright.Tariff.Engine;

/// <summary>Sets a tariff against the premiums in force on the portfolio that it was built on.</summary>
internal sealed class RateReviewer
{
    private const double HigherTrend = 0.01;

    /// <summary>
    /// An indicated premium beyond this multiple of the current one, either way, suggests that they are not alike.
    /// </summary>
    private const double ImplausibleRatio = 2;

    /// <summary>A wider gap between renewals and new business invites customers to cancel and come back.</summary>
    private const double WideGap = 0.1;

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
        double withHigherTrend = _book.CostUnder(own =>
            own.OnSize * own.OnCount * Math.Pow(1 + HigherTrend, own.YearsAhead)
        );

        var review = new RateReview(
            _renewals.Period,
            _renewals.Rows.Length,
            _renewals.CurrentTotal,
            _renewals.NewTotal,
            ChangeLower: ChangeIfCostTimes(costRange?.Lower),
            ChangeUpper: ChangeIfCostTimes(costRange?.Upper),
            ChangeWithHigherTrend: _book.LooksAhead ? ChangeIfCostTimes(withHigherTrend / cost.Sum) : null,
            Causes(cost.Sum),
            LossRatio: _earning.Sum(row => _book.Costs[row].Sum) / _earning.Sum(row => _current[row]),
            [.. Periods()],
            [.. _tariff.Rating.Factors.SelectMany(rated => Levels(rated.Factor, intervalOf))],
            Movement.Of(_renewals.Changes(_renewals.New)),
            _renewals.Distribution(_tariff.Limits),
            _tariff.Limits is { } limits ? _renewals.Describe(limits) : null
        );
        WarnOfPremiums(review);
        WarnOfLimits(review.Limited);
        return review;
    }

    /// <summary>
    /// The reviewed rows' total if every claim were larger by a factor, with the loadings that follow the claims.
    /// </summary>
    private double TotalIfCostTimes(double factor, Func<double, double> premiumOf) =>
        _renewals.Rows.Sum(row => premiumOf(factor * _prices.Loaded[row]) * _prices.Exposure[row]);

    private double? ChangeIfCostTimes(double? factor) =>
        factor is { } known ? TotalIfCostTimes(known, _prices.Commercial.Premium) / _renewals.CurrentTotal - 1 : null;

    /// <summary>
    /// Walks from the premiums as charged to the new ones, adding one part of the projection at a time.
    /// </summary>
    private ChangeCause[] Causes(double projectedCost)
    {
        double PremiumUnder(Func<PeriodFactors, double> factor) =>
            TotalIfCostTimes(_book.CostUnder(factor) / projectedCost, _prices.Commercial.BeforeMinimum);

        double charged = _renewals.Rows.Sum(row => _book.Charged![row]);
        double onRecorded = PremiumUnder(_ => 1);
        double onDeveloped = PremiumUnder(own => own.Development);
        double onTrended = PremiumUnder(own => own.OnSize);
        double onProjected = PremiumUnder(own => own.OnSize * own.OnCount);
        (ChangeCauseKind Kind, double Amount)[] parts =
        [
            (ChangeCauseKind.Experience, onRecorded - charged),
            (ChangeCauseKind.PremiumLevel, charged - _renewals.CurrentTotal),
            (ChangeCauseKind.Development, onDeveloped - onRecorded),
            (ChangeCauseKind.SeverityTrend, onTrended - onDeveloped),
            (ChangeCauseKind.FrequencyTrend, onProjected - onTrended),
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
        if (_book.Periods() is not { } periods)
            yield break;
        double[] years = periods.Sum(_earning, row => _prices.Exposure[row]);
        double[] charged = periods.Sum(_earning, row => _book.Charged![row]);
        double[] current = periods.Sum(_earning, row => _current[row]);
        Tally[] recorded = periods.Sum(_earning, _book.RecordedCosts());
        Tally[] projected = periods.Sum(_earning, _book.Costs);
        foreach (var (i, label) in periods.Labels.Index())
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

    private IEnumerable<LevelReview> Levels(Factor factor, Func<Tally, Interval?> intervalOf)
    {
        _calculation.ThrowIfCancelled();
        var levels = Breakdown.Of(factor, _book.Data).Split(_book.Data);
        double[] years = levels.Sum(_earning, row => _prices.Exposure[row]);
        double[] earned = levels.Sum(_earning, row => _current[row]);
        Tally[] costs = levels.Sum(_earning, _book.Costs);

        double[] OnRenewals(Func<double, double, double> ofPremiums) =>
            levels.Sum(_renewals.Rows, row => ofPremiums(_prices.Premium(row), _current[row]));
        double[] rows = OnRenewals((_, _) => 1);
        double[] currentTotals = OnRenewals((_, current) => current);
        double[] newTotals = OnRenewals((asked, _) => asked);
        double[]? limitedTotals = _tariff.Limits is { } limits ? OnRenewals(limits.Apply) : null;
        double[] winners = OnRenewals((asked, current) => asked / current - 1 < -Movement.Noise ? 1 : 0);
        double[] losers = OnRenewals((asked, current) => asked / current - 1 > Movement.Noise ? 1 : 0);

        foreach (var (i, label) in levels.Labels.Index().Where(level => earned[level.Index] > 0))
        {
            var range = intervalOf(costs[i])?.Over(earned[i]);
            var level = new LevelReview(
                factor.Column,
                label,
                years[i],
                costs[i].Sum / earned[i],
                range?.Lower,
                range?.Upper,
                (int)rows[i]
            );
            if (level.Rows > 0)
            {
                level = level with
                {
                    CurrentPremium = currentTotals[i],
                    NewPremium = newTotals[i],
                    LimitedChange = limitedTotals?[i] / currentTotals[i] - 1,
                    Winners = winners[i] / rows[i],
                    Losers = losers[i] / rows[i],
                };
            }

            yield return level;
        }
    }

    private void WarnOfPremiums(RateReview review)
    {
        if (_renewals.Unreviewed > 0)
            _calculation.Warn(
                "rows_not_reviewed",
                $"{_renewals.Unreviewed:N0} rows have no premium above 0, so they have no change and are left out of "
                    + "the review.",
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

        bool latestIsSmall =
            review.Periods is [.., var before, var latest] && latest.Exposure < SmallLatestPeriod * before.Exposure;
        if (latestIsSmall)
            _calculation.Warn(
                "small_latest_period",
                $"The review is of {review.Period}, which has under a quarter of the exposure of the period before, "
                    + "so its rows may not stand for the portfolio."
            );
    }

    private bool HasExpenses() =>
        _tariff.Commercial is { FixedExpense: > 0 } or { Commission: > 0 }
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

    private void WarnOfLimits(LimitedRenewals? limited)
    {
        if (limited is null)
            return;
        if (limited.Shortfall != 0)
        {
            var (limit, gap) = limited.Shortfall > 0 ? ("upper", "short of") : ("lower", "above");
            double share = Math.Abs(limited.Shortfall) / _renewals.NewTotal;
            _calculation.Warn(
                "limits_miss_total",
                $"No scale restores the total: with every renewal at its {limit} limit, whatever its risk, the "
                    + $"premium is {Math.Abs(limited.Shortfall):N0} ({100 * share:F1}%) {gap} the new one. "
                    + "Widen the limit."
            );
        }
        else if (Math.Abs(limited.NewBusinessGap) > WideGap)
        {
            string side = limited.NewBusinessGap > 0 ? "more" : "less";
            _calculation.Warn(
                "renewal_gap",
                "To restore the total, a renewal that no limit holds pays "
                    + $"{100 * Math.Abs(limited.NewBusinessGap):F0}% {side} than new business with the same risk."
            );
        }
    }
}
