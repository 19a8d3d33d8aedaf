using Ratewright.Numerics;
using Ratewright.Tariff.Engine;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>From a fitted model to a loaded tariff and its quotes.</summary>
public class PricingTests
{
    private static readonly RatingData Book = Books.Data(Books.Synthetic(8_000), ", 'period': 'year'");
    private static readonly double[] Costs = Book.Perils[0].Costs!.Amounts;

    [Theory]
    [InlineData(Method.Glm, false)]
    [InlineData(Method.Glm, true)]
    [InlineData(Method.Tweedie, true)]
    [InlineData(Method.Survey1971, false)]
    public void Pure_premiums_with_their_coefficients_sum_to_the_portfolios_cost(Method method, bool offset)
    {
        var coefficient = new Coefficient("crm", 100, offset);
        var calculation = new Calculation();
        Factor[] factors = [new("zone"), new("age") { Breaks = [30, 60] }];
        var capping = LargeLosses
            .Analyse(Book, factors, 5_000, null, new(["zone"]) { Apply = true }, calculation)
            .Capping;
        var rating = new ModelFitter(Book, factors, new("", method), calculation, capping, coefficient).Fit().Rating!;
        var loadings = new Loadings { Expenses = 0.3 };
        var quoter = new Quoter(loadings.Build(rating, Book, 2, calculation, capping, coefficient).Tariff);
        double Number(string column, int row) => Book.Column(column).Numbers![Book.Column(column).Codes[row]];
        var quotes = Enumerable
            .Range(0, 8_000)
            .Select(row =>
                quoter.Quote(
                    [new("zone", $"z{Book.Column("zone").Codes[row]} "), new("age", null, Number("age", row))],
                    Number("crm", row) / 100,
                    Book.Exposure[row],
                    calculation
                )
            )
            .ToArray();
        Close(Costs.Sum(), quotes.Sum(quote => quote.PurePremium));
        Close(1.3 * Costs.Sum(), quotes.Sum(quote => quote.Premium));
        Close(quotes[0].Premium, quotes[0].Perils[0].Steps.Aggregate(1.0, (amount, step) => amount * step.Multiplier));
        Refused("coefficient: is needed", () => quoter.Quote([], null, 1, calculation));
        Refused("must be a ratio", () => quoter.Quote([], 0.0085, 1, calculation));
        Refused("also a rating factor", () =>
            new ModelFitter(Book, [new("crm")], new(""), calculation, null, coefficient)
        );
    }

    [Fact]
    public void Loadings_build_the_premium_in_order()
    {
        var rating = new ModelFitter(Book, [], new(""), new Calculation()).Fit().Rating!;
        double pure = Costs.Sum() / Book.Exposure.Sum();
        double yearly = Costs.Sum() / 2;
        double deviation = Math.Sqrt(Book.Perils[0].Costs!.PerClaim().Sum(claim => claim * claim) / 2);
        BuiltTariff Build(Loadings loadings) => loadings.Build(rating, Book, 2, new Calculation());
        var built = Build(
            new()
            {
                ReinsuranceMargin = 50_000,
                Safety = (SafetyPrinciple.StandardDeviations, 2),
                InvestmentIncome = 0.03,
                Expenses = 0.33,
                Tax = 0.33,
                PerilTaxes = [("all", 0.18)],
            }
        );
        double premium = pure * (1 + 50_000 / yearly + 2 * deviation / yearly - 0.03 + 0.33) * 1.18;
        Close(pure, built.MeanPurePremium);
        Close(premium, built.MeanPremium);
        Close(premium, new Quoter(built.Tariff).Quote([], null, 1, new Calculation()).Premium);
        Close(1.1 * pure, Build(new() { Safety = (SafetyPrinciple.Proportional, 0.1) }).MeanPremium);

        // The normal-power approximation of the 99% quantile.
        double skew = Book.Perils[0].Costs!.PerClaim().Sum(claim => Math.Pow(claim, 3)) / 2 / Math.Pow(deviation, 3);
        Close(
            (2.32635 + skew / 6 * (2.32635 * 2.32635 - 1)) * deviation / yearly,
            Build(new() { Safety = (SafetyPrinciple.Quantile, 0.99) }).MeanPremium / pure - 1,
            0.002
        );
    }

    [Fact]
    public void Extreme_prices_on_a_few_rows_are_warned_of_or_refused_and_not_hidden_by_balancing()
    {
        // Severity rises tenfold from v = 1 to v = 2, and nothing holds it back at the last row, which has no claim.
        static BuiltTariff Build(double outlier, Calculation calculation)
        {
            var data = Books.Data($"years,claims,cost,v|900,90,9000,1|900,90,90000,2|0.1,0,0,{outlier}");
            return new Loadings().Build(
                new ModelFitter(data, [new("v") { Transform = Transform.Linear }], new(""), calculation).Fit().Rating!,
                data,
                1,
                calculation
            );
        }

        var calculation = new Calculation();
        Build(4, calculation);
        calculation.Warned("extreme_prices");
        Refused("cannot become a tariff", () => Build(6.5, new Calculation()));
    }

    [Fact]
    public void An_unseen_level_is_refused_unless_the_factor_has_a_fallback()
    {
        var calculation = new Calculation();
        Quoter Build(Factor factor) =>
            new(
                new Loadings()
                    .Build(new ModelFitter(Book, [factor], new(""), calculation).Fit().Rating!, Book, 2, calculation)
                    .Tariff
            );
        Refused("level 'Z9' of factor 'zone'", () =>
            Build(new("zone")).Quote([new("zone", "Z9")], null, 1, calculation)
        );
        Refused("level '< 10' of factor 'age'", () =>
            Build(new("age") { Breaks = [10, 40] }).Quote([new("age", null, 5)], null, 1, calculation)
        );
        Refused("coefficient: is refused", () => Build(new("zone")).Quote([new("zone", "Z1")], 0.8, 1, calculation));
        var lenient = Build(new("zone") { Groups = [new("high", ["Z2", "Z3"])], Fallback = "high" });
        Assert.Single(
            new[] { "Z2", "Z3", "Z9" }
                .Select(zone => lenient.Quote([new("zone", zone)], null, 1, calculation).Premium)
                .Distinct()
        );
        calculation.Warned("fallback_level");
        Build(new("age") { Breaks = [40] }).Quote([new("age", null, 1985)], null, 1, calculation);
        calculation.Warned("extrapolated");
    }
}
