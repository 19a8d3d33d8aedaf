namespace Ratewright.Tariff.Engine.Demand;

/// <summary>
/// A demand model on some rows: the log odds of its outcome where the price is the reference, and the slope.
/// </summary>
internal sealed record PriceResponse(double[] LogOdds, double[] Slopes)
{
    public static Rating RatingOf(IEnumerable<CodedFactor> factors, Component odds, Component slopes) =>
        new("demand", [.. factors.Select(factor => factor.Rated)], [new PerilRating("all", [odds, slopes])]);

    /// <summary>A slope that is this number plus the coefficient of a row's cell in each table.</summary>
    public static Component SlopesOf(double common, IReadOnlyList<Term> tables) =>
        new(Response.Frequency, Link.Log, common, tables);

    /// <exception cref="InputException">The rows lack a factor, or have a level that the offers do not.</exception>
    public static PriceResponse Of(Rating rating, RatingData data, Calculation calculation)
    {
        if (rating.Perils is not [{ Components: [var odds, var slopes] }])
            throw new InputException("model.rating", "must be that of a demand model");
        var scorer = new RatingScorer(rating, data, calculation);
        double[] logOdds = Array.ConvertAll(scorer.Rates(odds), Math.Log);
        double[] byRow = Array.ConvertAll(data.Exposure, _ => slopes.Intercept);
        foreach (var term in slopes.Terms)
        {
            foreach (var (row, cell) in scorer.Cells(term).Index())
                byRow[row] += term.Table.Coefficients[cell];
        }

        return new PriceResponse(logOdds, byRow);
    }

    /// <summary>Each row's log odds at a price.</summary>
    /// <param name="logChanges">By row, ln(price / reference).</param>
    public double[] At(double[] logChanges) =>
        [.. logChanges.Select((change, row) => LogOdds[row] + Slopes[row] * change)];
}
