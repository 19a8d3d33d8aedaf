using Grpc.Core;
using Ratewright.Portfolios;
using Ratewright.Tariff.Engine.Fitting;

namespace Ratewright.Tariff.Service;

public sealed partial class TariffEndpoint(
    ComputePool compute,
    PortfolioStore portfolios,
    TariffStore tariffs,
    TariffDirectory directory,
    IBlobStore blobs
) : V1.TariffService.TariffServiceBase
{
    public override async Task<V1.ModelFit> FitModel(V1.FitModelRequest request, ServerCallContext context)
    {
        var portfolio = await LoadAsync(request.PortfolioId, context);
        double[]? fitted = null;
        var response = await compute.RunAsync(request, context, calculation =>
        {
            var fitter = request.ToDomain(portfolio, calculation);

            // First, so that its copy of the rows is freed before the whole fit's predictions are kept.
            var heldOut = request.HoldOutPolicies ? HeldOutLift.Of(fitter, calculation) : null;
            var fit = fitter.Fit();
            fitted = fit.FittedFrequency;
            var message = fit.ToMessage();
            if (fit.Converged)
                message.HeldOut = heldOut?.ToMessage();
            return message;
        });
        response.FittedId = fitted is null
            ? ""
            : await portfolios.SaveFittedAsync(request.PortfolioId, fitted, context.CancellationToken);
        return response;
    }

    public override async Task<V1.FoldScore> EvaluateFold(V1.EvaluateFoldRequest request, ServerCallContext context)
    {
        Require.That(request.Fit is not null, "fit", "is needed");
        var portfolio = await LoadAsync(request.Fit.PortfolioId, context);
        return await compute.RunAsync(request, context, calculation =>
            request.Fit.ToDomain(portfolio, calculation).EvaluateFold(request.Folds, request.Fold).ToMessage()
        );
    }

    public override async Task<V1.ModelComparison> CompareModels(
        V1.CompareModelsRequest request,
        ServerCallContext context
    )
    {
        var portfolio = request.Fit is null ? null : await LoadAsync(request.Fit.PortfolioId, context);
        return await compute.RunAsync(request, context, calculation =>
        {
            FoldScore[] scores = [.. request.Scores.Select(Requests.ToDomain)];
            var comparison = new V1.ModelComparison
            {
                Models = { ComparedModel.Rank(scores).Select(Responses.ToMessage) },
            };
            if (portfolio?.RequirePolicies().ToRatingData() is not { } data)
                return comparison;

            var fit = request.Fit!;
            var lifts = ModelDoubleLift.Of(
                scores,
                data,
                calculation,
                fit.Capping?.ToDomain(),
                fit.Coefficient?.ToDomain()
            );
            comparison.DoubleLifts.AddRange(lifts.Select(Responses.ToMessage));
            return comparison;
        });
    }

    private async Task<Portfolio> LoadAsync(string id, ServerCallContext context)
    {
        var portfolio = await portfolios.LoadAsync(id, context.CancellationToken);
        Telemetry.Rows(portfolio.Exposure.Length);
        return portfolio;
    }
}
