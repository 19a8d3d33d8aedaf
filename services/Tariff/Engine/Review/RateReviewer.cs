using Ratewright.Tariff.Engine.Pricing;

namespace Ratewright.Tariff.Engine.Reviews;

/// <summary>Sets a tariff against the premiums in force on the portfolio that it was built on.</summary>
internal sealed class RateReviewer
{
    private const double HigherTrend = 0.01;

    private readonly LoadedTariff _tariff;
    private readonly ProjectedBook _book;
    private readonly Calculation _calculation;
    private readonly PortfolioPrices _prices;
    private readonly Renewals _renewals;
    private readonly double[] _current;

    /// <summary>The rows, of all periods, whose premium is known. Loss ratios are computed on them.</summary>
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
        var higherTrend = basis.Projection.WithFurtherTrend(HigherTrend);
        double withHigherTrend = basis.Under(higherTrend).Cost(ProjectionStage.NetOfRecoveries);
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
        new ReviewWarnings(_tariff, _book, _prices, _renewals, _calculation).Raise(review);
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
}
