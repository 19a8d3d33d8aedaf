using Ratewright.Tariff.Engine.Fitting;
using Ratewright.Tariff.Engine.Reviews;

namespace Ratewright.Tariff.Engine.Demand;

/// <summary>Fits a demand model, and gathers the evidence on its tables and on its price effect.</summary>
internal static class DemandFitter
{
    // The share of the offers beyond each end of the price changes that count as observed.
    private const double TailShare = 0.005;

    /// <exception cref="InputException">The slope cannot be estimated, or a factor cannot be read.</exception>
    public static DemandModel Fit(Offers offers, Calculation calculation)
    {
        var fit = new DemandFit(offers, Detail.Estimates, calculation);
        var slopeOffers = offers.ForSlope();
        var ladder = new ControlLadder(slopeOffers, calculation.Aside());
        double[] logOdds = PriceResponse.Of(fit.Rating, offers.Data, calculation.Aside()).At(offers.LogChanges);
        double rate = offers.Outcomes.Average();
        var odds = fit.Rating.Perils[0].Components[0];

        var effect = WithEvidence(fit.Effect, ladder, offers, slopeOffers);
        double nullLogLikelihood = rate * Math.Log(rate) + (1 - rate) * Math.Log(1 - rate);
        var model = new DemandModel(offers.Settings.IsOfConversion, fit.Rating, effect)
        {
            Offers = offers.Count,
            Rate = rate,
            Deviance = 2 * HeldOutDemand.LossOf(offers, logOdds),
            NullDeviance = -2 * offers.Count * nullLogLikelihood,
            BaseOdds = Relativities.Of(odds.Intercept),
            Tables = Tables(fit, odds, offers, Array.ConvertAll(logOdds, Logistic.Chance), calculation.Aside()),
            Dropped = [.. fit.Dropped],
            MarketRatio = offers.SeesMarket
                ? Math.Exp(offers.Data.Column(Offers.MarketRatio).RequireNumbers().Average(Math.Log))
                : null,
        };
        PriceEffectWarnings.Raise(model, ladder, calculation);
        if (fit.OneSidedLevels.Count > 0)
            calculation.Warn(
                "levels_with_one_outcome",
                $"Every offer has the same outcome at {GlmWarnings.List([.. fit.OneSidedLevels])}. Their odds are "
                    + "shrunk towards the base level's, so that they stay finite. Group such levels, or set "
                    + "demand.automatic.",
                fit.OneSidedLevels.Count,
                fit.OneSidedLevels
            );
        return model with { HeldOut = HoldOut(offers, calculation) };
    }

    /// <param name="slopeOffers">The offers that the slope is from.</param>
    private static PriceEffect WithEvidence(PriceEffect effect, ControlLadder ladder, Offers offers, Offers slopeOffers)
    {
        double[] ends = Quantiles.Of([.. slopeOffers.LogChanges], TailShare, 1 - TailShare);
        bool isObserved = effect.Evidence == PriceEvidence.Observed;
        return effect with
        {
            Offers = slopeOffers.Count,
            MeanChange = Math.Exp(offers.LogChanges.Average()) - 1,
            LowestChange = Math.Exp(ends[0]) - 1,
            HighestChange = Math.Exp(ends[1]) - 1,
            VariationLeft = ladder.Model.VariationLeft,
            IsConfounded = isObserved && ladder.Dissenting.Length > 0,
            Robustness = isObserved ? ladder.Robustness : null,
            Controls = ladder.Rungs,
        };
    }

    private static DemandTable[] Tables(
        DemandFit fit,
        Component odds,
        Offers offers,
        double[] chances,
        Calculation calculation
    )
    {
        var scorer = new RatingScorer(fit.Rating, offers.Data, calculation);
        DemandTable Describe(Term stored, TermFit term)
        {
            RowCodes cells = scorer.Cells(stored);
            double[] ByCell(double[] byOffer) => Selection.SumByCode(cells, term.Levels.Count, byOffer);
            double[] rows = ByCell(offers.Data.Exposure);
            double[] actual = ByCell(offers.Outcomes);
            double[] expected = ByCell(chances);
            DemandLevel LevelOf(LevelFit level, int cell) =>
                new(
                    level.Level,
                    level.Relativity,
                    level.Lower,
                    level.Upper,
                    (int)rows[cell],
                    actual[cell],
                    expected[cell]
                );

            return new DemandTable(term.Name, [.. term.Levels.Select(LevelOf)]);
        }

        return [.. odds.Terms.Zip(fit.Terms(), Describe)];
    }

    /// <summary>Offers that are too few for their folds still get their model.</summary>
    private static HeldOutDemand? HoldOut(Offers offers, Calculation calculation)
    {
        try
        {
            return offers.Settings.Folds > 0 ? HeldOutDemand.Of(offers, calculation.Aside()) : null;
        }
        catch (InputException refusal)
        {
            calculation.Warn(
                "demand_not_validated",
                "The demand model is not validated on held-out offers, since the fit fails when one of the folds is "
                    + $"left out ({refusal.Message}). Give more offers, or fewer factors."
            );
            return null;
        }
    }
}
