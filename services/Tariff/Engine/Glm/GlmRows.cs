using System.Numerics;
using System.Runtime.CompilerServices;

namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>The observations of one GLM, on a design.</summary>
/// <param name="Observed">Each observation's total of claims or of cost.</param>
/// <param name="Exposure">Its years or, for severity, its claims; 0 if it is left out.</param>
internal sealed record GlmRows(Design Design, IRowPass Pass, double[] Observed, double[] Exposure)
{
    /// <param name="terms">On the portfolio's rows.</param>
    public static GlmRows Of(
        IEnumerable<ModelTerm> terms,
        Observations observations,
        SlotStorage storage,
        GlmKernel kernel,
        Calculation calculation
    )
    {
        ModelTerm[] onObservations = [.. terms.Select(term => term.On(observations.PolicyRows))];
        var design = new Design(onObservations, observations.Observed, storage, calculation.Limits);
        bool usesVectors = kernel == GlmKernel.Fastest && Vector.IsHardwareAccelerated;
        IRowPass pass = usesVectors ? new VectorPass(design, calculation) : new PortablePass(design, calculation);
        return new GlmRows(design, pass, observations.Observed, observations.Exposure);
    }

    /// <summary>By slot, the exposure as the weight and the observed total as the score.</summary>
    public NormalEquations Totals() => Accumulate(Family.Gaussian, new double[Design.Slots]);

    public NormalEquations Accumulate(Family family, double[] effects, Curvature curvature = Curvature.Observed) =>
        Pass.Accumulate(family, Observed, Exposure, effects, curvature);

    /// <summary>The same design with other totals and exposures.</summary>
    public GlmRows On(Observations observations) =>
        this with
        {
            Observed = observations.Observed,
            Exposure = observations.Exposure,
        };

    /// <summary>The same design with only some observations counting.</summary>
    public GlmRows Where(Func<int, bool> counts) =>
        this with
        {
            Observed = [.. Observed.Select((total, i) => counts(i) ? total : 0)],
            Exposure = [.. Exposure.Select((exposure, i) => counts(i) ? exposure : 0)],
        };

    /// <summary>Adds a figure over the observations that count.</summary>
    public double Sum(Calculation calculation, Func<int, double> figure) => Sum(Exposure, calculation, figure);

    /// <summary>Adds a figure over the observations with a total above 0.</summary>
    public double SumOverClaims(Calculation calculation, Func<int, double> figure) =>
        Sum(Observed, calculation, figure);

    /// <summary>
    /// The loss of a model that fits every observation exactly. A deviance is twice a loss less this.
    /// </summary>
    public double SaturatedLoss(Family family, Calculation calculation) =>
        SumOverClaims(calculation, i => family.SaturatedLoss(Observed[i], Exposure[i]));

    private static double Sum(double[] gate, Calculation calculation, Func<int, double> figure)
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        double SumOfChunk(int from, int to)
        {
            double sum = 0;
            for (int i = from; i < to; i++)
            {
                if (gate[i] > 0)
                    sum += figure(i);
            }

            return sum;
        }

        return calculation.Sum(gate.Length, SumOfChunk);
    }
}
