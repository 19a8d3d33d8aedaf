namespace Ratewright.Tariff.Engine.ClaimSizes;

/// <summary>
/// The distributions of one peril's losses, and the limit factors and deductible credits that follow.
/// </summary>
/// <param name="CensoredClaims">Those that stopped at their limit.</param>
/// <param name="TruncatedClaims">Those that had a deductible.</param>
/// <param name="Distribution">The one that gives the factors and credits.</param>
/// <param name="BasicMean">
/// The mean loss limited to the basic limit; null if that is infinite or cannot be estimated.
/// </param>
/// <param name="Fits">Lowest AIC first.</param>
public sealed record PerilSizes(
    string Peril,
    int Claims,
    int CensoredClaims,
    int TruncatedClaims,
    SizeDistribution Distribution,
    double? BasicMean,
    IReadOnlyList<SizeFit> Fits,
    IReadOnlyList<LimitedRatio> LimitFactors,
    IReadOnlyList<LimitedRatio> DeductibleCredits,
    IReadOnlyList<SizePoint> Points
)
{
    private const int FewestClaims = 10;
    private const int FewestAmounts = 4;

    // Amounts that all lie within this share of each other are one amount.
    private const double LeastRange = 1e-6;

    /// <summary>Fits each peril that has enough claims, and warns of the others.</summary>
    /// <exception cref="InputException">A setting is out of range, or no peril has enough claims.</exception>
    public static PerilSizes[] Fit(
        IReadOnlyList<(string Peril, GroundUpLoss[] Losses)> perils,
        ClaimSizeSettings settings,
        Calculation calculation
    )
    {
        InputException.Within("settings", settings.Checked);
        string needed = $"{FewestClaims} claims below their limits, with {FewestAmounts} different amounts among them";
        string[] thin = [.. perils.Where(peril => !AreEnough(peril.Losses)).Select(peril => peril.Peril)];
        Require.That(thin.Length < perils.Count, "portfolio_id", $"a distribution of claim sizes needs {needed}");
        if (thin.Length > 0)
            calculation.Warn(
                "too_few_claims_for_sizes",
                $"Some perils get no distribution of claim sizes, which needs {needed}.",
                thin.Length,
                thin
            );
        var fitted = perils.ExceptBy(thin, peril => peril.Peril);
        return [.. fitted.Select(peril => Of(peril.Peril, new LossSample(peril.Losses), settings, calculation))];
    }

    private static bool AreEnough(GroundUpLoss[] losses)
    {
        double[] exact = [.. losses.Where(loss => !loss.IsCensored).Select(loss => loss.Amount)];
        return exact.Length >= FewestClaims
            && exact.Distinct().Count() >= FewestAmounts
            && exact.Max() > (1 + LeastRange) * exact.Min();
    }

    private static PerilSizes Of(string peril, LossSample sample, ClaimSizeSettings settings, Calculation calculation)
    {
        var curve = new KaplanMeier(sample, threshold: 0);
        var fits = FittedLaw.Rank(sample, calculation);
        var chosen = Choose(fits, settings.Distribution);
        var warnings = new SizeWarnings(peril, sample, curve, chosen, calculation);

        double basicMean = chosen.Law.Layer(0, settings.Basic);
        bool canPrice = double.IsFinite(basicMean) && !warnings.NearlyAllIsUnseen;
        LimitedRatio[] Ratios(IEnumerable<double> amounts) =>
            canPrice ? [.. amounts.Select(amount => LimitedRatio.Of(amount, settings.Basic, chosen, curve))] : [];

        var sizes = new PerilSizes(
            peril,
            sample.Count,
            CensoredClaims: sample.Count - sample.ExactAmounts.Count,
            TruncatedClaims: sample.Above(0).Count(loss => loss.SeenAbove > 0),
            chosen.Distribution,
            canPrice ? basicMean : null,
            [.. fits.Select((fit, place) => SizeFit.Of(fit, place + 1, curve))],
            Ratios(settings.Limits),
            Ratios(settings.Deductibles),
            SizePoint.Along(curve, fits)
        );
        warnings.Check(sizes, settings);
        return sizes;
    }

    /// <summary>The one that is named, or else the best whose likelihood has a peak.</summary>
    private static FittedLaw Choose(FittedLaw[] ranked, SizeDistribution? named)
    {
        if (named is null)
            return Array.Find(ranked, fit => !fit.OnBoundary) ?? ranked[0];

        return Array.Find(ranked, fit => fit.Distribution == named)
            ?? throw new InputException("settings.distribution", "cannot be computed on these amounts");
    }
}
