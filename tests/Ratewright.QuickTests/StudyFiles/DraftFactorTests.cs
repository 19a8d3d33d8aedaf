using Ratewright.Tariff.V1;
using static Ratewright.Tests.Extracts;

namespace Ratewright.Tests;

/// <summary>The factors that a draft finds, with their nestings and their codes for unknown values.</summary>
public class DraftFactorTests
{
    [Fact]
    public void Many_levels_become_a_factor_only_under_a_parent()
    {
        var random = new Random(1);
        object[] Row(Risk risk)
        {
            int model = random.Next(700);
            int garage = random.Next(700);
            return [risk.Years, risk.Count, risk.Cost, $"M{model}", $"K{model % 40}", $"C{model % 4}", $"G{garage}"];
        }

        var drafted = DraftOf(Table(Risks, "Exposure,Claims,Cost,Model,Make,Country,Garage", Row));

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

    [Fact]
    public void Nothing_that_follows_from_the_claims_or_the_exposure_is_a_factor()
    {
        const string Header = "row,Exposure,NbClaims,Cost,Age,k1,k2,k3,k4,k5,k6,k7,Premium";
        var drafted = DraftOf(
            Table(Risks, Header, risk =>
                [
                    risk.Index + 1,
                    risk.Years,
                    risk.Count,
                    risk.Cost,
                    risk.Age,
                    Math.Round(Math.Log(risk.Years), 4),
                    Math.Round(risk.Cost / risk.Years, 2),
                    Math.Round(risk.Count / risk.Years, 3),
                    risk.Average,
                    risk.Count > 0 ? "yes" : "no",
                    risk.Count > 0 ? risk.End : null,
                    risk.Cost > 2_000 ? "large" : "",
                    Math.Round(risk.AnnualPremium * risk.Years, 2),
                ]
            )
        );
        Assert.Equal("Age", drafted.Factors);
        Assert.Equal(("Cost", "Premium"), (drafted.Policies.ClaimAmount, drafted.Policies.Premium));

        // Every column is accounted for, on the line that names it.
        string[] lines = drafted.Draft.Text.Split('\n');
        Assert.Equal(Header.Split(',').Order(), drafted.Draft.Guesses.Select(guess => guess.Column).Order());
        Assert.All(drafted.Draft.Guesses, guess =>
        {
            Assert.Contains(guess.Column, lines[guess.Line - 1]);
            Assert.EndsWith(guess.Reason, lines[guess.Line - 1]);
            Assert.Equal(guess.IsUnsure, lines[guess.Line - 1].Contains("UNSURE"));
        });
    }

    [Fact]
    public void The_model_is_automatic_with_curves_codes_ages_and_a_map()
    {
        const string Header = "Policy,From,To,Claims,Born,Value,Job,Dept,Postcode,lat,long";
        var drafted = DraftOf(
            Table(Risks, Header, risk =>
                [
                    $"P{risk.Index}",
                    risk.Start,
                    risk.End,
                    risk.Count,
                    risk.Start.AddYears(-risk.Age),
                    risk.Index % 10 == 0 ? null : risk.Value,
                    $"CSP{risk.Index % 31}",
                    $"{risk.Index % 23:00}",
                    1_000 + 10 * (risk.Index % 97),
                    50 + risk.Index % 97 % 10 / 8.0,
                    3 + risk.Index % 97 / 10 / 4.0,
                ]
            )
        );
        Assert.Equal(("From", "To"), (drafted.Policies.StartDate, drafted.Policies.EndDate));
        Factor[] expected =
        [
            new()
            {
                Column = "Postcode",
                Location = new() { Latitude = "lat", Longitude = "long" },
            },
            new()
            {
                Column = "Born",
                Age = true,
                Transform = Transform.Smooth,
            },
            new()
            {
                Column = "Value",
                Transform = Transform.Smooth,
                Missing = Missing.OwnLevel,
            },
            new() { Column = "Job" },
            new() { Column = "Dept" },
        ];
        Assert.Equal(expected, drafted.Spec.Factors);
        Assert.NotNull(Assert.Single(drafted.Spec.Tariff.Models).Automatic);
        Assert.Null(drafted.Spec.BonusMalus);
        Assert.Null(drafted.Spec.Reinsurance);
    }

    [Fact]
    public void Awkward_names_read_back_as_they_are()
    {
        string[] names = ["null", "a: b # c", "[x]", "Âge é", "-", "yes"];
        var drafted = DraftOf(
            Table(Risks, $"Exposure,Claims,{string.Join(',', names)}", risk =>
                [risk.Years, risk.Count, .. names.Select((_, index) => (object)$"L{risk.Index % (3 + index)}")]
            )
        );
        Assert.Equal(names, drafted.Spec.Factors.Select(factor => factor.Column));
    }
}
