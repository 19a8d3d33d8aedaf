using Ratewright.Numerics;
using Ratewright.Tariff.Engine;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>The fixed expense, commission, minimum premium and a renewal's limits, in a quote.</summary>
public class CommercialTests
{
    private static readonly RatingData Book = Books.Data(Books.Synthetic(4_000));
    private static readonly Coefficient Bonus = new("crm", Base: 100);
    private static readonly Rating Rating = Fit(Method.Glm);

    [Fact]
    public void Any_policy_pays_the_formula_and_its_steps_multiply_up_to_it()
    {
        var random = new Random(18);
        for (int trial = 0; trial < 300; trial++)
        {
            double unit = Math.Pow(10, random.Next(-3, 4));
            double[] costs = [unit * (1 + 500 * random.NextDouble()), unit * (1 + 500 * random.NextDouble())];
            var commercial = new CommercialLoadings(
                unit * random.Next(100),
                random.Next(50) / 100.0,
                unit * random.Next(900)
            );
            var limits = new ChangeLimits(
                random.Next(30) / 100.0,
                random.Next(30) / 100.0,
                0.8 + 0.4 * random.NextDouble()
            );
            double coefficient = 0.5 + 2 * random.NextDouble();
            double years = 0.1 + random.NextDouble();
            double? current = trial % 3 == 0 ? null : years * unit * random.Next(300, 2_500);

            var quote = new Quoter(TwoPerils(costs) with { Commercial = commercial, Limits = limits }).Quote(
                [],
                coefficient,
                years,
                current,
                new Calculation()
            );

            double loaded = 1.25 * costs.Sum();
            double yearly = Math.Max(
                commercial.MinimumPremium,
                (loaded * coefficient + commercial.FixedExpense) / (1 - commercial.Commission)
            );
            double beforeTax = current is { } now
                ? Math.Clamp(
                    limits.Scale * yearly * years,
                    (1 - limits.MaxDecrease!.Value) * now,
                    (1 + limits.MaxIncrease!.Value) * now
                )
                : yearly * years;
            Close(beforeTax * (1.2 * costs[0] + 1.1 * costs[1]) / costs.Sum(), quote.Premium);
            Close(costs.Sum() * coefficient * years, quote.PurePremium);
            Close(
                quote.Premium,
                quote.Perils.Sum(peril => peril.Steps.Aggregate(1.0, (amount, step) => amount * step.Multiplier))
            );
        }
    }

    [Fact]
    public void A_renewal_shows_its_limit_and_may_stay_under_the_minimum()
    {
        var quoter = new Quoter(
            TwoPerils([100, 60]) with
            {
                Commercial = new(50, 0.2, 400),
                Limits = new(0.15, null, 0.95),
            }
        );

        var steps = quoter.Quote([], 1, 1, currentPremium: 200, new Calculation()).Perils[0].Steps;

        StepKind[] kinds =
        [
            StepKind.Base,
            StepKind.Expenses,
            StepKind.Coefficient,
            StepKind.FixedExpense,
            StepKind.Commission,
            StepKind.MinimumPremium,
            StepKind.RenewalScale,
            StepKind.ChangeLimit,
            StepKind.Tax,
        ];
        Assert.Equal(kinds, steps.Select(step => step.Kind));
        Close([200, 200, 250, 312.5, 400, 380, 230, 276], steps.Skip(1).Select(step => step.Amount * 160 / 100));
        Assert.DoesNotContain(quoter.Quote([], 1, 1, new Calculation()).Perils[0].Steps, step =>
            step.Kind == StepKind.RenewalScale
        );
        Refused("current_premium", () => quoter.Quote([], 1, 1, currentPremium: 0, new Calculation()));
    }

    [Fact]
    public void The_mean_premium_is_that_of_the_portfolios_quotes()
    {
        var loadings = new Loadings
        {
            Expenses = 0.2,
            Tax = 0.3,
            Commercial = new(40, 0.15, 700),
        };
        var built = loadings.Build(Rating, Book, 1, new Calculation(), coefficient: Bonus);

        double total = QuoteAll(built.Tariff).Sum(quote => quote.Premium);

        Close(total / Book.Exposure.Sum(), built.MeanPremium);
        Close(built.MeanPremium * 0.3 / 1.3, built.BuildUp.Single(part => part.Kind == StepKind.Tax).Amount);
        Assert.InRange(built.BuildUp.Single(part => part.Kind == StepKind.MinimumPremium).Amount, 1, 700);
    }

    [Theory]
    [InlineData(Method.Glm)]
    [InlineData(Method.Survey1971)]
    public void The_expected_claims_of_the_portfolio_meet_its_claims_despite_the_coefficient(Method method)
    {
        var built = new Loadings().Build(Fit(method), Book, 1, new Calculation(), coefficient: Bonus);

        Close(Book.Perils[0].Counts.Sum(), QuoteAll(built.Tariff).Sum(quote => quote.ExpectedClaims), 1e-7);
    }

    [Fact]
    public void Percentages_in_place_of_ratios_and_negative_amounts_are_refused()
    {
        Refused("loadings.commission", () =>
            new Loadings { Commercial = new(0, 20, 0) }.Build(Rating, Book, 1, new Calculation())
        );
        Refused("loadings.fixed_expense", () =>
            new Loadings { Commercial = new(-1, 0, 0) }.Build(Rating, Book, 1, new Calculation())
        );
        Refused("max_increase", () => new Quoter(TwoPerils([1, 1]) with { Limits = new(15, null) }));
        Refused("max_decrease", () => new Quoter(TwoPerils([1, 1]) with { Limits = new(null, -0.1) }));
    }

    private static Rating Fit(Method method) =>
        new ModelFitter(Book, [new Factor("zone")], new Model("m", method), new Calculation()).Fit().Rating!;

    private static IEnumerable<Quotation> QuoteAll(LoadedTariff tariff)
    {
        var quoter = new Quoter(tariff);
        var zone = Book.Column("zone");
        var bonus = Book.Column("crm");
        return Book.Exposure.Select(
            (years, row) =>
                quoter.Quote(
                    [new("zone", zone.Levels![zone.Codes[row]])],
                    bonus.Numbers![bonus.Codes[row]] / 100,
                    years,
                    new Calculation()
                )
        );
    }

    /// <summary>Flat pure premiums with expenses of 25%, taxed at 20% and at 10%.</summary>
    private static LoadedTariff TwoPerils(double[] costs)
    {
        static PerilRating Flat(string peril, double cost) =>
            new(peril, [new Component(Response.PurePremium, Link.Log, Math.Log(cost), [])]);
        static PerilLoadings Taxed(string peril, double tax) =>
            new(peril, [new(StepKind.Expenses, 0.25), new(StepKind.Tax, tax)]);

        var rating = new Rating("flat", [], [Flat("liability", costs[0]), Flat("damage", costs[1])]);
        return new LoadedTariff(rating, [Taxed("liability", 0.2), Taxed("damage", 0.1)], Bonus);
    }
}
