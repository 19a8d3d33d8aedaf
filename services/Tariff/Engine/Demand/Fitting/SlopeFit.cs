using Ratewright.Tariff.Engine.Fitting;
using Ratewright.Tariff.Engine.Reviews;

namespace Ratewright.Tariff.Engine.Demand;

/// <summary>The price's slope beside some controls, none of which is shrunk.</summary>
/// <remarks>A shrunk control would leave part of its effect to the price, and the interval would not show it.</remarks>
internal sealed class SlopeFit
{
    private const int BandsOfCurve = 10;
    private const int MostSegments = 200;

    private readonly Offers _offers;
    private readonly ModelTerm[] _byLevel;
    private readonly int _priceTerm;

    /// <param name="priceBy">Those of the controls by whose levels the slope differs.</param>
    public SlopeFit(Offers offers, IEnumerable<CodedFactor> controls, CodedFactor[] priceBy, Calculation calculation)
    {
        _offers = offers;

        // A uniform rise differs from row to row only by rounding, which must not count as variation.
        bool isUniform = offers.LogChanges.Max() - offers.LogChanges.Min() < Movement.Noise;
        var price = BinomialGlm.SlopeOn(
            "(price)",
            isUniform ? new double[offers.Count] : offers.LogChanges,
            calculation
        );
        ModelTerm[] controlTerms = [.. controls.SelectMany(control => TermsOf(control, offers))];
        _priceTerm = controlTerms.Length;
        _byLevel = Array.ConvertAll(priceBy, factor => ModelTerm.Of(price, TermSide.Of(factor), calculation.Limits));
        Glm = new BinomialGlm(controlTerms, [ModelTerm.Of(price), .. _byLevel], offers.Outcomes, null, calculation);
    }

    public BinomialGlm Glm { get; }

    /// <summary>
    /// The price varies beyond what the controls determine, and does not separate the outcomes perfectly.
    /// </summary>
    public bool IsIdentified => Glm.IsEstimated(PriceSlot) && Glm.Converged;

    /// <summary>The share of the price's variance that the controls leave, if there is one slope for all.</summary>
    public double VariationLeft => Glm.VariationLeft(PriceSlot);

    private int PriceSlot => Glm.Design.SlotOf(_priceTerm, 0);

    /// <summary>A control's terms. A curve is a slope with a step at each tenth of the offers.</summary>
    public static IEnumerable<ModelTerm> TermsOf(CodedFactor factor, Offers offers)
    {
        yield return ModelTerm.Of(TermSide.Of(factor));
        bool hasMissing = factor.Rated.MissingStandIn is not null;
        bool isCurve = factor.Factor.Transform == Transform.Smooth;
        if (!isCurve && !hasMissing)
            yield break;
        var breaks = isCurve ? Breakdown.Of(factor.Factor, offers.Data, BandsOfCurve, int.MaxValue).Breaks : [];
        yield return ModelTerm.Of(new TermSide(factor, TableAxis.OfBands(breaks, hasMissing)));
    }

    /// <summary>What turns a slope into an elasticity: ∓ Σ p·(1 − p) over the expected acceptances.</summary>
    public static double ElasticityPerSlope(double[] chances, bool isOfConversion)
    {
        double sensitivity = chances.Sum(chance => chance * (1 - chance));
        return isOfConversion ? sensitivity / chances.Sum() : -sensitivity / (chances.Length - chances.Sum());
    }

    /// <summary>The slope as a rating keeps it.</summary>
    public Component Slopes()
    {
        Term TableOf(ModelTerm pair, int place) =>
            ModelTerm.Of(pair.Sides[1]).ToTerm(Glm.Coefficients[Glm.Design.RangeOf(_priceTerm + 1 + place)]);

        return PriceResponse.SlopesOf(Glm.Coefficients[PriceSlot], [.. _byLevel.Select(TableOf)]);
    }

    /// <summary>The mean slope, with each offer weighted by p·(1 − p), and its interval.</summary>
    public PriceEffect Effect(PriceEvidence evidence)
    {
        double[] chances = Glm.Chances();
        double[] sensitivities = Array.ConvertAll(chances, chance => chance * (1 - chance));
        double total = sensitivities.Sum();
        List<(int Slot, double Weight)> mean = [(PriceSlot, 1)];
        foreach (var (place, pair) in _byLevel.Index())
        {
            var shares = pair.Categories!.Sum(sensitivities).Select(sum => sum / total);
            mean.AddRange(Glm.Design.SlotsOf(_priceTerm + 1 + place).Zip(shares));
        }

        var (slope, error) = Estimate(mean);
        double perSlope = ElasticityPerSlope(chances, _offers.Settings.IsOfConversion);
        double margin = Interval.Normal95 * error;
        double elasticity = perSlope * slope;
        double elasticityMargin = Math.Abs(perSlope) * margin;
        return new PriceEffect(
            evidence,
            slope,
            slope - margin,
            slope + margin,
            elasticity,
            elasticity - elasticityMargin,
            elasticity + elasticityMargin
        )
        {
            StandardError = error,
            Segments = _byLevel.Length > 0 ? Segments() : [],
        };
    }

    private (double Slope, double Error) Estimate(List<(int Slot, double Weight)> sum) =>
        (sum.Sum(part => part.Weight * Glm.Coefficients[part.Slot]), Glm.StandardError(sum));

    private SegmentSlope[] Segments()
    {
        long KeyOf(int row) => _byLevel.Aggregate(0L, (key, pair) => key * pair.Labels.Length + pair.Categories![row]);

        var segments = Enumerable.Range(0, _offers.Count).GroupBy(KeyOf).OrderBy(rows => rows.Key).ToArray();
        Require.That(
            segments.Length <= MostSegments,
            "price_by",
            $"makes {segments.Length:N0} combinations of levels, and at most {MostSegments} can have a slope"
        );
        SegmentSlope Describe(IGrouping<long, int> rows)
        {
            int[] levels = Array.ConvertAll(_byLevel, pair => pair.Categories![rows.First()]);
            var slots = levels.Select((level, place) => Glm.Design.SlotOf(_priceTerm + 1 + place, level));
            var (slope, error) = Estimate([.. slots.Prepend(PriceSlot).Select(slot => (slot, 1.0))]);
            string name = string.Join(" × ", _byLevel.Zip(levels, (pair, level) => pair.Labels[level]));
            double margin = Interval.Normal95 * error;
            return new SegmentSlope(name, rows.Count(), slope, slope - margin, slope + margin);
        }

        return Array.ConvertAll(segments, Describe);
    }
}
