using Ratewright.BonusMalus.V1;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using ServiceDescriptor = Google.Protobuf.Reflection.ServiceDescriptor;

namespace Ratewright.Orchestrator;

/// <summary>The steps of a study's <c>bonus_malus</c> section.</summary>
internal sealed class BonusMalusSteps
{
    private readonly StudyPlan _plan;
    private readonly BonusMalusSection _section;
    private readonly BonusMalusSystem[] _systems;

    // The tariff's model, if the drivers' shape is the heterogeneity that it leaves.
    private readonly PlannedStep<ModelFit>? _fitted;

    // By system's name. An analysis settles the base premium, which every later step under that system takes.
    private readonly Dictionary<string, PlannedStep<SystemAnalysis>> _analyses = [];

    // The step that estimates the true claims, if the section asks for that.
    private PlannedStep<Hunger>? _correction;

    private BonusMalusSteps(StudyPlan plan, BonusMalusSection section, PlannedStep<ModelFit>? fitted)
    {
        _plan = plan;
        _section = section;
        _fitted = section.HasShape ? null : fitted;
        var labelled = StudyPlan.Labelled(section.Systems, system =>
            system.Name.Length > 0 ? system.Name : system.Builtin
        );
        _systems = [.. labelled.Select(entry => new BonusMalusSystem(entry.Item) { Name = entry.Label })];
    }

    private static ServiceDescriptor Service => BonusMalusService.Descriptor;

    private bool Corrects => _section.Hunger is { Correction: not Correction.Unspecified };

    /// <summary>Of the steps with hunger, only a correction needs the drivers' shape.</summary>
    private PlannedStep<ModelFit>? FittedToCorrect => Corrects ? _fitted : null;

    public static void Add(StudyPlan plan, PlannedStep<ModelFit>? fitted)
    {
        if (plan.Spec.BonusMalus is not { } section)
            return;
        Check(section);

        var steps = new BonusMalusSteps(plan, section, fitted);
        if (steps._fitted is not null)
            OffsetCoefficient.WarnOfFlatScale(plan, "bonus_malus", "shape");
        bool knowsFrequency = plan.HasPolicies || section.HasFrequency;
        bool onlyFollowsDrivers = section.Drivers.Count > 0 && !knowsFrequency && section.Hunger is null;
        if (!onlyFollowsDrivers)
            steps.AddAnalyses();
        if (section.Hunger is not null)
        {
            steps.AddHunger();
            steps.AddSweeps();
            steps.AddAdvice();
        }

        if (section.Systems.Count > 1 && knowsFrequency)
            steps.AddComparison();
        steps.AddDrivers();
        if (section.Design is { } design)
            steps.AddDesign(design);
    }

    private static void Check(BonusMalusSection section)
    {
        bool needsHunger = section.Sweep is not null || section.Questions.Count > 0;
        Require.That(
            section.Hunger is not null || !needsHunger,
            "bonus_malus.hunger",
            "is needed for a sweep or for questions, which both measure the hunger for bonus"
        );
        if (section.Systems.Count > 0)
            return;

        const string Systems = "bonus_malus.systems";
        Require.That(section.Design is not null, Systems, "give at least one system, or a design");
        bool someDriverLacksSystem = section.Drivers.Any(driver => driver.System is null);
        Require.That(
            !needsHunger && !section.HasYears && !someDriverLacksSystem,
            Systems,
            "is needed for sweep, questions, years and drivers, which a design does not use"
        );
        Require.That(
            section.Hunger is null or { Correction: Correction.Unspecified },
            Systems,
            "is needed for hunger.correction: list first the system under which the claims were reported"
        );
    }

    private void AddAnalyses()
    {
        AnalyseSystemRequest Request(BonusMalusSystem system, Outcomes outcomes)
        {
            var request = new AnalyseSystemRequest { System = system, Population = Drivers(outcomes) };
            request.Population.FittedId = _fitted.FittedId(outcomes);
            request.WithoutNilClaims = _section.Hunger is not null && _plan.HasPolicies;
            Fields.Copy(_section, request, "years");
            return request;
        }

        foreach (var system in _systems)
            _analyses[system.Name] = _plan.Add(
                $"bonus-malus/system/{system.Name}",
                Service,
                outcomes => Request(system, outcomes),
                (StudyResult result, SystemAnalysis analysis) => Part(result).Systems.Add(analysis),
                after: [_fitted, _plan.Projection]
            );
    }

    private void AddHunger()
    {
        foreach (var system in _systems)
        {
            bool isFirst = ReferenceEquals(system, _systems[0]);
            var step = _plan.Add(
                $"bonus-malus/hunger/{system.Name}",
                Service,
                outcomes => isFirst ? HungerOnReportedClaims(system, outcomes) : HungerRequest(system, outcomes),
                (StudyResult result, Hunger hunger) => Part(result).Hunger.Add(hunger),
                after: isFirst ? [FittedToCorrect, _plan.Projection] : FeedersOfHunger(system)
            );

            // The claims were reported under the first system, so its correction serves the others.
            if (isFirst && Corrects)
                _correction = step;
        }
    }

    private void AddSweeps()
    {
        foreach (var system in _systems)
        {
            string family = $"bonus-malus/sweep/{system.Name}";
            foreach (var (label, point) in StudyPlan.Labelled(Points(_section.Sweep)))
                _plan.Add<SweepHungerRequest, HungerSweep>(
                    $"{family}/{label}",
                    Service,
                    outcomes => new SweepHungerRequest { Base = HungerRequest(system, outcomes), Sweep = point },
                    GatherSweep,
                    after: FeedersOfHunger(system),
                    family
                );
        }
    }

    private void AddAdvice()
    {
        foreach (var (label, question) in StudyPlan.Labelled(_section.Questions))
            _plan.Add(
                $"bonus-malus/advice/{label}",
                Service,
                outcomes => new AdviseClaimRequest { Base = HungerRequest(_systems[0], outcomes), Question = question },
                (StudyResult result, ClaimAdvice advice) => Part(result).Advice.Add(advice),
                after: FeedersOfHunger(_systems[0]),
                family: "bonus-malus/advice"
            );
    }

    private void AddComparison() =>
        _plan.Add(
            "bonus-malus/comparison",
            Service,
            outcomes => new CompareSystemsRequest
            {
                Systems = { _systems },
                Population = DriversToCorrect(outcomes),
                Hunger = _section.Hunger,
            },
            (StudyResult result, SystemComparison comparison) => Part(result).Comparison = comparison,
            after: [FittedToCorrect, _plan.Projection]
        );

    private void AddDrivers()
    {
        foreach (var (label, driver) in StudyPlan.Labelled(_section.Drivers, driver => driver.Name))
            _plan.Add(
                $"bonus-malus/driver/{label}",
                Service,
                _ => new ClassifyDriverRequest(driver) { Name = label, System = driver.System ?? _systems[0] },
                (StudyResult result, DriverClass standing) => Part(result).Drivers.Add(standing)
            );
    }

    /// <summary>A step for each candidate, so that replicas share them, and one that ranks them all.</summary>
    private void AddDesign(DesignSettings design)
    {
        const string Family = "bonus-malus/design";
        Require.That(
            design.Classes.Count > 0 && design.Up.Count > 0,
            "bonus_malus.design",
            "needs classes and up: the numbers of classes to try, and how many classes a claim moves a driver up"
        );
        List<PlannedStep<ScaleDesign>> candidates = [];
        foreach (int classes in design.Classes.Distinct())
        {
            foreach (int up in design.Up.Distinct())
            {
                var step = _plan.Add(
                    $"{Family}/{classes} classes, {up} up",
                    Service,
                    outcomes => Candidate(classes, up, outcomes),
                    (StudyResult _, ScaleDesign _) => { },
                    after: [_fitted, _correction, _plan.Projection],
                    Family
                );
                candidates.Add(step);
            }
        }

        _plan.Add(
            "bonus-malus/ranking",
            Service,
            outcomes => new RankScalesRequest { Parts = { candidates.Select(step => step.In(outcomes)) } },
            (StudyResult result, ScaleDesign ranked) => Part(result).Design = ranked,
            after: candidates
        );
    }

    private DesignScaleRequest Candidate(int classes, int up, Outcomes outcomes)
    {
        var request = new DesignScaleRequest
        {
            Design = _section.Design.Clone(),
            WholeDesign = _section.Design.Clone(),
            Population = Drivers(outcomes),
            Hunger = _section.Hunger?.Clone(),
        };
        request.Design.Classes.Clear();
        request.Design.Classes.Add(classes);
        request.Design.Up.Clear();
        request.Design.Up.Add(up);
        request.Population.FittedId = _fitted.FittedId(outcomes);
        if (request.Hunger is not null)
            UseTrueClaims(request.Population, request.Hunger, outcomes);
        return request;
    }

    private Population Drivers(Outcomes outcomes)
    {
        var drivers = new Population { PortfolioId = _plan.ProjectedId(outcomes) };
        Fields.Copy(_section, drivers, "frequency", "shape", "base_premium");
        return drivers;
    }

    private Population DriversToCorrect(Outcomes outcomes)
    {
        var drivers = Drivers(outcomes);
        drivers.FittedId = FittedToCorrect.FittedId(outcomes);
        return drivers;
    }

    private SolveHungerRequest HungerOnReportedClaims(BonusMalusSystem system, Outcomes outcomes) =>
        new()
        {
            System = system,
            Population = DriversToCorrect(outcomes),
            Hunger = _section.Hunger.Clone(),
        };

    /// <summary>Hunger under a system, on the true claims if they were estimated.</summary>
    private SolveHungerRequest HungerRequest(BonusMalusSystem system, Outcomes outcomes)
    {
        var request = HungerOnReportedClaims(system, outcomes);
        UseTrueClaims(request.Population, request.Hunger, outcomes);

        // Left to the service, the base premium would be worked out again from the true frequency.
        if (Corrects)
            request.Population.BasePremium = _analyses[system.Name].In(outcomes).BasePremium;
        return request;
    }

    private PlannedStep?[] FeedersOfHunger(BonusMalusSystem system) =>
        Corrects ? [_correction, _analyses[system.Name], _fitted, _plan.Projection] : [_plan.Projection];

    private void UseTrueClaims(Population drivers, HungerSettings hunger, Outcomes outcomes)
    {
        if (_correction?.In(outcomes).Correction is not { } truth)
            return;
        drivers.Frequency = truth.Frequency;
        if (truth.HasShape)
            drivers.Shape = truth.Shape;
        hunger.Severity = truth.Severity;
        hunger.Correction = Correction.Unspecified;
    }

    /// <summary>A sweep of one point for each point of the grid.</summary>
    private static IEnumerable<Sweep> Points(Sweep? sweep)
    {
        if (sweep is null)
            return [];

        // An empty list stays empty, which keeps the main request's value.
        static IEnumerable<double[]> OneByOne(IEnumerable<double> values) => values.Chunk(1).DefaultIfEmpty([]);
        return from frequency in OneByOne(sweep.Frequencies)
            from interest in OneByOne(sweep.Interests)
            from basePremium in OneByOne(sweep.BasePremiums)
            select new Sweep
            {
                Frequencies = { frequency },
                Interests = { interest },
                BasePremiums = { basePremium },
            };
    }

    /// <summary>Joins a system's points into one sweep again.</summary>
    private static void GatherSweep(StudyResult result, HungerSweep sweep)
    {
        var sweeps = Part(result).Sweeps;
        if (sweeps.LastOrDefault() is { } last && last.System == sweep.System)
            last.Points.Add(sweep.Points);
        else
            sweeps.Add(sweep);
    }

    private static BonusMalusResult Part(StudyResult result) => result.BonusMalus ??= new();
}
