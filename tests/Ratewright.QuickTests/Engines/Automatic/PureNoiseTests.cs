using MathNet.Numerics.Distributions;
using Ratewright.Numerics;
using Ratewright.Tariff.Engine;

namespace Ratewright.Tests;

/// <summary>Where no factor matters, an automatic model charges everyone the same.</summary>
public class PureNoiseTests
{
    private const int BooksOfEachKind = 20;

    private static readonly NoiseBook Usual = new(3_000, 0.2, Levels: [8, 2, 12], Values: [60]);

    private static readonly Dictionary<string, NoiseBook> Kinds = new()
    {
        ["usual"] = Usual,
        ["one factor"] = Usual with { Levels = [2], Values = [] },
        ["many factors"] = Usual with { Levels = [2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 5, 5, 6, 8], Values = [4, 8] },
        ["many levels"] = Usual with { Levels = [300, 50, 3], Values = [] },
        ["small"] = Usual with { Rows = 200 },
        ["large"] = Usual with { Rows = 20_000, Frequency = 1 },
        ["lognormal sizes"] = Usual with { ClaimSize = random => LogNormal.Sample(random, 6, 1.7) },
        ["Pareto sizes"] = Usual with { ClaimSize = random => Pareto.Sample(random, 100, 1.3) },
        ["overdispersed"] = Usual with { HiddenShape = 0.3, Levels = [8, 200, 2] },
        ["four perils"] = Usual with { Perils = 4 },
    };

    /// <remarks>
    /// Noise now and then looks exactly like an effect that has to be kept, so no method leaves every book flat. About
    /// one component in 60 takes a term.
    /// </remarks>
    [Theory]
    [InlineData(Method.Glm)]
    [InlineData(Method.Tweedie)]
    public void Books_of_pure_noise_stay_flat(Method method)
    {
        var model = KnownBook.Automatic with { Method = method };
        Dictionary<string, ComponentFit[]> components = [];
        foreach (var (index, (kind, book)) in Kinds.Index())
        {
            var seeds = Enumerable.Range(index * BooksOfEachKind, BooksOfEachKind);
            components[kind] =
            [
                .. seeds.SelectMany(seed => new Tariffed(book.Data(seed), book.Factors, model).Fit.Components),
            ];
        }

        static double ShareFlat(IEnumerable<ComponentFit> fits) => fits.Average(fit => fit.Terms.Count == 0 ? 1 : 0);
        Assert.InRange(ShareFlat(components.Values.SelectMany(fits => fits)), 0.97, 1);
        Assert.All(components.Keys, kind => Assert.InRange(ShareFlat(components[kind]), 0.9, 1));
    }

    [Theory]
    [InlineData(Method.Glm, 3_000)]
    [InlineData(Method.Glm, 500)]
    [InlineData(Method.Tweedie, 3_000)]
    public void Heavy_tailed_claims_leave_prices_near_flat(Method method, int rows)
    {
        var book = Kinds["lognormal sizes"] with { Rows = rows };
        var model = KnownBook.Automatic with { Method = method };
        double VarianceOfPrices(int seed) =>
            new Tariffed(book.Data(seed), book.Factors, model).Fit.Components[^1].Terms.Sum(term => term.Spread);

        // A flat price has this error too, through the mean claim. The relativities must add little to it.
        double claims = rows * 0.55 * book.Frequency;
        double errorOfMean = Math.Sqrt((Math.Exp(1.7 * 1.7) - 1) / claims);
        double errorOfRelativities = Math.Sqrt(Enumerable.Range(0, 150).Average(VarianceOfPrices));
        Assert.InRange(errorOfRelativities, 0, errorOfMean / 4);
    }

    [Fact]
    public void A_real_effect_on_heavy_tailed_claims_is_kept()
    {
        var book = Kinds["lognormal sizes"];
        double LogRelativity(int seed)
        {
            var data = book.Data(seed);
            var (costs, levels) = (data.Perils[0].Costs!, data.Column("level1").Codes);
            foreach (var (claim, row) in costs.Rows.Index())
                costs.Amounts[claim] *= levels[row] == 0 ? 1 : 4;
            var term = new Tariffed(data, book.Factors, KnownBook.Automatic)
                .Fit.Components[1]
                .Terms.SingleOrDefault(term => term.Name == "level1");
            return term is null ? 0 : Math.Abs(term.Levels[1].Coefficient - term.Levels[0].Coefficient);
        }

        Assert.InRange(Math.Exp(Enumerable.Range(0, 30).Average(LogRelativity)), 3, 4.5);
    }

    [Fact]
    public void A_flat_tariff_lists_every_factor_as_dropped()
    {
        var fit = new Tariffed(Usual.Data(seed: 1), Usual.Factors, KnownBook.Automatic).Fit;
        Assert.All(fit.Components, component =>
            Assert.Equal(Usual.Factors.Select(factor => factor.Column), component.Dropped.Select(term => term.Name))
        );
    }

    [Theory]
    [InlineData(10)]
    [InlineData(30)]
    [InlineData(1_000)]
    public void One_large_claim_in_a_thin_level_does_not_make_a_factor(double timesTheMean)
    {
        var book = new NoiseBook(3_000, 0.2, Levels: [2, 100], Values: []);
        var data = book.Data(seed: 1);
        double[] amounts = data.Perils[0].Costs!.Amounts;
        Assert.Empty(new Tariffed(data, book.Factors, KnownBook.Automatic).TermsOf(1));

        amounts[0] = timesTheMean * amounts.Average();
        Assert.Empty(new Tariffed(data, book.Factors, KnownBook.Automatic).TermsOf(1));
    }

    [Fact]
    public void An_effect_rises_out_of_noise_by_small_steps()
    {
        var book = Usual with { Levels = [2, 5, 3], Values = [10] };
        var data = book.Data(seed: 1);
        int[] counts = data.Perils[0].Counts;
        var countsOnly = data with { Perils = [new Peril("all", counts, null)] };
        int[] levels = data.Column("level0").Codes;
        int[] claimFree = Selection.Where(book.Rows, row => levels[row] == 1 && counts[row] == 0);

        // Each level has about 165 claims, and one of them gains 120 more, one at a time.
        List<double[]> path = [];
        foreach (int row in claimFree[..120])
        {
            counts[row]++;
            path.Add(new Tariffed(countsOnly, book.Factors, KnownBook.Automatic).Fit.FittedFrequency!);
        }

        static double LargestMove(double[] before, double[] after) =>
            before.Zip(after).Max(rates => Math.Abs(Math.Log(rates.Second / rates.First)));
        Assert.Equal(path[0].Min(), path[0].Max(), 1e-12);
        Assert.InRange(path[^1].Max() / path[^1].Min(), 1.5, 2.2);
        Assert.InRange(path.Zip(path.Skip(1), LargestMove).Max(), 0, 0.05);
    }
}
