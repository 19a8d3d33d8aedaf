using Ratewright.Tariff.Engine.Pricing;
using Ratewright.Tariff.Engine.RateBooks;
using Ratewright.Tariff.Engine.Reviews;

namespace Ratewright.Tariff.Engine.Demand;

/// <summary>
/// Optimises the relativities of a selected rate book, on its rows under review and under its limits.
/// </summary>
/// <remarks>
/// The margin is what the premium leaves after everything in the model's loadings but profit. The search holds the
/// base rates and the scale of the limits. A book solves both again, so the selections are also tried in it.
/// </remarks>
internal sealed class BookOptimiser
{
    private const int ChangeDecimals = 9;
    private const double FirstNudge = 1e-8;
    private const double NudgeGrowth = 4;
    private const double LargestNudge = 0.2;
    private const int Halvings = 6;

    private readonly BookWorkbench _bench;
    private readonly RateBookSettings _choices;
    private readonly RenewalRule? _rule;
    private readonly Calculation _calculation;
    private readonly BuiltBook _selected;
    private readonly Renewals _renewals;

    /// <param name="bench">With a model.</param>
    /// <exception cref="InputException">The book has faults, or no current premiums.</exception>
    public BookOptimiser(BookWorkbench bench, RateBookSettings choices, RenewalRule? rule, Calculation calculation)
    {
        _bench = bench;
        _choices = choices;
        _rule = rule;
        _calculation = calculation;
        _selected = bench.Build(choices, rule, calculation.Aside());
        _renewals = _selected.Renewals
            ?? throw new InputException("optimise.by", "needs the premiums in force: name policies.premium");
    }

    /// <exception cref="InputException">A setting is out of range, or the price effect is unfit.</exception>
    public Optimum Run(DemandModel model, OptimiseSettings settings)
    {
        Require.That(
            !settings.HasLimits && settings.Ceiling.Length == 0,
            "optimise",
            "a rate book takes its renewal caps and its new-business ceiling from tariff.review, so set them there"
        );
        var portfolio = _bench.Sources.Portfolio!.Data;
        var technical = PortfolioPrices.Of(_bench.Sources.Model!, portfolio, _calculation.Aside());
        var loadings = technical.Commercial;
        double YearlyCost(int row) => technical.Loaded[row] + loadings.FixedExpense;
        var customers = Customers.Of(model, portfolio, _renewals, YearlyCost, _calculation) with
        {
            NetShare = 1 - loadings.Commission - loadings.VariableExpense,
        };

        var rows = portfolio.On(_renewals.Rows) with { Exposure = _renewals.Reviewed.Years };
        var priced = PricedBook.Of(_selected.Book, new RatedRows(rows), _calculation.Aside());
        double[] bases = _selected.Book.BaseRates();
        double[] rated = [.. Enumerable.Range(0, rows.Rows).Select(row => priced.Rated(row, bases))];
        var limits = _selected.Tariff.Limits;
        double[]? limitedFrom = limits is null ? null : _renewals.LimitedFrom(limits);
        double NewPremium(int row, double product) => priced.Premium(row, product * rated[row]);
        double Price(int row, double product) =>
            limits?.Apply(NewPremium(row, product), limitedFrom![row]) ?? NewPremium(row, product);

        var tables = new BookLevels(_selected.Book, settings.By);
        var optimiser = new PriceOptimiser(model, customers, PricesOf(_selected), settings, _calculation);
        var (optimum, products) = optimiser.ByLevel(tables.On(rows, _calculation), Price);

        var selections = tables.Selections(optimum.Levels);
        double newTotal = products.Select((product, row) => NewPremium(row, product)).Sum();
        double change = newTotal / _renewals.CurrentTotal - 1;
        var pasted = Paste(selections, change, customers, optimiser.Floor);
        return optimum with
        {
            IsOnPortfolio = true,
            Selections = selections,
            Change = pasted.Change,
            Pasted = ExpectedBook.Of(pasted.Total, customers),
            Prices = null,
        };
    }

    private static double[] PricesOf(BuiltBook book) =>
        book.Tariff.Limits is { } limits ? book.Renewals!.Under(limits) : book.Renewals!.New;

    /// <summary>
    /// Builds the book with the selections. If it then misses the floor, the change moves just far enough.
    /// </summary>
    private PastedBook Paste(RateSelection[] selections, double best, Customers customers, Floor floor)
    {
        PastedBook Nudged(double nudge)
        {
            double change = Math.Round((1 + best) * (1 + nudge) - 1, ChangeDecimals);
            var choices = _choices with { Selections = [.. _choices.Selections, .. selections], Change = change };
            var book = _bench.Build(choices, _rule, _calculation.Aside());
            return new PastedBook(change, customers.At(PricesOf(book)));
        }

        var asChosen = Nudged(0);
        if (floor.IsMetBy(asChosen.Total))
            return asChosen;

        // Lower prices keep more customers, and mostly less premium.
        bool needsRise = floor.AmountOf(Nudged(0.01).Total) > floor.AmountOf(asChosen.Total);
        double enough = needsRise ? FirstNudge : -FirstNudge;
        while (!floor.IsMetBy(Nudged(enough).Total))
        {
            enough *= NudgeGrowth;
            Require.That(
                Math.Abs(enough) <= LargestNudge,
                "optimise",
                "the rate book cannot reach that retention or volume after its rounding and its renewal caps"
            );
        }

        double tooLittle = enough / NudgeGrowth;
        for (int halving = 0; halving < Halvings; halving++)
        {
            double middle = (tooLittle + enough) / 2;
            if (floor.IsMetBy(Nudged(middle).Total))
                enough = middle;
            else
                tooLittle = middle;
        }

        return Nudged(enough);
    }

    /// <summary>The rate book with the optimiser's selections, at one overall change.</summary>
    private sealed record PastedBook(double Change, Outcome Total);
}
