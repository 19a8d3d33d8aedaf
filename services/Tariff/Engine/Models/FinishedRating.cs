namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>A factor with a location in a finished rating.</summary>
/// <param name="Zoning">Null if it asks for no zones.</param>
/// <param name="Before">The rating before this factor's zones.</param>
/// <param name="After">And with them.</param>
internal sealed record RatedMap(PlaceEffects Places, Zoning? Zoning, Rating Before, Rating After);

/// <summary>
/// The fitted components as a tariff takes them: without the neutralised columns, with a level for each fallback on
/// the mean, and with places in zones. Every route to a quote then finds plain tables.
/// </summary>
internal sealed record FinishedRating(Rating Rating, RatedMap[] Maps)
{
    public static FinishedRating Of(Rating fitted, ModelFrame frame, Calculation calculation)
    {
        var rating = Neutralisation.Apply(fitted, frame, calculation);
        CodedFactor[] rated = Array.FindAll(frame.Factors, factor =>
            rating.Factors.Any(own => own.Factor.Column == factor.Column)
        );
        foreach (var factor in rated.Where(MeanLevel.IsWantedBy))
            rating = MeanLevel.Add(rating, factor, frame, calculation);

        List<RatedMap> maps = [];
        foreach (var factor in rated.Where(factor => factor.Factor.Location is not null))
        {
            var places = new PlaceEffects(rating, factor, frame.Data);
            var zoning = factor.Factor.Location!.Zones > 0 ? new Zoning(places) : null;
            var zoned = zoning?.Apply(rating, frame, calculation) ?? rating;
            maps.Add(new RatedMap(places, zoning, rating, zoned));
            rating = zoned;
        }

        return new FinishedRating(rating, [.. maps]);
    }
}
