using static Ratewright.Tests.StudyBench;

namespace Ratewright.Tests;

/// <summary>The warnings of claim counts, experience rating and bonus-malus systems.</summary>
public class RatingWarningTests(StudyBench bench) : IClassFixture<StudyBench>
{
    [Fact]
    public async Task Counts_that_vary_less_than_poisson_give_no_heterogeneity()
    {
        var result = await bench.Run(
            Policies + "frequency: {}\nexperience: {}",
            "years,claims,cost|1,1,5|1,1,6|1,1,7|1,2,8"
        );
        Assert.Contains("Poisson", result.Warned("boundary_fit").Message);
        result.Warned("no_heterogeneity");
    }

    [Fact]
    public async Task Counts_that_hide_repeated_claims_say_what_they_cannot_show()
    {
        var open = await bench.Run("frequency: {tables: [{counts: [1345, 508, 228, 78], last_is_open: true}]}");
        Assert.Contains("exactly 3 claims", open.Warned("open_class_moments").Message);

        string indicator = Table("years,claims,cost", 1_000, row => row % 4 == 0 ? $"1,1,{row + 9}" : "1,0,0");
        (await bench.Run(Policies + "experience: {}", indicator)).Warned("heterogeneity_unknown");
    }

    [Fact]
    public async Task A_rule_without_a_finite_mean_and_a_back_test_on_few_claims_are_doubted()
    {
        var steep = await bench.Run("experience: {frequency: 2, mixing: {shape: 0.2}, years: 5, rules: [acher_thiry]}");
        Assert.Contains("From year", steep.Warned("balance_diverges").Message);

        string panel = Table("id,year,years,claims,cost", 60, row =>
            $"{row / 3},{2021 + row % 3},1,{(row < 9 ? "2,50" : "0,0")}"
        );
        var result = await bench.Run(Policies + "    id: id\n    period: year\nexperience: {}", panel);
        Assert.Contains("6 claims in period 2023", result.Warned("thin_back_test").Message);
    }

    [Fact]
    public async Task A_hierarchy_says_when_its_parents_are_alike_or_have_one_group()
    {
        (string Parent, string Group, double Mean)[] groups =
        [
            ("North", "a", 0.1),
            ("North", "b", 0.3),
            ("South", "c", 0.1),
            ("South", "d", 0.3),
            ("West", "e", 0.2),
        ];
        var observations =
            from entry in groups
            from noise in new[] { -0.01, 0.01 }
            select $"{{parent: {entry.Parent}, group: {entry.Group}, ratio: {entry.Mean + noise}, weight: 100}}";
        var result = await bench.Run(
            $"experience: {{credibility: {{observations: [{string.Join(", ", observations)}]}}}}"
        );
        Assert.Equal(["West"], result.Warned("parent_of_one_group").Examples);
        result.Warned("parent_variance_floored");
    }

    [Fact]
    public async Task Hunger_says_that_it_takes_reported_claims_and_which_state_it_assumes()
    {
        var result = await bench.Run(
            Policies
                + "bonus_malus: {systems: [{builtin: belgium-1971}], hunger: {interest: 0.05}, "
                + "questions: [{state: '17', amount: 50}]}",
            Books.Synthetic(500)
        );
        result.Warned("claims_not_corrected");
        Assert.Contains("17.0 is assumed", result.Warned("state_assumed").Message);
    }

    [Fact]
    public async Task A_design_on_a_few_fixed_amounts_says_that_it_may_not_be_the_best()
    {
        var result = await bench.Run(
            """
            bonus_malus:
              frequency: 0.1
              shape: 1
              base_premium: 1000
              hunger: {interest: 0.05, severity: {sample: [300, 1200, 1200, 1200, 5000]}}
              design: {classes: [5], up: [2]}
            """
        );
        result.Warned("design_on_edge");
    }
}
