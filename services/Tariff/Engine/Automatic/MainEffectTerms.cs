namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>Gives each factor the table and the penalty that suit it.</summary>
internal sealed class MainEffectTerms(ComponentProblem problem, Calculation calculation)
{
    // On the log scale. It leaves the constrained maximum likelihood as it is, to about eight digits.
    private static readonly Strength NoPenalty = new(1e8, 0);

    public TunedTerm Of(CodedFactor factor)
    {
        var term = TableOf(factor);
        term.Belief = problem.IsAutomatic ? Belief.Full : null;
        return term;
    }

    private TunedTerm TableOf(CodedFactor factor)
    {
        var finest = TableRows.Finest(problem.Frame.ScaleOf(factor));
        if (factor.Factor.Location is not null)
            return OfPlaces(finest);
        if (factor.Factor.Fixed.Count > 0)
            return AroundFixed(finest);
        bool seeksOutliers = problem.IsAutomatic && problem.Response != Response.Severity;
        if (finest.Ordered == 0)
            return Table(finest, seeksOutliers ? new OutlyingLevelPenalty() : new LevelPenalty());
        if (factor.Factor.IsBanded && !problem.IsAutomatic)
            return OnlyMonotone(finest);
        return Table(finest, CurveOver(finest));
    }

    private static IPenalty CurveOver(TableRows side)
    {
        var curve = new CurvePenalty(side.Monotone);
        if (side.Count == side.Ordered)
            return curve;
        double[] bins = [.. Enumerable.Range(0, side.Ordered).Select(bin => (double)bin)];
        return new MissingCellPenalty(curve, (int)new NumberSpread(bins, side.Years[..side.Ordered]).Median);
    }

    private RowCells CellsOf(TableRows side) => new(side.Count, side.On(problem.Observations));

    private TunedTerm Table(TableRows side, IPenalty penalty) => new([side], CellsOf(side), penalty);

    private double[] SumByRow(TableRows side, double[] byObservation) =>
        Selection.SumByCode(side.On(problem.Observations), side.Count, byObservation);

    private TunedTerm OfPlaces(TableRows places)
    {
        var map = new PlaceMap(places.Factor, problem.Frame.Data);
        var cells = CellsOf(places) with { Count = places.Count + map.Squares };
        double[] years = places.Years;
        string[] unplaced =
        [
            .. places.Factor.Rated.Levels.Where((_, place) => years[place] > 0 && double.IsNaN(map.Latitudes[place])),
        ];
        if (unplaced.Length > 0)
        {
            string finding = $"'{places.Factor.Column}' has no coordinates at {GlmWarnings.List(unplaced)}";
            calculation.Warn(
                "place_without_coordinates",
                $"{finding}. Those places are shrunk towards the portfolio's mean, and not towards their neighbours.",
                unplaced.Length,
                unplaced
            );
        }

        return new TunedTerm([places], cells, new PlacePenalty(map)) { Map = map };
    }

    /// <summary>
    /// Fixed levels share the base level's row, so they keep their distance from it wherever it goes.
    /// </summary>
    private TunedTerm AroundFixed(TableRows levels)
    {
        var fixedEffects = problem.FixedEffects(levels.Factor).ToDictionary();
        int baseLevel = BaseLevel.Choose(
            TermSide.Of(levels.Factor),
            SumByRow(levels, problem.Observations.Observed),
            levels.Years,
            calculation
        );
        var tied = TableRows.ByKey(levels.Scale, level => fixedEffects.ContainsKey(level) ? baseLevel : level);
        return new TunedTerm([tied], CellsOf(tied), new LevelPenalty())
        {
            FixedEffects =
            [
                .. Enumerable.Range(0, levels.Count).Select(level => fixedEffects.GetValueOrDefault(level)),
            ],
        };
    }

    /// <summary>Bands without a penalty. One without claims would be rated at 0, so it joins a neighbour.</summary>
    private TunedTerm OnlyMonotone(TableRows bands)
    {
        double[] observed = SumByRow(bands, problem.Observations.Observed);
        var rowOfBand = new int[bands.Ordered];
        int withClaims = 0;
        for (int band = 0; band < rowOfBand.Length; band++)
        {
            withClaims += observed[band] > 0 ? 1 : 0;
            rowOfBand[band] = Math.Max(0, withClaims - 1);
        }

        double[] years = bands.Years;
        string[] joined =
        [
            .. bands.Factor.Rated.Levels.Take(bands.Ordered).Where((_, band) => observed[band] == 0 && years[band] > 0),
        ];
        if (joined.Length > 0)
        {
            string finding = $"'{bands.Factor.Column}' has no claims at {GlmWarnings.List(joined)}";
            calculation.Warn(
                "level_without_claims",
                $"{finding}. Each such band takes the relativity of a neighbouring band.",
                joined.Length,
                joined
            );
        }

        var side = TableRows.OfOrdered(bands.Scale, rowOfBand);
        return new TunedTerm([side], CellsOf(side), CurveOver(side)) { FixedStrength = NoPenalty };
    }
}
