using Ratewright.Tariff.Engine.Fitting;

namespace Ratewright.Tariff.Engine.Demand;

/// <summary>A demand model on some offers. The slope is settled first, and the tables are fitted around it.</summary>
internal sealed class DemandFit
{
    private const int MostRoundsForElasticity = 100;
    private const double SlopeTolerance = 1e-9;

    // At this slope a price 1% higher nearly triples the odds. Beyond it, the price alone would decide every offer.
    private const double SteepestSlope = 100;

    private readonly Offers _offers;
    private readonly ModelFrame _frame;
    private readonly Calculation _calculation;
    private readonly ModelTerm[] _plainTerms;

    // The tables come from one of these.
    private readonly BinomialGlm? _plain;
    private readonly FittedComponent? _tuned;

    /// <exception cref="InputException">The slope cannot be estimated, or a factor cannot be read.</exception>
    public DemandFit(Offers offers, Detail detail, Calculation calculation)
    {
        Require.That(
            offers.HasBothOutcomes,
            offers.Settings.IsOfConversion ? "converted" : "lapsed",
            "is the same for every offer, so there is nothing to model"
        );
        _offers = offers;
        _calculation = calculation;
        var model = new Model("demand") { Automatic = offers.Settings.Automatic };
        _frame = new ModelFrame(offers.Data, offers.Factors, model, offers.Data.Exposure, calculation);
        _plainTerms = [.. _frame.Factors.SelectMany(factor => SlopeFit.TermsOf(factor, offers))];

        var estimate = offers.Settings.Elasticity is null ? EstimateSlope() : null;
        var evidence = offers.Settings.Randomised.Length > 0 ? PriceEvidence.Randomised : PriceEvidence.Observed;
        Effect = estimate?.Effect(evidence) ?? GivenEffect();
        var slopes = estimate?.Slopes() ?? PriceResponse.SlopesOf(Effect.Slope, []);

        if (_frame.Factors.Any(factor => model.Automatic is not null || factor.Factor.NeedsTuning))
        {
            _tuned = TunedOdds.Fit(_frame, offers.Outcomes, PriceOffset(slopes), detail, calculation.Aside());
        }
        else
        {
            // The fit that gave the slope has the same tables, with errors that allow for the slope's.
            bool hasTables = Effect.Evidence == PriceEvidence.Observed;
            _plain = hasTables ? estimate!.Glm : FitAround(PriceOffset(slopes));
        }

        bool hasConverged = _tuned?.Converged == true || _plain?.Converged == true;
        Require.That(hasConverged, "factors", "the model does not converge; use fewer");
        var odds = _tuned?.Component ?? _plain!.Odds(_plainTerms.Length);
        Rating = PriceResponse.RatingOf(_frame.Factors, odds, slopes);
    }

    public Rating Rating { get; }

    /// <summary>The slope and its interval, without the trials under other controls.</summary>
    public PriceEffect Effect { get; }

    public IReadOnlyList<string> OneSidedLevels => _plain?.OneSidedLevels ?? [];

    public IEnumerable<string> Dropped => _tuned?.Glm?.Dropped.Select(term => term.Name) ?? [];

    /// <summary>The coefficients and their intervals, for each term of the odds.</summary>
    public IReadOnlyList<TermFit> Terms() => _tuned?.Glm!.Terms ?? [.. _plainTerms.Select(DescribePlain)];

    private TermFit DescribePlain(ModelTerm term, int index)
    {
        var glm = _plain!;
        LevelFit Describe(string label, int slot)
        {
            double? error = glm.IsEstimated(slot) ? glm.StandardError([(slot, 1)]) : null;
            var status = error is null ? LevelStatus.Base : LevelStatus.Estimated;
            return Relativities.Describe(label, status, glm.Coefficients[slot], error, default);
        }

        return new TermFit(term.Name, [.. term.Labels.Zip(glm.Design.SlotsOf(index), Describe)], null);
    }

    private SlopeFit EstimateSlope()
    {
        var slopeOffers = _offers.ForSlope();
        var controls =
            slopeOffers == _offers
                ? _frame.Factors
                : CodedFactor.Code(slopeOffers.Factors, slopeOffers.Data, _calculation);
        CodedFactor Find(string column) =>
            Array.Find(controls, factor => Level.SameName(factor.Column, column) && factor.Categories is not null)
            ?? throw new InputException("", $"'{column}' must be among demand.factors, with levels or breaks");

        var priceBy = InputException.Each("price_by", _offers.Settings.PriceBy, Find);
        var fit = new SlopeFit(slopeOffers, controls, priceBy, _calculation);
        Require.That(
            fit.IsIdentified,
            "offered",
            fit.Glm.Converged
                ? "the price changes do not vary beyond what the factors determine, so the price effect cannot be "
                    + "estimated. Leave out the factors that set them, or give an elasticity"
                : "the price separates acceptances from refusals perfectly, so its effect has no finite estimate. "
                    + "Give more offers, or an elasticity"
        );
        return fit;
    }

    /// <summary>The slope at which the fitted chances have the elasticity that was given.</summary>
    private PriceEffect GivenEffect()
    {
        var settings = _offers.Settings;
        double elasticity = settings.Elasticity!.Value;
        double[] ends = [.. settings.ElasticityRange.DefaultIfEmpty(elasticity)];
        double slope = 0;
        for (int round = 0; round < MostRoundsForElasticity && Math.Abs(slope) <= SteepestSlope; round++)
        {
            var glm = FitAround(Array.ConvertAll(_offers.LogChanges, change => slope * change));
            if (!glm.Converged)
                break;
            double perSlope = SlopeFit.ElasticityPerSlope(glm.Chances(), settings.IsOfConversion);
            double before = slope;
            slope = elasticity / perSlope;
            if (Math.Abs(slope - before) > SlopeTolerance * Math.Abs(slope))
                continue;
            double[] slopes = Array.ConvertAll(ends, end => slope * (end / elasticity));
            return new PriceEffect(
                PriceEvidence.Given,
                slope,
                slopes.Min(),
                slopes.Max(),
                elasticity,
                ends.Min(),
                ends.Max()
            );
        }

        throw new InputException("elasticity", $"no slope gives these offers an elasticity as strong as {elasticity}");
    }

    private BinomialGlm FitAround(double[] offset) => new(_plainTerms, [], _offers.Outcomes, offset, _calculation);

    /// <summary>By offer, what its price adds to the log odds.</summary>
    private double[] PriceOffset(Component slopes)
    {
        var noTables = new Component(Response.Frequency, Link.Log, 0, []);
        var rating = PriceResponse.RatingOf(_frame.Factors, noTables, slopes);
        return PriceResponse.Of(rating, _offers.Data, _calculation.Aside()).At(_offers.LogChanges);
    }
}
