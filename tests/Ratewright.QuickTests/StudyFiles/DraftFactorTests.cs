using static Ratewright.Tests.Extracts;

namespace Ratewright.Tests;

/// <summary>The nestings and the codes for unknown values that a draft finds.</summary>
public class DraftFactorTests
{
    [Fact]
    public void Many_levels_become_a_factor_only_under_a_parent()
    {
        var random = new Random(1);
        var drafted = DraftOf(Table(Risks, "Exposure,Claims,Cost,Model,Make,Country,Garage", risk =>
            {
                int model = random.Next(700);
                return
                [
                    risk.Years,
                    risk.Count,
                    risk.Cost,
                    $"M{model}",
                    $"K{model % 40}",
                    $"C{model % 4}",
                    $"G{random.Next(700)}",
                ];
            }));

        Assert.Equal(
            [("Make", "Country"), ("Country", ""), ("Model", "Make")],
            drafted.Spec.Factors.Select(factor => (factor.Column, factor.Parent))
        );
    }

    [Fact]
    public void A_code_far_from_the_other_values_is_declared_missing_and_put_in_doubt()
    {
        var drafted = DraftOf(
            Table(Risks, "Exposure,Claims,Cost,Age,Value", risk =>
                [risk.Years, risk.Count, risk.Cost, risk.Index % 50 == 0 ? -999 : risk.Age, risk.Value]
            )
        );

        Assert.Equal(
            [
                [-999],
                [],
            ],
            drafted.Spec.Factors.Select(factor => factor.MissingCodes.ToArray())
        );
        Assert.Contains("-999 stands far from", drafted.Draft.Text);
    }
}
