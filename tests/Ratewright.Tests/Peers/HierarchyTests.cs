using MathNet.Numerics.Distributions;
using Ratewright.Experience.Engine;
using Ratewright.Numerics;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Hierarchical credibility, against R's actuar and its own identities.</summary>
public class HierarchyTests
{
    private const int Years = 3;

    [Fact]
    public void Premiums_and_variances_are_those_of_actuar()
    {
        const string Script = """
            for (d in split(data, data$book)) {
              wide <- reshape(d[-1], idvar = c("parent", "group"), timevar = "year", direction = "wide")
              fit <- actuar::cm(~ parent + parent:group, wide, ratios = c(ratio.1, ratio.2, ratio.3),
                weights = c(weight.1, weight.2, weight.3))
              say(fit$unbiased, unlist(predict(fit)))
            }
            """;
        Observation[][] books = [.. Enumerable.Range(1, 40).Select(Draw)];
        var lines = books.SelectMany(
            (book, index) =>
                book.Select(
                    (seen, row) => $"{index},{seen.Parent},{seen.Group},{1 + row % Years},{seen.Ratio},{seen.Weight}"
                )
        );
        double[][] byR = RScript.Numbers(Script, lines.Prepend("book,parent,group,year,ratio,weight"));

        var blends = Array.ConvertAll(books, book => Credibility.Estimate(book, new Calculation()));
        Assert.Equal(blends.Length, byR.Length);
        Assert.All(blends.Zip(byR), pair => Close(pair.Second, Figures(pair.First)));

        // The books must reach both floors, and the case with neither.
        Assert.Contains(blends, blend => blend is { BetweenVariance: 0, BetweenParentsVariance: > 0 });
        Assert.Contains(blends, blend => blend is { BetweenVariance: > 0, BetweenParentsVariance: 0 });
        Assert.Contains(blends, blend => blend is { BetweenVariance: > 0, BetweenParentsVariance: > 0 });
    }

    [Fact]
    public void The_order_of_rows_and_the_unit_of_weight_change_no_premium_and_the_book_stays_in_balance()
    {
        static double[] Premiums(Credibility blend) =>
            [.. blend.Groups.OrderBy(group => group.Group).Select(group => group.Premium)];

        foreach (var book in Enumerable.Range(1, 20).Select(Draw))
        {
            var blend = Credibility.Estimate(book, new Calculation());
            Observation[] other = [.. book.Select(seen => seen with { Weight = 1e6 * seen.Weight })];
            new Random(3).Shuffle(other);
            Close(Premiums(blend), Premiums(Credibility.Estimate(other, new Calculation())));
            Close(book.Sum(seen => seen.Weight * seen.Ratio), blend.Groups.Sum(group => group.Weight * group.Premium));
        }
    }

    [Fact]
    public void A_group_without_weight_gets_its_parents_premium_and_a_shared_name_is_two_groups()
    {
        var calculation = new Calculation();
        Observation[] book = [.. Draw(3), new("100", 5, 0) { Parent = "2" }];
        var blend = Credibility.Estimate(book, calculation);
        var added = blend.Groups.Single(group => group is { Group: "100", Parent: "2" });
        Assert.Equal(blend.Parents.Single(parent => parent.Parent == "2").Premium, added.Premium);
        Assert.Equal(["100"], calculation.Warned("group_in_several_parents").Examples);
    }

    [Fact]
    public void What_is_no_hierarchy_is_refused()
    {
        static Credibility Estimate(IEnumerable<Observation> book) =>
            Credibility.Estimate([.. book], new Calculation());

        var book = Draw(1);
        Refused("on every observation, or on none", () => Estimate(book.Append(new("9", 1, 1))));
        Refused("at least two parents", () => Estimate(book.Select(seen => seen with { Parent = "all" })));
        Refused("the wrong way round", () =>
            Estimate(book.Select(seen => seen with { Group = seen.Parent!, Parent = seen.Group }))
        );
    }

    private static double[] Figures(Credibility blend) =>
        [
            blend.BetweenParentsVariance!.Value,
            blend.BetweenVariance,
            blend.WithinVariance,
            .. blend.Parents.Select(parent => parent.Premium),
            .. blend.Groups.Select(group => group.Premium),
        ];

    /// <summary>
    /// Synthetic. Some books' parents do not differ, nor some books' groups; a parent may hold a single group.
    /// </summary>
    private static Observation[] Draw(int seed)
    {
        var random = new Random(seed);
        double parentSpread = seed % 3 == 0 ? 0 : 8;
        double groupSpread = seed % 4 == 0 ? 0 : 5;
        int parents = random.Next(2, 6);
        List<Observation> book = [];
        for (int parent = 1; parent <= parents; parent++)
        {
            double parentMean = Normal.Sample(random, 100, parentSpread);
            int groups = random.Next(parent == 1 ? 2 : 1, 6);
            for (int group = 0; group < groups; group++)
            {
                double groupMean = Normal.Sample(random, parentMean, groupSpread);
                for (int year = 0; year < Years; year++)
                {
                    double weight = Math.Ceiling(LogNormal.Sample(random, 2, 1.5));
                    double ratio = Normal.Sample(random, groupMean, 20 / Math.Sqrt(weight));
                    book.Add(new Observation($"{100 * parent + group}", ratio, weight) { Parent = $"{parent}" });
                }
            }
        }

        return [.. book];
    }
}
