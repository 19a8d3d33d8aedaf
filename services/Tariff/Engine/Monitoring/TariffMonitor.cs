using Ratewright.Tariff.Engine.Pricing;

namespace Ratewright.Tariff.Engine.Reviews;

/// <summary>Sets a tariff's expected claims and cost against those of a later portfolio.</summary>
internal sealed class TariffMonitor
{
    private readonly LoadedTariff _tariff;
    private readonly ProjectedBook _book;
    private readonly Calculation _calculation;
    private readonly PriceableRows _rows;
    private readonly Func<Tally, Interval?> _costIntervalOf;

    // By row of the portfolio. What is expected is 0 on a row that has no price.
    private readonly Tally[] _actualClaims;
    private readonly double[]? _expectedClaims;
    private readonly double[] _expectedCost;

    /// <summary>What one more claim would add to the actual claims: 1, unless their number is projected.</summary>
    private readonly double _nextClaim;

    /// <param name="book">With its claims developed, and not trended.</param>
    /// <exception cref="InputException">
    /// The tariff can price no row, or the portfolio has nothing that it predicts.
    /// </exception>
    public TariffMonitor(LoadedTariff tariff, ProjectedBook book, Calculation calculation)
    {
        // A rate book expects what its model does. Without one, it has only its premiums.
        if (tariff.RateBook is { Model: { } model } parts)
            tariff = new LoadedTariff(model, parts.ModelLoadings, tariff.Coefficient) { Covers = tariff.Covers };
        _tariff = tariff;
        Data = book.Data.ReadBy(tariff);
        _book = book;
        _calculation = calculation;
        _rows = new PriceableRows(tariff, book.Data, calculation);
        if (_rows.Priced.Length == 0)
            throw new InputException(
                "portfolio_id",
                $"the tariff can price none of its rows: {_rows.Reasons()[0].Reason}"
            );

        var prices = PortfolioPrices.Of(tariff, _rows.PricedData(), calculation);
        Require.That(
            book.Data.HasAmounts || prices.Claims is not null,
            "portfolio_id",
            "has no claim amounts, and the tariff has no frequency, so there is nothing to compare"
        );
        _expectedClaims = prices.Claims is { } yearlyClaims ? ForOwnExposure(yearlyClaims) : null;
        _expectedCost = ForOwnExposure(
            IsOfPremiums ? Array.ConvertAll(prices.Loaded, prices.Commercial.Premium) : prices.Pure
        );
        _actualClaims = book.Data.HasAmounts ? book.ByRow(book.ClaimsOf) : EveryClaim(book.Data.Perils);
        _nextClaim = Tally.Total(_actualClaims) is { Sum: > 0 } claims ? claims.TypicalClaim : 1;
        _costIntervalOf = book.CostIntervals();
    }

    private RatingData Data { get; }

    /// <summary>The cost is set against a rate book's premiums, so that its ratios are loss ratios.</summary>
    private bool IsOfPremiums => _tariff.RateBook is not null;

    /// <param name="earlier">Null if the make-up of the tariff's own portfolio is not known.</param>
    public Monitoring Run(Mix? earlier)
    {
        var asOneLevel = new Categories(new int[Data.Rows], LevelOfCode: [0], Labels: [""]);
        var overall = Compare(factor: "", asOneLevel)[0];
        MonitoredLevel[] periods = ByPeriod() is { } sums ? Describe("", sums) : [];

        List<MonitoredLevel> levels = [];
        List<MixShift> shifts = [];
        foreach (var factor in _tariff.FactorsShown())
        {
            var mix = earlier?.Factors.FirstOrDefault(own => Level.Equality.Equals(own.Factor, factor.Column));
            var ofFactor = CompareLevels(factor, mix);
            levels.AddRange(ofFactor.Where(level => level.Share > 0 || level.EarlierShare > 0));
            if (mix is null)
                continue;

            double[] shares = Array.ConvertAll(ofFactor, level => level.Share!.Value);
            double[] earlierShares = Array.ConvertAll(ofFactor, level => level.EarlierShare!.Value);
            shifts.Add(MixShift.Of(factor.Column, shares, earlierShares));
        }

        var monitoring = new Monitoring(
            overall,
            [.. periods.Where(period => period.Exposure > 0)],
            levels,
            MixEffect: earlier is { MeanPurePremium: > 0 }
                ? overall.ExpectedCost / overall.Exposure / earlier.MeanPurePremium - 1
                : null,
            [.. shifts.OrderByDescending(shift => shift.StabilityIndex)],
            _rows.Refused.Length,
            UnpricedExposure: _rows.Refused.Sum(row => Data.Exposure[row]),
            UnpricedCost: _rows.Refused.Sum(row => _book.Costs[row].Sum),
            _rows.Reasons()
        )
        {
            Covers = [.. ByCover().SelectMany(sums => Describe("", sums))],
        };
        var warnings = new MonitoringWarnings(_tariff, Data, _calculation);
        warnings.OfComparison(earlier);
        warnings.OfFindings(monitoring);
        return monitoring;
    }

    private double[] ForOwnExposure(double[] yearlyOnPriced)
    {
        var amounts = new double[Data.Rows];
        foreach (var (i, row) in _rows.Priced.Index())
            amounts[row] = yearlyOnPriced[i] * Data.Exposure[row];
        return amounts;
    }

    /// <summary>By the earlier mix's levels, so that the two can be compared, or else by this portfolio's.</summary>
    private MonitoredLevel[] CompareLevels(Factor factor, FactorMix? mix)
    {
        _calculation.ThrowIfCancelled();
        Require.That(mix is null || mix.Shares.Count == mix.Levels.Count, "mix", "needs one share for each level");
        var breakdown = mix is null ? Breakdown.Of(factor, Data) : new Breakdown(factor, mix.Breaks, mix.Levels);
        var split = breakdown.Split(Data);
        double[] shares = Mix.SharesOf(split, Data);
        MonitoredLevel WithShares(MonitoredLevel level, int i) =>
            level with
            {
                Share = shares[i],
                EarlierShare = mix?.Shares.ElementAtOrDefault(i),
            };

        return [.. Compare(factor.Column, split).Select(WithShares)];
    }

    private Tally[] EveryClaim(IEnumerable<Peril> perils) =>
        Array.ConvertAll(Data.RowClaims(perils), claims => Tally.Of(claims, (int)claims));

    private MonitoredLevel[] Compare(string factor, Categories levels)
    {
        int[] rows = _rows.Priced;
        var sums = new ActualAndExpected(
            levels.Labels,
            levels.Sum(rows, row => Data.Exposure[row]),
            levels.Sum(rows, _actualClaims),
            levels.Sum(rows, _book.Costs),
            _expectedClaims is null ? null : levels.Sum(_expectedClaims),
            levels.Sum(_expectedCost)
        );
        return Describe(factor, sums);
    }

    /// <returns>Null if the rows have no periods.</returns>
    private ActualAndExpected? ByPeriod()
    {
        double[]? OfRows(Func<int, double> figure) => _book.SumByPeriod(row => _rows.IsPriced(row) ? figure(row) : 0);
        Tally[] OfClaims(Func<int, Tally> figure) =>
            _book.ByPeriod(entry => _rows.IsPriced(_book.Basis.Costs.Row[entry]) ? figure(entry) : default);

        if (OfRows(row => Data.Exposure[row]) is not { } years)
            return null;
        Tally[] claims = Data.HasAmounts
            ? OfClaims(_book.ClaimsOf)
            : Array.ConvertAll(OfRows(row => _actualClaims[row].Sum)!, count => new Tally(count, count));
        return new ActualAndExpected(
            [.. _book.Basis.Calendar.Periods.Select(period => period.Label)],
            years,
            claims,
            OfClaims(_book.CostOf),
            _expectedClaims is null ? null : OfRows(row => _expectedClaims[row]),
            OfRows(row => _expectedCost[row])!
        );
    }

    /// <summary>Each peril that the tariff and the portfolio both have, if the tariff has several.</summary>
    private IEnumerable<ActualAndExpected> ByCover()
    {
        if (_tariff.Rating.Perils.Count == 1 || IsOfPremiums)
            yield break;
        var costs = _book.Basis.Costs;
        foreach (var prices in PerilPrices.Of(_tariff, _rows.PricedData(), _calculation.Aside()))
        {
            var (place, peril) = Data.Perils.Index().FirstOrDefault(own => Level.SameName(own.Item.Name, prices.Peril));
            if (peril is null)
                continue;
            int[] entries = Selection.Where(costs.Entries, entry =>
                costs.Peril[entry] == place && _rows.IsPriced(costs.Row[entry])
            );
            var claims = Data.HasAmounts
                ? entries.Select(_book.ClaimsOf)
                : Selection.Of(EveryClaim([peril]), _rows.Priced);
            double Expected(Func<int, double> yearly) =>
                _rows.Priced.Select((row, i) => yearly(i) * Data.Exposure[row]).Sum();
            yield return new ActualAndExpected(
                Labels: [prices.Peril],
                Years: [Expected(i => prices.Fitted[i] > 0 ? 1 : 0)],
                Claims: [Tally.Total(claims)],
                Costs: [Tally.Total(entries.Select(_book.CostOf))],
                ExpectedClaims: prices.Claims is { } yearlyClaims ? [Expected(i => yearlyClaims[i])] : null,
                ExpectedCosts: [Expected(prices.Pure)]
            );
        }
    }

    private MonitoredLevel[] Describe(string factor, ActualAndExpected sums)
    {
        MonitoredLevel At(string label, int i)
        {
            double expectedCost = sums.ExpectedCosts[i];
            double? expectedClaims = sums.ExpectedClaims?[i];
            bool isPriced = expectedCost > 0;
            Interval? claimsRange =
                isPriced && expectedClaims is { } expected
                    ? Interval.Of(sums.Claims[i], _nextClaim).Over(expected)
                    : null;
            var costRange = isPriced && Data.HasAmounts ? _costIntervalOf(sums.Costs[i])?.Over(expectedCost) : null;
            return new MonitoredLevel(
                factor,
                label,
                sums.Years[i],
                sums.Claims[i].Sum,
                expectedClaims,
                claimsRange?.Lower,
                claimsRange?.Upper,
                ActualCost: Data.HasAmounts ? sums.Costs[i].Sum : null,
                expectedCost,
                costRange?.Lower,
                costRange?.Upper
            );
        }

        return [.. sums.Labels.Select(At)];
    }
}
