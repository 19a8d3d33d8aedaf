namespace Ratewright.BonusMalus.Engine;

/// <summary>A driver who may pay small accidents to keep a bonus.</summary>
/// <remarks>Source: Lemaire, "La soif du bonus". Equation 1 prices a set of retentions, and equation 2 improves them.</remarks>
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
    private const double Tolerance = 1e-9;

    private double Discount => 1 / (1 + Interest);

    /// <summary>Alternates the two equations from "report everything".</summary>
    /// <exception cref="InputException">A figure is out of range; without interest, the costs are infinite.</exception>
    public Hunger Solve(Calculation calculation)
    {
        Require.That(
            Interest >= 1e-6,
            "interest",
            $"must be above 0, not {Interest}: without discounting, the cost of all future years is infinite"
        );
        Require.That(Interest <= 1, "interest", $"is a ratio, such as 0.06, so {Interest} cannot be meant");
        _ = new Population(Frequency, BasePremium: BasePremium).BasePremiumUnder(System);

        int n = System.States.Count,
            rounds = 0;
        double[] retentions = new double[n],
            lastMove = new double[n],
            damping = [.. Enumerable.Repeat(1.0, n)];
        var all = Evaluate(retentions);
        var optimal = all;
        double gap;
        do
        {
            calculation.Iterate();
            gap = 0;
            for (int state = 0; state < n; state++)
            {
                var (ifReported, ifKept) = FutureCosts(optimal.Costs, state, optimal.Reported[state], 0, 0);
                double move = Math.Max(0, ifReported - ifKept) - retentions[state];

                // A retention that turns back without halving its move is oscillating.
                bool oscillates = move * lastMove[state] < 0 && Math.Abs(move) > Math.Abs(lastMove[state]) / 2;
                damping[state] = oscillates ? damping[state] / 2 : Math.Min(1, damping[state] * 1.2);
                (retentions[state], lastMove[state]) = (retentions[state] + damping[state] * move, move);
                gap = Math.Max(gap, Math.Abs(move) / BasePremium);
            }

            optimal = Evaluate(retentions);
        } while (++rounds < MostRounds && gap > Tolerance / Interest / 10);

        bool converged = rounds < MostRounds;
        if (!converged)
            calculation.Warn(
                "not_converged",
                $"Under {System.Name} the retentions did not settle: one still moves by {gap * BasePremium:G3}. This happens when it sits on a heap of equal claims or on the edge of a band."
            );
        if (
            Sizes is BandedSeverity { TailFrom: { } edge }
            && retentions.Count(retention => retention > edge) is > 0 and var beyond
        )
            calculation.Warn(
                "retention_in_tail",
                $"Under {System.Name}, {beyond} retentions lie above the last finite band, in a Pareto tail fitted to the open band's mean.",
                beyond
            );
        return Describe(retentions, all, optimal, converged, rounds);
    }

    /// <summary>Equation 2 at any time of the year, for a driver who follows the solved retentions afterwards.</summary>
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
        string[] siblings =
        [
            .. solution.States.Where(other => other.ClassName == row.ClassName).Select(other => other.State),
        ];
        if (siblings.Length > 1 && !siblings.Contains(state.Trim()))
            calculation.Warn(
                "state_assumed",
                $"Class {row.ClassName} has the states {string.Join(", ", siblings)}, by clean years behind it; {row.State} is assumed."
            );

        var (ifReported, ifKept) = FutureCosts(
            [.. solution.States.Select(other => other.CostOptimal)],
            index,
            row.ReportedFrequency,
            time,
            claimsReported
        );
        return new ClaimAdvice(
            System.Name,
            row.State,
            amount,
            ifReported < ifKept + amount,
            Math.Max(0, ifReported - ifKept),
            ifReported,
            ifKept + amount
        );
    }

    private Policy Evaluate(double[] retentions)
    {
        var below = Array.ConvertAll(retentions, Sizes.Below);

        // A trace of reporting keeps the chain connected when a retention exceeds every claim.
        double[] reported = Array.ConvertAll(below, part => Frequency * Math.Max(1 - part.Probability, 1e-15));
        double[] own = Array.ConvertAll(below, part => Frequency * part.Cost);
        double[] yearly =
        [
            .. System.States.Select((state, i) => state.Level * BasePremium + Math.Sqrt(Discount) * own[i]),
        ];
        var chain = new MarkovChain(System, state => reported[state]);
        return new Policy(
            chain,
            Array.ConvertAll(below, part => part.Probability),
            reported,
            own,
            yearly,
            chain.DiscountedCosts(yearly, Discount)
        );
    }

    private (double IfReported, double IfKept) FutureCosts(
        double[] costs,
        int state,
        double reportedFrequency,
        double time,
        int claims
    )
    {
        var moves = System.States[state];
        double[] chances = MarkovChain.Chances(reportedFrequency * (1 - time), moves.Next.Count);
        double discount = Math.Pow(Discount, 1 - time);
        return (
            discount * chances.Mean(k => costs[moves.After(k + claims + 1)]),
            discount * chances.Mean(k => costs[moves.After(k + claims)])
        );
    }

    private Hunger Describe(double[] retentions, Policy all, Policy optimal, bool converged, int rounds)
    {
        double[] before = all.Chain.Stationary(),
            after = optimal.Chain.Stationary();
        double premiumBefore = BasePremium * System.MeanLevel(before),
            premiumAfter = BasePremium * System.MeanLevel(after);
        double unreported = after.Mean(state => optimal.Unreported[state]),
            own = after.Mean(state => optimal.OwnCost[state]);
        return new Hunger(
            System.Name,
            new HungerSummary(
                Frequency,
                Interest,
                BasePremium,
                converged,
                rounds,
                premiumBefore,
                premiumAfter,
                unreported,
                after.Mean(state => optimal.Reported[state]),
                own,
                premiumBefore - premiumAfter,
                premiumBefore - premiumAfter - own
            ),
            [
                .. System.States.Select(
                    (state, i) =>
                        new HungerState(
                            state.Name,
                            System.Rules.Classes[state.Class].Name,
                            state.Level,
                            retentions[i],
                            all.Costs[i],
                            optimal.Costs[i],
                            optimal.Unreported[i],
                            optimal.Reported[i],
                            optimal.YearlyCost[i],
                            before[i],
                            after[i]
                        )
                ),
            ],
            [
                .. System.Entries.Select(entry => new EntrySaving(
                    System.States[entry].Name,
                    all.Costs[entry] - optimal.Costs[entry]
                )),
            ]
        );
    }

    /// <summary>What a set of retentions does, by state.</summary>
    private sealed record Policy(
        MarkovChain Chain,
        double[] Unreported,
        double[] Reported,
        double[] OwnCost,
        double[] YearlyCost,
        double[] Costs
    );
}
