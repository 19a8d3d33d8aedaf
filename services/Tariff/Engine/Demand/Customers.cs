using Ratewright.Tariff.Engine.Reviews;

namespace Ratewright.Tariff.Engine.Demand;

/// <summary>Customers who are about to see a price, each with a chance to accept it.</summary>
/// <param name="References">What each sets the price against.</param>
/// <param name="LogOdds">Of refusing that reference price.</param>
/// <param name="Slopes">Of those log odds in ln(price).</param>
/// <param name="Weights">What each counts for in the retention.</param>
internal sealed record Customers(
    double[] References,
    double[] LogOdds,
    double[] Slopes,
    double[] Costs,
    double[] Weights
)
{
    // The observed range leaves out 1% of the offers, so twice that share beyond it is more than is to be expected.
    private const double MostShareBeyond = 0.02;

    /// <summary>The share of a premium that commission and variable expenses leave.</summary>
    public double NetShare { get; init; } = 1;

    public int Count => References.Length;

    public double TotalWeight { get; } = Weights.Sum();

    /// <exception cref="InputException">The offers have no cost.</exception>
    public static Customers Of(DemandModel model, Offers offers, Calculation calculation)
    {
        Require.That(offers.Costs is not null, "cost", "is needed to optimise the offers");
        Require.That(
            model.IsOfConversion == offers.Settings.IsOfConversion,
            "model",
            "must have the same outcome as the offers: lapsed or converted"
        );
        var response = PriceResponse.Of(model.Rating, offers.Data, calculation);
        double[] OfRefusing(double[] ofOutcome) =>
            model.IsOfConversion ? Array.ConvertAll(ofOutcome, value => -value) : ofOutcome;

        return new Customers(
            offers.Reference,
            OfRefusing(response.LogOdds),
            OfRefusing(response.Slopes),
            offers.Costs,
            offers.Data.Exposure
        );
    }

    /// <summary>A portfolio's renewals. Each sets its price against what it was charged.</summary>
    /// <param name="yearlyCost">Of a row of the portfolio.</param>
    /// <exception cref="InputException">The model is not of lapses, or cannot read some row.</exception>
    public static Customers Of(
        DemandModel model,
        RatingData portfolio,
        Renewals renewals,
        Func<int, double> yearlyCost,
        Calculation calculation
    )
    {
        Require.That(!model.IsOfConversion, "model", "is of conversions, but renewals need a model of lapses");
        var rows = portfolio.On(renewals.Rows);
        // A level that only rows of earlier periods have need not be among the offers.
        Column ColumnOf(string name) =>
            name == Offers.MarketRatio
                ? new Column(name, new int[rows.Rows], null, [model.MarketRatio ?? 1])
                : rows.Column(name).WithoutUnusedCells();

        var response = InputException.Within("demand.factors", () =>
            PriceResponse.Of(model.Rating, rows with { Column = ColumnOf }, calculation)
        );
        double[] years = renewals.Reviewed.Years;
        double[] costs = [.. renewals.Rows.Zip(years, (row, own) => yearlyCost(row) * own)];
        return new Customers(renewals.Charged, response.LogOdds, response.Slopes, costs, years);
    }

    public double OddsOfRefusing(int customer, double price) =>
        Math.Exp(LogOdds[customer] + Slopes[customer] * Math.Log(price / References[customer]));

    public Outcome At(int customer, double price)
    {
        double chance = 1 / (1 + OddsOfRefusing(customer, price));
        return new Outcome(chance * Weights[customer], chance * price, chance * (NetShare * price - Costs[customer]));
    }

    public Outcome At(double[] prices)
    {
        Outcome total = default;
        for (int customer = 0; customer < prices.Length; customer++)
            total += At(customer, prices[customer]);
        return total;
    }

    /// <summary>
    /// The same customers with every slope at each end of its interval. The log odds stay as they are at the mean price
    /// change, where the offers estimate them best.
    /// </summary>
    public Customers[] AtEndsOfInterval(DemandModel model)
    {
        var effect = model.PriceEffect;
        double pivot = Math.Log(1 + effect.MeanChange);
        Customers With(double slope)
        {
            // A conversion model's slope is of accepting, and these are of refusing.
            double shift = model.IsOfConversion ? effect.Slope - slope : slope - effect.Slope;
            return this with
            {
                LogOdds = Array.ConvertAll(LogOdds, logOdds => logOdds - shift * pivot),
                Slopes = Array.ConvertAll(Slopes, own => own + shift),
            };
        }

        return [With(effect.Lower), With(effect.Upper)];
    }

    /// <param name="which">Names the prices.</param>
    public void WarnIfBeyondObserved(double[] prices, string which, PriceEffect effect, Calculation calculation)
    {
        bool IsBeyond(double change) =>
            change < effect.LowestChange - Movement.Noise || change > effect.HighestChange + Movement.Noise;

        int beyond = prices.Zip(References, (price, reference) => price / reference - 1).Count(IsBeyond);
        if (beyond > MostShareBeyond * Count)
            calculation.Warn(
                "beyond_observed_prices",
                $"{100.0 * beyond / Count:F0}% of the {which} prices lie outside the changes that 99% of the offers "
                    + $"had, from {100 * effect.LowestChange:+0.0;-0.0}% to {100 * effect.HighestChange:+0.0;-0.0}%. "
                    + "Their retention is extrapolated, and may be far off in either direction.",
                beyond
            );
    }
}
