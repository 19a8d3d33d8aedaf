namespace Ratewright.Tariff.Engine.ClaimSizes;

/// <summary>
/// Σ ln f(x) over the exact losses, plus Σ ln S(x) over the censored ones, less Σ ln S(d) over all truncation points.
/// </summary>
internal sealed class SizeLikelihood
{
    // A rough likelihood keeps about so many amounts of each kind.
    private const int RoughAmounts = 1_000;

    private readonly Tie[] _exact;
    private readonly Tie[] _censored;
    private readonly Tie[] _truncations;

    public SizeLikelihood(LossSample sample)
    {
        GroundUpLoss[] losses = [.. sample.Above(0)];
        _exact = Ties(sample.ExactAmounts);
        _censored = Ties(losses.Where(loss => loss.IsCensored).Select(loss => loss.Amount));
        _truncations = Ties(losses.Select(loss => loss.SeenAbove).Where(point => point > 0));
    }

    private SizeLikelihood(Tie[] exact, Tie[] censored, Tie[] truncations)
    {
        _exact = exact;
        _censored = censored;
        _truncations = truncations;
    }

    /// <summary>What turns the likelihood of the losses' logarithms into that of the losses.</summary>
    public double ToMoney => -Sum(_exact, logAmount => logAmount);

    /// <summary>
    /// The same with neighbouring amounts pooled, which finds the peak's neighbourhood at little cost.
    /// </summary>
    public SizeLikelihood Rough() => new(Pooled(_exact), Pooled(_censored), Pooled(_truncations));

    /// <summary>
    /// That of the losses' logarithms, which does not depend on the unit of money. NaN without a distribution.
    /// </summary>
    public double Of(SizeLaw? law) =>
        law is null
            ? double.NaN
            : Sum(_exact, law.LogDensityOfLog) + Sum(_censored, law.LogSurvival) - Sum(_truncations, law.LogSurvival);

    private static Tie[] Ties(IEnumerable<double> amounts) =>
        [
            .. amounts
                .CountBy(amount => amount)
                .OrderBy(tie => tie.Key)
                .Select(tie => new Tie(Math.Log(tie.Key), tie.Value)),
        ];

    /// <summary>Pools those in each of many equal steps of ln amount, so that outliers stay apart.</summary>
    private static Tie[] Pooled(Tie[] ties)
    {
        if (ties.Length <= RoughAmounts)
            return ties;
        double step = (ties[^1].LogAmount - ties[0].LogAmount) / RoughAmounts;
        return
        [
            .. from tie in ties
            group tie by (int)((tie.LogAmount - ties[0].LogAmount) / step) into near
            let losses = near.Sum(tie => tie.Losses)
            select new Tie(near.Sum(tie => tie.Losses * tie.LogAmount) / losses, losses),
        ];
    }

    /// <summary>By Kahan's method, since the search takes small differences of these sums.</summary>
    private static double Sum(Tie[] ties, Func<double, double> term)
    {
        double sum = 0;
        double lost = 0;
        foreach (var (logAmount, losses) in ties)
        {
            double next = losses * term(logAmount) - lost;
            double total = sum + next;
            lost = total - sum - next;
            sum = total;
        }

        return sum;
    }

    private readonly record struct Tie(double LogAmount, int Losses);
}
