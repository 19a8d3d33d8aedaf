using Ratewright.Tariff.Engine;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>The guards against one large claim must not hide an effect that rests on several.</summary>
public class LargeClaimSignalTests
{
    [Theory]
    [InlineData(2_000, 10, 5)]
    [InlineData(2_000, 10, 150)]
    [InlineData(2_000, 3, 100)]
    [InlineData(10_000, 10, 200)]
    [InlineData(2_000, 10, 100_000)]
    public void A_rare_dear_level_pays_for_its_claims(int usual, int dear, double ratio)
    {
        var tariff = Fit(Method.Glm, Claims("A,X", usual, 1_000) + Claims("B,X", dear, 1_000 * ratio), "kind");

        Close([100, 100 * ratio], [Price(tariff, "A"), Price(tariff, "B")], 0.12);
    }

    [Theory]
    [InlineData(Method.Glm)]
    [InlineData(Method.Tweedie)]
    public void A_level_with_more_large_claims_is_dearer(Method method)
    {
        string large = string.Concat(Enumerable.Repeat("|10,1,100000,B,X", 26));

        var tariff = Fit(method, Claims("A,X", 2_000, 1_000) + Claims("B,X", 1_974, 1_000) + large, "kind");

        Close([100, 228.7], [Price(tariff, "A"), Price(tariff, "B")], 0.05);
    }

    [Theory]
    [InlineData(Method.Glm)]
    [InlineData(Method.Tweedie)]
    public void A_dear_cell_is_found_though_all_its_claims_are_among_the_largest(Method method)
    {
        string usual = Claims("A,X", 500, 1_000) + Claims("A,Y", 500, 1_000) + Claims("B,X", 500, 1_000);

        var tariff = Fit(method, usual + Claims("B,Y", 15, 10_000), "kind", "use");

        Close([100, 1_000], [Price(tariff, "B", "X"), Price(tariff, "B", "Y")], 0.15);
    }

    [Theory]
    [InlineData(Method.Glm, 5)]
    [InlineData(Method.Glm, 20)]
    [InlineData(Method.Tweedie, 5)]
    public void A_table_with_one_total_for_each_level_keeps_a_dear_one(Method method, int levels)
    {
        var usual = Enumerable
            .Range(1, levels - 1)
            .Select(level => $"|2000,200,{200_000 + 1_000 * (level - 1)},A{level},X");

        var tariff = Fit(method, string.Concat(usual) + "|2000,200,600000,B,X", "kind");

        Close([100, 300], [Price(tariff, "A1"), Price(tariff, "B")], 0.1);
    }

    /// <summary>Rows of ten years with one claim each, at evenly spaced exponential quantiles.</summary>
    private static string Claims(string cell, int count, double mean)
    {
        double[] sizes = [.. Enumerable.Range(0, count).Select(rank => -Math.Log(1 - (rank + 0.5) / count))];
        double scale = mean / sizes.Average();
        return string.Concat(sizes.Select(size => $"|10,1,{scale * size},{cell}"));
    }

    private static Tariffed Fit(Method method, string rows, params string[] factors) =>
        new(
            Books.Data("years,claims,cost,kind,use" + rows),
            Array.ConvertAll(factors, column => new Factor(column)),
            KnownBook.Automatic with
            {
                Method = method,
            }
        );

    private static double Price(Tariffed tariff, string kind, string use = "X") =>
        tariff.Quote(new RiskValue("kind", kind), new RiskValue("use", use)).Premium;
}
