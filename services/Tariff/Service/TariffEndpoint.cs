using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Ratewright.Portfolios;

namespace Ratewright.Tariff.Service;

public sealed class TariffEndpoint(ComputePool compute, PortfolioStore portfolios, TariffStore tariffs) : V1.TariffService.TariffServiceBase
{
    public static ServiceModule Module { get; } = new ServiceModule("tariff") { Register = services => services.AddSingleton<TariffStore>() }.Serving<TariffEndpoint>();

    public override async Task<V1.LargeLosses> AnalyseLargeLosses(V1.AnalyseLargeLossesRequest request, ServerCallContext context)
    {
        var portfolio = await LoadAsync(request.PortfolioId, context);
        var settings = request.Settings ?? new V1.LargeLossSettings();
        return await compute.RunAsync(request, context, calculation => LargeLosses.Analyse(portfolio.ToRatingData(), request.Factors.ToDomain(),
            settings.Cap.If(settings.HasCap), settings.Tail?.Threshold.If(settings.Tail.HasThreshold), settings.Inliers?.ToDomain(), calculation).ToMessage(portfolio));
    }

    public override async Task<V1.ModelFit> FitModel(V1.FitModelRequest request, ServerCallContext context)
    {
        var portfolio = await LoadAsync(request.PortfolioId, context);
        double[]? fitted = null;
        var response = await compute.RunAsync(request, context, calculation =>
        {
            var fit = request.ToDomain(portfolio, calculation).Fit();
            fitted = fit.FittedFrequency;
            return fit.ToMessage();
        });
        response.FittedId = fitted is null ? "" : await portfolios.SaveFittedAsync(request.PortfolioId, fitted, context.CancellationToken);
        return response;
    }

    public override async Task<V1.FoldScore> EvaluateFold(V1.EvaluateFoldRequest request, ServerCallContext context)
    {
        Require.That(request.Fit is not null, "fit", "is needed");
        var portfolio = await LoadAsync(request.Fit.PortfolioId, context);
        return await compute.RunAsync(request, context, calculation => request.Fit.ToDomain(portfolio, calculation).EvaluateFold(request.Folds, request.Fold).ToMessage());
    }

    public override Task<V1.ModelComparison> CompareModels(V1.CompareModelsRequest request, ServerCallContext context) =>
        compute.RunAsync(request, context, _ => new V1.ModelComparison { Models = { ComparedModel.Rank([.. request.Scores.Select(Requests.ToDomain)]).Select(Responses.ToMessage) } });

    public override async Task<V1.BuiltTariff> BuildTariff(V1.BuildTariffRequest request, ServerCallContext context)
    {
        Require.That(request.Rating is not null, "rating", "is needed; a model that did not converge has none, and is never served");
        var portfolio = await LoadAsync(request.PortfolioId, context);
        var built = await compute.RunAsync(request, context, calculation => request.Loadings.ToDomain(request.ReinsuranceMargin)
            .Build(request.Rating.ToDomain(), portfolio.RequirePolicies().ToRatingData(), portfolio.Quality.Years, calculation, request.Capping?.ToDomain(), request.Coefficient?.ToDomain()).ToMessage());
        (built.Tariff.Currency, built.Tariff.FormatVersion) = (request.Currency, TariffStore.FormatVersion);
        built.Tariff = await tariffs.SaveAsync(built.Tariff, keep: !request.Temporary, context.CancellationToken);
        return built;
    }

    public override Task<V1.Tariff> CreateTariff(V1.CreateTariffRequest request, ServerCallContext context)
    {
        Messages.Check(request);
        return tariffs.SaveAsync(request.Tariff ?? throw new InputException("tariff", "is needed"), keep: true, context.CancellationToken);
    }

    public override Task<V1.Tariff> GetTariff(V1.GetTariffRequest request, ServerCallContext context) => tariffs.LoadAsync(request.TariffId, context.CancellationToken);

    public override async Task<Empty> DeleteTariff(V1.DeleteTariffRequest request, ServerCallContext context)
    {
        await tariffs.DeleteAsync(request.TariffId, context.CancellationToken);
        return new Empty();
    }

    // A quote costs microseconds, so it does not queue behind the fits.
    public override async Task<V1.Quotation> Quote(V1.QuoteRequest request, ServerCallContext context) =>
        Price(await tariffs.QuoterAsync(request.TariffId, context.CancellationToken), request);

    public override async Task StreamQuotes(IAsyncStreamReader<V1.QuoteRequest> requestStream, IServerStreamWriter<V1.Quotation> responseStream, ServerCallContext context)
    {
        await foreach (var request in requestStream.ReadAllAsync(context.CancellationToken))
        {
            var quoter = await tariffs.QuoterAsync(request.TariffId, context.CancellationToken);
            V1.Quotation quotation;
            try
            {
                quotation = Price(quoter, request);
            }
            catch (InputException refusal)
            {
                quotation = new V1.Quotation { Refusal = refusal.Message };
            }

            await responseStream.WriteAsync(quotation, context.CancellationToken);
        }
    }

    private static V1.Quotation Price(Quoter quoter, V1.QuoteRequest request)
    {
        var calculation = new Calculation();
        var quote = quoter.Quote(request.Values.ToDomain(), request.Coefficient.If(request.HasCoefficient), request.HasExposure ? request.Exposure : 1, calculation);
        var quotation = (request.Brief ? quote with { Perils = [] } : quote).ToMessage();
        foreach (var warning in calculation.Warnings)
            quotation.Warnings.Add(warning.ToMessage());
        return quotation;
    }

    private async Task<Portfolio> LoadAsync(string id, ServerCallContext context)
    {
        var portfolio = await portfolios.LoadAsync(id, context.CancellationToken);
        Telemetry.Rows(portfolio.Exposure.Length);
        return portfolio;
    }
}
