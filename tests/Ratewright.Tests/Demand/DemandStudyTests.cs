using Grpc.Core;
using MathNet.Numerics.Distributions;
using Ratewright.Studies.V1;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Studies of a table of offers alone.</summary>
public sealed class DemandStudyTests(StudyBench bench) : IClassFixture<StudyBench>
{
    private const string Roles =
        "demand:\n  file: offers.csv\n  lapsed: lapsed\n  offered: offered\n  previous: previous\n";
    private const string Header = "zone,age,previous,offered,market,cost,tested,lapsed";

    [Theory]
    [InlineData(3_000, -1.5, 1)]
    [InlineData(150, 0, 1e6)]
    [InlineData(10_000, -4.5, 1e-3)]
    [InlineData(3_000, 3, 1)]
    public async Task The_fits_equal_those_of_Rs_glm(int rows, double logOdds, double unit)
    {
        string[] table = Offers(rows, logOdds, unit);
        double[][] r = RScript.Numbers(
            """
            data$x <- log(data$offered / data$previous)
            fit <- function(f, d = data) glm(f, binomial, d, control = list(epsilon = 1e-13))
            slope <- function(m) summary(m)$coefficients["x", 1:2]
            m <- fit(lapsed ~ zone + age + x + log(offered / market))
            own <- c(0, 0, 0, 0, 1, 1)
            say(sum(own * coef(m)), sqrt(own %*% vcov(m) %*% own), deviance(m), m$null.deviance)
            say(exp(c(coef(m)[1:4], -coef(m)[6])), exp(confint.default(m)[2:4, 2]))
            say(slope(fit(lapsed ~ x)), slope(fit(lapsed ~ zone + x)), 1 - summary(lm(x ~ zone, data))$r.squared)
            m <- fit(lapsed ~ 0 + zone + zone:x)
            say(coef(m)[4:6], confint.default(m)[4:6, 1], deviance(m))
            tested <- slope(fit(lapsed ~ zone + x, data[data$tested == 1, ]))
            data$known <- tested[1] * data$x
            say(tested, deviance(fit(lapsed ~ zone + offset(known))))
            """,
            table
        );

        var model = (
            await Run("  market: market\n  factors: [{column: zone, base: A}, {column: age, transform: linear}]", table)
        )
            .Demand
            .Model;
        var (effect, rungs) = (model.PriceEffect, model.PriceEffect.Controls);
        var levels = model.Tables.SelectMany(own => own.Levels).Skip(1).ToArray();
        Close(r[0], [effect.Slope, effect.StandardError, model.Deviance, model.NullDeviance], 1e-6);
        Close(
            r[1],
            [model.BaseOdds, .. levels.Select(level => level.OddsRatio), .. levels[..3].Select(level => level.Upper)],
            1e-6
        );
        Close(
            r[2],
            [rungs[0].Slope, rungs[0].StandardError, rungs[1].Slope, rungs[1].StandardError, rungs[1].VariationLeft],
            1e-6
        );

        model = (await Run("  factors: [zone]\n  price_by: [zone]", table)).Demand.Model;
        var segments = model.PriceEffect.Segments;
        Close(r[3], [.. segments.Select(own => own.Slope), .. segments.Select(own => own.Lower), model.Deviance], 1e-5);

        model = (await Run("  factors: [zone]\n  randomised: tested", table)).Demand.Model;
        Close(r[4], [model.PriceEffect.Slope, model.PriceEffect.StandardError, model.Deviance], 1e-6);
    }

    [Fact]
    public async Task A_bare_name_takes_the_rating_factors_codes_for_a_missing_value()
    {
        string[] table = Offers(2_000, -1.5, 1);
        string[] WithUnknownAges(string cell)
        {
            string WithUnknownAge(string line) => $"{line[0]},{cell}{line[line.IndexOf(',', 2)..]}";
            return [.. table.Select((line, row) => row % 10 == 1 ? WithUnknownAge(line) : line)];
        }

        const string Factors = "  factors: [age]\nfactors:\n  - column: age\n    transform: linear\n";
        var coded = await Run(Factors + "    missing_codes: [-999]", WithUnknownAges("-999"));
        var blank = await Run(Factors + "    missing: own_level", WithUnknownAges(""));

        Close([blank.Demand.Model.Deviance], [coded.Demand.Model.Deviance], 1e-9);
    }

    [Fact]
    public async Task The_public_renewals_are_confounded_and_give_the_figures_of_statsmodels()
    {
        using var folder = new Scratch();
        var result = await bench.Run(
            $$"""
            demand:
              file: {{Repo.Reference("data/eudirectlapse.csv.gz")}}
              lapsed: lapse
              offered: prem_final
              previous: prem_last
              cost: prem_pure
              factors: [polholder_BMCevol]
              optimise: {range: [0.9, 1.1], step: 0.01}
            """,
            folder
        );

        var (model, optimum) = (result.Demand.Model, result.Demand.Optimum);
        var effect = model.PriceEffect;
        Close(-0.784801808, effect.Controls[0].Slope, 1e-6);
        Close(1.38342342, effect.Slope, 1e-6);
        Close(0.389293924, effect.StandardError, 1e-6);
        Close(17461.7639, model.Deviance, 1e-6);
        Close(354680.946, optimum.Before.Margin, 1e-6);
        Close(611555.292, optimum.Bound, 1e-6);
        Assert.Contains("sign reverses", result.Warned("price_effect_confounded").Message);
    }

    [Fact]
    public async Task The_best_prices_keep_within_the_limits_and_under_the_ceiling()
    {
        string[] table = Offers(2_000, -1.5, 1);
        var result = await Run(
            "  cost: cost\n  optimise: "
                + "{range: [0.8, 1.2], max_increase: 0.08, max_decrease: 0.05, ceiling: market, min_retention: 0.7}",
            table
        );

        var optimum = result.Demand.Optimum;
        double margin = 0;
        foreach (var (line, price) in table.Skip(1).Zip(optimum.Prices.Prices))
        {
            double[] cells = [.. line.Split(',')[1..].Select(double.Parse)];
            var (previous, market, cost) = (cells[1], cells[3], cells[4]);
            Assert.InRange(price, Math.Min(0.95 * previous, market), Math.Min(1.08 * previous, market));
            double odds =
                result.Demand.Model.BaseOdds * Math.Pow(price / previous, result.Demand.Model.PriceEffect.Slope);
            margin += (price - cost) / (1 + odds);
        }

        Close(margin, optimum.Best.Margin);
        Assert.True(optimum.Best.Retention >= 0.7);
    }

    [Fact]
    public async Task A_book_without_a_model_is_optimised_on_the_offers_by_its_own_bands()
    {
        using var folder = Beside(Offers(2_000, -1.5, 1));
        folder.Write("book.csv", "factor,level,relativity\n(base),,300\nage,18-39,1.5\nage,40+,1\n");
        var result = await bench.Run(
            Roles + "  cost: cost\n  optimise: {by: [age], min_retention: 0.5}\nrate_book: {current: {file: book.csv}}",
            folder
        );

        var optimum = result.Demand.Optimum;
        Assert.Equal(["18-39", "40+"], optimum.Selections.Select(selection => selection.Level));
        Close(
            [1.5 * optimum.Levels[0].Multiplier, optimum.Levels[1].Multiplier],
            optimum.Selections.Select(own => own.Relativity)
        );
    }

    [Fact]
    public async Task A_refused_optimisation_leaves_the_model_in_the_result()
    {
        using var folder = Beside(Offers(2_000, -1.5, 1));
        string backwards = Roles
            .Replace("offered: offered", "offered: previous")
            .Replace("previous: previous", "previous: offered");
        var result = await bench.Attempt(backwards + "  cost: cost\n  optimise: {}", folder);

        Assert.Contains("wrong sign", Assert.Single(result.Failures).Message);
        Assert.True(result.Demand.Model.PriceEffect.Slope < 0);
    }

    [Theory]
    [InlineData("A,30,100,110,100,70,0,2", "", "line 3, column 'lapsed': '2' must be 1 or 0")]
    [InlineData("A,30,0,110,100,70,0,1", "", "line 3, column 'previous': '0' must be a premium above 0")]
    [InlineData("A,30,100,110,100,,0,1", "  cost: cost", "line 3, column 'cost': '' is no number")]
    [InlineData("A,30,100,110,100,70,0,1", "  factors: [zone]\nprotected: [zone]", "'zone' is protected")]
    [InlineData("A,30,100,110,100,70,0,1", "  optimise: {by: [zone]}\nprotected: [zone]", "'zone' is protected")]
    public async Task Bad_offers_and_protected_columns_are_refused_by_name(string row, string more, string words)
    {
        var refusal = await Assert.ThrowsAsync<RpcException>(() => Run(more, [Header, "B,40,100,100,100,70,0,0", row]));
        Assert.Contains(words, refusal.Status.Detail);
    }

    private static string[] Offers(int rows, double logOdds, double unit)
    {
        var random = new Random(rows);
        string Line(int row)
        {
            int zone = random.Next(3);
            int age = random.Next(18, 80);
            double previous = unit * LogNormal.Sample(random, 6, 0.3);
            double change = Normal.Sample(random, 0.02 * zone, 0.1);
            double market = previous * LogNormal.Sample(random, 0.05, 0.1);
            double odds = Math.Exp(logOdds + 0.3 * zone - 0.01 * (age - 45) + 4 * change);
            int lapsed = random.NextDouble() < odds / (1 + odds) ? 1 : 0;
            return $"{(char)('A' + zone)},{age},{previous},{previous * Math.Exp(change)},"
                + $"{market},{0.7 * previous},{row % 2},{lapsed}";
        }

        return [Header, .. Enumerable.Range(0, rows).Select(Line)];
    }

    private static Scratch Beside(string[] table)
    {
        var folder = new Scratch();
        folder.Write("offers.csv", string.Join('\n', table));
        return folder;
    }

    private async Task<StudyResult> Run(string more, string[] table)
    {
        using var folder = Beside(table);
        return await bench.Run(Roles + more, folder);
    }
}
