using System.Text.Json;
using Ratewright.Common.V1;
using Ratewright.Studies.V1;
using static Ratewright.Tests.Expect;
using static Ratewright.Tests.ReferenceFigures;

namespace Ratewright.Tests;

/// <summary>The reference studies through the command line. Each expected figure is found by its name.</summary>
public class ReferenceStudyTests
{
    [Fact]
    public void French_motor()
    {
        Holds("french-motor", result =>
        {
            Assert.Equal(678_013, result.DataQuality.Policies.RowsUsed);
            Assert.Equal(
                195,
                result.Warnings.Single(entry => entry.Warning.Code == "claims_without_policy").Warning.Count
            );
            Assert.Equal(22, result.Frequency.Segments.Count);
            Close(result.DataQuality.Exposure, result.Frequency.Segments.Sum(segment => segment.Exposure));
            double pure = result.DataQuality.ClaimCost / result.DataQuality.Exposure;
            Close(pure, result.Tariff.Loaded.MeanPurePremium);
            Close(pure * 1.33 * 1.33, result.Tariff.Loaded.MeanPremium);
            Close(pure, result.BonusMalus.Hunger[0].Summary.MeanPremiumReportingAll);
            double varianceBeforeTariff = 1 / Law(result.Frequency.Portfolio, CountLaw.NegativeBinomial).Mixing.Shape;
            Assert.True(result.Experience.Scales.AfterTariff);
            Assert.True(result.Experience.Scales.Variance < 0.7 * varianceBeforeTariff);
            Close(result.Experience.Scales.Mixing.Shape, result.BonusMalus.Systems[0].Shape);
            return
            [
                Exposure(result),
                .. Laws("portfolio", result.Frequency.Portfolio),
                .. Glm("poisson-gamma frequency", result.Tariff.Models[0].Components[0], "BonusMalus", "Density"),
                .. Glm("poisson-gamma severity", result.Tariff.Models[0].Components[1], "BonusMalus", "Density"),
                .. Inliers(result),
                .. Tail(result),
            ];
        });
    }

    [Fact]
    public void Australian_motor()
    {
        Holds("australian-motor", result =>
        {
            Assert.Equal(2, result.LargeLosses.Inliers.Flagged.Count);
            Assert.Equal(3, result.Tariff.Comparison.Models.Count);
            var (models, mixed) = (result.Tariff.Models, result.Tariff.Models[1].Components[0]);
            return
            [
                Exposure(result),
                .. Laws("portfolio", result.Frequency.Portfolio),
                .. Glm("poisson-gamma frequency", models[0].Components[0], "veh_value"),
                .. Glm("poisson-gamma severity", models[0].Components[1], "veh_value"),
                new("negbin-gamma frequency: shape", mixed.Shape),
                new("negbin-gamma frequency: log-likelihood", mixed.LogLikelihood),
                .. Term("negbin-gamma frequency", mixed, "veh_value"),
                .. Glm("tweedie", models[2].Components[0], "veh_value"),
                .. Inliers(result),
            ];
        });
    }

    [Fact]
    public void Survey_1971()
    {
        Holds("survey-1971", result =>
        {
            Assert.All(result.Tariff.Models[0].Balance, balance => Assert.InRange(balance.ClaimsRatio, 0.88, 1));
            var fits = result.Tariff.Models[0].Surveys;
            return
            [
                Exposure(result),
                .. Survey("survey material frequency", fits[0]),
                .. Survey("survey material cost", fits[1]),
                .. Survey("survey bodily frequency", fits[2]),
                .. Survey("survey bodily cost", fits[3]),
            ];
        });
    }

    [Fact]
    public void Large_claims() => Holds("large-claims", Tail);

    [Fact]
    public void Rate_review()
    {
        Holds("rate-review", result =>
        {
            var projected = result.Projection.Portfolio;
            var review = result.Tariff.Review;
            Close(projected.LossRatio, review.LossRatio);
            Close(review.NewPremium, review.Limited.Premium);
            return
            [
                new("projected cost, after development and both trends", projected.ProjectedCost),
                new("projected loss ratio on premiums at today's level", projected.LossRatio),
                new("mean pure premium, all periods", result.Tariff.Loaded.MeanPurePremium),
                new("mean premium, all periods", result.Tariff.Loaded.MeanPremium),
                new("latest period: current premium in total", review.CurrentPremium),
                new("latest period: new premium in total", review.NewPremium),
                new("scale that restores that total under the limits", review.Limited.Scale),
                new("latest period: rows held at the upper limit", review.Limited.RowsAtUpperLimit),
                new("latest period: rows held at the lower limit", review.Limited.RowsAtLowerLimit),
            ];
        });
    }

    [Fact]
    public void Triangle()
    {
        Holds("triangle", result =>
        {
            var ladder = result.Projection.ChainLadder;
            return
            [
                new("age-to-age factors", ladder.Factors),
                new("reserve", ladder.Reserve),
                new("its standard error", ladder.StandardError),
            ];
        });
    }

    [Fact]
    public void Claim_counts() =>
        Holds("claim-counts", result => result.Frequency.Tables.SelectMany(table => Laws(table.Name, table)));

    [Fact]
    public void Experience() =>
        Holds("experience", result =>
            [
                .. Relativities("brichler", result.Experience.Scales.Tables[0]),
                .. Relativities("acher_thiry", result.Experience.Scales.Tables[1]),
                .. Relativities("weighted", result.Experience.Scales.Tables[2]),
                new("Bühlmann-Straub premiums", result.Experience.Credibility.Groups.Select(group => group.Premium)),
            ]
        );

    [Fact]
    public void Panel()
    {
        Holds("panel", result =>
        {
            var afterOneYear = result.Experience.Panel.AfterOneYear;
            return
            [
                Exposure(result),
                .. Laws("portfolio", result.Frequency.Portfolio),
                .. Glm("frequency-only frequency", result.Tariff.Models[0].Components[0]),
                new("observed frequency in the year after 0 claims", afterOneYear[0].Observed),
                new("observed frequency in the year after 1 claims", afterOneYear[1].Observed),
                new("observed frequency in the year after 2 claims", afterOneYear[2].Observed),
                new("observed frequency in the year after 3 claims", afterOneYear[3].Observed),
                new("observed frequency in the year after 4 or more claims", afterOneYear[4].Observed),
            ];
        });
    }

    [Fact]
    public void Hierarchy()
    {
        Holds("hierarchy", result =>
        {
            var credibility = result.Experience.Credibility;
            var states = credibility.Groups.OrderBy(group => group.Group);
            return
            [
                new("cohorts' premiums", credibility.Parents.Select(parent => parent.Premium)),
                new("states' premiums", states.Select(group => group.Premium)),
                new("variance between cohorts", credibility.BetweenParentsVariance),
                new("variance between states", credibility.BetweenVariance),
                new("variance within states", credibility.WithinVariance),
            ];
        });
    }

    [Fact]
    public void Scale_design()
    {
        Holds("scale-design", result =>
        {
            var design = result.BonusMalus.Design;
            var inOrder = design.Candidates.OrderBy(candidate => (candidate.Classes, candidate.Up));
            return
            [
                new("mean squared error of each candidate", inOrder.Select(candidate => candidate.MeanSquaredError)),
                new("levels of the best: 12 classes, 2 up", design.Best.Levels),
            ];
        });
    }

    [Fact]
    public void Accumulation() =>
        Holds("accumulation", result =>
            result.Reinsurance.Accumulations.Select(price => new Figure($"{price.Name}: excess rate", price.ExcessRate))
        );

    [Fact]
    public void Reinstatements()
    {
        Holds("reinstatements", result =>
        {
            var premiums = result.Reinsurance.Tower.Layers.ToDictionary(
                layer => layer.Name,
                layer => layer.Model.InitialPremium
            );
            return
            [
                new("unlimited: pure premium", premiums["unlimited"]),
                new("none: initial pure premium", premiums["none"]),
                new("one-paid: initial pure premium", premiums["one-paid"]),
                new("two-paid-after-deductible: initial pure premium", premiums["two-paid-after-deductible"]),
            ];
        });
    }

    [Fact]
    public void Index_clause() => Holds("index-clause", result => result.Reinsurance.Tower.Layers.SelectMany(Indexed));

    [Fact]
    public void Scales() =>
        Holds("scales", result =>
            [
                .. Ladder("minus1-top", result.BonusMalus.Systems[0], result.BonusMalus.Hunger[0]),
                .. Ladder("minus1-plus2", result.BonusMalus.Systems[1], result.BonusMalus.Hunger[1]),
            ]
        );

    [Fact]
    public void Bonus_hunger_and_all_of_Lemaires_table()
    {
        Holds("bonus-hunger", result =>
        {
            var hunger = result.BonusMalus.Hunger[0];
            var states = hunger.States.Reverse().ToArray();
            var printed = new PriceTable(File.ReadAllText(Repo.Reference("papers/lemaire-results.csv")));

            Assert.Equal(printed["state"], states.Select(state => state.State));
            Close(printed.Figures("retention"), states.Select(state => state.Retention), 0.004);
            Within(printed.Figures("cost_reporting_all"), states.Select(state => state.CostReportingAll), 1.3);
            Close(printed.Figures("cost_optimal"), states.Select(state => state.CostOptimal), 0.0008);
            Within(
                printed.Figures("probability_unreported"),
                states.Select(state => state.ProbabilityUnreported),
                0.002
            );
            Within(printed.Figures("reported_frequency"), states.Select(state => state.ReportedFrequency), 0.0005);
            Close(printed.Figures("period_cost"), states.Select(state => state.PeriodCost), 0.003);
            Within(
                printed.Figures("stationary_percent_reporting_all"),
                states.Select(state => 100 * state.ShareReportingAll),
                0.001
            );
            Within(
                printed.Figures("stationary_percent_optimal"),
                states.Select(state => 100 * state.ShareOptimal),
                0.05
            );
            Close([9_743, 14_675], hunger.Savings.Select(entry => entry.Saving), 0.005);
            Assert.InRange(hunger.Summary.OwnCost, 135, 140);
            return
            [
                new(
                    "discounted cost when every claim is reported, 30 states",
                    states.Select(state => state.CostReportingAll)
                ),
                new("optimal retentions, 30 states", states.Select(state => state.Retention)),
                new("discounted cost under the optimal policy, 30 states", states.Select(state => state.CostOptimal)),
                new("stationary mean premium when every claim is reported", hunger.Summary.MeanPremiumReportingAll),
                new("stationary mean premium under the optimal policy", hunger.Summary.MeanPremiumOptimal),
                new("share of accidents not reported", hunger.Summary.UnreportedShare),
                new("reported frequency under the optimal policy", hunger.Summary.ReportedFrequency),
            ];
        });
    }

    private static StudyResult Run(string study)
    {
        using var scratch = new Scratch();
        Repo.Cli("study", "run", study, "--out", scratch["out"]).Succeeded();
        return scratch.Result();
    }

    private static void Holds(string study, Func<StudyResult, IEnumerable<Figure>> figuresOf)
    {
        var result = Run(Repo.Reference($"studies/{study}.yaml"));
        var found = figuresOf(result).ToDictionary(figure => figure.Name);
        using var expected = JsonDocument.Parse(File.ReadAllText(Repo.Reference($"studies/{study}.expect.json")));
        Assert.All(expected.RootElement.EnumerateArray(), figure => Holds(figure, found));
    }

    private static void Holds(JsonElement expected, Dictionary<string, Figure> found)
    {
        string name = expected.GetProperty("what").GetString()!;
        double tolerance = expected.GetProperty("tolerance").GetDouble();
        double[] values = expected.TryGetProperty("values", out var several)
            ? [.. several.EnumerateArray().Select(value => value.GetDouble())]
            : [expected.GetProperty("value").GetDouble()];
        Assert.True(found.TryGetValue(name, out var figure), $"The test reads no figure called '{name}'.");

        Close(values, figure.Values, tolerance, name);
    }
}
