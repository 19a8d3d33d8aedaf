using System.Text.Json;

namespace Ratewright.Experience.Engine;

public enum RuleKind
{
    Bayes = 1,
    Brichler,
    AcherThiry,
    Weighted,
}

/// <summary>What data can supply to a rule.</summary>
/// <param name="Frequency">The a priori claims per year.</param>
/// <param name="Mixing">The mixing distribution of a kind, or of the default kind for null.</param>
/// <param name="CalibratedA">Acher-Thiry's a from a panel.</param>
public sealed record RuleEvidence(
    double? Frequency,
    Func<CountLaw?, MixingLaw>? Mixing = null,
    Func<double>? CalibratedA = null
);

/// <summary>A rule as a user states it, before data fill in its parameters.</summary>
public sealed record RuleSpec(RuleKind Kind)
{
    // The k at which the weighted premium is close to Delaporte's.
    private const double DefaultK = 1.7;

    private const int MostRules = 200;

    /// <summary>Brichler's rule, Acher-Thiry's and the weighted premium, as the paper gives them.</summary>
    public static IReadOnlyList<RuleSpec> Classical { get; } =
    [new(RuleKind.Brichler), new(RuleKind.AcherThiry), new(RuleKind.Weighted)];

    public string Name { get; init; } = "";

    public CountLaw? Law { get; init; }

    public MixingLaw? Mixing { get; init; }

    public double? K { get; init; }

    public IReadOnlyList<double> YearWeights { get; init; } = [];

    public double? ClaimFreeFrequency { get; init; }

    public bool Calibrate { get; init; }

    /// <summary>Builds a list of rules, numbering those that would share a label.</summary>
    public static IReadOnlyList<RatingRule> Build(IReadOnlyList<RuleSpec> specs, RuleEvidence evidence)
    {
        List<RuleSpec> labelled = [];
        var uses = new Dictionary<string, int>();
        foreach (var spec in specs)
        {
            int use = uses.GetValueOrDefault(spec.Label) + 1;
            uses[spec.Label] = use;
            labelled.Add(use == 1 ? spec : spec with { Name = $"{spec.Label}_{use}" });
        }

        return InputException.Each("rules", labelled, spec => spec.Build(evidence));
    }

    /// <exception cref="InputException">
    /// A setting belongs to another rule, or the evidence lacks what the rule needs.
    /// </exception>
    public RatingRule Build(RuleEvidence evidence)
    {
        CheckSettings();
        return Kind switch
        {
            RuleKind.Bayes => new BayesRule(Label, MixingFrom(evidence)),
            RuleKind.AcherThiry => new AcherThiryRule(Label, YearWeights, CalibratedA(evidence)),
            RuleKind.Brichler => new WeightedRule(Label, k: 1),
            _ => new WeightedRule(Label, K ?? DefaultK),
        };
    }

    internal static void CheckCount(IReadOnlyList<RuleSpec> specs) =>
        Require.That(specs.Count <= MostRules, "rules", $"give at most {MostRules}, not {specs.Count:N0}");

    private string Label =>
        Name.Length > 0 ? Name : JsonNamingPolicy.SnakeCaseLower.ConvertName($"{Kind}{Law ?? Mixing?.Law}");

    private void CheckSettings()
    {
        bool hasBayesSettings = Law is not null || Mixing is not null;
        bool hasAcherThirySettings = YearWeights.Count > 0 || ClaimFreeFrequency is not null || Calibrate;
        Require.That(
            Kind == RuleKind.Bayes || !hasBayesSettings,
            Law is null ? "mixing" : "law",
            "is a setting of the bayes rule only"
        );
        Require.That(Kind == RuleKind.Weighted || K is null, "k", "is a setting of the weighted rule only");
        Require.That(
            Kind == RuleKind.AcherThiry || !hasAcherThirySettings,
            "rule",
            "year_weights, claim_free_frequency and calibrate are settings of the acher_thiry rule only"
        );
        Require.That(
            Law is null || Mixing is null,
            "law",
            "give this, to estimate the distribution, or mixing, not both"
        );
        Require.That(
            !Calibrate || ClaimFreeFrequency is null,
            "calibrate",
            "give it or claim_free_frequency, not both"
        );
    }

    private MixingLaw MixingFrom(RuleEvidence evidence)
    {
        if (Mixing is not null)
            return Mixing;
        Require.That(
            evidence.Mixing is not null,
            "mixing",
            "the bayes rule needs a mixing distribution, or a portfolio of policies to estimate one from"
        );
        return evidence.Mixing(Law);
    }

    /// <returns>Null for the paper's formula.</returns>
    private double? CalibratedA(RuleEvidence evidence)
    {
        if (Calibrate)
        {
            Require.That(
                evidence.CalibratedA is not null,
                "calibrate",
                "needs a panel; without one, give claim_free_frequency"
            );
            return evidence.CalibratedA();
        }

        return ClaimFreeFrequency is { } observed && evidence.Frequency is { } frequency
            ? AcherThiryRule.Calibrate(frequency, observed)
            : null;
    }
}
