using System.Text.Json;
using Google.Protobuf;
using Ratewright.Common.V1;
using Ratewright.Frequency.V1;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>
/// The reference studies through the command line. Each figure is held against a named field, in the order of its file.
/// </summary>
public class ReferenceStudyTests
{
    [Fact]
    public void French_motor() => Holds("french-motor", result =>
        {
            Assert.Equal(
                (678_013, 195),
                (
                    result.DataQuality.Policies.RowsUsed,
                    result.Warnings.Single(entry => entry.Warning.Code == "claims_without_policy").Warning.Count
                )
            );
            Assert.Equal(22, result.Frequency.Segments.Count);
            Close(result.DataQuality.Exposure, result.Frequency.Segments.Sum(segment => segment.Exposure));
            double pure = result.DataQuality.ClaimCost / result.DataQuality.Exposure;
            Close(
                [pure, pure * 1.33 * 1.33, pure],
                [
                    result.Tariff.Loaded.MeanPurePremium,
                    result.Tariff.Loaded.MeanPremium,
                    result.BonusMalus.Hunger[0].Summary.MeanPremiumReportingAll,
                ]
            );
            Assert.True(
                result.Experience.Scales.AfterTariff
                    && result.Experience.Scales.Variance
                        < 0.7 / Law(result.Frequency.Portfolio, CountLaw.NegativeBinomial).Mixing.Shape
            );
            Close(result.Experience.Scales.Mixing.Shape, result.BonusMalus.Systems[0].Shape);
            return
            [
                result.DataQuality.Exposure,
                .. Laws(result.Frequency.Portfolio),
                .. result.Tariff.Models[0].Components.SelectMany(fit => Glm(fit, "BonusMalus", "Density")),
                .. Inliers(result),
                .. Tail(result),
            ];
        });

    [Fact]
    public void Australian_motor() => Holds("australian-motor", result =>
        {
            Assert.Equal(2, result.LargeLosses.Inliers.Flagged.Count);
            Assert.Equal(3, result.Tariff.Comparison.Models.Count);
            var (models, mixed) = (result.Tariff.Models, result.Tariff.Models[1].Components[0]);
            return
            [
                result.DataQuality.Exposure,
                .. Laws(result.Frequency.Portfolio),
                .. models[0].Components.SelectMany(fit => Glm(fit, "veh_value")),
                mixed.Shape,
                mixed.LogLikelihood,
                .. Glm(mixed, "veh_value").Skip(1),
                .. Glm(models[2].Components[0], "veh_value"),
                .. Inliers(result),
            ];
        });

    [Fact]
    public void Survey_1971() => Holds("survey-1971", result =>
        {
            Assert.All(result.Tariff.Models[0].Balance, balance => Assert.InRange(balance.ClaimsRatio, 0.88, 1));
            return
            [
                result.DataQuality.Exposure,
                .. result
                    .Tariff.Models[0]
                    .Surveys.SelectMany(fit =>
                        fit.Terms.Select(term => term.FStatistic)
                            .Prepend(fit.ResidualVariance)
                            .Prepend(fit.CentringTerm)
                    ),
            ];
        });

    [Fact]
    public void Large_claims() => Holds("large-claims", Tail);

    [Fact]
    public void Rate_review() => Holds("rate-review", result =>
        {
            var projected = result.Projection.Portfolio;
            var review = result.Tariff.Review;
            Close(projected.LossRatio, review.LossRatio);
            Close(review.NewPremium, review.Limited.Premium);
            return
            [
                projected.ProjectedCost,
                projected.LossRatio,
                result.Tariff.Loaded.MeanPurePremium,
                result.Tariff.Loaded.MeanPremium,
                review.CurrentPremium,
                review.NewPremium,
                review.Limited.Scale,
                review.Limited.RowsAtUpperLimit,
                review.Limited.RowsAtLowerLimit,
            ];
        });

    [Fact]
    public void Triangle() => Holds("triangle", result =>
        {
            var ladder = result.Projection.ChainLadder;
            return [.. ladder.Factors, ladder.Reserve, ladder.StandardError];
        });

    [Fact]
    public void Claim_counts() => Holds("claim-counts", result => result.Frequency.Tables.SelectMany(Laws));

    [Fact]
    public void Experience() =>
        Holds("experience", result =>
            [
                .. result
                    .Experience.Scales.Tables.SelectMany(scale =>
                        scale.Cells.Where(cell => (cell.Years, cell.Claims) is (1, 0) or (1, 2) or (2, 1) or (2, 5))
                    )
                    .Select(cell => cell.Relativity),
                .. result.Experience.Credibility.Groups.Select(group => group.Premium),
            ]
        );

    [Fact]
    public void Panel() =>
        Holds("panel", result =>
            [
                result.DataQuality.Exposure,
                .. Laws(result.Frequency.Portfolio),
                result.Tariff.Models[0].Components[0].Deviance,
                .. result.Experience.Panel.AfterOneYear.Select(row => row.Observed),
            ]
        );

    [Fact]
    public void Hierarchy() =>
        Holds("hierarchy", result =>
            [
                .. result.Experience.Credibility.Parents.Select(parent => parent.Premium),
                .. result.Experience.Credibility.Groups.OrderBy(group => group.Group).Select(group => group.Premium),
                result.Experience.Credibility.BetweenParentsVariance,
                result.Experience.Credibility.BetweenVariance,
                result.Experience.Credibility.WithinVariance,
            ]
        );

    [Fact]
    public void Scale_design() => Holds("scale-design", result =>
        {
            var design = result.BonusMalus.Design;
            var inOrder = design.Candidates.OrderBy(candidate => (candidate.Classes, candidate.Up));
            return [.. inOrder.Select(candidate => candidate.MeanSquaredError), .. design.Best.Levels];
        });

    [Fact]
    public void Accumulation() =>
        Holds("accumulation", result => result.Reinsurance.Accumulations.Select(price => price.ExcessRate));

    [Fact]
    public void Reinstatements() =>
        Holds("reinstatements", result => result.Reinsurance.Tower.Layers.Select(layer => layer.Model.InitialPremium));

    [Fact]
    public void Index_clause() =>
        Holds("index-clause", result =>
            result.Reinsurance.Tower.Layers.SelectMany(layer => new[] { layer.Indexed.Factor, layer.Model.PurePremium })
        );

    [Fact]
    public void Scales() =>
        Holds("scales", result =>
            result
                .BonusMalus.Systems.Zip(result.BonusMalus.Hunger)
                .SelectMany(pair =>
                    (double[])
                        [
                            pair.First.Driver.MeanPremium,
                            .. pair.First.Classes.Select(entry => entry.OptimalRelativity),
                            .. pair.Second.States.Select(state => state.Retention),
                            .. pair.Second.States.Select(state => state.CostOptimal),
                        ]
                )
        );

    [Fact]
    public void Bonus_hunger_and_all_of_Lemaires_table() => Holds("bonus-hunger", result =>
        {
            var hunger = result.BonusMalus.Hunger[0];
            var states = hunger.States.Reverse().ToArray();
            string[][] printed =
            [
                .. File.ReadLines(Repo.Reference("papers/lemaire-results.csv")).Skip(1).Select(line => line.Split(',')),
            ];
            IEnumerable<double> Column(int index) => printed.Select(row => double.Parse(row[index]));
            Assert.Equal(printed.Select(row => row[0]), states.Select(state => state.State));
            Close(Column(1), states.Select(state => state.Retention), 0.004);
            Within(Column(2), states.Select(state => state.CostReportingAll), 1.3);
            Close(Column(3), states.Select(state => state.CostOptimal), 0.0008);
            Within(Column(4), states.Select(state => state.ProbabilityUnreported), 0.002);
            Within(Column(5), states.Select(state => state.ReportedFrequency), 0.0005);
            Close(Column(6), states.Select(state => state.PeriodCost), 0.003);
            Within(Column(7), states.Select(state => 100 * state.ShareReportingAll), 0.001);
            Within(Column(8), states.Select(state => 100 * state.ShareOptimal), 0.05);
            Close([9_743, 14_675], hunger.Savings.Select(entry => entry.Saving), 0.005);
            Assert.InRange(hunger.Summary.OwnCost, 135, 140);
            return
            [
                .. states.Select(state => state.CostReportingAll),
                .. states.Select(state => state.Retention),
                .. states.Select(state => state.CostOptimal),
                hunger.Summary.MeanPremiumReportingAll,
                hunger.Summary.MeanPremiumOptimal,
                hunger.Summary.UnreportedShare,
                hunger.Summary.ReportedFrequency,
            ];
        });

    [Theory]
    [InlineData(
        "freMTPL2freq.csv.gz freMTPL2sev.csv.gz",
        678_013,
        26_444,
        "claims_without_policy=195 long_exposures=1224"
    )]
    [InlineData("freMTPL2freq.csv.gz", 678_013, 36_102, "long_exposures=1224")]
    [InlineData("pg15training.csv.gz", 100_021, 19_428, "duplicate_ids=21")]
    [InlineData("fremotor2freq9907b.csv.gz", 366_354, 58_490, "")]
    [InlineData("besecura.csv", 371, 371, "")]
    [InlineData("swautoins.csv", 2_182, 113_171, "")]
    [InlineData("dataCar.csv.gz", 67_856, 4_937, "")]
    [InlineData("dataOhlsson.csv.gz", 64_548, 693, "zero_exposure=2074")]
    [InlineData("hachemeister.csv", 0, 0, "")]
    public void A_guessed_study_runs_as_it_is_and_finds_the_known_faults(
        string files,
        int rows,
        int claims,
        string warnings
    )
    {
        using var scratch = new Scratch();
        var result = Run(
            scratch.Write(
                "study.yaml",
                Repo.Cli(["study", "init", .. files.Split().Select(file => Repo.Reference($"data/{file}"))])
                    .Succeeded()
                    .Output
            )
        );
        if (rows == 0)
        {
            Close(2055.16535, result.Experience.Credibility.Groups[0].Premium, 1e-7);
            return;
        }

        var account = result.DataQuality.Policies ?? result.DataQuality.Claims;
        Assert.Equal(
            (rows, rows, claims),
            (account.RowsRead, account.RowsUsed + account.LeftOut.Sum(part => part.Rows), result.DataQuality.ClaimCount)
        );
        Assert.Subset(
            result.Warnings.Select(entry => $"{entry.Warning.Code}={entry.Warning.Count}").ToHashSet(),
            warnings.Split(' ', StringSplitOptions.RemoveEmptyEntries).ToHashSet()
        );
        Assert.DoesNotContain(result.Tariff?.Models[0].Rating.Factors ?? [], rated =>
            rated.Factor.Column is "clm" or "ClaimNb" or "IDpol" or "PolNum"
        );
    }

    [Fact]
    public void Counts_that_disagree_with_the_claims_file_are_reported_with_both_totals()
    {
        var calculation = new Numerics.Calculation();
        using FileStream policies = File.OpenRead(Repo.Reference("data/freMTPL2freq.csv.gz")),
            claims = File.OpenRead(Repo.Reference("data/freMTPL2sev.csv.gz"));
        var quality = Books
            .Read(
                "{'policies': {'id': 'IDpol', 'claim_count': 'ClaimNb'}, 'claims': {'policy_id': 'IDpol', 'amount': 'ClaimAmount'}}",
                new(policies),
                new(claims),
                calculation
            )
            .Quality;
        Assert.Equal(
            (9_117, 26_639, 1_204),
            (quality.CountMismatches, quality.Claims.RowsRead, quality.Heaps[0].Amount)
        );
        Assert.Contains("36,102 claims against 26,444", calculation.Warned("count_mismatch").Message);
    }

    private static StudyResult Run(string study)
    {
        using var scratch = new Scratch();
        Repo.Cli("study", "run", study, "--out", scratch.Folder).Succeeded();
        return JsonParser.Default.Parse<StudyResult>(File.ReadAllText(scratch["result.json"]));
    }

    private static void Holds(string study, Func<StudyResult, IEnumerable<double>> fields)
    {
        var expected = JsonDocument
            .Parse(File.ReadAllText(Repo.Reference($"studies/{study}.expect.json")))
            .RootElement.EnumerateArray()
            .SelectMany(figure =>
                (
                    figure.TryGetProperty("values", out var values)
                        ? [.. values.EnumerateArray()]
                        : new[] { figure.GetProperty("value") }
                ).Select(value => (Value: value.GetDouble(), Tolerance: figure.GetProperty("tolerance").GetDouble()))
            )
            .ToArray();
        double[] actual = [.. fields(Run(Repo.Reference($"studies/{study}.yaml")))];
        Assert.Equal(expected.Length, actual.Length);
        Assert.All(expected.Zip(actual), pair => Close(pair.First.Value, pair.Second, pair.First.Tolerance));
    }

    private static CountLawFit Law(CountLawFits fits, CountLaw law) => fits.Laws.Single(fit => fit.Law == law);

    private static double[] Laws(CountLawFits fits) =>
        [
            Law(fits, CountLaw.Poisson).LogLikelihood,
            Law(fits, CountLaw.Geometric).LogLikelihood,
            Law(fits, CountLaw.NegativeBinomial).LogLikelihood,
            Law(fits, CountLaw.NegativeBinomial).Mixing.Shape,
            Law(fits, CountLaw.Delaporte).LogLikelihood,
        ];

    private static double[] Glm(ComponentFit fit, params string[] terms) =>
        [
            fit.Deviance,
            .. terms
                .Select(name => fit.Terms.Single(term => term.Name == name).Levels[0])
                .SelectMany(level => new[] { level.Coefficient, level.StandardError }),
        ];

    private static double[] Inliers(StudyResult result) =>
        [
            .. result.LargeLosses.Inliers.Classes.Select(entry => entry.PurePremium),
            .. result.LargeLosses.Inliers.Classes.SkipLast(1).Select(entry => entry.VarianceLimit),
        ];

    private static IEnumerable<double> Tail(StudyResult result) =>
        [
            result.LargeLosses.Tail.Shape,
            result.LargeLosses.Tail.Scale,
            .. result.Reinsurance.Tower.Layers.Select(layer => layer.Experience.ObservedLosses),
        ];
}
