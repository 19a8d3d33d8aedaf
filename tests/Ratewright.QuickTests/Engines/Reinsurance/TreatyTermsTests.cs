using Ratewright.Numerics;
using Ratewright.Reinsurance.Engine;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Index clauses, the timing of payments, and the years that claims are observed in.</summary>
public class TreatyTermsTests
{
    private static readonly LossAssumptions Pareto = new(3, null, GeneralisedParetoSeverity.Pareto(2, 100));

    [Theory]
    [InlineData(null, null, 1.1, 1.21, 1.331)]
    [InlineData(0.21, null, 1, 1, 1.331)]
    [InlineData(null, 0.15, 1, 1.21 / 1.15, 1.331 / 1.15)]
    public void An_index_clause_moves_the_layer_by_the_harmonic_mean_of_its_index(
        double? franchise,
        double? margin,
        double first,
        double second,
        double third
    )
    {
        var layer = new Layer("a", 200, 300) { IndexClause = new(0.1, franchise, margin) };
        var price = new Tower([layer]) { Losses = Pareto, PaymentPattern = [0.2, 0.3, 0.5] }
            .Price(new Calculation())
            .Layers[0];
        double factor = 1 / (0.2 / first + 0.3 / second + 0.5 / third);
        Close(factor, price.Indexed!.Factor);
        Close(200 * factor, price.Indexed.Attachment);
        Close(300 * factor, price.Indexed.Limit);
        Close(3 * 1e4 * (1 / 200.0 - 1 / 500.0) / factor, price.Model!.PurePremium);
        Close(price.Model.LoadedPremium / 300, price.Model.RateOnLine);
        Close(price.Model.PurePremium, price.Model.Settlement!.Payments.Sum());
    }

    [Fact]
    public void Aggregate_terms_are_indexed_too_and_stacked_layers_stay_stacked()
    {
        Layer[] Layers(double factor, IndexClause? clause) =>
            [
                new("a", 110 * factor, 130 * factor)
                {
                    AggregateDeductible = 70 * factor,
                    Reinstatements = [1],
                    IndexClause = clause,
                },
                new("b", 240 * factor, 700 * factor) { AggregateLimit = 900 * factor, IndexClause = clause },
            ];
        var indexed = new Tower(Layers(1, new(0.07))) { Losses = Pareto, PaymentPattern = [0, 1] }.Price(
            new Calculation()
        );
        var moved = new Tower(Layers(1.1449, null)) { Losses = Pareto }.Price(new Calculation());
        Close(
            moved.Layers.Select(layer => layer.Model!.InitialPremium),
            indexed.Layers.Select(layer => layer.Model!.InitialPremium),
            1e-4
        );
        Assert.NotNull(indexed.Programme);
    }

    [Fact]
    public void A_layer_pays_once_the_payments_on_a_claim_pass_its_attachment()
    {
        // Of a claim of 1,000, 200, 500 and 1,000 are paid by the ends of three years.
        var settlement = Settle(new Layer("a", 300, 600));
        Within([0, 200, 400], settlement.Payments, 1e-9);
        Close(200 / 1.05 / 1.05 + 400 / Math.Pow(1.05, 3), settlement.PresentValue);
        Close(600 * (0.2 / 1.05 + 0.3 / 1.05 / 1.05 + 0.5 / Math.Pow(1.05, 3)), settlement.ProRataPresentValue);

        // A clause moves the attachment by the payments so far over their value at starting prices.
        double second = 300 * 500 / (200 / 1.1 + 300 / 1.21);
        double third = 300 * 1_000 / (200 / 1.1 + 300 / 1.21 + 500 / 1.331);
        Within(
            [0, 500 - second, 500 - third + second],
            Settle(new Layer("a", 300, 600) { IndexClause = new(0.1) }).Payments,
            1e-9
        );
    }

    [Fact]
    public void A_first_or_last_year_of_nil_claims_counts()
    {
        var claims = new ObservedClaims([new(0, 2017), new(50, 2018), new(50, 2019), new(0, 2020)]);
        Close(80 / 4.0, Observe(claims, new("a", 10, 100)).Layers[0].Experience!.BurningCost);
    }

    [Fact]
    public void Earlier_years_are_scaled_to_todays_exposure_before_the_aggregate_terms()
    {
        var claims = new ObservedClaims([new(30, 2021), new(40, 2022), new(20, 2022)]);
        var scaled = claims.AtExposure([new(2021, 100), new(2022, 300)], today: 600);
        var plain = Observe(scaled, new("a", 10, 100));
        Close(60.0 / 400 * 600, plain.Layers[0].Experience!.BurningCost);
        Close([3.0 / 400 * 600, 3], [plain.ClaimsPerYear, plain.ExposureScale!.Value]);
        Assert.Equal([(6, 180), (2, 120)], plain.Years.Select(year => (year.ExposureScale!.Value, year.Gross)));

        // The years' losses of 120 and 80 become 20 and 0, and weigh 1 to 3.
        Close(5, Observe(scaled, new("a", 10, 100) { AggregateDeductible = 100 }).Layers[0].Experience!.BurningCost);
        Close(
            3.0 / 400 * 300,
            Observe(claims.AtExposure([new(2021, 100), new(2022, 300)], null), new("a", 10, 100)).ClaimsPerYear
        );
    }

    [Fact]
    public void Quarters_make_treaty_years_and_every_rate_stays_yearly()
    {
        // Six quarters, with a claim of 100 in each.
        ObservedPeriod[] quarters =
        [
            .. Enumerable
                .Range(0, 6)
                .Select(q => new ObservedPeriod(20221 + q / 4 * 10 + q % 4, 2022 + q / 4, 0.25, 2022.125 + q / 4.0)),
        ];
        var claims = ObservedClaims.During(
            new(quarters),
            quarters.Select(quarter => new ObservedClaim(100, quarter.Number))
        );
        var prices = Observe(claims, new("a", 0, 100) { AggregateLimit = 250 });
        Assert.Equal([(2022, 250), (2023, 200)], prices.Years.Select(year => (year.Period, year.Ceded)));
        Close([4, 450 / 1.5], [prices.ClaimsPerYear, prices.Layers[0].Experience!.BurningCost]);

        double Gross(int? to) => Observe(claims.Inflated(0.1, to), new("a", 0, 1)).Years.Sum(year => year.Gross);
        double At(double time) => quarters.Sum(quarter => 100 * Math.Pow(1.1, time - quarter.Middle));
        Close([At(2025.5), At(2023.375), At(2022.375)], [Gross(2025), Gross(null), Gross(20222)]);
    }

    [Theory]
    [InlineData(202207, 202301, 202406)]
    [InlineData(20223, 20231, 20242)]
    public void Listed_claims_may_name_months_or_quarters(int first, int middle, int last)
    {
        var prices = Observe(new([new(100, first), new(100, middle), new(100, last)]), new("a", 0, 100));
        Assert.Equal([(2022, 200), (2023, 100)], prices.Years.Select(year => (year.Period, year.Ceded)));
        Close([1.5, 150], [prices.ClaimsPerYear, prices.Layers[0].Experience!.BurningCost]);
    }

    [Fact]
    public void Aggregate_terms_on_a_part_of_a_year_are_a_warning()
    {
        var calculation = new Calculation();
        var layer = new Layer("a", 0, 100) { AggregateDeductible = 50 };
        new Tower([layer]) { Observed = new([new(100, 202201), new(100, 202303)]) }.Price(calculation);
        Assert.Contains("3 months of treaty year 2023", calculation.Warned("part_year").Message);
    }

    [Fact]
    public void Late_claims_and_a_frequency_trend_raise_the_number_of_losses_and_not_their_size()
    {
        var years = new ObservedYears(
            [new(1, 1, 1, 1.5, CountFactor: 1.1), new(2, 2, 1, 2.5, CountFactor: 1.5)],
            frequencyFactor: 1.3
        );
        var prices = Observe(ObservedClaims.During(years, [new(100, 1), new(100, 2)]), new("a", 90, 100));
        Close([1.3, 13], [prices.ClaimsPerYear, prices.Layers[0].Experience!.BurningCost]);
    }

    [Fact]
    public void Terms_that_make_no_sense_are_refused()
    {
        static Func<object> Pricing(IndexClause? clause, double[] pattern, double? interest = null) =>
            () =>
                new Tower([new("a", 200, 300) { IndexClause = clause }])
                {
                    Losses = Pareto,
                    PaymentPattern = pattern,
                    Interest = interest,
                }.Price(new Calculation());
        Refused("layers[0].index_clause: needs a payment_pattern", Pricing(new(0.04), []));
        Refused("layers[0].index_clause.inflation", Pricing(new(4), [1]));
        Refused("not both", Pricing(new(0.04, 0.1, 0.1), [1]));
        Refused("must sum to 1", Pricing(null, [0.3, 0.7, 1]));
        Refused("interest: needs a payment_pattern", Pricing(null, [], 0.03));
        Refused("interest: must be an annual rate", Pricing(null, [1], 3));

        var claims = new ObservedClaims([new(30, 2021), new(40, 2022)]);
        Refused("period 2022 has no exposure", () => claims.AtExposure([new(2021, 1)], null));
        Refused("2019 is not among the periods", () => claims.AtExposure([new(2019, 1)], null));
    }

    [Fact]
    public void Requests_far_beyond_any_real_one_are_refused_before_any_work()
    {
        double[] rates = [.. Enumerable.Range(1, 1_000).Select(k => 1.0 / k)];
        Layer[] layers =
        [
            .. Enumerable.Range(0, 11).Select(i => new Layer($"{i}", 100 * i, 100) { Reinstatements = rates }),
        ];
        Refused("reinstatement rates", () => new Tower(layers) { Losses = Pareto }.Price(new Calculation()));
        Refused("cannot be all years", () => new ObservedClaims([new(1, 1)], Enumerable.Range(1, 100_000)));
        Vehicle[] ships = [.. Enumerable.Repeat(new Vehicle(20_000, DeathLaw.Uniform, [new(1, 1)], 0.1), 10)];
        Refused("seats in all", () => new AccumulationTreaty("a", ships).Price(new Calculation()));
    }

    [Fact]
    public void A_request_stops_once_its_lattices_pass_the_limit_on_work()
    {
        Layer[] layers =
        [
            .. Enumerable.Range(0, 50).Select(i => new Layer($"{i}", 100 * i, 100) { Reinstatements = [1] }),
        ];
        var calculation = new Calculation(new Limits { GridWork = 1 });
        Refused("RATEWRIGHT_MAX_GRID_WORK", () => new Tower(layers) { Losses = Pareto }.Price(calculation));
    }

    private static Settlement Settle(Layer layer) =>
        new Tower([layer])
        {
            Observed = new([new(1_000)]),
            PaymentPattern = [0.2, 0.3, 0.5],
            Interest = 0.05,
        }
            .Price(new Calculation())
            .Layers[0]
            .Experience!.Settlement!;

    private static LayerPrices Observe(ObservedClaims claims, Layer layer) =>
        new Tower([layer]) { Observed = claims, Losses = new(Severity: new EmpiricalSeverity([1e-3])) }.Price(
            new Calculation()
        );
}
