using System.Runtime.CompilerServices;

namespace Ratewright.BonusMalus.Engine;

/// <summary>One kind of driver on a ladder, who reports by the retentions that its levels give that kind.</summary>
/// <remarks>
/// The equations and their order are those of <see cref="HungerProblem"/>. A search solves them millions of times, so
/// here they use the fact that a driver descends one class at a time, and keep their arrays. Money is in base premiums.
/// </remarks>
internal sealed class LadderDriver
{
    private const int MostRounds = 500;

    // Retentions have settled when none moves by more than this share of highest level / interest, the costs' size.
    private const double Tolerance = 1e-12;

    private readonly Ladder _ladder;
    private readonly double _frequency;
    private readonly double _interest;
    private readonly double _discount;
    private readonly KeptAccidents _kept;

    // By class: the share of accidents kept, the claims a year, and the year's premium and own payments.
    private readonly double[] _unreported;
    private readonly double[] _reported;
    private readonly double[] _yearlyCost;

    // By class, the chances of 0, 1, 2... claims; the last entry holds all that lead to the worst class.
    private readonly double[][] _chances;

    // By class, the discounted cost of all future years. While they are solved, cost = _costs + _slopes × a lower
    // class's.
    private readonly double[] _costs;
    private readonly double[] _slopes;

    public LadderDriver(Ladder ladder, double frequency, double interest, KeptAccidents kept)
    {
        _ladder = ladder;
        _frequency = frequency;
        _interest = interest;
        _discount = 1 / (1 + interest);
        _kept = kept;
        _unreported = new double[ladder.Classes];
        _reported = new double[ladder.Classes];
        _yearlyCost = new double[ladder.Classes];
        _costs = new double[ladder.Classes];
        _slopes = new double[ladder.Classes];
        _chances = [.. Enumerable.Range(0, ladder.Classes).Select(from => new double[ladder.ClaimsToWorst(from) + 1])];
    }

    /// <param name="start">The retentions to improve on; null for "report everything".</param>
    public Conduct Respond(double[] levels, double[]? start)
    {
        double[] retentions = start is null ? new double[levels.Length] : [.. start];
        var damping = new Damping(levels.Length);
        bool settled = false;
        for (int round = 0; round < MostRounds && !settled; round++)
        {
            Follow(retentions, levels);
            SolveCosts();
            settled = Improve(retentions, damping) <= Tolerance * levels[^1] / _interest;
        }

        double[] shares = _ladder.Shares(_reported);
        return new Conduct(retentions, shares, shares.Mean(index => _unreported[index]), settled);
    }

    /// <summary>What these retentions make of a year in each class.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Follow(double[] retentions, double[] levels)
    {
        double midYearDiscount = Math.Sqrt(_discount);
        for (int from = 0; from < levels.Length; from++)
        {
            var kept = _kept.Below(retentions[from]);
            _unreported[from] = kept.Probability;
            _reported[from] = _frequency * Math.Max(1 - kept.Probability, HungerProblem.LeastReportedShare);
            _yearlyCost[from] = levels[from] + midYearDiscount * _frequency * kept.Cost;

            double[] chances = _chances[from];
            double chance = Math.Exp(-_reported[from]);
            double rest = 1;
            for (int claims = 0; claims < chances.Length - 1; claims++)
            {
                chances[claims] = chance;
                rest -= chance;
                chance *= _reported[from] / (claims + 1);
            }

            chances[^1] = rest;
        }
    }

    /// <summary>
    /// Equation 1. From the worst class down, every cost is written in terms of that of the next class below.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveCosts()
    {
        for (int from = _ladder.Worst; from >= 0; from--)
        {
            _costs[from] = 0;
            _slopes[from] = 1;
            double[] chances = _chances[from];
            double costAbove = 0;
            double chanceOfReturn = 0;
            for (int claims = 1; claims < chances.Length; claims++)
            {
                int to = _ladder.After(from, claims);
                costAbove += chances[claims] * _costs[to];
                chanceOfReturn += chances[claims] * _slopes[to];
            }

            // A clean year in the best class returns there too, which leaves no lower class to refer to.
            double chanceOfDescent = from > 0 ? chances[0] : 0;
            double visits = 1 / (1 - _discount * (chanceOfReturn + chances[0] - chanceOfDescent));
            double cost = visits * (_yearlyCost[from] + _discount * costAbove);
            double slope = visits * _discount * chanceOfDescent;
            for (int above = from; above < _costs.Length; above++)
            {
                _costs[above] += _slopes[above] * cost;
                _slopes[above] *= slope;
            }
        }
    }

    /// <summary>Equation 2: a retention is what one more claim this year is expected to cost.</summary>
    /// <returns>The most that a retention had to move.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Improve(double[] retentions, Damping damping)
    {
        double largestMove = 0;
        for (int from = 0; from < retentions.Length; from++)
        {
            double[] chances = _chances[from];
            double penalty = 0;
            for (int later = 0; later < chances.Length - 1; later++)
            {
                double costOfOneMore = _costs[_ladder.After(from, later + 1)] - _costs[_ladder.After(from, later)];
                penalty += chances[later] * costOfOneMore;
            }
            double move = Math.Max(0, _discount * penalty) - retentions[from];
            retentions[from] += damping.Damp(from, move);
            largestMove = Math.Max(largestMove, Math.Abs(move));
        }

        return largestMove;
    }
}

/// <summary>What one kind of driver does under some levels.</summary>
/// <param name="Shares">By class.</param>
/// <param name="UnreportedShare">Of the kind's accidents.</param>
internal sealed record Conduct(double[] Retentions, double[] Shares, double UnreportedShare, bool Settled);
