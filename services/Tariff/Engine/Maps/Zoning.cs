namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>
/// Groups a factor's places into zones by their combined relativity, for all components and perils alike.
/// </summary>
/// <remarks>The zones become the factor's groups, so that its tables have one row for each.</remarks>
internal sealed class Zoning
{
    private readonly PlaceEffects _places;

    // On the log scale of the combined relativity.
    private readonly double[] _bounds;

    public Zoning(PlaceEffects places)
    {
        _places = places;
        double[] logarithms = Array.ConvertAll(places.Relativities, Math.Log);
        _bounds = ZoneBounds.Of(logarithms, places.Years, places.Rated.Factor.Location!.Zones);
        ZoneOfPlace = Array.ConvertAll(places.Relativities, ZoneAt);
        Names = [.. Enumerable.Range(1, _bounds.Length + 1).Select(number => $"Zone {number}")];
    }

    /// <summary>The cheapest first.</summary>
    public string[] Names { get; }

    public int[] ZoneOfPlace { get; }

    /// <summary>
    /// The rating with zones for places. Each zone keeps the claims and the cost that its places had.
    /// </summary>
    public Rating Apply(Rating rating, ModelFrame frame, Calculation calculation)
    {
        var scorer = new RatingScorer(rating, frame.Data, calculation.Aside());
        double[] north = LinesOf(side: 0);
        double[] east = LinesOf(side: 1);
        int[] zoneOfSquare =
        [
            .. from latitude in north.Prepend(double.NegativeInfinity)
            from longitude in east.Prepend(double.NegativeInfinity)
            select ZoneAt(_places.At(latitude, longitude)),
        ];

        Term Zoned(Term term, double[] byZone) =>
            new(term.Factors, new CoefficientTable(byZone))
            {
                NewPlaces = new Term(term.Factors, new CoefficientTable(Selection.Of(byZone, zoneOfSquare)))
                {
                    Sides = [new TableSide(north, []), new TableSide(east, [])],
                },
            };

        PerilRating ZonedPeril(PerilRating peril, Peril held)
        {
            // By row, the product of the components so far; by place and by zone, the factor's part in it.
            double[] expected = [.. held.AsRecorded(frame.Weights)];
            var ofPlaces = new double[ZoneOfPlace.Length];
            var ofZones = new double[Names.Length];
            List<Component> components = [];
            foreach (var component in peril.Components)
            {
                scorer.Rates([component], expected);
                if (_places.TermOf(component) is not { } term)
                {
                    components.Add(component);
                    continue;
                }

                ofPlaces = [.. ofPlaces.Zip(term.Table.Coefficients, (earlier, own) => earlier + own)];
                double[] soFar = EffectsByZone(ofPlaces, _places.ByPlace(expected));
                var zoned = Zoned(term, [.. soFar.Zip(ofZones, (whole, earlier) => whole - earlier)]);
                Term[] terms = [.. component.Terms.Select(own => own == term ? zoned : own)];
                components.Add(component with { Terms = terms });
                ofZones = soFar;
            }

            return peril with
            {
                Components = components,
            };
        }

        return rating with
        {
            Factors =
            [
                .. rating.Factors.Select(rated => rated.Factor.Column == _places.Factor.Column ? ZonedFactor() : rated),
            ],
            Perils = [.. rating.Perils.Zip(frame.Data.Perils, ZonedPeril)],
        };
    }

    private int ZoneAt(double relativity) => _bounds.Count(bound => bound <= Math.Log(relativity));

    /// <summary>The lines of every term's map. Perils with different holders have different ones.</summary>
    private double[] LinesOf(int side) =>
        [.. _places.Terms.SelectMany(term => term.NewPlaces!.Sides[side].Breaks).Distinct().Order()];

    /// <summary>
    /// The effect that gives each zone what its places expect, or where nothing is expected their mean.
    /// </summary>
    private double[] EffectsByZone(double[] effects, double[] expected)
    {
        var placesOf = Selection.All(effects.Length).ToLookup(place => ZoneOfPlace[place]);
        double EffectOf(int zone)
        {
            double total = placesOf[zone].Sum(place => expected[place]);
            double withoutEffect = placesOf[zone].Sum(place => expected[place] * Math.Exp(-effects[place]));
            return total > 0 ? Math.Log(total / withoutEffect) : placesOf[zone].Average(place => effects[place]);
        }

        return Array.ConvertAll(Selection.All(Names.Length), EffectOf);
    }

    private RatingFactor ZonedFactor()
    {
        var rated = _places.Rated;
        var factor = rated.Factor;
        var reader = new FactorReader(rated);
        var groupNames = factor.Groups.Select(group => Level.Of(group.Name));
        var members = factor.Groups.SelectMany(group => group.Levels).Select(Level.Of);
        var noPlaces = groupNames.Except(members, Level.Equality).Concat([Factor.MeanLevel, Factor.NewLevel]);
        var placesOf = reader
            .Places.Keys.Except(noPlaces, Level.Equality)
            .ToLookup(place => ZoneOfPlace[reader.Places[place]]);
        var zoned = factor with
        {
            Groups = [.. Names.Select((name, zone) => new LevelGroup(name, [.. placesOf[zone]]))],
            Base = "",
            Fallback = reader.Fallback is { } fallback ? Names[ZoneOfPlace[fallback]] : "",
        };
        return RatingFactor.Of(zoned, Names);
    }
}
