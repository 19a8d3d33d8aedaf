using CsCheck;
using MathNet.Numerics.Distributions;
using Ratewright.Frequency.Engine;
using Ratewright.Numerics;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Distributions of claim counts, against the printed tables, closed forms and simulations.</summary>
public class FrequencyTests
{
    private static readonly double[] Promenade = [1316, 323, 81, 18, 4, 2];

    public static TheoryData<CountLaw> MixedLaws =>
        [CountLaw.NegativeBinomial, CountLaw.Delaporte, CountLaw.PoissonInverseGaussian];

    public static MixingLaw Example(CountLaw law) =>
        law == CountLaw.Delaporte ? MixingLaw.Delaporte(0.3, 0.4)
        : law == CountLaw.NegativeBinomial ? MixingLaw.Gamma(1.5)
        : MixingLaw.InverseGaussian(1.2);

    public static double RiskFactor(CountLaw law, Random random) =>
        law == CountLaw.Delaporte ? 0.4 + 0.6 * Gamma.Sample(random, 0.3, 0.3)
        : law == CountLaw.NegativeBinomial ? Gamma.Sample(random, 1.5, 1.5)
        : InverseGaussian.Sample(random, 1, 1.2);

    [Fact]
    public void The_papers_first_table_is_reproduced()
    {
        var calculation = new Calculation();
        var fits = CountLaws.Fit(CountSample.OfTable(Promenade), calculation);
        var pearson = fits.MomentFits.Single(fit => fit.Law == CountLaw.Delaporte);
        Assert.Equal(1.0462, pearson.Mixing.Shape!.Value, 5e-5);
        Within([1315.1, 325.3, 78.7, 18.9, 4.5, 1.1], pearson.Expected.Take(6), 0.05);
        Within([1316, 325, 79, 19, 4.6, 1.3], pearson.Expected.Take(6), 1);
        Within([1317, 322, 79, 19, 4.7, 1.2], Law(fits, CountLaw.Geometric).Expected.Take(6), 0.6);
        Within([1261, 409, 66, 7.2, 0.6], Law(fits, CountLaw.Poisson).Expected.Take(5), 0.6);
        Within([1311.3, 325.4, 80.7, 20.0], fits.Depoid[0].Expected.Take(4), 0.06);
        Within([1319, 322, 79, 19], fits.Depoid[0].Expected.Take(4), 8);
        calculation.Warned("moment_floor_negative");
        Assert.True(Law(fits, CountLaw.Delaporte).OnBoundary);
    }

    [Fact]
    public void The_papers_extreme_frequencies_are_reproduced()
    {
        Within(
            [9839, 836, 71, 7],
            CountProbability
                .Table(MixingLaw.Geometric, 0.093, vehicles: 10_754, maxClaims: 3)
                .Select(row => row.Vehicles),
            1.2
        );
        var citroen = CountProbability.Table(MixingLaw.Geometric, 0.679, vehicles: 2_224, maxClaims: 6);
        Within([1325, 536, 217, 87.6, 36, 14], citroen.Take(6).Select(row => row.Vehicles), 0.6);
        Close(0.679 * citroen[5].Vehicles, citroen[6].VehiclesOrMore);
        Close(6.679, citroen[6].MeanOrMore);
    }

    [Fact]
    public void An_open_class_is_fitted_as_that_many_or_more()
    {
        // For the geometric law, q = Σ claims / (Σ claims + closed rows), and the frequency is q / (1 - q).
        double[] counts = [1345, 508, 228, 78, 36, 17, 12];
        var fit = Law(
            CountLaws.Fit(CountSample.OfTable(counts, lastIsOpen: true), new Calculation()),
            CountLaw.Geometric
        );
        Close(counts.Select((rows, k) => rows * k).Sum() / (counts.Sum() - 12), fit.Frequency, 1e-7);
        Close(2_224, fit.Expected.Sum());
    }

    [Fact]
    public void Sparse_classes_are_pooled_in_the_chi_square_test()
    {
        var test = ChiSquare.Test([50, 30, 12, 5, 3], [48, 33, 12, 4, 3], parameters: 1)!;
        Close(4 / 48.0 + 9 / 33.0 + 1 / 7.0, test.Statistic);
        Assert.Equal(2, test.DegreesOfFreedom);
        Close(Math.Exp(-test.Statistic / 2), test.PValue);
    }

    [Theory]
    [MemberData(nameof(MixedLaws))]
    public void A_simulation_recovers_its_parameters(CountLaw law)
    {
        var random = new Random(7);
        double[] years = [.. Enumerable.Range(0, 150_000).Select(_ => 0.5 + 3 * random.NextDouble())];
        int[] claims =
        [
            .. years.Select(exposure => Poisson.Sample(random, 0.4 * exposure * RiskFactor(law, random) + 1e-300)),
        ];
        var fits = CountLaws.Fit(CountSample.OfRows(claims, years), new Calculation());
        var fit = Law(fits, law);
        Assert.All(fit.Parameters.Zip([0.4, Example(law).Shape!.Value, 0.4]), pair =>
            Assert.Equal(pair.Second, pair.First.Value, 3.5 * pair.First.StandardError!.Value)
        );
        Assert.All(fit.Parameters, estimate =>
            Assert.InRange(estimate.StandardError!.Value / estimate.Value, 1e-3, 0.05)
        );
        Assert.InRange(fit.Aic - fits.Laws[0].Aic, 0, 2);

        // Condensing the rows must not change the likelihood.
        Close(
            claims.Select((count, row) => fit.Mixing.LogProbability(count, fit.Frequency * years[row])).Sum(),
            fit.LogLikelihood,
            1e-11
        );
    }

    [Fact]
    public void Every_distribution_sums_to_one_with_its_mean_and_variance()
    {
        var parameters = Gen.Select(Gen.Double[0.01, 8], Gen.Double[0.5, 50], Gen.Double[0, 0.9]);
        Seeded.ForAll(parameters, cases: 25, drawn =>
        {
            var (mean, shape, floor) = drawn;
            (MixingLaw Law, double Variance)[] mixings =
            [
                (MixingLaw.Poisson, 0),
                (MixingLaw.Geometric, 1),
                (MixingLaw.Gamma(shape), 1 / shape),
                (MixingLaw.Delaporte(shape, floor), Math.Pow(1 - floor, 2) / shape),
                (MixingLaw.InverseGaussian(shape), 1 / shape),
            ];
            foreach (var (law, variance) in mixings)
            {
                double Expected(Func<int, double> figure) =>
                    Enumerable.Range(0, 1_000).Sum(claims => figure(claims) * law.Probability(claims, mean));
                Close(variance, law.Variance);
                Close(1, Expected(_ => 1), 1e-8);
                Close(mean, Expected(claims => claims), 1e-8);
                Close(mean + mean * mean * variance, Expected(claims => Math.Pow(claims - mean, 2)), 1e-8);
            }
        });
    }

    [Fact]
    public void Counts_less_dispersed_than_Poisson_give_the_Poisson_boundary()
    {
        var fits = CountLaws.Fit(CountSample.OfRows([1, 1, 1, 2], [1, 1, 1, 1]), new Calculation());
        Assert.All(fits.Laws.Where(fit => fit.Law > CountLaw.Geometric), fit =>
        {
            Assert.Equal((true, 1.25, 0), (fit.OnBoundary, fit.Frequency, fit.Variance));
            Close(5 * Math.Log(1.25) - 5 - Math.Log(2), fit.LogLikelihood);
        });
    }

    [Fact]
    public void No_claim_at_all_gives_frequency_zero_and_a_warning()
    {
        var calculation = new Calculation();
        var fits = CountLaws.Fit(CountSample.OfTable([40]), calculation);
        Assert.All(fits.Laws.Concat(fits.MomentFits), fit => Assert.Equal((0, 0), (fit.Frequency, fit.LogLikelihood)));
        calculation.Warned("no_claims");
    }

    [Fact]
    public void Frequency_is_claims_over_exposure_and_not_the_mean_of_ratios() =>
        Close(
            1,
            Law(CountLaws.Fit(CountSample.OfRows([1, 0], [0.1, 0.9]), new Calculation()), CountLaw.Poisson).Frequency
        );

    [Theory]
    [InlineData("counts[1]", 5.0, -1.0)]
    [InlineData("counts[0]", 2.5)]
    [InlineData("counts: the table is empty")]
    public void A_bad_table_names_its_field(string words, params double[] counts) =>
        Refused(words, () => CountSample.OfTable(counts));

    private static CountLawFit Law(CountLawFits fits, CountLaw law) => fits.Laws.Single(fit => fit.Law == law);
}
