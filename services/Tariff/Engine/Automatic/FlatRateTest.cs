namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>Whether a component's factors show more than noise would. If they do not, its rate stays flat.</summary>
/// <remarks>
/// Noise passes for an effect in three ways. The best of many factors and perils looks good by chance, so the evidence
/// needed grows with the logarithm of their number. One large claim in a thin level looks like proof, so the test is
/// made on a <see cref="TemperedFit"/>. And the dispersion can be underestimated, so counts are given all the
/// overdispersion that they show, and the evidence of a few amounts is discounted.
/// </remarks>
internal static class FlatRateTest
{
    // The evidence, beyond chance, at which the best term begins to count, and at which it counts in full.
    private const double BestTermBegins = 1.35;
    private const double BestTermCounts = 3;

    // Where the evidence lies in a few large claims, each brings much of it, so it counts in full only later.
    private const double TailCounts = 6;

    // The same for all the terms together, where many show a little.
    private const double AllTermsBegin = 2;
    private const double AllTermsCount = 3.5;

    // Factors that do not move the frequency seldom move the severity, whose terms together then need this much more.
    private const double WhereFrequencyIsFlat = 1.5;

    // The best term needs this much more for each unit of the logarithm of their number. At 1 it would only offset
    // chance. It is higher because among several terms the test of all together is the more powerful.
    private const double PerLogTerms = 2;

    // The evidence of the real claims that begins to make the test needless, and that makes it so.
    private const double CertaintyBegins = 12;
    private const double Certain = 20;

    // With fewer amounts than this, their dispersion is too poorly known to take their evidence in full.
    // Heavy-tailed ones count for less.
    private const double EnoughAmounts = 50;

    /// <param name="fit">Of the terms that the model names.</param>
    /// <param name="tempered">Null if the component has no sizes of single claims.</param>
    /// <returns>How far the terms are believed: from 0, for a flat rate, to 1.</returns>
    public static double Significance(
        ComponentProblem problem,
        Backfitter fit,
        TemperedFit? tempered,
        Calculation calculation
    )
    {
        double[] asFitted = new TermEvidence(fit, fit.Terms).ByTerm;
        if (asFitted.Length == 0)
            return 0;
        double certainty = Evidences.Ramp(asFitted.Max(), CertaintyBegins, Certain);
        if (certainty == 1)
            return 1;

        var aside = calculation.Aside();
        var cautious = tempered?.Body
            ?? NamedTerms.Fit(problem, new DispersionEstimator(problem) { TakesAnyExcess = true }, aside);
        var evidence = new TermEvidence(cautious, cautious.Terms);

        double claims = problem.Frame.Claims(problem.Peril).Sum() * (tempered?.Power ?? 1);
        double credit = problem.Family.IsOfCounts ? 1 : Math.Min(1, claims / EnoughAmounts);
        double forPerils = Math.Log(problem.Frame.Data.Perils.Count);
        double forTerms = PerLogTerms * Math.Log(Contenders(evidence));
        double forFrequency = WhereFrequencyIsFlat * (1 - (problem.SignificanceOfFrequency ?? 1));
        double ofBest = credit * evidence.ByTerm.DefaultIfEmpty().Max() - forPerils - forTerms;
        double ofAll = credit * evidence.Pooled(aside).Evidence - forPerils - forFrequency;

        // An effect grows with its evidence, so on the log scale each further claim moves the price by about as much.
        double logOfBest = Math.Log(Math.Max(ofBest, BestTermBegins));
        double byBest = Evidences.Ramp(logOfBest, Math.Log(BestTermBegins), Math.Log(BestTermCounts));
        double byAll = Evidences.Ramp(ofAll, AllTermsBegin, AllTermsCount);
        if (tempered is null)
            return Math.Max(certainty, Math.Max(byBest, byAll));

        // The real sizes have the surer dispersion, and those with the largest cut show that it is no lone claim.
        double[] withTail = new TermEvidence(tempered.WithTail, tempered.WithTail.Terms).ByTerm;
        double bestWithTail = asFitted.Zip(withTail, Math.Min).Max() - TemperedFit.DoubtOfTail;
        double byTail = Evidences.Ramp(credit * bestWithTail - forPerils - forTerms, BestTermBegins, TailCounts);
        return Math.Max(Math.Max(certainty, byTail), Math.Max(byBest, byAll));
    }

    /// <summary>
    /// The number of terms that could have been the best by chance. One that varies less than noise would, as a column
    /// does that is balanced by design, counts for less.
    /// </summary>
    private static double Contenders(TermEvidence evidence) =>
        Math.Max(1, evidence.MeanSquares().Sum(meanSquare => Math.Min(1, meanSquare * meanSquare)));
}
