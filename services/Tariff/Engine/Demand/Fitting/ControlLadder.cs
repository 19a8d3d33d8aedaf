namespace Ratewright.Tariff.Engine.Demand;

/// <summary>The slope with no controls, and then with one more at each rung.</summary>
/// <remarks>
/// Rungs are compared by their elasticities. A logistic slope grows as any strong factor is added, even under random
/// prices, while the mean effect on the chance does not.
/// </remarks>
internal sealed class ControlLadder
{
    // Two elasticities differ materially if the gap is at least this share of the larger one.
    private const double MaterialShare = 0.25;

    // The gap must also be so many standard errors, which allows for the number of rungs.
    private const double ClearDifference = 3;

    private const double LeastExplainedShare = 0.02;

    private readonly int _offers;
    private readonly List<int> _parameters = [];

    public ControlLadder(Offers offers, Calculation calculation)
    {
        _offers = offers.Count;
        var further = CodedFactor.Code([.. offers.FurtherControls()], offers.Data, calculation, "controls");
        var ofModel = CodedFactor.Code(offers.Factors, offers.Data, calculation);
        CodedFactor[] controls = [.. ofModel, .. further];
        for (int count = 0; count <= controls.Length; count++)
        {
            var fit = new SlopeFit(offers, controls[..count], [], calculation);
            var effect = fit.IsIdentified ? fit.Effect(PriceEvidence.Observed) : null;
            _parameters.Add(fit.Glm.Parameters);
            Rungs.Add(
                new ControlledSlope(
                    Added: count > 0 ? controls[count - 1].Column : "",
                    IsModel: count == ofModel.Length,
                    effect?.Slope,
                    effect?.StandardError,
                    effect?.Elasticity,
                    fit.VariationLeft
                )
            );
        }
    }

    public List<ControlledSlope> Rungs { get; } = [];

    public ControlledSlope Model => Rungs.Find(rung => rung.IsModel)!;

    /// <summary>The rungs that disagree with the model's by more than chance, and by enough to matter.</summary>
    public ControlledSlope[] Dissenting => [.. Rungs.Where(Dissents)];

    /// <summary>
    /// The robustness value of Cinelli and Hazlett (2020), Journal of the Royal Statistical Society B 82: the share of
    /// the residual variance of both price and outcome with which an unseen cause would account for the whole slope.
    /// It is exact for a linear model.
    /// </summary>
    public double? Robustness
    {
        get
        {
            if (Model.Slope / Model.StandardError is not { } z)
                return null;
            int freedom = Math.Max(1, _offers - _parameters[Rungs.IndexOf(Model)]);
            double cohensF2 = z * z / freedom;
            return (Math.Sqrt(cohensF2 * cohensF2 + 4 * cohensF2) - cohensF2) / 2;
        }
    }

    /// <summary>The share of the price's variance that all controls explain; null if chance accounts for it.</summary>
    public double? ExplainedBeyondChance()
    {
        // Under random prices, offers × R² is about chi-squared with a degree of freedom for each control.
        int last = Math.Max(0, Rungs.FindLastIndex(rung => rung.Slope is not null));
        double freedom = Math.Max(1, _parameters[last] - _parameters[0]);
        double explained = 1 - Rungs[last].VariationLeft;
        double byChance = MathNet.Numerics.Distributions.ChiSquared.InvCDF(freedom, 0.999) / _offers;
        return explained > Math.Max(byChance, LeastExplainedShare) ? explained : null;
    }

    private static double ElasticityError(ControlledSlope rung) =>
        rung.Slope == 0 ? 0 : Math.Abs(rung.Elasticity!.Value / rung.Slope!.Value) * rung.StandardError!.Value;

    private bool Dissents(ControlledSlope rung)
    {
        if (rung.Elasticity is not { } own || Model.Elasticity is not { } ofModel)
            return false;
        var (ownError, modelError) = (ElasticityError(rung), ElasticityError(Model));

        // Hausman (1978): between nested estimates, the variance of the difference is the difference of the variances.
        double errorOfDifference = Math.Sqrt(Math.Abs(ownError * ownError - modelError * modelError));
        double byChance = Math.Max(ClearDifference * errorOfDifference, Math.Min(ownError, modelError));
        double material = MaterialShare * Math.Max(Math.Abs(own), Math.Abs(ofModel));
        return Math.Abs(own - ofModel) > Math.Max(byChance, material);
    }
}
