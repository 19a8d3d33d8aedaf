using Google.Protobuf;
using Grpc.Core;
using Ratewright.Portfolios;

namespace Ratewright.BonusMalus.Service;

public sealed class BonusMalusEndpoint(ComputePool compute, PortfolioStore portfolios)
    : V1.BonusMalusService.BonusMalusServiceBase
{
    private const int DefaultYears = 30;
    private const int MostComparedSystems = 100;

    public static ServiceModule Module { get; } = new ServiceModule("bonusmalus").Serving<BonusMalusEndpoint>();

    public override Task<V1.SystemAnalysis> AnalyseSystem(V1.AnalyseSystemRequest request, ServerCallContext context) =>
        RunAsync(request, request.Population, context, (drivers, calculation) =>
        {
            var system = request.System.ToDomain(calculation);
            int years = request.HasYears ? request.Years : DefaultYears;
            return SystemAnalysis.Of(system, drivers.WithShape(calculation), years, calculation).ToMessage();
        });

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
            var system = request.System.ToDomain(calculation);
            var (problem, correction) = drivers.Problem(system, request.Hunger, calculation);
            var hunger = problem.Solve(calculation).ToMessage();
            hunger.Correction = correction?.ToMessage();
            return hunger;
        });

    public override Task<V1.HungerSweep> SweepHunger(V1.SweepHungerRequest request, ServerCallContext context) =>
        RunAsync(request, request.Base?.Population, context, (drivers, calculation) =>
        {
            var problem = ProblemOf(request.Base, drivers, calculation);
            var points = (request.Sweep ?? new V1.Sweep()).Around(problem);
            ChainWork.Check(points.Length * ChainWork.OfHunger(problem.System), "sweep", calculation);
            var summaries = points.Select(point => point.Solve(calculation).Summary.ToMessage());
            return new V1.HungerSweep { System = problem.System.Name, Points = { summaries } };
        });

    public override Task<V1.ClaimAdvice> AdviseClaim(V1.AdviseClaimRequest request, ServerCallContext context) =>
        RunAsync(request, request.Base?.Population, context, (drivers, calculation) =>
        {
            var question = request.Question ?? throw new InputException("question", "is needed");
            var problem = ProblemOf(request.Base, drivers, calculation);
            var solution = problem.Solve(calculation);
            var advice = InputException.Within("question", () =>
                problem.Advise(
                    solution,
                    question.State,
                    question.Amount,
                    question.Time,
                    question.ClaimsReported,
                    calculation
                )
            );
            return advice.ToMessage();
        });

    public override Task<V1.TrueClaims> EstimateTrueClaims(V1.SolveHungerRequest request, ServerCallContext context) =>
        RunAsync(request, request.Population, context, (drivers, calculation) =>
        {
            var reported = drivers.AsReported(request.System.ToDomain(calculation), request.Hunger);
            var family = request.Hunger.Correction.ToDomain() ?? SizeFamily.Lognormal;
            return TrueClaims.Estimate(reported, drivers.Mix(calculation), family, calculation).ToMessage();
        });

    public override Task<V1.SystemComparison> CompareSystems(
        V1.CompareSystemsRequest request,
        ServerCallContext context
    ) => RunAsync(request, request.Population, context, (drivers, calculation) =>
        {
            Require.That(
                request.Systems.Count is > 0 and <= MostComparedSystems,
                "systems",
                $"give from 1 to {MostComparedSystems}"
            );
            double work = 0;
            var systems = InputException.Each("systems", request.Systems, given =>
            {
                var system = given.Build(calculation);
                work += ChainWork.OfHunger(system);
                ChainWork.Check(work, "", calculation);
                return system;
            });

            // The drivers are the same under every system, so the claims are corrected once, as reported under the
            // first.
            var hunger = request.Hunger is null
                ? null
                : drivers.Problem(systems[0], request.Hunger, calculation).Problem;
            var compared = systems.Select(system => Compare(system, drivers.Population, hunger, calculation));
            return new V1.SystemComparison { Systems = { compared } };
        });

    public override Task<V1.ScaleDesign> DesignScale(V1.DesignScaleRequest request, ServerCallContext context) =>
        RunAsync(request, request.Population, context, (drivers, calculation) =>
        {
            Require.That(request.Design is not null, "design", "is needed");
            var population = drivers.ToDesignFor(calculation);
            var hunger = request.Hunger is null ? null : drivers.HungerToDesignFor(request.Hunger, calculation);
            if (request.WholeDesign is { } whole)
                ScaleDesign.CheckWork(whole.ToDomain(), hunger, calculation);
            return ScaleDesign.Search(request.Design.ToDomain(), population, hunger, calculation).ToMessage();
        });

    public override Task<V1.ScaleDesign> RankScales(V1.RankScalesRequest request, ServerCallContext context) =>
        compute.RunAsync(request, context, _ =>
            ScaleDesign.Join([.. request.Parts.Select(Requests.ToDomain)]).ToMessage()
        );

    private static HungerProblem ProblemOf(V1.SolveHungerRequest? request, Drivers drivers, Calculation calculation)
    {
        var system = (request?.System).ToDomain(calculation);
        return drivers.Problem(system, request?.Hunger, calculation).Problem;
    }

    /// <param name="hunger">The drivers' problem under any system; null to compare without hunger.</param>
    private static V1.ComparedSystem Compare(
        BonusMalusSystem system,
        Population population,
        HungerProblem? hunger,
        Calculation calculation
    )
    {
        var analysis = SystemAnalysis.Of(system, population with { Shape = null }, years: 0, calculation);
        var problem = hunger is null ? null : hunger with { System = system, BasePremium = analysis.BasePremium };
        return new V1.ComparedSystem
        {
            System = system.Name,
            MeanLevel = analysis.Driver.MeanLevel,
            Variation = analysis.Driver.Variation,
            RelativeLevel = analysis.Driver.RelativeLevel,
            Efficiency = analysis.Driver.Efficiency,
            Hunger = problem?.Solve(calculation).Summary.ToMessage(),
        };
    }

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
        {
            bool readsCounts = !population.HasFrequency || !population.HasShape;
            if (readsCounts && !CountsNilClaims(request) && portfolio is not null && histories is not null)
                histories = NilClaims.LeaveOut(histories, portfolio, calculation);
            return work(new Drivers(population, portfolio, histories), calculation);
        });
    }

    /// <summary>Under hunger every claim is weighed by its cost, so nil claims do not count as accidents.</summary>
    private static bool CountsNilClaims(IMessage request) =>
        request
            is V1.AnalyseSystemRequest { WithoutNilClaims: false }
                or V1.CompareSystemsRequest { Hunger: null }
                or V1.DesignScaleRequest { Hunger: null };
}
