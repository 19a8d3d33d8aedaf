using Ratewright.BonusMalus.Engine;
using Ratewright.Numerics;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>The correction for hunger, against a simulation of drivers whose true accidents are known.</summary>
public class HungerCorrectionTests
{
    private const int Up = 2;

    private static readonly double[] Levels = [0.6, 0.7, 0.8, 0.9, 1, 1.2, 1.4, 1.7, 2];

    private static readonly BonusMalusSystem System = new(
        "nine classes",
        new StepRules(Levels, [1], down: 1, up: [Up]),
        new Calculation()
    );

    private static readonly DriverSimulation Usual = new(0.25, Shape: 1.5, BasePremium: 900, 0.05, Mu: 7.2, Sigma: 1.1);

    [Theory]
    [InlineData(0.25, 1.5, 1, 600_000)]
    [InlineData(0.25, 1.5, 8, 100_000)]
    [InlineData(0.08, 0.5, 4, 200_000)]
    [InlineData(0.6, 4, 3, 100_000)]
    public void The_true_frequency_shape_and_sizes_are_recovered(double frequency, double shape, int years, int drivers)
    {
        var (reported, histories) = Observe(Usual with { Frequency = frequency, Shape = shape }, drivers, years);
        var calculation = new Calculation();
        double reportedShape = histories.Heterogeneity(calculation).Fit(CountLaw.NegativeBinomial).Mixing.Shape!.Value;

        var mix = DriverMix.OfReportedClaims(reportedShape, histories.UsualYears());
        var truth = TrueClaims.Estimate(reported, mix, SizeFamily.Lognormal, calculation);
        Assert.Empty(calculation.Warnings);
        Assert.True(truth.UnreportedShare > 0.2);
        Close([frequency, Math.Exp(7.2 + 1.1 * 1.1 / 2)], [truth.Frequency, truth.Severity.Mean], 0.02);
        Close(shape, truth.Shape, 0.06);
    }

    [Fact]
    public void A_shape_that_is_given_is_kept_and_without_one_the_frequency_is_said_to_be_low()
    {
        var (reported, _) = Observe(Usual, drivers: 40_000, years: 10);
        var truth = TrueClaims.Estimate(reported, DriverMix.OfAccidents(1.5), SizeFamily.Lognormal, new Calculation());
        Assert.Equal((1.5, null), (truth.Shape, truth.ReportedShape));
        Close(0.25, truth.Frequency, 0.02);

        var calculation = new Calculation();
        Assert.True(TrueClaims.Estimate(reported, SizeFamily.Lognormal, calculation).Frequency < 0.22);
        Assert.Contains("understates", calculation.Warned("correction_for_mean_driver").Message);
        Assert.Contains(
            "drivers differ, the correction understates",
            calculation.Warned("claims_below_retention").Message
        );
    }

    [Fact]
    public void Where_drivers_report_claims_that_nobody_should_the_correction_is_said_to_overstate()
    {
        // Beside their accidents, the drivers have 5% as many small claims that they always report.
        var truthful = Usual with { BasePremium = 300 };
        var (reported, _) = Observe(truthful, drivers: 20_000, years: 10);
        var amounts = ((EmpiricalSeverity)reported.Sizes).Amounts;
        var withSmall = reported with
        {
            Frequency = 1.05 * reported.Frequency,
            Sizes = new EmpiricalSeverity([.. amounts, .. Enumerable.Repeat(120.0, amounts.Count / 20)]),
        };
        var calculation = new Calculation();
        var truth = TrueClaims.Estimate(withSmall, DriverMix.OfAccidents(1.5), SizeFamily.Lognormal, calculation);
        Assert.True(truth.Frequency > 1.1 * truthful.Frequency);
        Assert.Contains("overstates", calculation.Warned("claims_below_retention").Message);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(2)]
    public void Drivers_who_keep_to_other_retentions_are_noticed(double zeal)
    {
        var (reported, _) = Observe(Usual, drivers: 20_000, years: 10, zeal);
        var calculation = new Calculation();
        TrueClaims.Estimate(reported, DriverMix.OfAccidents(1.5), SizeFamily.Lognormal, calculation);
        calculation.Warned("few_small_claims");
    }

    private static (HungerProblem, ClaimHistories) Observe(
        DriverSimulation truth,
        int drivers,
        int years,
        double zeal = 1
    )
    {
        var (claims, amounts) = truth.Report(Levels, Up, drivers, years, zeal);
        double[] exposure = [.. Enumerable.Repeat<double>(years, drivers)];
        var histories = new ClaimHistories([.. Enumerable.Range(0, drivers)], exposure, claims, Fitted: null);
        var sizes = new EmpiricalSeverity(amounts);
        return (new HungerProblem(System, histories.Frequency, truth.BasePremium, truth.Interest, sizes), histories);
    }
}
