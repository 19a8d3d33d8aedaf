namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>Bins in order. The steps between neighbours are penalised, and may be held to one direction.</summary>
/// <remarks>
/// The steps follow a first-order autoregression. With no persistence the penalty is the sum of their squares, which
/// allows jumps. With much it is on their changes, so a straight line costs little. The data choose.
/// </remarks>
internal sealed class CurvePenalty(Monotone direction) : IPenalty
{
    private static readonly double[] Persistences = [0, 0.5, 0.8, 0.95, 0.995];

    public int Shapes => Persistences.Length;

    public Func<Strength, IPosterior> Given(double[] information) =>
        strength => new Posterior(information, strength.Variance, Persistences[strength.Shape], direction);

    private sealed class Posterior : IPosterior
    {
        private const int MostActiveSetRounds = 100;

        // A step that is held at 0 gets this many times all the information.
        private const double Stiffness = 1e7;

        private readonly BandMatrix _precision;
        private readonly BandMatrix _factor;
        private readonly double _totalInformation;
        private readonly Monotone _direction;

        public Posterior(double[] information, double variance, double persistence, Monotone direction)
        {
            _direction = direction;
            _totalInformation = information.Sum();
            _precision = new BandMatrix(information);
            int steps = information.Length - 1;
            double first = variance / SpreadPerStep(steps, persistence);
            double later = first * (1 - persistence * persistence);
            double logVariances = 0;
            for (int step = 0; step < steps; step++)
            {
                // What is new in a step: all of the first, and of a later one what the one before does not predict.
                if (step == 0)
                    _precision.AddSquare(0, [-1, 1], 1 / first);
                else
                    _precision.AddSquare(step - 1, [persistence, -1 - persistence, 1], 1 / later);
                logVariances += Math.Log(step == 0 ? first : later);
            }

            _factor = _precision.Factorised();
            Complexity = (_factor.LogDeterminant() + logVariances - Math.Log(_totalInformation)) / 2;
        }

        public double Complexity { get; }

        public double[] Solve(double[] pull) => _factor.Solve(pull);

        public double[] Variances() => _factor.InverseDiagonal();

        /// <summary>
        /// Holds the steps that go the wrong way, and frees those that no longer try to, until neither changes.
        /// </summary>
        public double[] Best(double[] pull)
        {
            double[] effects = Solve(pull);
            if (_direction == Monotone.Unspecified)
                return effects;

            double sign = _direction == Monotone.Rising ? 1 : -1;
            int[] held = [];
            for (int round = 0; round < MostActiveSetRounds; round++)
            {
                int[] wrong = Selection.Where(effects.Length - 1, step =>
                    sign * (effects[step + 1] - effects[step]) < 0
                );
                if (wrong.SequenceEqual(held))
                    break;
                held = wrong;
                effects = SolveHolding(held, pull);
            }

            // Held steps still give way by a hair.
            for (int bin = 1; bin < effects.Length; bin++)
                effects[bin] = sign * Math.Max(sign * effects[bin], sign * effects[bin - 1]);
            return effects;
        }

        /// <summary>About the variance of a curve over its bins, for steps of variance 1.</summary>
        private static double SpreadPerStep(int steps, double persistence) =>
            Math.Max(1, steps * Math.Min(steps / 12.0, (1 + persistence) / (1 - persistence) / 6));

        private double[] SolveHolding(int[] steps, double[] pull)
        {
            var stiffened = _precision.Copy();
            foreach (int step in steps)
                stiffened.AddSquare(step, [-1, 1], Stiffness * _totalInformation);
            return stiffened.Factorised().Solve(pull);
        }
    }
}
