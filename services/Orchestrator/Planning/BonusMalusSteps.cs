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

    public static void Add(StudyPlan plan, PlannedStep<ModelFit>? fitted)
    {
        if (plan.Spec.BonusMalus is not { } section)
            return;
        Check(section);

        var steps = new BonusMalusSteps(plan, section, fitted);
        steps.WarnOfOffset();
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
            "is needed for a sweep or for questions"
        );
        if (section.Systems.Count > 0)
            return;

        const string Systems = "bonus_malus.systems";
        Require.That(section.Design is not null, Systems, "give at least one, or a design");
        Require.That(
            !needsHunger && !section.HasYears && section.Drivers.All(driver => driver.System is not null),
            Systems,
            "is needed for sweep, questions, years and drivers, which a design does not use"
        );
        Require.That(
            section.Hunger is null or { Correction: Correction.Unspecified },
            Systems,
            "is needed for hunger.correction: give first the system under which the claims were reported"
        );
    }

    private void AddAnalyses()
    {
        AnalyseSystemRequest Request(BonusMalusSystem system, Outcomes outcomes)
        {
            var request = new AnalyseSystemRequest { System = system, Population = Drivers(outcomes) };
            request.Population.FittedId = _fitted.FittedId(outcomes);
            Fields.Copy(_section, request, "years");
            return request;
        }

        foreach (var system in _systems)
            _plan.Add(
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
                outcomes => isFirst ? AsReported(system, outcomes) : Problem(system, outcomes),
                (StudyResult result, Hunger hunger) => Part(result).Hunger.Add(hunger),
                after: [_correction, _plan.Projection]
            );

            // The claims were reported under the first system, so its correction serves the others.
            if (isFirst && _section.Hunger.Correction != Correction.Unspecified)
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
                    outcomes => new SweepHungerRequest { Base = Problem(system, outcomes), Sweep = point },
                    GatherSweep,
                    after: [_correction, _plan.Projection],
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
                outcomes => new AdviseClaimRequest { Base = Problem(_systems[0], outcomes), Question = question },
                (StudyResult result, ClaimAdvice advice) => Part(result).Advice.Add(advice),
                after: [_correction, _plan.Projection],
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
                Population = Drivers(outcomes),
                Hunger = _section.Hunger,
            },
            (StudyResult result, SystemComparison comparison) => Part(result).Comparison = comparison,
            after: [_plan.Projection]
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
            "give the numbers of classes, and the steps up for a claim, to try"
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

    private SolveHungerRequest AsReported(BonusMalusSystem system, Outcomes outcomes) =>
        new()
        {
            System = system,
            Population = Drivers(outcomes),
            Hunger = _section.Hunger.Clone(),
        };

    /// <summary>Hunger under a system, on the true claims if they were estimated.</summary>
    private SolveHungerRequest Problem(BonusMalusSystem system, Outcomes outcomes)
    {
        var request = AsReported(system, outcomes);
        UseTrueClaims(request.Population, request.Hunger, outcomes);
        return request;
    }

    private void UseTrueClaims(Population drivers, HungerSettings hunger, Outcomes outcomes)
    {
        if (_correction?.In(outcomes).Correction is not { } truth)
            return;
        drivers.Frequency = truth.Frequency;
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

    private void WarnOfOffset()
    {
        if (_fitted is null || _plan.Spec.Tariff.Coefficient is not { Offset: true })
            return;
        var warning = new Common.V1.Warning
        {
            Code = "shape_after_coefficient",
            Message =
                "The tariff is fitted with today's coefficient as an offset, so the drivers' shape leaves out what "
                + "that already prices. To judge or design a scale that replaces it, give bonus_malus.shape from "
                + "a study without the offset.",
            Count = 1,
        };
        _plan.Warnings.Add(new StepWarning { Step = "bonus_malus", Warning = warning });
    }
}
