namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>What one factor with a location adds to a rating, over all its components and perils.</summary>
internal sealed class PlaceEffects
{
    // By peril: its terms of this factor, its share of the losses, and its mean relativity over the places.
    private readonly (Term[] Terms, double Share, double Mean)[] _perils;

    public PlaceEffects(Rating rating, CodedFactor factor, RatingData data)
    {
        Factor = factor;
        Rated = rating.Factors.Single(rated => rated.Factor.Column == factor.Column);
        Years = ByPlace(data.Exposure);
        double[] losses = [.. data.Perils.Select(peril => peril.Costs?.Amounts.Sum() ?? peril.Counts.Total())];
        (Term[], double, double) PartOf(PerilRating peril, int index)
        {
            Term[] terms = [.. peril.Components.Select(TermOf).OfType<Term>()];
            var weighted = Years.Select(
                (years, place) => years * Math.Exp(terms.Sum(term => term.Table.Coefficients[place]))
            );
            return (terms, losses[index] / losses.Sum(), weighted.Sum() / Years.Sum());
        }

        _perils = [.. rating.Perils.Select(PartOf)];
        Relativities = [.. Years.Select((_, place) => Combined(term => term.Table.Coefficients[place]))];
    }

    public CodedFactor Factor { get; }

    public RatingFactor Rated { get; }

    /// <summary>By place.</summary>
    public double[] Years { get; }

    /// <summary>By place, against their mean.</summary>
    public double[] Relativities { get; }

    public IEnumerable<Term> Terms => _perils.SelectMany(peril => peril.Terms);

    /// <returns>Null if the component does not read the factor.</returns>
    public Term? TermOf(Component component) =>
        component.Terms.FirstOrDefault(term => term.Factors is [var only] && only == Factor.Column);

    /// <summary>The relativity of a new place, from each term's map.</summary>
    public double At(double latitude, double longitude)
    {
        static int RowOf(TableSide side, double degrees) => side.Breaks.Count(bound => bound <= degrees);
        return Combined(term =>
        {
            var (north, east) = (term.NewPlaces!.Sides[0], term.NewPlaces.Sides[1]);
            int square = RowOf(north, latitude) * (east.Breaks.Count + 1) + RowOf(east, longitude);
            return term.NewPlaces.Table.Coefficients[square];
        });
    }

    /// <summary>A figure of the rows, summed by place. A level that the fit added has none.</summary>
    public double[] ByPlace(double[] byRow)
    {
        double[] sums = Factor.Categories!.Sum(byRow);
        Array.Resize(ref sums, Rated.Levels.Count);
        return sums;
    }

    private double Combined(Func<Term, double> effectOf) =>
        _perils.Sum(peril => peril.Share * Math.Exp(peril.Terms.Sum(effectOf)) / peril.Mean);
}
