using MathNet.Numerics.LinearAlgebra;

namespace Ratewright.Numerics;

/// <summary>The maximum of a log-likelihood.</summary>
/// <param name="Covariance">The inverse of the observed information; null where the surface is not concave.</param>
public sealed record Maximum(IReadOnlyList<double> Point, double Value, Matrix<double>? Covariance, bool Converged)
{
    public double? StandardError(int parameter) =>
        Covariance is null ? null : Math.Sqrt(Covariance[parameter, parameter]);
}

/// <summary>Maximises smooth functions of a few unconstrained parameters, each on a scale near 1.</summary>
/// <remarks>
/// Newton's method on finite differences, with the Hessian's eigenvalues made negative and the step halved until it climbs.
/// Math.NET's quasi-Newton methods stop early on flat ridges such as Delaporte's, and give no information matrix.
/// </remarks>
public static class Likelihood
{
    private const double Spacing = 2e-3;
    private const double LongestStep = 2;

    /// <param name="logLikelihood">May return NaN or -∞ outside its domain.</param>
    /// <param name="tolerance">Stop once a step promises less gain than this.</param>
    public static Maximum Maximise(
        Func<double[], double> logLikelihood,
        double[] start,
        Calculation calculation,
        double tolerance = 1e-11
    )
    {
        var point = Vector<double>.Build.DenseOfArray(start);
        double value = logLikelihood(start);
        for (int round = 0; round < 200; round++)
        {
            calculation.Iterate();
            var (gradient, information) = Differentiate(logLikelihood, point.ToArray(), value);
            if (!double.IsFinite(gradient.Sum() + information.RowSums().Sum()))
                break;

            var eigen = information.Evd(Symmetricity.Symmetric);
            var curvatures = eigen.EigenValues.Map(root => root.Real);
            var step =
                eigen.EigenVectors
                * eigen
                    .EigenVectors.TransposeThisAndMultiply(gradient)
                    .PointwiseDivide(curvatures.Map(curvature => Math.Max(Math.Abs(curvature), 1e-9), Zeros.Include));
            double promise = step.DotProduct(gradient) / 2;
            step /= Math.Max(1, step.InfinityNorm() / LongestStep);

            // Rounding in the value hides gains below about 1e-15 of it.
            bool settled = promise < tolerance + 2e-15 * Math.Abs(value);
            bool climbed = false;
            for (int halving = 0; halving < (settled ? 1 : 30) && !climbed; halving++, step /= 2)
            {
                double trial = logLikelihood((point + step).ToArray());
                climbed = trial > value;
                if (climbed)
                    (point, value) = (point + step, trial);
            }

            if (settled || !climbed)
                return new Maximum(
                    point.ToArray(),
                    value,
                    curvatures.Minimum() > 1e-9 ? information.Inverse() : null,
                    settled || promise < 1e-6
                );
        }

        return new Maximum(point.ToArray(), value, null, false);
    }

    private static (Vector<double> Gradient, Matrix<double> Information) Differentiate(
        Func<double[], double> f,
        double[] point,
        double centre
    )
    {
        double At(int i, double alongI, int j = 0, double alongJ = 0)
        {
            double[] moved = [.. point];
            moved[i] += alongI * Spacing;
            moved[j] += alongJ * Spacing;
            return f(moved);
        }

        var gradient = Vector<double>.Build.Dense(point.Length);
        var information = Matrix<double>.Build.Dense(point.Length, point.Length);
        var bend = new double[point.Length];
        for (int i = 0; i < point.Length; i++)
        {
            double up = At(i, 1),
                down = At(i, -1);
            gradient[i] = (8 * (up - down) - (At(i, 2) - At(i, -2))) / (12 * Spacing);
            bend[i] = up + down - 2 * centre;
            information[i, i] = -bend[i] / (Spacing * Spacing);
            for (int j = 0; j < i; j++)
                information[i, j] = information[j, i] =
                    -(At(i, 1, j, 1) + At(i, -1, j, -1) - 2 * centre - bend[i] - bend[j]) / (2 * Spacing * Spacing);
        }

        return (gradient, information);
    }
}
