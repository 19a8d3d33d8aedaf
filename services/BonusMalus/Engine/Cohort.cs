namespace Ratewright.BonusMalus.Engine;

/// <summary>
/// Drivers who enter a system together and report every claim: where they are each year, and in the long run.
/// </summary>
internal sealed class Cohort
{
    // The step in ln frequency of the central difference that gives the efficiency.
    private const double Nudge = 1e-4;

    private readonly BonusMalusSystem _system;
    private readonly double _efficiency;

    // Shares by state: in the long run, and in each year since entry.
    private readonly double[] _stationary;
    private readonly double[][] _path;

    // By class, Σ risk factor × share in the long run.
    private readonly double[] _classRisk;

    public Cohort(BonusMalusSystem system, double meanFrequency, DriverKind[] kinds, int years, Calculation calculation)
    {
        ChainWork.Check(ChainWork.OfCohort(system, kinds.Length, years), "system", calculation);
        int states = system.States.Count;
        _system = system;
        _stationary = new double[states];
        _path = [.. Enumerable.Range(0, years + 1).Select(_ => new double[states])];
        var risk = new double[states];
        foreach (var kind in kinds)
        {
            calculation.Iterate();
            double frequency = kind.Frequency(meanFrequency);
            var chain = new MarkovChain(system, _ => frequency);
            double[] shares = chain.Stationary();
            _stationary.Add(kind.Weight, shares);
            risk.Add(kind.Weight * kind.Factor, shares);
            _efficiency += kind.Weight * Efficiency(frequency);
            FollowFromEntry(chain, kind.Weight);
        }

        ClassShares = system.ByClass(_stationary);
        _classRisk = system.ByClass(risk);
    }

    /// <summary>In the long run.</summary>
    public double[] ClassShares { get; }

    /// <summary>Norberg's relativity; null for an empty class.</summary>
    public double? MeanRiskFactor(int classIndex) =>
        ClassShares[classIndex] > 0 ? _classRisk[classIndex] / ClassShares[classIndex] : null;

    public LongRun Describe(double basePremium, double? purePremium)
    {
        double meanLevel = _system.MeanLevel(_stationary);
        double lowest = _system.States[0].Level;
        double range = _system.States[^1].Level - lowest;
        return new LongRun(
            meanLevel,
            MeanPremium: meanLevel * basePremium,
            _system.Variation(_stationary),
            RelativeLevel: range > 0 ? (meanLevel - lowest) / range : 0,
            _efficiency,
            BalancingBasePremium: purePremium / meanLevel,
            Path: [.. _path.Select(DescribeYear)]
        );
    }

    private PathYear DescribeYear(double[] shares, int year)
    {
        double distance = shares.Zip(_stationary, (now, end) => Math.Abs(now - end)).Sum() / 2;
        return new PathYear(
            year,
            _system.MeanLevel(shares),
            _system.Variation(shares),
            distance,
            _system.ByClass(shares)
        );
    }

    /// <summary>Loimaranta's d ln(mean level) / d ln(frequency).</summary>
    private double Efficiency(double frequency)
    {
        double LogMeanLevel(double logShift)
        {
            var chain = new MarkovChain(_system, _ => frequency * Math.Exp(logShift));
            return Math.Log(_system.MeanLevel(chain.Stationary()));
        }

        return (LogMeanLevel(Nudge) - LogMeanLevel(-Nudge)) / (2 * Nudge);
    }

    private void FollowFromEntry(MarkovChain chain, double weight)
    {
        var shares = new double[_system.States.Count];
        shares[_system.Entries[0]] = 1;
        foreach (double[] year in _path)
        {
            year.Add(weight, shares);
            shares = chain.Advance(shares);
        }
    }
}
