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
/// Newton's method on finite differences, with the Hessian's eigenvalues made negative and the step halved until it
/// climbs. It finds the peak above its start, so a caller whose function may have several must try a start near each.
/// Math.NET's quasi-Newton methods stop early on flat ridges such as Delaporte's, and give no information matrix.
/// </remarks>
public static class Likelihood
{
    private const int MostRounds = 200;
    private const int MostHalvings = 30;

    // The distance between the points of a finite difference.
    private const double Spacing = 2e-3;

    // No parameter moves further than this in one round.
    private const double LongestStep = 2;

    // A direction that bends less than this is flat.
    private const double LeastCurvature = 1e-9;

    // Rounding hides gains below this share of the value.
    private const double RoundingShare = 2e-15;

    // A search that can climb no further has still converged if it was promised less than this.
    private const double NegligibleGain = 1e-6;

    /// <param name="logLikelihood">May return NaN or -∞ outside its domain.</param>
    /// <param name="tolerance">Stop once a step promises less gain than this.</param>
    public static Maximum Maximise(
        Func<double[], double> logLikelihood,
        double[] start,
        Calculation calculation,
        double tolerance = 1e-11
    )
    {
        var here = new Place(Vector<double>.Build.DenseOfArray(start), logLikelihood(start));
        for (int round = 0; round < MostRounds; round++)
        {
            calculation.Iterate();
            var (gradient, information) = Differentiate(logLikelihood, here.Point.ToArray(), here.Value);
            bool insideDomain = double.IsFinite(gradient.Sum() + information.RowSums().Sum());
            if (!insideDomain)
                break;

            var step = NewtonStep.From(gradient, information);
            bool settled = step.PromisedGain < tolerance + RoundingShare * Math.Abs(here.Value);
            var higher = Climb(logLikelihood, here, step.Move, settled ? 1 : MostHalvings);
            here = higher ?? here;
            if (settled || higher is null)
            {
                var covariance = step.IsConcave ? information.Inverse() : null;
                bool converged = settled || step.PromisedGain < NegligibleGain;
                return new Maximum(here.Point.ToArray(), here.Value, covariance, converged);
            }
        }

        return new Maximum(here.Point.ToArray(), here.Value, Covariance: null, Converged: false);
    }

    /// <summary>The first higher place along a move that is halved at each try; null if there is none.</summary>
    private static Place? Climb(Func<double[], double> logLikelihood, Place from, Vector<double> move, int tries)
    {
        for (int attempt = 0; attempt < tries; attempt++)
        {
            var point = from.Point + move;
            double value = logLikelihood(point.ToArray());
            if (value > from.Value)
                return new Place(point, value);
            move /= 2;
        }

        return null;
    }

    /// <summary>
    /// Central differences: of the fourth order for the gradient, and of the second for the information.
    /// </summary>
    private static (Vector<double> Gradient, Matrix<double> Information) Differentiate(
        Func<double[], double> logLikelihood,
        double[] point,
        double centre
    )
    {
        // The value so many spacings away along parameter i, and along parameter j.
        double At(int i, double alongI, int j = 0, double alongJ = 0)
        {
            double[] moved = [.. point];
            moved[i] += alongI * Spacing;
            moved[j] += alongJ * Spacing;
            return logLikelihood(moved);
        }

        var gradient = Vector<double>.Build.Dense(point.Length);
        var information = Matrix<double>.Build.Dense(point.Length, point.Length);
        var bend = new double[point.Length];
        for (int i = 0; i < point.Length; i++)
        {
            double up = At(i, 1);
            double down = At(i, -1);
            double wideRise = At(i, 2) - At(i, -2);
            gradient[i] = (8 * (up - down) - wideRise) / (12 * Spacing);
            bend[i] = up + down - 2 * centre;
            information[i, i] = -bend[i] / (Spacing * Spacing);
            for (int j = 0; j < i; j++)
            {
                double diagonalBend = At(i, 1, j, 1) + At(i, -1, j, -1) - 2 * centre;
                information[i, j] = -(diagonalBend - bend[i] - bend[j]) / (2 * Spacing * Spacing);
                information[j, i] = information[i, j];
            }
        }

        return (gradient, information);
    }

    private sealed record Place(Vector<double> Point, double Value);

    /// <param name="PromisedGain">What the whole step would gain if the function were quadratic.</param>
    private sealed record NewtonStep(Vector<double> Move, double PromisedGain, bool IsConcave)
    {
        /// <summary>
        /// Divides the gradient by the size of each curvature, so that the step climbs at a saddle too.
        /// </summary>
        public static NewtonStep From(Vector<double> gradient, Matrix<double> information)
        {
            var eigen = information.Evd(Symmetricity.Symmetric);
            var curvatures = eigen.EigenValues.Map(root => root.Real);
            var sizes = curvatures.Map(curvature => Math.Max(Math.Abs(curvature), LeastCurvature), Zeros.Include);
            var slopes = eigen.EigenVectors.TransposeThisAndMultiply(gradient);
            var whole = eigen.EigenVectors * slopes.PointwiseDivide(sizes);
            var move = whole / Math.Max(1, whole.InfinityNorm() / LongestStep);
            return new NewtonStep(move, whole.DotProduct(gradient) / 2, curvatures.Minimum() > LeastCurvature);
        }
    }
}
