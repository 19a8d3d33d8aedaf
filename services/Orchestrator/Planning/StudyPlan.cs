using Google.Protobuf;
using Ratewright.Frequency.V1;
using Ratewright.Portfolios.V1;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using ServiceDescriptor = Google.Protobuf.Reflection.ServiceDescriptor;

namespace Ratewright.Orchestrator;

/// <summary>
/// A study's graph of steps. It follows from the study, its portfolio's summary and its segments alone, so it is
/// rebuilt and not stored.
/// </summary>
internal sealed class StudyPlan
{
    /// <summary>The step whose response adds a step per segment.</summary>
    public const string SegmentsStep = "frequency/segments";

    private const int LongestStepName = 300;

    private readonly OrderedDictionary<string, PlannedStep> _steps = [];
    private readonly Limits _limits;

    /// <exception cref="InputException">A section lacks what it needs, or there are too many steps.</exception>
    public StudyPlan(StudySpec spec, Portfolio? portfolio, Segments? segments, Limits limits)
    {
        Spec = spec;
        Portfolio = portfolio;
        _limits = limits;
        Protection.Check(spec);
        Projection = ProjectionSteps.Add(this);
        FrequencySteps.Add(this, segments);
        var largeLosses = TariffSteps.AddLargeLosses(this);
        ClaimSizes = ClaimSizeSteps.Add(this);
        var tower = ReinsuranceSteps.Add(this, largeLosses);
        var fitted = TariffSteps.Add(this, largeLosses, tower);
        DemandSteps.Add(this);
        ReviewSteps.AddMonitoring(this);
        ExperienceSteps.Add(this, fitted);
        BonusMalusSteps.Add(this, fitted);
        Require.That(
            _steps.Count > 0 || portfolio is not null,
            "spec",
            "the study asks for nothing: give it a portfolio or a section"
        );
    }

    public StudySpec Spec { get; }

    /// <summary>Doubts about how the sections go together, which no one step can see.</summary>
    public List<StepWarning> Warnings { get; } = [];

    public Portfolio? Portfolio { get; }

    /// <summary>Empty without a portfolio.</summary>
    public string PortfolioId => Portfolio?.Id ?? "";

    /// <summary>The step that develops and trends the portfolio's claims; null if the study has none.</summary>
    public PlannedStep<ProjectedPortfolio>? Projection { get; }

    /// <summary>The step that fits the sizes of claims; null if the study has none.</summary>
    public PlannedStep<ClaimSizes>? ClaimSizes { get; }

    public bool HasPolicies => Portfolio?.Quality.Policies is not null;

    /// <summary>Each after those that it depends on.</summary>
    public IEnumerable<PlannedStep> Steps => _steps.Values;

    /// <summary>A list's items with their labels: their names, or else their places from 1.</summary>
    public static IEnumerable<(string Label, T Item)> Labelled<T>(IEnumerable<T> items, Func<T, string>? name = null) =>
        items.Select((item, place) => (LabelOf(name?.Invoke(item), place), item));

    /// <summary>
    /// The portfolio for a step that reads claim amounts. That step must come after <see cref="Projection"/>.
    /// </summary>
    public string ProjectedId(Outcomes outcomes) => Projection?.In(outcomes).PortfolioId ?? PortfolioId;

    /// <summary>Adds the step that calls a service's one method with this request and response.</summary>
    /// <param name="after">The steps that feed it; nulls are passed over.</param>
    public PlannedStep<TResponse> Add<TRequest, TResponse>(
        string name,
        ServiceDescriptor service,
        Func<Outcomes, TRequest> request,
        Action<StudyResult, TResponse> gather,
        IEnumerable<PlannedStep?>? after = null,
        string? family = null
    )
        where TRequest : class, IMessage
        where TResponse : class, IMessage
    {
        var letters = name.Take(LongestStepName).Select(letter => char.IsControl(letter) ? ' ' : letter);
        string printable = string.Concat(letters);
        var method = service.Methods.Single(candidate =>
            candidate.InputType.ClrType == typeof(TRequest)
            && candidate.OutputType.ClrType == typeof(TResponse)
            && !candidate.IsServerStreaming
        );
        string[] feeders = [.. (after ?? []).OfType<PlannedStep>().Select(feeder => feeder.Name).Distinct()];
        void Gather(StudyResult result, IMessage response) => gather(result, (TResponse)response);
        var step = new PlannedStep<TResponse>(new PlannedStep(printable, method, feeders, request, Gather, family));

        Require.That(
            _steps.TryAdd(printable, step),
            "spec",
            $"two steps are both named '{printable}'; give the items of that list different names"
        );
        if (_steps.Count > _limits.Steps)
            throw Limits.Exceeded("spec", "the study has more steps", _limits.Steps, nameof(Limits.Steps));
        return step;
    }

    private static string LabelOf(string? name, int place) => string.IsNullOrEmpty(name) ? $"{place + 1}" : name;
}
