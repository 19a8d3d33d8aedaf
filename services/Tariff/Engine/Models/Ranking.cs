using System.Runtime.CompilerServices;

namespace Ratewright.Tariff.Engine;

/// <summary>A band of the exposure. The shares are cumulative, so they trace the Lorenz curve; the rates are per year.</summary>
public sealed record LiftBand(double ExposureShare, double LossShare, double Predicted, double Observed);

/// <summary>How well predictions order risks.</summary>
/// <param name="Gini">Twice the area between the Lorenz curve and the diagonal.</param>
/// <param name="Lift">About tenths of the exposure, safest first.</param>
public sealed record Ranking(double Gini, IReadOnlyList<LiftBand> Lift)
{
    // Predictions that share their first 12 bits, within 0.02% of each other, count as tied. That spares a sort.
    private const int BinShift = 52 - 12;

    /// <param name="predicted">Per year; above 0.</param>
    /// <param name="exposure">Years; rows with none are ignored.</param>
    /// <param name="observed">Each row's losses.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Ranking Of(double[] predicted, double[] exposure, double[] observed)
    {
        static int Bin(double rate) => (int)(BitConverter.DoubleToInt64Bits(Math.Clamp(rate, 1e-30, 1e30)) >> BinShift);
        int lowest = Bin(predicted.Min());
        var bins = new (double Exposure, double Predicted, double Observed)[Bin(predicted.Max()) - lowest + 1];
        for (int row = 0; row < predicted.Length; row++)
        {
            if (exposure[row] > 0)
            {
                ref var bin = ref bins[Bin(predicted[row]) - lowest];
                bin = (
                    bin.Exposure + exposure[row],
                    bin.Predicted + predicted[row] * exposure[row],
                    bin.Observed + observed[row]
                );
            }
        }

        return Of([.. bins.Where(bin => bin.Exposure > 0)]);
    }

    /// <param name="steps">Years, predicted losses and observed losses, safest first.</param>
    internal static Ranking Of((double Exposure, double Predicted, double Observed)[] steps)
    {
        double years = steps.Sum(step => step.Exposure),
            losses = steps.Sum(step => step.Observed),
            area = 0,
            x = 0,
            y = 0;
        List<LiftBand> lift = [];
        (double Exposure, double Predicted, double Observed) band = default;
        for (int i = 0, tenth = 1; i < steps.Length; i++)
        {
            double across = steps[i].Exposure / years,
                up = losses > 0 ? steps[i].Observed / losses : across;
            (area, x, y) = (area + across * (y + up / 2), x + across, y + up);
            band = (
                band.Exposure + steps[i].Exposure,
                band.Predicted + steps[i].Predicted,
                band.Observed + steps[i].Observed
            );
            if (i == steps.Length - 1 || (tenth < 10 && x + 1e-9 >= tenth / 10.0))
            {
                lift.Add(
                    new LiftBand(
                        Math.Min(1, x),
                        Math.Min(1, y),
                        band.Predicted / band.Exposure,
                        band.Observed / band.Exposure
                    )
                );
                (band, tenth) = (default, (int)(10 * x + 1e-8) + 1);
            }
        }

        return new Ranking(1 - 2 * area, lift);
    }
}
