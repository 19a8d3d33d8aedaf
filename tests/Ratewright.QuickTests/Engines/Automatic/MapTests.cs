using MathNet.Numerics.Distributions;
using Ratewright.Tariff.Engine;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Where a map ends, how it wraps, and its zones.</summary>
public class MapTests
{
    private static readonly Location Where = new("north", "east");
    private static readonly Factor Place = new("place") { Location = Where };

    [Theory]
    [InlineData(170, false)]
    [InlineData(-10, true)]
    [InlineData(200, true)]
    public void A_map_moved_along_its_parallels_keeps_its_prices(double shift, bool countsTo360)
    {
        double Moved(double east) =>
            Math.Round((east + shift + (countsTo360 ? 360 : 180)) % 360 - (countsTo360 ? 0 : 180), 6);
        var home = Fitted(Grid(east => east));
        var moved = Fitted(Grid(Moved));

        Close(home.Fit.FittedFrequency!, moved.Fit.FittedFrequency!, 1e-9);
        foreach (double east in new[] { 8.1, 9.9, 10.1, 11.7 })
        {
            Close(Premium(home, 46, east), Premium(moved, 46, Moved(east)), 1e-9);
            Close(Premium(home, 46, east), Premium(home, 46, east - 360), 1e-12);
        }

        Assert.True(Premium(moved, 46, Moved(11.7)) > 1.5 * Premium(moved, 46, Moved(8.1)));
    }

    [Fact]
    public void A_new_place_far_off_the_map_is_refused_and_one_beside_it_is_priced()
    {
        var tariff = Fitted(Grid(east => east));
        Refused("far outside the map", () => Premium(tariff, 0, 0));
        Refused("swapped", () => Premium(tariff, 10, 46));
        Assert.Equal(Premium(tariff, 49, 12), Premium(tariff, 49.5, 12.5));
    }

    [Fact]
    public void Rows_off_the_map_are_warned_of_and_do_not_move_their_place()
    {
        const string Strays = "|1,0,0,P3_3,0,0|1,0,0,P4_4,9.6,46.6";
        var tariff = Fitted(Grid(east => east) + Strays);

        Assert.Equal(2, tariff.Calculation.Warnings.Single(warning => warning.Code == "rows_off_the_map").Count);
        tariff.Calculation.Warned("rows_off_the_map");
        var place = tariff.Fit.Maps[0].Places.Single(own => own.Place == "P3_3");
        Assert.Equal((46.2, 9.2), (place.Latitude, place.Longitude));
        Refused("far outside the map", () => Premium(tariff, 0, 0));
    }

    [Fact]
    public void A_remote_island_is_part_of_the_map_but_the_sea_between_is_not()
    {
        string island = string.Concat(
            Enumerable.Range(0, 12).Select(i => $"|500,200,200000,I{i},{-21 + 0.02 * i},55.5")
        );
        var tariff = Fitted(Grid(east => east) + island);

        Assert.DoesNotContain(tariff.Calculation.Warnings, warning => warning.Code == "rows_off_the_map");
        Close(400, Premium(tariff, -20.9, 55.4), 0.25);
        Refused("far outside the map", () => Premium(tariff, 10, 30));
    }

    [Fact]
    public void The_areas_that_a_study_gives_are_the_map()
    {
        var wide = Place with { Location = Where with { Areas = [new(30, 60, -10, 30)] } };
        var tariff = new Tariffed(Books.Data(Grid(east => east)), [wide], KnownBook.Automatic);
        Assert.Equal(Premium(tariff, 49, 12), Premium(tariff, 59, 29));

        var backwards = Place with { Location = Where with { Areas = [new(30, 60, 178, -178)] } };
        Refused("count on", () => new Tariffed(Books.Data(Grid(east => east)), [backwards], KnownBook.Automatic));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(8)]
    public void Zones_give_so_many_prices_keep_the_cost_and_say_what_they_lose(int zones)
    {
        var data = Books.Data(Grid(east => east));
        var free = new Tariffed(data, [Place], KnownBook.Automatic);
        var zoned = new Tariffed(data, [Place with { Location = Where with { Zones = zones } }], KnownBook.Automatic);
        var map = zoned.Fit.Maps[0];
        double[] Prices(Tariffed tariff) =>
            [.. map.Places.Select(place => tariff.Quote(new RiskValue("place", place.Place)).Premium)];
        double[] before = Prices(free);
        double[] after = Prices(zoned);

        // All places have the same exposure, so a zone's price is the plain mean of theirs.
        var byZone = Enumerable.Range(0, before.Length).GroupBy(place => map.Places[place].Zone).ToArray();
        Assert.Equal(zones, after.Distinct().Count());
        Assert.All(byZone, places => Close(places.Average(place => before[place]), after[places.First()], 1e-9));
        Assert.Contains(Premium(zoned, 46.1, 10.3), after);
        Close(before.Zip(after, (own, zone) => Math.Abs(zone / own - 1)).Average(), map.MeanChange, 1e-9);

        // Equal parts of an even spread keep 1 − 1 / zones² of its variance.
        Assert.InRange(map.VariationKept!.Value, 0.97 * (1 - 1.0 / (zones * zones)), 1);
        Assert.True(map.DevianceIncrease > 0);
    }

    private static Tariffed Fitted(string table) => new(Books.Data(table), [Place], KnownBook.Automatic);

    private static double Premium(Tariffed tariff, double north, double east) =>
        tariff.Quote(new("place", "new"), new("north", null, north), new("east", null, east)).Premium;

    /// <summary>
    /// Places from 45 to 49 north and 8 to 12 east. Claims are more frequent eastward, and dearer northward.
    /// </summary>
    private static string Grid(Func<double, double> longitude)
    {
        var random = new Random(1);
        string Row(int up, int across)
        {
            int claims = Poisson.Sample(random, 50 * Math.Exp(0.08 * across));
            double cost = Math.Round(Gamma.Sample(random, claims, 1) * 1_000 * Math.Exp(0.02 * up));
            return $"|500,{claims},{cost},P{up}_{across},"
                + $"{Math.Round(45 + 0.4 * up, 6)},{longitude(Math.Round(8 + 0.4 * across, 6))}";
        }

        var rows = from up in Enumerable.Range(0, 11) from across in Enumerable.Range(0, 11) select Row(up, across);
        return "years,claims,cost,place,north,east" + string.Concat(rows);
    }
}
