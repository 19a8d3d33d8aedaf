using MathNet.Numerics.LinearAlgebra;
using Ratewright.Tariff.Engine.Fitting;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

public class PatternPenaltyTests
{
    [Theory]
    [InlineData(1e-3)]
    [InlineData(1)]
    [InlineData(1e3)]
    public void The_posterior_is_that_of_the_full_matrices(double scale)
    {
        const double Variance = 0.04;
        double[] pattern = [1.5, -0.5, 0.2, -1.2, 0.7];
        double[] information = Array.ConvertAll([40, 3, 250, 0.5, 90], own => scale * own);
        double[] pull = Array.ConvertAll([6, -1, -9, 0.5, 3.5], own => scale * own);
        var posterior = new PatternPenalty(new LevelPenalty(), pattern).Given(information)(new Strength(Variance, 1));

        // The prior's precision, less its part along the common level, which is free.
        var along = Vector<double>.Build.Dense(pattern);
        var prior = Variance * (0.1 * Matrix<double>.Build.DenseIdentity(5) + 0.9 * along.OuterProduct(along));
        var ofLevel = prior.Inverse().RowSums();
        var penalty = prior.Inverse() - ofLevel.OuterProduct(ofLevel) / ofLevel.Sum();
        var precision = penalty + Matrix<double>.Build.DenseOfDiagonalArray(information);

        Close([.. precision.Solve(Vector<double>.Build.Dense(pull))], posterior.Solve(pull), 1e-8);
        Close([.. precision.Inverse().Diagonal()], posterior.Variances(), 1e-8);
        double volumes = precision.Determinant() * prior.Determinant() * ofLevel.Sum() / information.Sum();
        Close(Math.Log(volumes) / 2, posterior.Complexity, 1e-7);
    }
}
