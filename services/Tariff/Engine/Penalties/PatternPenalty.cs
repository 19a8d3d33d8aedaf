namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>A penalty with a second shape, under which the table is mostly a multiple of one known pattern.</summary>
/// <remarks>
/// For a pair the pattern is the product of its main effects: a young driver's loading is smaller, or larger, wherever
/// the other factor's rate is high. That takes one coefficient, so far fewer claims can show it (Tukey's "one degree of
/// freedom for non-additivity"). The effects are β·pattern + g, where g has the other penalty and β is normal.
/// </remarks>
/// <param name="rest">The penalty of all that is not the pattern. It has one shape.</param>
/// <param name="pattern">By cell, with a mean square of about 1 over the exposure.</param>
internal sealed class PatternPenalty(IPenalty rest, double[] pattern) : IPenalty
{
    private const int WithoutPattern = 0;

    // Of the table's variance, in the second shape.
    private const double ShareOfPattern = 0.9;

    public int Shapes => 2;

    public Func<Strength, IPosterior> Given(double[] information)
    {
        var restAt = rest.Given(information);
        return strength =>
        {
            if (strength.Shape == WithoutPattern)
                return restAt(strength);
            var ofRest = restAt(new Strength((1 - ShareOfPattern) * strength.Variance, WithoutPattern));
            return new Posterior(ofRest, pattern, information, ShareOfPattern * strength.Variance);
        };
    }

    /// <summary>The posterior of g, with β added by the Sherman–Morrison formula.</summary>
    private sealed class Posterior : IPosterior
    {
        private readonly IPosterior _rest;

        // By cell, the part of the pattern that g would not take up.
        private readonly double[] _unexplained;
        private readonly double _varianceOfMultiple;

        public Posterior(IPosterior rest, double[] pattern, double[] information, double priorVariance)
        {
            _rest = rest;
            double[] pullOfPattern = [.. pattern.Zip(information, (value, weight) => value * weight)];
            _unexplained = [.. pattern.Zip(rest.Solve(pullOfPattern), (value, explained) => value - explained)];
            double informationOnMultiple = Math.Max(0, Vectors.Dot(pullOfPattern, _unexplained));
            _varianceOfMultiple = 1 / (informationOnMultiple + 1 / priorVariance);
            Complexity = rest.Complexity + Math.Log(1 + informationOnMultiple * priorVariance) / 2;
        }

        public double Complexity { get; }

        public double[] Solve(double[] pull)
        {
            double multiple = _varianceOfMultiple * Vectors.Dot(_unexplained, pull);
            return [.. _rest.Solve(pull).Zip(_unexplained, (effect, value) => effect + multiple * value)];
        }

        public double[] Variances() =>
            [
                .. _rest
                    .Variances()
                    .Zip(_unexplained, (variance, value) => variance + _varianceOfMultiple * value * value),
            ];
    }
}
