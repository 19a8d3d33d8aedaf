using MathNet.Numerics.Distributions;
using Ratewright.Tariff.V1;
using static Ratewright.Tests.Expect;
using static Ratewright.Tests.ReviewServer;

namespace Ratewright.Tests;

/// <summary>New premiums against those in force: the change, its causes, the caps and the double lift.</summary>
public class RateReviewTests(ReviewServer server) : IClassFixture<ReviewServer>
{
    /// <summary>
    /// Zone A costs 100 a year and B 200. In 2023 the rows pay 50, 110 and 240, 200 a year, and one pays nothing.
    /// </summary>
    private const string Small =
        "id,year,years,claims,cost,premium,zone|a,2022,1,1,300,100,A|c,2022,1.5,1,700,300,B"
        + "|a,2023,1,0,0,50,A|b,2023,1,0,0,110,A|c,2023,0.5,0,0,120,B|d,2023,1,0,0,200,B|e,2023,0.5,0,0,0,B";

    [Fact]
    public async Task A_small_review_is_as_worked_by_hand()
    {
        var result = await server.Run(Study("'review': {'max_increase': 0.2, 'max_decrease': 0.1}"), Small);

        var review = result.Tariff.Review;
        Assert.Equal(("2023", 4), (review.Period, review.Rows));
        Close(480, review.CurrentPremium, 1e-7);
        Close(500, review.NewPremium, 1e-7);
        Close(500 / 480.0 - 1, review.Change, 1e-7);
        Close(1000 / 880.0, review.LossRatio, 1e-7);
        Within([2.5, 0], review.Periods.Select(period => period.LossRatio), 1e-9);
        Close([300 / 260.0, 700 / 620.0], review.Levels.Select(level => level.LossRatio));
        Close([200 / 160.0 - 1, 300 / 320.0 - 1], review.Levels.Select(level => level.Change), 1e-6);
        Assert.Contains("rows_not_reviewed", Codes(result));

        // The first row is held at 60, so the other three, which ask 400, must pay 440. That leaves each within its
        // limits.
        var limited = review.Limited;
        Close([1.1, 500], [limited.Scale, limited.Premium], 1e-7);
        Assert.Equal((1, 0, 0.0), (limited.RowsAtUpperLimit, limited.RowsAtLowerLimit, limited.Shortfall));

        Assert.Equal(0.25, review.Changes.Single(band => band.To == 0.2).LimitedShare);

        // 50 doubles in four rises of 20%, and 240 falls to 200 in two cuts of 10%.
        Assert.Equal([0.5, 0.75, 0.75, 1], limited.Renewals.Select(step => step.ShareAtNewPremium));
        Assert.Equal((1, 4), (limited.RenewalsForHalf, limited.RenewalsForNineInTen));
    }

    [Theory]
    [InlineData("'review': {'max_increase': 0.1}, 'loadings': {'expenses': 1}", 1000 - 1.1 * 480)]
    [InlineData("'review': {'max_decrease': 0.1}, 'loadings': {'investment_income': 0.5}", 250 - 0.9 * 480)]
    [InlineData("'review': {'max_increase': 0, 'max_decrease': 0}", 500 - 480)]
    public async Task Limits_that_cannot_restore_the_total_say_what_is_missing(string settings, double shortfall)
    {
        var result = await server.Run(Study(settings), Small);

        Close(shortfall, result.Tariff.Review.Limited.Shortfall, 1e-6);
        Assert.Contains("limits_miss_total", Codes(result));
    }

    [Theory]
    [InlineData(1e-3, 0.3, "'max_increase': 0.15, 'max_decrease': 0.15")]
    [InlineData(1e6, 0.3, "'max_decrease': 0.02")]
    [InlineData(1, 2, "'max_increase': 0.05")]
    public async Task Quotes_with_the_current_premiums_restore_the_total(double unit, double spread, string limits)
    {
        var rows = Policies(400, (random, risk) => 520 * risk * LogNormal.Sample(random, 0, spread), unit);
        var result = await server.Run(Study($"'review': {{{limits}}}, 'folds': 0"), Table(rows));

        double total = 0;
        foreach (var row in rows)
        {
            var request = new QuoteRequest
            {
                TariffId = result.Tariff.Loaded.Tariff.Id,
                Values =
                {
                    new RiskValue { Column = "zone", Level = row.Zone },
                },
                Exposure = row.Years,
                CurrentPremium = row.Premium,
            };
            total += (await server.Tariffs.QuoteAsync(request)).Premium;
        }

        Close(rows.Sum(row => row.Cost), total, 1e-8);
        Assert.Null(result.Tariff.Review.DoubleLift);
    }

    [Fact]
    public async Task The_causes_of_the_change_are_what_each_setting_adds()
    {
        const string Spec = """
            {'factors': [{'column': 'zone'}],
             'tariff': {'loadings': {'fixed_expense': 10, 'commission': 0.2, 'minimum_premium': 200}},
             'projection': {'to': 2024, 'severity_trend': 0.1, 'frequency_trend': -0.1,
                'development': [{'period': '2022', 'factor': 1.05}],
                'premium_levels': [{'period': '2023', 'factor': 1.25}]}}
            """;

        var review = (await server.Run(Spec, Small)).Tariff.Review;

        // All the claims are of 2022. A zone's rate is its cost over its exposure, each year's over its trend factor,
        // balanced to the cost. The rows reviewed have 3.5 years, of which zone A's 2 pay the minimum.
        double[] fitted = [300 / (1 / 0.81 + 2 / 0.9), 700 / (1.5 / 0.81 + 2 / 0.9)];
        double balance = 1000 / (3 * fitted[0] + 3.5 * fitted[1]);
        var (rateOfA, rateOfB) = (balance * fitted[0], balance * fitted[1]);
        double Asked(double factor) => ((2 * rateOfA + 1.5 * rateOfB) * factor + 35) / 0.8;
        double projected = 1.05 * 1.21 * 0.81;
        double[] amounts =
        [
            Asked(1) - 480,
            -120,
            Asked(1.05) - Asked(1),
            Asked(1.05 * 1.21) - Asked(1.05),
            Asked(projected) - Asked(1.05 * 1.21),
            2 * (200 - (rateOfA * projected + 10) / 0.8),
        ];
        Close(amounts.Select(amount => amount / 600), review.Causes.Select(cause => cause.Effect), 1e-6);
        Close(review.Change, review.Causes.Sum(cause => cause.Effect));
        Close(
            (400 + 1.5 * (rateOfB * projected * 1.01 * 1.01 + 10) / 0.8) / 600 - 1,
            review.ChangeWithHigherTrend,
            1e-6
        );
    }

    [Theory]
    [InlineData("")]
    [InlineData("'folds': 4")]
    public async Task The_double_lift_prefers_the_tariff_to_a_flat_premium(string settings)
    {
        var lift = (await server.Run(Study(settings), Table(Policies(6_000, (_, _) => 900)))).Tariff.Review.DoubleLift;

        Assert.Equal(settings.Length > 0 ? 4 : 3, lift.Folds);
        Assert.True(lift.NewError < lift.CurrentError / 3, $"{lift.NewError} against {lift.CurrentError}");
        Assert.All(lift.Bands, band => Close(1, band.CurrentIndex));
    }

    [Fact]
    public async Task The_double_lift_is_not_fooled_by_a_tariff_that_has_learnt_the_noise()
    {
        var rows = Policies(6_000, (_, risk) => 500 * risk)
            .Select((row, i) => row with { Zone = $"{row.Zone}{i % 150}" });

        var result = await server.Run(Study(""), Table(rows));

        var lift = result.Tariff.Review.DoubleLift;
        result.Warned("current_premium_predicts_better");

        Assert.True(lift.CurrentError < lift.NewError / 2, $"{lift.CurrentError} against {lift.NewError}");
    }

    [Theory]
    [InlineData("'tax': 0.2", true)]
    [InlineData("'expenses': 0.3", false)]
    [InlineData("'commission': 0.1", false)]
    [InlineData("'fixed_expense': 20", false)]
    public async Task A_review_of_a_tariff_without_expenses_is_doubted(string loadings, bool isDoubted)
    {
        var result = await server.Run(Study($"'loadings': {{{loadings}}}"), Small);

        Assert.Equal(isDoubted, Codes(result).Contains("review_without_expenses"));
    }

    [Fact]
    public async Task Yearly_premiums_on_short_rows_are_doubted()
    {
        var earned = Policies(600, (_, risk) => 500 * risk);
        var yearly = earned.Select(row => row with { Premium = row.Premium / row.Years });

        Assert.DoesNotContain("premium_looks_yearly", Codes(await server.Run(Study("'folds': 0"), Table(earned))));
        (await server.Run(Study("'folds': 0"), Table(yearly))).Warned("premium_looks_yearly");
    }

    [Fact]
    public async Task A_tariff_with_newer_steps_cannot_pass_for_the_first_format()
    {
        var plain = (await server.Run(Study("'loadings': {'expenses': 0.3}"), Small)).Tariff.Loaded.Tariff;
        var commercial = (await server.Run(Study("'loadings': {'fixed_expense': 30}"), Small)).Tariff.Loaded.Tariff;

        Assert.Equal((1, 2), (plain.FormatVersion, commercial.FormatVersion));
        Assert.Null(ServiceDefaults.FormatOne.FirstNewField(plain));
        var relabelled = new CreateTariffRequest
        {
            Tariff = new(commercial) { Id = "", FormatVersion = 1 },
        };
        await Refused("format_version", async () => await server.Tariffs.CreateTariffAsync(relabelled));
    }

    [Fact]
    public Task Limits_need_the_premium_in_force() =>
        Refused("policies.premium", () =>
            server.Attempt(Study("'review': {'max_increase': 0.1}"), "years,claims,cost,zone|1,1,100,A")
        );

    private static string Study(string tariffSettings) =>
        $"{{'factors': [{{'column': 'zone'}}], 'tariff': {{{tariffSettings}}}}}";

    /// <summary>Synthetic policies that cost 500 a year times their zone's risk of 1, 2 or 3.</summary>
    private static Policy[] Policies(int count, Func<Random, double, double> yearlyPremium, double unit = 1)
    {
        var random = new Random(count);
        Policy Draw(int place)
        {
            int risk = 1 + random.Next(3);
            double years = random.Next(5, 101) / 100.0;
            int claims = Poisson.Sample(random, 0.5 * risk * years);
            double cost = claims > 0 ? Gamma.Sample(random, 20 * claims, 0.02) : 0;
            return new Policy($"Z{risk}-", years, claims, unit * cost, unit * years * yearlyPremium(random, risk));
        }

        return [.. Enumerable.Range(0, count).Select(Draw)];
    }

    private static string Table(IEnumerable<Policy> rows) =>
        string.Join(
            '|',
            rows.Select(row => $"{row.Zone},{row.Years},{row.Claims},{row.Cost:R},{row.Premium:R}")
                .Prepend("zone,years,claims,cost,premium")
        );

    private sealed record Policy(string Zone, double Years, int Claims, double Cost, double Premium);
}
