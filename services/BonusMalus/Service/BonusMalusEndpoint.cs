using Google.Protobuf;
using Grpc.Core;
using Ratewright.Portfolios;

namespace Ratewright.BonusMalus.Service;

public sealed class BonusMalusEndpoint(ComputePool compute, PortfolioStore portfolios)
    : V1.BonusMalusService.BonusMalusServiceBase
{
    private const int MostSweepPoints = 1_000;

    public static ServiceModule Module { get; } = new ServiceModule("bonusmalus").Serving<BonusMalusEndpoint>();

    public override Task<V1.SystemAnalysis> AnalyseSystem(V1.AnalyseSystemRequest request, ServerCallContext context) =>
        RunAsync(request, request.Population, context, (drivers, calculation) =>
            SystemAnalysis
                .Of(
                    request.System.ToDomain(calculation),
                    drivers.WithShape(calculation),
                    request.HasYears ? request.Years : 30,
                    calculation
                )
                .ToMessage()
        );

    public override Task<V1.DriverClass> ClassifyDriver(V1.ClassifyDriverRequest request, ServerCallContext context) =>
        compute.RunAsync(request, context, calculation =>
        {
            var system = request.System.ToDomain(calculation);
            var start =
                request.Start.Length > 0
                    ? system.StandingOf(request.Start, "start")
                    : new Standing(system.Rules.Entries[0]);
            var classes = system.Rules.Follow(
                start,
                request.History.Select(year => new ClaimYear(year.Claims, year.SharedClaims))
            );
            var (name, level) = classes.Count > 0 ? classes[^1] : system.Rules.Classes[start.Class];
            return new V1.DriverClass
            {
                Name = request.Name,
                CurrentClass = name,
                Level = level,
                Classes = { classes.Select(step => step.Name) },
            };
        });

    public override Task<V1.Hunger> SolveHunger(V1.SolveHungerRequest request, ServerCallContext context) =>
        RunAsync(request, request.Population, context, (drivers, calculation) =>
        {
            var (problem, correction) = drivers.Problem(
                request.System.ToDomain(calculation),
                request.Hunger,
                calculation
            );
            var hunger = problem.Solve(calculation).ToMessage();
            hunger.Correction = correction?.ToMessage();
            return hunger;
        });

    public override Task<V1.HungerSweep> SweepHunger(V1.SweepHungerRequest request, ServerCallContext context) =>
        RunAsync(request, request.Base?.Population, context, (drivers, calculation) =>
        {
            var (problem, _) = drivers.Problem(
                (request.Base?.System).ToDomain(calculation),
                request.Base?.Hunger,
                calculation
            );
            var sweep = request.Sweep ?? new V1.Sweep();
            var points =
                from frequency in sweep.Frequencies.DefaultIfEmpty(problem.Frequency)
                from interest in sweep.Interests.DefaultIfEmpty(problem.Interest)
                from basePremium in sweep.BasePremiums.DefaultIfEmpty(problem.BasePremium)
                select problem with
                {
                    Frequency = frequency,
                    Interest = interest,
                    BasePremium = basePremium,
                };
            Require.That(!points.Skip(MostSweepPoints).Any(), "sweep", $"has over {MostSweepPoints} points");
            return new V1.HungerSweep
            {
                System = problem.System.Name,
                Points = { points.Select(point => point.Solve(calculation).Summary.ToMessage()) },
            };
        });

    public override Task<V1.ClaimAdvice> AdviseClaim(V1.AdviseClaimRequest request, ServerCallContext context) =>
        RunAsync(request, request.Base?.Population, context, (drivers, calculation) =>
        {
            var question = request.Question ?? throw new InputException("question", "is needed");
            var (problem, _) = drivers.Problem(
                (request.Base?.System).ToDomain(calculation),
                request.Base?.Hunger,
                calculation
            );
            var solution = problem.Solve(calculation);
            return InputException
                .Within("question", () =>
                    problem.Advise(
                        solution,
                        question.State,
                        question.Amount,
                        question.Time,
                        question.ClaimsReported,
                        calculation
                    )
                )
                .ToMessage();
        });

    public override Task<V1.TrueClaims> EstimateTrueClaims(V1.SolveHungerRequest request, ServerCallContext context) =>
        RunAsync(request, request.Population, context, (drivers, calculation) =>
            drivers
                .Problem(request.System.ToDomain(calculation), request.Hunger, calculation, SizeFamily.Lognormal)
                .Correction!.ToMessage()
        );

    public override Task<V1.SystemComparison> CompareSystems(
        V1.CompareSystemsRequest request,
        ServerCallContext context
    ) => RunAsync(request, request.Population, context, (drivers, calculation) =>
        {
            var systems = InputException.Each("systems", request.Systems, system =>
                system.ToDomain(calculation, field: "")
            );
            Require.That(systems.Length is > 0 and <= 100, "systems", "give from 1 to 100");

            // The drivers are the same under every system, so the claims are corrected once, as reported under the first.
            var first = request.Hunger is null
                ? null
                : drivers.Problem(systems[0], request.Hunger, calculation).Problem;
            var comparison = new V1.SystemComparison();
            foreach (var system in systems)
            {
                var analysis = SystemAnalysis.Of(system, drivers.Population with { Shape = null }, 0, calculation);
                comparison.Systems.Add(
                    new V1.ComparedSystem
                    {
                        System = system.Name,
                        MeanLevel = analysis.Driver.MeanLevel,
                        Variation = analysis.Driver.Variation,
                        RelativeLevel = analysis.Driver.RelativeLevel,
                        Efficiency = analysis.Driver.Efficiency,
                        Hunger = first is null
                            ? null
                            : (first with { System = system, BasePremium = analysis.BasePremium })
                                .Solve(calculation)
                                .Summary.ToMessage(),
                    }
                );
            }

            return comparison;
        });

    private async Task<TResponse> RunAsync<TResponse>(
        IMessage request,
        V1.Population? population,
        ServerCallContext context,
        Func<Drivers, Calculation, TResponse> work
    )
        where TResponse : IMessage
    {
        population ??= new V1.Population();
        var (portfolio, histories) = await portfolios.LoadHistoriesAsync(
            population.PortfolioId,
            population.FittedId,
            context.CancellationToken
        );
        Telemetry.Rows(histories?.Exposure.Length ?? 0);
        return await compute.RunAsync(request, context, calculation =>
            work(new Drivers(population, portfolio, histories), calculation)
        );
    }
}
