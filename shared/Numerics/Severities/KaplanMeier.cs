namespace Ratewright.Numerics;

/// <summary>One step of a Kaplan-Meier curve, at an amount that some exact losses have.</summary>
/// <param name="AtRisk">The losses that reached the amount, and would have been seen if they had stopped there.</param>
/// <param name="Before">The share of losses at or above the amount.</param>
/// <param name="Survival">The share strictly above it.</param>
/// <param name="VarianceOfLog">Greenwood's variance of ln <paramref name="Survival"/>; infinite once that is 0.</param>
public readonly record struct SurvivalStep(
    double Amount,
    int AtRisk,
    double Before,
    double Survival,
    double VarianceOfLog
);

/// <summary>The share of losses above each amount, with no distribution assumed (Kaplan and Meier, 1958).</summary>
/// <remarks>
/// S(x) = Π (1 − losses of y / losses at risk at y), over the exact amounts y ≤ x. A loss is at risk above its
/// truncation point and up to its amount, so the curve is that of the losses above <see cref="Start"/>.
/// </remarks>
public sealed class KaplanMeier
{
    private readonly double _largest;

    /// <param name="threshold">Only the losses above it are used. There must be one.</param>
    public KaplanMeier(LossSample sample, double threshold)
    {
        Start = sample.FirstSeenFrom(threshold);
        GroundUpLoss[] losses = [.. sample.Above(threshold)];
        double[] entries = [.. losses.Select(loss => loss.SeenAbove).Order()];
        _largest = losses[^1].Amount;

        List<SurvivalStep> steps = [];
        double survival = 1;
        double variance = 0;
        int entered = 0;
        for (int next = 0; next < losses.Length; )
        {
            double amount = losses[next].Amount;
            while (entered < entries.Length && entries[entered] < amount)
                entered++;
            int atRisk = entered - next;
            int ending = 0;
            for (; next < losses.Length && losses[next].Amount == amount; next++)
                ending += losses[next].IsCensored ? 0 : 1;
            if (ending == 0)
                continue;

            double before = survival;
            survival *= 1 - (double)ending / atRisk;
            variance += ending / ((double)atRisk * (atRisk - ending));
            steps.Add(new SurvivalStep(amount, atRisk, before, survival, variance));
        }

        Steps = steps;
    }

    /// <summary>The threshold or, if that is higher, the lowest truncation point.</summary>
    public double Start { get; }

    /// <summary>In rising order.</summary>
    public IReadOnlyList<SurvivalStep> Steps { get; }

    /// <summary>The share that is left after the last step, which censoring hides beyond the largest loss.</summary>
    private double Hidden => Steps.Count > 0 ? Steps[^1].Survival : 1;

    /// <summary>Whether the curve is known up to an amount.</summary>
    public bool Reaches(double amount) => amount <= _largest || Hidden == 0;

    /// <summary>The mean of a function of the loss. What censoring hides counts at the largest loss.</summary>
    public double Mean(Func<double, double> figure) =>
        Steps.Sum(step => (step.Before - step.Survival) * figure(step.Amount)) + Hidden * figure(_largest);
}
