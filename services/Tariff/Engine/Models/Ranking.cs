using System.Runtime.CompilerServices;
using Ratewright.Tariff.Engine.Fitting;

namespace Ratewright.Tariff.Engine;

/// <summary>
/// A band of the exposure. The shares are cumulative, so they trace the Lorenz curve; the rates are per year.
/// </summary>
public sealed record LiftBand(double ExposureShare, double LossShare, double Predicted, double Observed);

/// <summary>How well predictions order risks.</summary>
/// <param name="Gini">Twice the area between the Lorenz curve and the diagonal.</param>
/// <param name="Lift">About tenths of the exposure, safest first.</param>
public sealed record Ranking(double Gini, IReadOnlyList<LiftBand> Lift)
{
    private const int Tenths = 10;

    /// <param name="predicted">Per year; above 0.</param>
    /// <param name="exposure">Years; rows with none are ignored.</param>
    /// <param name="observed">Each row's losses.</param>
    public static Ranking Of(double[] predicted, double[] exposure, double[] observed) =>
        Of(predicted, exposure, observed.Index());

    /// <param name="losses">Each with its row, which may have several.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static Ranking Of(double[] predicted, double[] exposure, IEnumerable<(int Row, double Loss)> losses)
    {
        var bins = new RateBins(predicted);
        var steps = new LorenzStep[bins.Count];
        for (int row = 0; row < predicted.Length; row++)
        {
            double years = exposure[row];
            if (years > 0)
                steps[bins.Of(predicted[row])] += new LorenzStep(years, predicted[row] * years, Observed: 0);
        }

        foreach (var (row, loss) in losses)
        {
            if (loss != 0 && exposure[row] > 0)
                steps[bins.Of(predicted[row])] += new LorenzStep(Years: 0, Predicted: 0, loss);
        }

        return Of(Array.FindAll(steps, step => step.Years > 0));
    }

    /// <param name="steps">Safest first.</param>
    private static Ranking Of(LorenzStep[] steps)
    {
        double years = steps.Sum(step => step.Years);
        double losses = steps.Sum(step => step.Observed);
        double exposureShare = 0;
        double lossShare = 0;
        double areaUnderCurve = 0;
        int nextTenth = 1;
        LorenzStep band = default;
        List<LiftBand> lift = [];
        foreach (var (index, step) in steps.Index())
        {
            double across = step.Years / years;
            double up = losses > 0 ? step.Observed / losses : across;
            areaUnderCurve += across * (lossShare + up / 2);
            exposureShare += across;
            lossShare += up;
            band += step;

            // The small margins keep a share that rounding left just short of a tenth in that tenth.
            bool fillsTenth = nextTenth < Tenths && exposureShare + 1e-9 >= (double)nextTenth / Tenths;
            if (!fillsTenth && index < steps.Length - 1)
                continue;
            lift.Add(
                new LiftBand(
                    Math.Min(1, exposureShare),
                    Math.Min(1, lossShare),
                    band.Predicted / band.Years,
                    band.Observed / band.Years
                )
            );
            band = default;
            nextTenth = (int)(Tenths * exposureShare + 1e-8) + 1;
        }

        return new Ranking(1 - 2 * areaUnderCurve, lift);
    }
}

/// <summary>Some rows' years, with their predicted and observed losses.</summary>
internal readonly record struct LorenzStep(double Years, double Predicted, double Observed)
{
    public static LorenzStep operator +(LorenzStep left, LorenzStep right) =>
        new(left.Years + right.Years, left.Predicted + right.Predicted, left.Observed + right.Observed);
}
