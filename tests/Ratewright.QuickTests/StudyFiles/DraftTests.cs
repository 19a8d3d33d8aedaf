using Ratewright.Portfolios.V1;
using Ratewright.StudyFiles;
using Ratewright.Tariff.V1;
using static Ratewright.Tests.Extracts;

namespace Ratewright.Tests;

/// <summary>Drafts from one table.</summary>
public sealed class DraftTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void Values_alone_show_the_roles(int seed)
    {
        var risks = Draw(4_000, seed);
        var drafted = DraftOf(
            Table(risks, "a,b,c,d,e,f,g,h", risk =>
                [
                    70_001 + 3 * risk.Index,
                    risk.Age,
                    risk.Cost,
                    $"Z{risk.Zone}",
                    risk.Days,
                    risk.Count,
                    risk.Value,
                    Math.Min(1, risk.Count),
                ]
            )
        );
        var policies = drafted.Policies;
        Assert.Equal(
            ("a", "e", ExposureUnit.Days, "f", "c"),
            (policies.Id, policies.Exposure, policies.ExposureUnit, policies.ClaimCount, policies.ClaimAmount)
        );
        Assert.Equal("b d g", drafted.Factors);
        Assert.True(drafted.GuessOf("e").IsUnsure);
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

    [Theory]
    [InlineData("ClaimAmount", true)]
    [InlineData("Severity", true)]
    [InlineData("ClaimAmount", false)]
    [InlineData("Severity", false)]
    public void An_average_is_told_from_a_total_by_its_values(string name, bool isAverage)
    {
        var drafted = DraftOf(
            Table(Draw(10_000, seed: 5), $"Expo,NbClaim,{name}", risk =>
                [risk.Years, risk.Count, isAverage ? risk.Average : risk.Cost]
            )
        );
        Assert.Equal(name, isAverage ? drafted.Policies.ClaimAverage : drafted.Policies.ClaimAmount);
        Assert.Equal(isAverage != (name == "Severity"), drafted.GuessOf(name).IsUnsure);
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
    public void Perils_are_paired_and_their_total_is_left_out()
    {
        static double[] Of(Risk risk, int peril) => Array.FindAll(risk.Costs, cost => (int)(cost * 100) % 3 == peril);
        var drafted = DraftOf(
            Table(Risks, "exposure,cost_a,num_a,cost_b,num_b,cost_c,num_c,cost,num,group,age", risk =>
                [
                    risk.Years,
                    .. Enumerable
                        .Range(0, 3)
                        .SelectMany(peril =>
                            new object[] { Math.Round(Of(risk, peril).Sum(), 2), Of(risk, peril).Length }
                        ),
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
    public void Earlier_claims_are_not_this_covers()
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
    public void A_table_of_renewals_takes_the_years_claims_and_the_current_cover()
    {
        const string Header =
            "ID,Date_start_contract,Date_last_renewal,Date_next_renewal,Date_birth,Policies_in_force,Lapse,Payment,Premium,Cost_claims_year,N_claims_year,N_claims_history,Year_matriculation,N_doors";
        var drafted = DraftOf(
            Table(Risks, Header, risk =>
                [
                    risk.Index / 2 + 1,
                    risk.Start.AddYears(-risk.Index % 9),
                    risk.Start,
                    risk.Start.AddYears(1),
                    risk.Start.AddYears(-risk.Age),
                    1 + risk.Index % 7 / 5,
                    risk.Index % 11 / 9,
                    risk.Index % 3 / 2,
                    risk.AnnualPremium,
                    risk.Cost,
                    risk.Count,
                    risk.Count + risk.Index % 5,
                    2020 - (int)risk.Value % 25,
                    3 + (int)risk.Value % 3,
                ]
            )
        );
        var policies = drafted.Policies;
        Assert.Equal(
            ("Date_last_renewal", "Date_next_renewal", true),
            (policies.StartDate, policies.EndDate, policies.EndDateExclusive)
        );
        Assert.Equal(
            ("N_claims_year", "Cost_claims_year", "Premium", ""),
            (policies.ClaimCount, policies.ClaimAmount, policies.Premium, policies.Period)
        );
        Assert.Equal(
            "Date_start_contract Date_birth Policies_in_force Payment Year_matriculation N_doors",
            drafted.Factors
        );
    }

    [Fact]
    public void A_premium_for_a_whole_year_is_neither_reviewed_nor_rated_on()
    {
        var drafted = DraftOf(
            Table(Risks, "Exposure,Claims,Cost,Premium", risk =>
                [risk.Years, risk.Count, risk.Cost, risk.AnnualPremium]
            )
        );
        Assert.Equal(("", ""), (drafted.Policies.Premium, drafted.Factors));
        Assert.Contains("whole year", drafted.GuessOf("Premium").Reason);
    }

    [Fact]
    public void Blanks_of_a_left_join_are_no_claims()
    {
        var drafted = DraftOf(
            Table(Risks, "Exposure,Claims,Cost", risk =>
                risk.Count > 0 ? [risk.Years, risk.Count, risk.Cost] : [risk.Years, null, null]
            )
        );
        Assert.Equal(
            ("Claims", "Cost", MissingNumbers.NoClaims),
            (drafted.Policies.ClaimCount, drafted.Policies.ClaimAmount, drafted.Spec.Portfolio.MissingNumbers)
        );
    }

    [Theory]
    [InlineData("District,Group,Holders,Claims,Payment")]
    [InlineData("a,b,c,d,e")]
    public void Summed_cells_are_known_by_their_size(string header)
    {
        var cells = Draw(10_000, seed: 6).GroupBy(risk => (risk.Zone, Band: (int)Math.Sqrt(risk.Value / 500)));
        var drafted = DraftOf(
            Table(cells, header, cell =>
                [
                    cell.Key.Zone,
                    $"B{cell.Key.Band}",
                    Math.Round(cell.Sum(risk => risk.Years), 2),
                    cell.Sum(risk => risk.Count),
                    Math.Round(cell.Sum(risk => risk.Cost)),
                ]
            )
        );
        var policies = drafted.Policies;
        Assert.Equal(
            header,
            $"{drafted.Factors.Replace(' ', ',')},{policies.Exposure},{policies.ClaimCount},{policies.ClaimAmount}"
        );
        Assert.Equal(RowKind.Cells, policies.Rows);
    }

    [Fact]
    public void Cells_without_exposure_get_no_tariff()
    {
        var cells = Risks.Where(risk => risk.Count > 0).GroupBy(risk => (risk.Zone, Band: risk.Age / 10));
        var drafted = DraftOf(
            Table(cells, "Zone,Band,Severity,Claim_Count", cell =>
                [
                    cell.Key.Zone,
                    $"B{cell.Key.Band}",
                    Math.Round(cell.SelectMany(risk => risk.Costs).Average()),
                    cell.Sum(risk => risk.Count),
                ]
            )
        );
        Assert.Equal("Severity", drafted.Policies.ClaimAverage);
        Assert.Null(drafted.Spec.Tariff);
    }

    [Theory]
    [InlineData("CASENUM,CLMAGE,ATTORNEY,LOSS")]
    [InlineData("Policy,Age,Exposure,LOSS")]
    public void A_table_with_a_claim_on_every_row_is_no_table_of_policies(string header)
    {
        var drafted = DraftOf(
            Table(Losses, header, loss =>
                [
                    5 + 7 * loss.Number,
                    loss.Risk.Age,
                    header.Contains("Exposure") ? loss.Risk.Years : 1 + loss.Number % 2,
                    loss.Cost,
                ]
            )
        );
        Assert.Null(drafted.Policies);
        Assert.Null(drafted.Spec.Tariff);
        Assert.Equal("LOSS", drafted.Claims.Amount);
    }

    [Fact]
    public void Policies_that_all_have_claims_get_no_frequency()
    {
        var claimants = Risks.Where(risk => risk.Count > 0);
        var drafted = DraftOf(
            Table(claimants, "Exposure,NbClaims,Cost,Age", risk => [risk.Years, risk.Count, risk.Cost, risk.Age])
        );
        Assert.Null(drafted.Spec.Tariff);
        Assert.Null(drafted.Spec.Frequency);
        Assert.Contains(drafted.Draft.Guesses, guess => guess is { Key: "tariff", IsUnsure: true });
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_triangle_is_known_by_its_shape(bool isCumulative)
    {
        var cells = Enumerable
            .Range(0, 6)
            .SelectMany(origin => Enumerable.Range(1, 6 - origin), (origin, age) => (origin, age));
        var triangle = DraftOf(
            Table(cells, "x,y,z", cell =>
                [
                    12 * cell.age,
                    2015 + cell.origin,
                    (1_000 + cell.origin) * (isCumulative ? 1 - Math.Pow(0.5, cell.age) : Math.Pow(0.5, cell.age)),
                ]
            )
        ).Spec.Projection.Triangle;
        Assert.Equal(
            ("y", "x", "z", isCumulative),
            (triangle.Origin, triangle.Age, triangle.Amount, triangle.Cumulative)
        );
    }

    [Fact]
    public void Ratios_by_group_and_time_are_for_credibility()
    {
        var credibility = DraftOf(
            Table(Enumerable.Range(0, 24), "region,fleet,year,loss_ratio,premium", row =>
                [$"R{row / 12}", $"F{row / 4}", 2020 + row % 4, 0.5 + row % 7 / 10.0, 1_000 + 13 * row]
            )
        ).Spec.Experience.Credibility;
        Assert.Equal(
            ("region", "fleet", "loss_ratio", "premium"),
            (credibility.Parent, credibility.Group, credibility.Ratio, credibility.Weight)
        );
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

    [Fact]
    public void A_table_without_claims_is_refused() =>
        Expect.Refused("give the claims table too", () =>
            DraftOf(Table(Risks, "Exposure,Age,Zone,Value", risk => [risk.Years, risk.Age, risk.Zone, risk.Value]))
        );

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
