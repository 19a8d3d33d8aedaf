using MathNet.Numerics.Statistics;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>
/// Three zones that pay 100 today, and whose new premiums are 160, 98 and 70. Limits are +25% and −10%.
/// </summary>
public sealed class RenewalSettingsTests(ReviewServer server) : IClassFixture<ReviewServer>
{
    private const string Policies =
        "year,years,claims,cost,zone,premium|2024,10,1,1600,A,1000|2024,10,1,980,B,1000|2024,10,1,700,C,1000";
    private const string Ceiling = "'new_business_ceiling': true";
    private const string Everyone = "'restore': 'RESTORE_EVERYONE'";
    private const string Nobody = "'restore': 'RESTORE_NONE'";

    /// <summary>A fitted tariff, and the same prices as a rate book.</summary>
    private static readonly string[] Routes = ["", "'rate_book': {},"];

    [Theory]
    [InlineData(Nobody, 98, 90, 98, 0, 1)]
    [InlineData("'restore': 'RESTORE_RENEWALS'", 113, 90, 98, 1, 2)]
    [InlineData(Everyone, 113, 90, 113, 1, 1)]
    [InlineData(Ceiling, 98, 70, 98, 0, 0)]
    [InlineData($"{Everyone}, {Ceiling}", 203 * 98 / 168.0, 203 * 70 / 168.0, 203 * 98 / 168.0, 1, 0)]
    public async Task The_review_counts_what_the_quotes_charge(
        string settings,
        double b,
        double c,
        double newBusinessB,
        int wrongWay,
        int aboveNewBusiness
    )
    {
        foreach (string route in Routes)
        {
            var study = await Run(settings, route);
            Close([125, b, c], await Renewals(study, current: 100), 1e-7);
            Close(newBusinessB, await server.Premium(study, "zone=B"), 1e-7);

            var limited = study.Tariff.Review.Limited;
            Close(10 * (125 + b + c), limited.Premium, 1e-7);
            Assert.Equal(2, limited.RowsDueACut);
            Assert.Equal(wrongWay, limited.CutsTurnedToRises);
            Assert.Equal(0, limited.RisesTurnedToCuts);
            Assert.Equal(aboveNewBusiness, limited.RowsAboveNewBusiness);
            Assert.DoesNotContain("limits_miss_total", ReviewServer.Codes(study));
            if (wrongWay > 0)
                Assert.Contains("1 of the 2 renewals", study.Warned("renewals_move_the_wrong_way").Message);
        }
    }

    [Theory]
    [InlineData("LIMITS_AGAINST_ON_LEVEL", 137.5, 99, 99)]
    [InlineData("LIMITS_AGAINST_CHARGED", 125, 98, 90)]
    public async Task The_rise_on_what_was_paid_is_shown_whatever_the_limits_are_on(
        string against,
        double a,
        double b,
        double c
    )
    {
        foreach (string route in Routes)
        {
            var study = await Run(
                $"{Nobody}, 'against': '{against}'",
                route + "'projection': {'premium_levels': [{'period': '2024', 'factor': 1.1}]},"
            );
            var review = study.Tariff.Review;
            Close([a / 110 - 1, b / 110 - 1, c / 110 - 1], review.Levels.Select(level => level.LimitedChange), 1e-6);
            Close((a + b + c) / 300 - 1, review.ChangeOnCharged, 1e-6);
            Close(b / 100 - 1, review.MovementOnCharged.MedianChange, 1e-6);
        }
    }

    [Fact]
    public async Task A_scale_on_everyone_is_in_the_tables_that_the_study_writes()
    {
        var study = await Run(Everyone, "");
        var read = await server.Tariffs.BuildRateBookAsync(
            new BuildRateBookRequest { Settings = new() { Current = study.Tariff.Loaded.RateBook } }
        );
        Close(113, await server.Premium(new StudyResult { Tariff = new() { Loaded = read } }, "zone=B"), 1e-7);
    }

    [Fact]
    public async Task The_permissible_loss_ratio_is_what_the_loadings_leave()
    {
        const string Loadings =
            "'fixed_expense': 30, 'commission': 0.1, 'variable_expense': 0.12, 'profit': 0.05, 'minimum_premium': "
            + "900, 'tax': 0.2";
        var study = await server.Run($"{{'tariff': {{'loadings': {{{Loadings}}}}}}}", "years,claims,cost|10,1,2100");
        var loaded = study.Tariff.Loaded;
        Close([210 / (240 / 0.73), 0.73], [loaded.PermissibleLossRatio, loaded.VariablePermissibleLossRatio]);
    }

    [Fact]
    public async Task The_quantiles_of_the_changes_are_those_of_sorting_them()
    {
        // Many ties, and some changes a thousand times beyond the others.
        var random = new Random(5);
        double[] premiums =
        [
            .. Enumerable
                .Range(0, 777)
                .Select(row => row % 3 == 0 ? 100 : 100 * Math.Exp(16 * (random.NextDouble() - 0.5))),
        ];
        var study = await server.Run(
            "{'tariff': {'folds': 0}}",
            "years,claims,cost,premium|" + string.Join('|', premiums.Select(premium => $"1,1,100,{premium}"))
        );
        double Quantile(double share) =>
            premiums.Select(premium => 100 / premium).QuantileCustom(share, QuantileDefinition.R7);
        var movement = study.Tariff.Review.Movement;
        Close(Quantile(0.05), 1 + movement.LowChange);
        Close(Quantile(0.5), 1 + movement.MedianChange);
        Close(Quantile(0.95), 1 + movement.HighChange);
    }

    private Task<double[]> Renewals(StudyResult study, double current) =>
        Task.WhenAll("ABC".Select(zone => server.Premium(study, $"zone={zone}", current: current)));

    private Task<StudyResult> Run(string settings, string sections) =>
        server.Run(
            $"{{{sections} 'factors': [{{'column': 'zone'}}], 'tariff': {{'folds': 0, 'review': {{'max_increase': "
                + $"0.25, 'max_decrease': 0.1, {settings}}}}}}}",
            Policies
        );
}
