namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>The binomial family for tuned terms, whose rate is then the odds.</summary>
/// <remarks>
/// With y events in n trials and the present chance p, the binomial score is y·(1 − p) − (n − y)·p. Those two parts
/// serve as a Poisson count and its mean, which gives the binomial's equations and, on average, its information. The
/// weights hardly matter to the solution, as in Mantel and Haenszel's odds ratio, so a second round settles it.
/// </remarks>
internal static class TunedOdds
{
    private const int Rounds = 2;

    // This share of y·p·(1 − p) joins both parts, so that a cell of events alone has some information.
    private const double EventShare = 0.25;

    /// <summary>Fits a frame's terms, with their penalties tuned and, in an automatic model, chosen.</summary>
    /// <param name="outcomes">By row, 0 or 1. They are the counts of the frame's only peril.</param>
    /// <param name="offset">By row, what is known of the log odds.</param>
    public static FittedComponent Fit(
        ModelFrame frame,
        double[] outcomes,
        double[] offset,
        Detail detail,
        Calculation calculation
    )
    {
        var trials = new Observations(outcomes, frame.Data.Exposure);
        RatingFactor[] factors = [.. frame.Factors.Select(factor => factor.Rated)];
        var scorer = new RatingScorer(new Rating(frame.Model.Name, factors, []), frame.Data, calculation);
        double[] known = Array.ConvertAll(offset, Relativities.Held);
        double[] OddsUnder(Component tables) => scorer.Rates([tables], [.. known]);

        // The intercept that makes the expected events equal the actual ones.
        FittedComponent Levelled(FittedComponent fit)
        {
            double[] logOdds = Array.ConvertAll(OddsUnder(fit.Component), Math.Log);
            double shift = new BinomialGlm([], [], outcomes, logOdds, calculation).Coefficients[Design.Intercept];
            return fit with { Component = fit.Component.Times(Math.Exp(shift)) };
        }

        var fitted = Levelled(new FittedComponent(new Component(Response.Frequency, Link.Log, 0, []), true));
        for (int round = 1; round <= Rounds; round++)
        {
            var counts = AsCounts(trials, OddsUnder(fitted.Component)).WithOffset(known, Family.Poisson.Power);
            var problem = new ComponentProblem(frame, frame.Data.Perils[0], Response.Frequency, Family.Poisson, counts);
            fitted = Levelled(new TunedFitter(problem, calculation).Fit(round == Rounds ? detail : Detail.None));
        }

        return fitted;
    }

    /// <summary>Backfits tables whose levels all have one normal prior.</summary>
    /// <param name="trials">The events and the trials. A row with no trial is only scored.</param>
    /// <returns>Each row's odds.</returns>
    public static double[] OfShrunkLevels(
        RowCells[] tables,
        Observations trials,
        double variance,
        int sweeps,
        Calculation calculation
    )
    {
        var strength = new Strength(variance, Shape: 0);
        var terms = Array.ConvertAll(tables, cells => new TunedTerm([], cells, new LevelPenalty())
        {
            FixedStrength = strength,
        });
        double events = trials.Observed.Sum();
        double meanOdds = events / (trials.Exposure.Total() - events);
        double[] Odds()
        {
            double[] odds = Array.ConvertAll(trials.Observed, _ => meanOdds);
            foreach (var term in terms)
                term.Cells.Multiply(odds, Array.ConvertAll(term.Effects, Math.Exp));
            return odds;
        }

        for (int sweep = 0; sweep < sweeps; sweep++)
        {
            calculation.Iterate();
            double[] odds = Odds();
            var rows = new WorkingRows(AsCounts(trials, odds), odds, Family.Poisson.Power, calculation);
            foreach (var term in terms)
                term.Step(rows, rows.Sum(term.Cells), dispersion: 1, share: 1);
        }

        return Odds();
    }

    private static Observations AsCounts(Observations trials, double[] odds)
    {
        var counts = new double[odds.Length];
        var exposure = new double[odds.Length];
        for (int i = 0; i < odds.Length; i++)
        {
            double events = trials.Observed[i];
            double chanceOfNone = 1 / (1 + odds[i]);
            double sharedPerOdds = EventShare * events * chanceOfNone * chanceOfNone;
            counts[i] = events * chanceOfNone + sharedPerOdds * odds[i];
            exposure[i] = (trials.Exposure[i] - events) * chanceOfNone + sharedPerOdds;
        }

        return new Observations(counts, exposure);
    }
}
