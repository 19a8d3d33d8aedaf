namespace Ratewright.BonusMalus.Engine;

/// <summary>A driver who may pay small accidents to keep a bonus.</summary>
/// <remarks>
/// Source: Lemaire, "La soif du bonus". Equation 1 prices a set of retentions, and equation 2 improves them.
/// </remarks>
/// <param name="Frequency">Accidents per year, reported or not.</param>
/// <param name="Interest">The yearly discount rate.</param>
/// <param name="Sizes">The cost of an accident.</param>
public sealed record HungerProblem(
    BonusMalusSystem System,
    double Frequency,
    double BasePremium,
    double Interest,
    Severity Sizes
)
{
    private const int MostRounds = 500;
    private const double LowestInterest = 1e-6;

    // Retentions have settled when none moves by more than this share of base premium / interest, the costs' size.
    private const double Tolerance = 1e-10;

    // A trace of reporting keeps the chain connected when a retention exceeds every claim.
    internal const double LeastReportedShare = 1e-15;

    private double Discount => 1 / (1 + Interest);

    /// <summary>Alternates the two equations from "report everything".</summary>
    /// <exception cref="InputException">A figure is out of range; without interest, the costs are infinite.</exception>
    public Hunger Solve(Calculation calculation)
    {
        Check();
        ChainWork.Check(ChainWork.OfHunger(System), "system", calculation);
        var reportingAll = Evaluate(new double[System.States.Count]);
        var solution = Improve(reportingAll, calculation);
        if (!solution.Converged)
            calculation.Warn(
                "not_converged",
                $"Under {System.Name} the retentions did not converge: one still moves by "
                    + $"{solution.LastMove:G3}. This happens at a spike of identical claim amounts or at the edge of a "
                    + "band. A fitted distribution as hunger.severity avoids it."
            );
        WarnOfRetentionsInTail(solution.Policy.Retentions, calculation);
        return Describe(reportingAll, solution);
    }

    /// <summary>
    /// Equation 2 at any time of the year, for a driver who follows the solved retentions afterwards.
    /// </summary>
    /// <param name="time">The part of the year gone.</param>
    public ClaimAdvice Advise(
        Hunger solution,
        string state,
        double amount,
        double time,
        int claimsReported,
        Calculation calculation
    )
    {
        Require.NotNegative(amount, "amount");
        Require.BelowOne(time, "time");
        Require.Between(claimsReported, 0, BonusMalusSystem.MostClaims, "claims_reported");
        int index = System.StateOf(System.StandingOf(state, "state"));
        var row = solution.States[index];
        var ofClass = solution.States.Where(other => other.ClassName == row.ClassName);
        string[] siblings = [.. ofClass.Select(other => other.State)];
        if (siblings.Length > 1 && !siblings.Contains(state.Trim()))
            calculation.Warn(
                "state_assumed",
                $"Class {row.ClassName} has the states {string.Join(", ", siblings)}, by the number of claim-free "
                    + $"years. {row.State} is assumed; name the state to choose another."
            );

        double[] costs = [.. solution.States.Select(other => other.CostOptimal)];
        var (ifReported, ifKept) = FutureCosts(costs, index, row.ReportedFrequency, time, claimsReported);
        return new ClaimAdvice(
            System.Name,
            row.State,
            amount,
            Report: ifReported < ifKept + amount,
            Threshold: Math.Max(0, ifReported - ifKept),
            CostIfReported: ifReported,
            CostIfKept: ifKept + amount
        );
    }

    /// <summary>The optimal retentions and their long run, for a caller that has checked the problem.</summary>
    /// <param name="start">The retentions to improve on. Default: report everything.</param>
    internal Habits LongRunHabits(double[]? start, Calculation calculation)
    {
        var solution = Improve(Evaluate(start ?? new double[System.States.Count]), calculation);
        var optimal = solution.Policy;
        return new Habits(optimal.Retentions, optimal.Reported, optimal.Chain.Stationary(), solution.Converged);
    }

    internal static void CheckInterest(double interest)
    {
        Require.That(
            interest >= LowestInterest,
            "interest",
            $"must be above 0, not {interest}: without discounting, the cost of all future years is infinite"
        );
        Require.That(interest <= 1, "interest", $"must be an annual rate, such as 0.06, not {interest}");
    }

    internal void Check()
    {
        CheckInterest(Interest);
        Population.CheckFrequency(Frequency);
        Require.Positive(BasePremium, "base_premium");
    }

    /// <summary>Applies equation 2 and then equation 1, until the retentions settle.</summary>
    private Solution Improve(Policy start, Calculation calculation)
    {
        var policy = start;
        var damping = new Damping(System.States.Count);
        for (int round = 1; ; round++)
        {
            calculation.Iterate();
            double[] retentions = [.. policy.Retentions];
            double largestMove = 0;
            for (int state = 0; state < retentions.Length; state++)
            {
                var (ifReported, ifKept) = FutureCosts(policy.Costs, state, policy.Reported[state], time: 0, claims: 0);
                double move = Math.Max(0, ifReported - ifKept) - retentions[state];
                retentions[state] += damping.Damp(state, move);
                largestMove = Math.Max(largestMove, Math.Abs(move));
            }

            policy = Evaluate(retentions);
            bool stillMoving = largestMove / BasePremium > Tolerance / Interest;
            if (!stillMoving || round == MostRounds)
                return new Solution(policy, round, largestMove);
        }
    }

    /// <summary>Equation 1.</summary>
    private Policy Evaluate(double[] retentions)
    {
        var unreported = new double[retentions.Length];
        var reported = new double[retentions.Length];
        var ownCost = new double[retentions.Length];
        var yearlyCost = new double[retentions.Length];
        double midYearDiscount = Math.Sqrt(Discount);
        for (int state = 0; state < retentions.Length; state++)
        {
            var kept = Sizes.Below(retentions[state]);
            unreported[state] = kept.Probability;
            reported[state] = Frequency * Math.Max(1 - kept.Probability, LeastReportedShare);
            ownCost[state] = Frequency * kept.Cost;
            yearlyCost[state] = System.States[state].Level * BasePremium + midYearDiscount * ownCost[state];
        }

        var chain = new MarkovChain(System, state => reported[state]);
        double[] costs = chain.DiscountedCosts(yearlyCost, Discount);
        return new Policy(retentions, chain, unreported, reported, ownCost, yearlyCost, costs);
    }

    /// <summary>
    /// The two sides of equation 2: the costs from the next renewal on, with and without one more claim.
    /// </summary>
    /// <param name="claims">Those already reported this year.</param>
    private (double IfReported, double IfKept) FutureCosts(
        double[] costs,
        int state,
        double reportedFrequency,
        double time,
        int claims
    )
    {
        var moves = System.States[state];
        double[] chancesOfLater = MarkovChain.Chances(reportedFrequency * (1 - time), moves.Next.Count);
        double discount = Math.Pow(Discount, 1 - time);
        double ifReported = discount * chancesOfLater.Mean(later => costs[moves.After(claims + later + 1)]);
        double ifKept = discount * chancesOfLater.Mean(later => costs[moves.After(claims + later)]);
        return (ifReported, ifKept);
    }

    private void WarnOfRetentionsInTail(double[] retentions, Calculation calculation)
    {
        if (Sizes is not BandedSeverity { TailFrom: { } tailFrom })
            return;
        int inTail = retentions.Count(retention => retention > tailFrom);
        if (inTail > 0)
            calculation.Warn(
                "retention_in_tail",
                $"Under {System.Name}, {inTail} retentions lie above the last finite band, so they rest on a Pareto "
                    + "tail fitted to the open band's mean. Give more bands there to improve them.",
                inTail
            );
    }

    private Hunger Describe(Policy reportingAll, Solution solution)
    {
        var optimal = solution.Policy;
        double[] sharesReportingAll = reportingAll.Chain.Stationary();
        double[] sharesOptimal = optimal.Chain.Stationary();
        HungerState Row(MarkovState state, int index) =>
            new(
                state.Name,
                System.Rules.Classes[state.Class].Name,
                state.Level,
                optimal.Retentions[index],
                reportingAll.Costs[index],
                optimal.Costs[index],
                optimal.Unreported[index],
                optimal.Reported[index],
                optimal.YearlyCost[index],
                sharesReportingAll[index],
                sharesOptimal[index]
            );
        EntrySaving Saving(int entry) =>
            new(System.States[entry].Name, reportingAll.Costs[entry] - optimal.Costs[entry]);

        var summary = Summarise(solution, sharesReportingAll, sharesOptimal);
        return new Hunger(System.Name, summary, [.. System.States.Select(Row)], [.. System.Entries.Select(Saving)]);
    }

    private HungerSummary Summarise(Solution solution, double[] sharesReportingAll, double[] sharesOptimal)
    {
        var optimal = solution.Policy;
        double premiumReportingAll = BasePremium * System.MeanLevel(sharesReportingAll);
        double premiumOptimal = BasePremium * System.MeanLevel(sharesOptimal);
        double premiumLoss = premiumReportingAll - premiumOptimal;
        double ownCost = sharesOptimal.Mean(state => optimal.OwnCost[state]);
        return new HungerSummary(
            Frequency,
            Interest,
            BasePremium,
            solution.Converged,
            solution.Rounds,
            premiumReportingAll,
            premiumOptimal,
            UnreportedShare: sharesOptimal.Mean(state => optimal.Unreported[state]),
            ReportedFrequency: sharesOptimal.Mean(state => optimal.Reported[state]),
            ownCost,
            premiumLoss,
            NetLoss: premiumLoss - ownCost
        );
    }

    /// <summary>A set of retentions and what they do, by state.</summary>
    /// <param name="Unreported">The chance that an accident is kept.</param>
    /// <param name="Reported">Claims per year.</param>
    /// <param name="Costs">The discounted cost of all future years.</param>
    private sealed record Policy(
        double[] Retentions,
        MarkovChain Chain,
        double[] Unreported,
        double[] Reported,
        double[] OwnCost,
        double[] YearlyCost,
        double[] Costs
    );

    /// <param name="LastMove">The most that a retention still had to move in the last round.</param>
    private sealed record Solution(Policy Policy, int Rounds, double LastMove)
    {
        public bool Converged => Rounds < MostRounds;
    }
}
