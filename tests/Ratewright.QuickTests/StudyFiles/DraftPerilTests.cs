using Ratewright.StudyFiles;
using static Ratewright.Tests.Extracts;

namespace Ratewright.Tests;

/// <summary>Which columns of one table a draft takes for perils.</summary>
public sealed class DraftPerilTests
{
    [Fact]
    public void Perils_are_paired_and_their_total_is_left_out()
    {
        static object[] CostAndCount(Risk risk, int peril)
        {
            double[] costs = Array.FindAll(risk.Costs, cost => (int)(cost * 100) % 3 == peril);
            return [Math.Round(costs.Sum(), 2), costs.Length];
        }

        var drafted = DraftOf(
            Table(Risks, "exposure,cost_a,num_a,cost_b,num_b,cost_c,num_c,cost,num,group,age", risk =>
                [
                    risk.Years,
                    .. CostAndCount(risk, peril: 0),
                    .. CostAndCount(risk, peril: 1),
                    .. CostAndCount(risk, peril: 2),
                    risk.Cost,
                    risk.Count,
                    risk.Index % 5 == 0 ? "test" : "train",
                    risk.Age,
                ]
            )
        );
        Assert.Equal(
            ["num_a cost_a", "num_b cost_b", "num_c cost_c"],
            drafted.Policies.Perils.Select(peril => $"{peril.ClaimCount} {peril.ClaimAmount}")
        );
        Assert.Equal("age", drafted.Factors);
    }

    [Fact]
    public void Counts_named_after_perils_are_perils()
    {
        var drafted = DraftOf(
            Table(Risks, "IDpol,Theft,Windscreen,Age", risk =>
                [
                    $"P{risk.Index}",
                    risk.Costs.Count(cost => cost > 900),
                    risk.Costs.Count(cost => cost <= 900),
                    risk.Age,
                ]
            )
        );
        Assert.Equal(["Theft", "Windscreen"], drafted.Policies.Perils.Select(peril => peril.ClaimCount).Order());
    }

    [Fact]
    public void Claims_of_earlier_years_are_not_taken_for_those_of_the_year_insured()
    {
        Risk Earlier(Risk risk) => Risks[(risk.Index + 7) % Risks.Length];
        var drafted = DraftOf(
            Table(Risks, "POLICYNO,CLM_FREQ5,CLM_AMT5,CLM_AMT,CLM_FLAG,AGE", risk =>
                [
                    $"P{risk.Index}",
                    Earlier(risk).Count + Earlier(Earlier(risk)).Count,
                    Math.Round(Earlier(risk).Cost + Earlier(Earlier(risk)).Cost),
                    Math.Round(risk.Cost),
                    risk.Count > 0 ? "Yes" : "No",
                    risk.Age,
                ]
            )
        );
        Assert.Equal(("", "CLM_AMT"), (drafted.Policies.ClaimCount, drafted.Policies.ClaimAmount));
        Assert.DoesNotContain("CLM_FLAG", drafted.Factors);
    }

    [Fact]
    public void An_option_and_its_sum_insured_are_no_peril()
    {
        var drafted = DraftOf(
            Table(Risks, "Exposure,Claims,Cost,Trailer,TrailerValue", risk =>
                [
                    risk.Years,
                    risk.Count,
                    risk.Cost,
                    risk.Index % 9 / 8,
                    risk.Index % 9 / 8 * Math.Round(risk.Value * risk.Value / 1e5),
                ]
            )
        );
        Assert.Equal(("Claims", "Trailer TrailerValue"), (drafted.Policies.ClaimCount, drafted.Factors));
        Assert.DoesNotContain(drafted.Draft.Guesses, guess => guess.Key == Guess.LeftOut);
    }
}
