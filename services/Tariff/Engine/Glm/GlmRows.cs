using System.Numerics;

namespace Ratewright.Tariff.Engine;

/// <summary>The instructions that accumulate a GLM's normal equations.</summary>
public enum GlmKernel
{
    /// <summary>Vector instructions where the processor has them, else portable code.</summary>
    Fastest,

    /// <summary>Scalar code on one thread.</summary>
    Portable,
}

/// <summary>The observations of one GLM, on a design.</summary>
/// <param name="Y">Totals.</param>
/// <param name="E">Weights; 0 for a row that is left out.</param>
/// <param name="PolicyRow">An observation's row of the portfolio.</param>
internal sealed record GlmRows(Design Design, IRowPass Pass, double[] Y, double[] E, Func<int, int> PolicyRow)
{
    public static IRowPass PassOver(Design design, GlmKernel kernel, Calculation calculation) =>
        kernel == GlmKernel.Fastest && Vector.IsHardwareAccelerated
            ? new VectorPass(design, calculation)
            : new PortablePass(design, calculation);

    /// <summary>By slot, Σ e as the weight and Σ y as the score.</summary>
    public NormalEquations Totals() => Pass.Accumulate(Family.Gaussian, Y, E, new double[Design.Slots]);

    /// <summary>The same design with only some rows of the portfolio counting.</summary>
    public GlmRows Where(Func<int, bool>? include) =>
        include is null
            ? this
            : this with
            {
                Y = [.. Y.Select((y, i) => include(PolicyRow(i)) ? y : 0)],
                E = [.. E.Select((e, i) => include(PolicyRow(i)) ? e : 0)],
            };

    public double Sum(Calculation calculation, Func<int, double> figure, bool onlyPositive = false) =>
        calculation.Sum(Y.Length, (from, to) =>
        {
            double[] gate = onlyPositive ? Y : E;
            double sum = 0;
            for (int i = from; i < to; i++)
                sum += gate[i] > 0 ? figure(i) : 0;
            return sum;
        });
}
