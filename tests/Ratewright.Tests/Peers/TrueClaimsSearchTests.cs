using MathNet.Numerics.Distributions;
using Ratewright.BonusMalus.Engine;
using Ratewright.Numerics;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>The fit of claim sizes that drivers' retentions have cut off from below.</summary>
public class TrueClaimsSearchTests
{
    private static readonly BonusMalusSystem System = new(
        "five classes",
        new StepRules([0.7, 0.85, 1, 1.2, 1.5], [3], down: 1, up: [2]),
        new Calculation()
    );

    [Fact]
    public void R_reaches_the_same_mean_claim_from_the_same_retentions()
    {
        const string Script = """
            for (d in split(data, data$case)) {
              x <- d$value[d$kind == "amount"]; r <- d$value[d$kind == "retention"]; share <- d$value[d$kind == "share"]
              gamma <- d$family[1] == "Gamma"
              height <- function(p) if (gamma) {
                mean(dgamma(x, exp(p[2]), exp(p[2] - p[1]), log = TRUE)) -
                  log(sum(share * pgamma(r, exp(p[2]), exp(p[2] - p[1]), lower.tail = FALSE)))
              } else mean(dlnorm(x, p[1], exp(p[2]), log = TRUE)) -
                log(sum(share * plnorm(r, p[1], exp(p[2]), lower.tail = FALSE)))
              p <- optim(c(log(mean(x)), 0), height, control = list(fnscale = -1, reltol = 1e-15, maxit = 2000))$par
              say(if (gamma) exp(p[1]) else exp(p[1] + exp(2 * p[2]) / 2))
            }
            """;
        List<string> lines = ["case,family,kind,value"];
        List<double> means = [];
        for (int seed = 0; seed < 12; seed++)
        {
            var family = seed % 2 == 0 ? SizeFamily.Lognormal : SizeFamily.Gamma;
            double[] amounts = Amounts(seed);
            var reported = Problem(amounts, unit: 1);
            var truth = TrueClaims.Estimate(reported, family, new Calculation());
            var states = (reported with { Frequency = truth.Frequency, Sizes = truth.Severity })
                .Solve(new Calculation())
                .States;
            Assert.True(truth.Converged);
            means.Add(truth.Severity.Mean);
            lines.AddRange(amounts.Select(amount => $"{seed},{family},amount,{amount}"));
            lines.AddRange(states.Select(state => $"{seed},{family},retention,{state.Retention}"));
            lines.AddRange(states.Select(state => $"{seed},{family},share,{state.ShareOptimal}"));
        }

        Close(RScript.Numbers(Script, lines).Select(line => line[0]), means, 1e-4);
    }

    [Theory]
    [InlineData(SizeFamily.Lognormal)]
    [InlineData(SizeFamily.Gamma)]
    public void The_unit_of_money_does_not_change_the_true_frequency(SizeFamily family)
    {
        double Frequency(double unit) =>
            TrueClaims.Estimate(Problem(Amounts(1), unit), family, new Calculation()).Frequency;
        Close([Frequency(1), Frequency(1)], [Frequency(1e-6), Frequency(1e6)], 1e-5);
    }

    private static HungerProblem Problem(double[] amounts, double unit) =>
        new(System, 0.1, BasePremium: 400 * unit, 0.05, new EmpiricalSeverity(amounts.Select(amount => unit * amount)));

    /// <summary>Synthetic, and none small.</summary>
    private static double[] Amounts(int seed)
    {
        var random = new Random(seed);
        double sigma = ContinuousUniform.Sample(random, 0.4, 1);
        return [.. LogNormal.Samples(random, 7, sigma).Where(amount => amount > 250).Take(random.Next(40, 300))];
    }
}
