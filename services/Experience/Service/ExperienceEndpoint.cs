using Grpc.Core;
using Ratewright.Portfolios;

namespace Ratewright.Experience.Service;

public sealed class ExperienceEndpoint(ComputePool compute, PortfolioStore portfolios)
    : V1.ExperienceService.ExperienceServiceBase
{
    private const int DefaultYears = 5;
    private const int DefaultMaxClaims = 4;

    public static ServiceModule Module { get; } = new ServiceModule("experience").Serving<ExperienceEndpoint>();

    public override async Task<V1.Scales> ComputeScales(V1.ComputeScalesRequest request, ServerCallContext context)
    {
        var (portfolio, histories) = await portfolios.LoadHistoriesAsync(
            request.PortfolioId,
            request.FittedId,
            context.CancellationToken
        );
        return await compute.RunAsync(request, context, calculation =>
        {
            Telemetry.Rows(histories?.Exposure.Length ?? 0);
            portfolio.WarnIfSummed(calculation);
            var settings = new ScaleSettings(
                request.Frequency.If(request.HasFrequency),
                request.Mixing.ToDomain(),
                request.Rules.ToDomain(),
                request.HasYears ? request.Years : DefaultYears,
                request.HasMaxClaims ? request.MaxClaims : DefaultMaxClaims,
                request.Trend
            );
            int[]? years = portfolio is { Quality.IsPanel: true } ? portfolio.Years : null;
            if (histories is not null && portfolio is { Quality.CountsAreIndicator: true })
                histories = histories with { AreIndicator = true };
            return Scales.Tabulate(settings, histories, years, calculation).ToMessage();
        });
    }

    public override Task<V1.DriverRating> RateDriver(V1.RateDriverRequest request, ServerCallContext context) =>
        Task.FromResult(Rate(request));

    public override async Task StreamDriverRatings(
        IAsyncStreamReader<V1.RateDriverRequest> requestStream,
        IServerStreamWriter<V1.DriverRating> responseStream,
        ServerCallContext context
    )
    {
        await foreach (var request in requestStream.ReadAllAsync(context.CancellationToken))
        {
            V1.DriverRating rating;
            try
            {
                rating = Rate(request);
            }
            catch (InputException refusal)
            {
                rating = new V1.DriverRating { Name = request.Name, Refusal = refusal.Message };
            }

            await responseStream.WriteAsync(rating, context.CancellationToken);
        }
    }

    public override async Task<V1.PanelAnalysis> AnalysePanel(V1.AnalysePanelRequest request, ServerCallContext context)
    {
        var (portfolio, histories) = await portfolios.LoadHistoriesAsync(
            request.PortfolioId,
            request.FittedId,
            context.CancellationToken
        );
        int[]? years = portfolio?.Years;
        Require.That(
            histories is not null && years is not null,
            "portfolio_id",
            "must name a portfolio of policies with a period column"
        );
        return await compute.RunAsync(request, context, calculation =>
        {
            Telemetry.Rows(histories.Exposure.Length);
            var panel = new Panel(histories, years);
            int maxClaims = request.HasMaxClaims ? request.MaxClaims : DefaultMaxClaims;
            return PanelAnalysis.Of(panel, request.Rules.ToDomain(), maxClaims, calculation).ToMessage();
        });
    }

    public override async Task<V1.Credibility> ComputeCredibility(
        V1.ComputeCredibilityRequest request,
        ServerCallContext context
    )
    {
        Require.That(
            request.PortfolioId.Length == 0 || request.Observations.Count == 0,
            "observations",
            "give observations or a portfolio_id, not both"
        );
        Require.That(
            request.PortfolioId.Length > 0 || request.Parent.Length == 0,
            "parent",
            "names a portfolio's column; observations name their own parents"
        );
        var portfolio =
            request.PortfolioId.Length > 0
                ? await portfolios.LoadAsync(request.PortfolioId, context.CancellationToken)
                : null;
        return await compute.RunAsync(request, context, calculation =>
            Credibility.Estimate(request.ToDomain(portfolio), calculation).ToMessage()
        );
    }

    // One driver costs microseconds, so it does not queue behind the fits.
    private static V1.DriverRating Rate(V1.RateDriverRequest request)
    {
        Messages.Check(request);
        DriverYear[] history = request.History.ToDomain();
        var evidence = new RuleEvidence(history.Length > 0 ? history[0].Frequency : null);
        var given = request.Rule ?? new V1.Rule();
        var rule = InputException.Within("rule", () => given.ToDomain().Build(evidence));
        var rating = rule.Rate(history).ToMessage();
        rating.Name = request.Name;
        return rating;
    }
}
