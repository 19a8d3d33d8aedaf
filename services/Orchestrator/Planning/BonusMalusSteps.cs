using Ratewright.BonusMalus.V1;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Orchestrator;

internal static class BonusMalusSteps
{
    public static void Add(StudyPlan plan, PlannedStep<ModelFit>? fitted)
    {
        if (plan.Spec.BonusMalus is not { } section)
            return;
        Require.That(section.Systems.Count > 0, "bonus_malus.systems", "give at least one");
        Require.That(
            section.Hunger is not null || (section.Sweep is null && section.Questions.Count == 0),
            "bonus_malus.hunger",
            "is needed for a sweep or for questions"
        );
        var service = BonusMalusService.Descriptor;
        BonusMalusSystem[] systems =
        [
            .. StudyPlan
                .Labelled(section.Systems, system => system.Name.Length > 0 ? system.Name : system.Builtin)
                .Select(entry => new BonusMalusSystem(entry.Item) { Name = entry.Label }),
        ];
        var drivers = new Population { PortfolioId = plan.PortfolioId };
        Fields.Copy(section, drivers, "frequency", "shape", "base_premium");
        fitted = section.HasShape ? null : fitted;

        // A section that only follows drivers through their histories needs no population.
        foreach (
            var system in section.Drivers.Count > 0
            && !plan.HasPolicies
            && !section.HasFrequency
            && section.Hunger is null
                ? []
                : systems
        )
        {
            plan.Add(
                $"bonus-malus/system/{system.Name}",
                service,
                outcomes =>
                {
                    var request = new AnalyseSystemRequest
                    {
                        System = system,
                        Population = new Population(drivers) { FittedId = fitted.FittedId(outcomes) },
                    };
                    Fields.Copy(section, request, "years");
                    return request;
                },
                (StudyResult result, SystemAnalysis analysis) => Part(result).Systems.Add(analysis),
                [fitted]
            );
        }

        if (section.Hunger is not null)
            AddHunger(plan, systems, drivers);
        if (systems.Length > 1 && (plan.HasPolicies || section.HasFrequency))
        {
            plan.Add(
                "bonus-malus/comparison",
                service,
                _ => new CompareSystemsRequest
                {
                    Systems = { systems },
                    Population = drivers,
                    Hunger = section.Hunger,
                },
                (StudyResult result, SystemComparison comparison) => Part(result).Comparison = comparison
            );
        }

        foreach (var (label, driver) in StudyPlan.Labelled(section.Drivers, driver => driver.Name))
        {
            plan.Add(
                $"bonus-malus/driver/{label}",
                service,
                _ => new ClassifyDriverRequest(driver) { Name = label, System = driver.System ?? systems[0] },
                (StudyResult result, DriverClass standing) => Part(result).Drivers.Add(standing)
            );
        }
    }

    private static BonusMalusResult Part(StudyResult result) => result.BonusMalus ??= new();

    private static void AddHunger(StudyPlan plan, BonusMalusSystem[] systems, Population drivers)
    {
        var (section, service) = (plan.Spec.BonusMalus, BonusMalusService.Descriptor);
        SolveHungerRequest Reported(BonusMalusSystem system) =>
            new()
            {
                System = system,
                Population = drivers,
                Hunger = section.Hunger,
            };
        static void Gather(StudyResult result, Hunger hunger) => Part(result).Hunger.Add(hunger);

        // The claims were reported under the first system, so its correction serves the others.
        var first = plan.Add<SolveHungerRequest, Hunger>(
            $"bonus-malus/hunger/{systems[0].Name}",
            service,
            _ => Reported(systems[0]),
            Gather
        );
        var corrected = section.Hunger.Correction == Correction.Unspecified ? null : first;
        SolveHungerRequest Problem(BonusMalusSystem system, Outcomes outcomes)
        {
            var request = Reported(system).Clone();
            if (corrected?.In(outcomes).Correction is { } truth)
                (request.Population.Frequency, request.Hunger.Severity, request.Hunger.Correction) = (
                    truth.Frequency,
                    truth.Severity,
                    Correction.Unspecified
                );
            return request;
        }

        foreach (var system in systems.Skip(1))
            plan.Add<SolveHungerRequest, Hunger>(
                $"bonus-malus/hunger/{system.Name}",
                service,
                outcomes => Problem(system, outcomes),
                Gather,
                [corrected]
            );
        foreach (var system in systems)
        {
            foreach (var (label, point) in StudyPlan.Labelled(Points(section.Sweep)))
            {
                plan.Add(
                    $"bonus-malus/sweep/{system.Name}/{label}",
                    service,
                    outcomes => new SweepHungerRequest { Base = Problem(system, outcomes), Sweep = point },
                    (StudyResult result, HungerSweep sweep) =>
                    {
                        if (Part(result).Sweeps.LastOrDefault() is { } last && last.System == sweep.System)
                            last.Points.Add(sweep.Points);
                        else
                            Part(result).Sweeps.Add(sweep);
                    },
                    [corrected],
                    family: $"bonus-malus/sweep/{system.Name}"
                );
            }
        }

        foreach (var (label, question) in StudyPlan.Labelled(section.Questions))
        {
            plan.Add(
                $"bonus-malus/advice/{label}",
                service,
                outcomes => new AdviseClaimRequest { Base = Problem(systems[0], outcomes), Question = question },
                (StudyResult result, ClaimAdvice advice) => Part(result).Advice.Add(advice),
                [corrected],
                family: "bonus-malus/advice"
            );
        }
    }

    /// <summary>A sweep of one point for each point of the grid.</summary>
    private static IEnumerable<Sweep> Points(Sweep? sweep)
    {
        static IEnumerable<double[]> Each(IEnumerable<double> values) =>
            values.Select(value => (double[])[value]).DefaultIfEmpty([]);
        return sweep is null
            ? []
            : from frequency in Each(sweep.Frequencies)
            from interest in Each(sweep.Interests)
            from basePremium in Each(sweep.BasePremiums)
            select new Sweep
            {
                Frequencies = { frequency },
                Interests = { interest },
                BasePremiums = { basePremium },
            };
    }
}
