using Grpc.Core;
using Ratewright.Numerics;
using Ratewright.Studies.V1;
using static Ratewright.Tests.Expect;
using static Ratewright.Tests.StudyBench;

namespace Ratewright.Tests;

/// <summary>Studies on amounts that were paid under deductibles and limits, against the losses behind them.</summary>
public class LimitStudyTests(StudyBench bench) : IClassFixture<StudyBench>
{
    private const double None = double.PositiveInfinity;
    private const int Losses = 4_000;
    private const string WithTerms = Claims + "    limit: limit\n    deductible: deductible\n";

    // The true losses, and the terms under each of which they all occur once.
    private static readonly GeneralisedParetoSeverity Truth = new(0.4, 2_000, 0);
    private static readonly (double Deductible, double Limit)[] Terms = [(0, 20_000), (500, None), (8_000, 60_000)];

    [Theory]
    [InlineData("", 1)]
    [InlineData("projection: {from: 2023, to: 2025, severity_trend: 0.1}\n", 1.21)]
    [InlineData("projection: {from: 2023, to: 2025, severity_trend: -0.1}\n", 0.81)]
    public async Task Tails_sizes_and_layers_are_those_of_the_true_losses(string projection, double trend)
    {
        const string Sections = """
            large_losses: {tail: {threshold: 4000}}
            claim_sizes: {distribution: lomax, basic_limit: 20000, limits: [100000], deductibles: [500]}
            reinsurance:
              layers:
                - {attachment: 2000, limit: 8000}
                - {attachment: 10000, limit: 40000}
                - {attachment: 50000, limit: 1000000}
            """;
        var result = await bench.Run(WithTerms + projection + Sections, claims: Book(Terms));

        var law = new GeneralisedParetoSeverity(0.4, 2_000 * trend, 0);
        var sizes = result.ClaimSizes.Perils.Single();
        Close([0.4, law.Scale + 0.4 * 4_000], [result.LargeLosses.Tail.Shape, result.LargeLosses.Tail.Scale], 0.01);
        Close(law.Layer(0, 1e5) / law.Layer(0, 20_000), sizes.LimitFactors[0].Ratio, 1e-3);
        Close(law.Layer(0, 500) / law.Layer(0, 20_000), sizes.DeductibleCredits[0].Ratio, 1e-3);

        foreach (var layer in result.Reinsurance.Tower.Layers)
        {
            double top = layer.Attachment + layer.Limit;
            double Ceded((double Deductible, double Limit) terms)
            {
                double highestPayment = Math.Min(top, terms.Limit);
                if (highestPayment <= layer.Attachment)
                    return 0;
                return Losses * law.Layer(layer.Attachment + terms.Deductible, highestPayment + terms.Deductible);
            }

            double right = Terms.Sum(Ceded);
            Close(right, layer.Model.PurePremium, top > 1e6 ? 0.04 : 0.01);
            Assert.InRange(right, layer.Model.Uncertainty.PurePremium.Lower, layer.Model.Uncertainty.PurePremium.Upper);
        }

        Assert.DoesNotContain(result.Warnings, raised => raised.Warning.Code == "amounts_pile_at_limit");
    }

    [Fact]
    public async Task Aggregate_terms_and_the_retained_risk_agree_with_a_simulation_of_the_true_losses()
    {
        const string Treaty = """
            reinsurance:
              tail_threshold: 4000
              confidence: 0.99
              losses: {claims_per_year: 100}
              layers: [{attachment: 10000, limit: 30000, aggregate_deductible: 20000, aggregate_limit: 60000}]
            """;
        (double Deductible, double Limit)[] terms = [(0, 20_000), (8_000, 60_000), (500, 1e5)];
        var tower = (await bench.Run(WithTerms + Treaty, claims: Book(terms))).Reinsurance.Tower;

        var random = new Random(5);
        double Claim()
        {
            while (true)
            {
                var (deductible, limit) = terms[random.Next(terms.Length)];
                double loss = Truth.InverseSurvival(1 - random.NextDouble());
                if (loss > deductible)
                    return Math.Min(loss - deductible, limit);
            }
        }

        (double Gross, double Ceded) Year(int _)
        {
            int claims = MathNet.Numerics.Distributions.Poisson.Sample(random, 100);
            double[] paid = [.. Enumerable.Range(0, claims).Select(_ => Claim())];
            double toLayer = paid.Sum(claim => Math.Clamp(claim - 10_000, 0, 30_000));
            return (paid.Sum(), Math.Clamp(toLayer - 20_000, 0, 60_000));
        }

        var years = Enumerable.Range(0, 60_000).Select(Year).ToArray();
        double[] retained = [.. years.Select(year => year.Gross - year.Ceded).Order()];
        double gross = years.Average(year => year.Gross);
        Close(years.Average(year => year.Ceded), tower.Layers[0].Model.PurePremium, 0.02);
        Close(
            Math.Sqrt(years.Average(year => Math.Pow(year.Gross - gross, 2))),
            tower.Programme.Gross.StandardDeviation,
            0.01
        );
        Close(retained[(int)(0.99 * retained.Length)], tower.Programme.Retained.ValueAtRisk, 0.01);
    }

    [Theory]
    [InlineData("projection: {to: 2024, severity_trend: 0.1}\ntariff: {}\nreinsurance: {")]
    [InlineData("reinsurance: {inflation: {rate: 0.1, to_period: 2024}, ")]
    public async Task A_trend_moves_the_loss_and_the_policys_terms_apply_again(string sections)
    {
        // The terms are the policies', and the third claim comes in two payments.
        const string Study = """
            portfolio:
              policies: {file: policies.csv, id: id, period: year}
              claims: {file: claims.csv, policy_id: id, period: year, id: claim, amount: paid,
                       limit: limit, deductible: excess}

            """;
        var result = await bench.Run(
            Study + sections + "layers: [{attachment: 0, limit: 1e6}]}",
            "id,year,excess,limit|1,2023,500,|2,2023,,1000|3,2023,100,2000|4,2023,0,",
            "id,year,claim,paid|1,2023,a,500|2,2023,b,1000|3,2023,c,1500|3,2023,c,400|4,2023,d,300"
        );

        const double Paid = 600 + 1_000 + 2_000 + 330;
        Close(Paid, result.Reinsurance.Tower.Layers[0].Experience.BurningCost);
        if (result.Tariff is null)
            return;
        Close(Paid, result.Projection.Portfolio.ProjectedCost);
        var quote = await bench.Clients.Quote(id: result.Tariff.Loaded.Tariff.Id);
        Close(Paid / 4, quote.PurePremium, 1e-7);
    }

    [Fact]
    public async Task Accidents_of_one_claim_each_are_priced_as_their_claims_are()
    {
        string[] rows = Book(Terms).Split('\n');
        string claims = string.Join('\n', rows.Select((row, place) => $"{row},{(place == 0 ? "accident" : place)}"));
        async Task<double> Price(string basis)
        {
            string treaty =
                $"reinsurance: {{tail_threshold: 4000, layers: [{{attachment: 1e4, limit: 4e4, {basis}}}]}}";
            var result = await bench.Run($"{WithTerms}    accident_id: accident\n{treaty}", claims: claims);
            return result.Reinsurance.Tower.Layers[0].Model.PurePremium;
        }

        Close(await Price("basis: claim"), await Price("basis: accident"));
        Close(
            Terms.Sum(terms =>
                Losses * Truth.Layer(1e4 + terms.Deductible, Math.Min(terms.Limit, 3e4) + terms.Deductible)
            ),
            await Price("basis: accident, claim_cap: 3e4"),
            0.01
        );
    }

    [Fact]
    public async Task A_pile_at_a_limit_that_is_not_named_or_is_named_before_the_deductible_is_noticed()
    {
        var unnamed = await bench.Run(Claims, claims: Book(Terms));
        Assert.Contains("at 20,000", unnamed.Warned("amounts_pile_at_limit").Message);

        string onTheLoss = Book([(500, 19_500)]).Replace(",500,19500", ",500,20000");
        Assert.Contains(
            "after any deductible",
            (await bench.Run(WithTerms, claims: onTheLoss)).Warned("amounts_pile_at_limit").Message
        );

        // At a limit that is named, a pile is explained.
        Assert.Empty((await bench.Run(WithTerms, claims: Book([(500, 3_000)]))).Warnings);

        // Amounts rounded to hundreds tie everywhere, and are no pile.
        string rounded = Table("paid", Losses, rank =>
            $"{100 * Math.Ceiling(Truth.InverseSurvival((rank + 0.5) / Losses) / 100)}"
        );
        Assert.DoesNotContain((await bench.Run(Claims, claims: rounded)).Warnings, raised =>
            raised.Warning.Code == "amounts_pile_at_limit"
        );
    }

    [Fact]
    public async Task A_layer_above_the_limits_of_all_large_claims_is_doubted_if_other_policies_reach_it()
    {
        string book = Book([(0, 20_000)]);
        const string Treaty = "reinsurance: {tail_threshold: 4000, layers: [{attachment: 1e4, limit: 1e5}]}";
        (await bench.Run(WithTerms + Treaty, claims: book + "\n900,0,")).Warned("layer_above_tail_limits");
        Assert.DoesNotContain((await bench.Run(WithTerms + Treaty, claims: book)).Warnings, raised =>
            raised.Warning.Code is "layer_above_tail_limits" or "tail_ends_in_layer"
        );
    }

    [Fact]
    public async Task Odd_terms_are_named()
    {
        var result = await bench.Run(WithTerms, claims: "paid,deductible,limit|500,0,-99|700,,0|900,0,400|0,0,0");
        Assert.Equal(2, result.Warned("limit_taken_as_none").Count);
        Assert.Equal(["line 4"], result.Warned("amounts_above_limit").Examples);

        async Task Refuses(string words, string study, string claims) =>
            Assert.Contains(
                words,
                (await Assert.ThrowsAsync<RpcException>(() => bench.Run(study, claims: claims))).Status.Detail
            );
        await Refuses("line 2", WithTerms, "paid,deductible,limit|500,-100,");
        await Refuses("'limit'", WithTerms, "paid,deductible|500,100");
        await Refuses("same claim", WithTerms + "    id: id", "id,paid,deductible,limit|a,500,100,|a,50,,|a,20,250,");
    }

    [Fact]
    public async Task The_liability_claims_of_Frees_and_Valdez_have_their_published_fit()
    {
        string file = Repo.Reference("data/lossalaefull.csv");
        StudyResult result = await bench.Run(
            $$$"""
            portfolio: {claims: {file: '{{{file}}}', amount: Loss, limit: Limit}}
            large_losses: {tail: {threshold: 100000}}
            claim_sizes: {distribution: lomax}
            """
        );
        var sizes = result.ClaimSizes.Perils.Single();
        var lomax = sizes.Fits.Single(fit => fit.Distribution == sizes.Distribution);
        Assert.Equal(34, sizes.CensoredClaims);
        Assert.DoesNotContain(result.Warnings, raised => raised.Warning.Code == "amounts_pile_at_limit");
        Close([1.135, 14_453], lomax.Parameters.Select(parameter => parameter.Value), 1e-3);

        // By SciPy's censored likelihood.
        Close([0.46929029, 118_941.583], [result.LargeLosses.Tail.Shape, result.LargeLosses.Tail.Scale], 1e-5);
    }

    /// <summary>The quantiles of the true losses, as each of some terms leaves them.</summary>
    private static string Book((double Deductible, double Limit)[] policies)
    {
        var rows =
            from terms in policies
            from rank in Enumerable.Range(0, Losses)
            let loss = Truth.InverseSurvival((rank + 0.5) / Losses)
            where loss > terms.Deductible
            let limit = double.IsFinite(terms.Limit) ? $"{terms.Limit}" : ""
            select $"{Math.Min(loss - terms.Deductible, terms.Limit):R},{terms.Deductible},{limit}";
        return string.Join('\n', rows.Prepend("paid,deductible,limit"));
    }
}
