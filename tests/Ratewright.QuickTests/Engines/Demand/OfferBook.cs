using MathNet.Numerics.Distributions;
using Ratewright.Numerics;
using Ratewright.Tariff.Engine;
using Ratewright.Tariff.Engine.Demand;

namespace Ratewright.Tests;

/// <summary>Synthetic renewal offers whose true slope is known.</summary>
internal sealed record OfferBook(int Rows, int Seed)
{
    public static DemandSettings Roles { get; } =
        new("lapsed", "", "offered", "previous") { Factors = [new Factor("zone")], Folds = 0 };

    public double Slope { get; init; } = 4;

    public double BaseLogOdds { get; init; } = -1.7;

    /// <summary>What the column risk adds to the log price of an offer outside the test.</summary>
    public double RiskOnPrice { get; init; }

    public double RiskOnLapse { get; init; }

    /// <summary>The share of the offers whose price is random, whatever the risk.</summary>
    public double ShareTested { get; init; }

    /// <summary>What zone C adds to the slope.</summary>
    public double SlopeInZoneC { get; init; }

    /// <summary>Of the log odds in ln(offered / market).</summary>
    public double MarketSlope { get; init; }

    public Func<double, double> AgeEffect { get; init; } = _ => 0;

    /// <summary>The columns by name, with each offer's true log odds under <c>truth</c>.</summary>
    public Dictionary<string, double[]> Draw()
    {
        var random = new Random(Seed);
        double[] Each(Func<int, double> ofRow) => [.. Enumerable.Range(0, Rows).Select(ofRow)];
        double[] Flags(Func<int, double> chance) => Each(row => random.NextDouble() < chance(row) ? 1 : 0);

        double[] zone = Each(_ => random.Next(3));
        double[] age = Each(_ => random.Next(18, 80));
        double[] risk = Flags(_ => 0.3);
        double[] tested = Flags(_ => ShareTested);
        double[] previous = Each(_ => LogNormal.Sample(random, 6, 0.3));
        double[] market = Each(row => previous[row] * LogNormal.Sample(random, 0, 0.1));
        double[] change = Each(row => Normal.Sample(random, (1 - tested[row]) * RiskOnPrice * risk[row], 0.08));
        double[] offered = Each(row => previous[row] * Math.Exp(change[row]));
        double[] truth = Each(row =>
            BaseLogOdds
            + 0.4 * zone[row]
            + AgeEffect(age[row])
            + RiskOnLapse * risk[row]
            + (Slope + (zone[row] == 2 ? SlopeInZoneC : 0)) * change[row]
            + MarketSlope * Math.Log(offered[row] / market[row])
        );
        double[] lapsed = Flags(row => 1 / (1 + Math.Exp(-truth[row])));
        return new()
        {
            ["zone"] = zone,
            ["age"] = age,
            ["noise"] = Each(_ => random.Next(5)),
            ["risk"] = risk,
            ["tested"] = tested,
            ["previous"] = previous,
            ["market"] = market,
            ["offered"] = offered,
            ["cost"] = Each(row => previous[row] * LogNormal.Sample(random, -0.3, 0.2)),
            ["truth"] = truth,
            ["lapsed"] = lapsed,
            ["stayed"] = Each(row => 1 - lapsed[row]),
        };
    }

    public static Offers OffersOf(Dictionary<string, double[]> columns, DemandSettings settings)
    {
        Column ColumnOf(string name) =>
            name is "zone" or "risk" or "noise"
                ? Column.OfLevels(name, columns[name].Select(level => $"{(char)('A' + level)}"))
                : Column.OfNumbers(name, columns[name]);

        var read = columns.Keys.ToDictionary(name => name, name => new Lazy<Column>(() => ColumnOf(name)));
        int rows = columns["zone"].Length;
        var table = new RatingData([.. Enumerable.Repeat(1.0, rows)], [.. Enumerable.Range(0, rows)], [], name =>
            read[name].Value
        );
        return new Offers(table, settings);
    }

    public DemandModel Fit(DemandSettings settings, Calculation? calculation = null) =>
        DemandFitter.Fit(OffersOf(Draw(), settings), calculation ?? new Calculation());
}
