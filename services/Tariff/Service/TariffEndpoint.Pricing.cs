using Grpc.Core;
using Ratewright.Portfolios;
using Ratewright.Tariff.Engine.Pricing;
using Ratewright.Tariff.Engine.RateBooks;
using Ratewright.Tariff.Engine.Reviews;

namespace Ratewright.Tariff.Service;

// From a fitted model to a price.
public sealed partial class TariffEndpoint
{
    public override async Task<V1.LargeLosses> AnalyseLargeLosses(
        V1.AnalyseLargeLossesRequest request,
        ServerCallContext context
    )
    {
        var portfolio = await LoadAsync(request.PortfolioId, context);
        var settings = request.Settings ?? new V1.LargeLossSettings();
        return await compute.RunAsync(request, context, calculation =>
            LargeLosses
                .Analyse(
                    portfolio.ToRatingData(),
                    request.Factors.ToDomain(),
                    settings.Cap.If(settings.HasCap),
                    settings.Tail?.Threshold.If(settings.Tail.HasThreshold),
                    settings.Inliers?.ToDomain(portfolio),
                    [.. settings.Perils.Select(Requests.ToDomain)],
                    calculation
                )
                .ToMessage(portfolio)
        );
    }

    public override async Task<V1.BuiltTariff> BuildTariff(V1.BuildTariffRequest request, ServerCallContext context)
    {
        Require.That(
            request.Rating is not null,
            "rating",
            "is needed; a model that did not converge has none, and is never served"
        );
        var portfolio = await LoadAsync(request.PortfolioId, context);
        var built = await compute.RunAsync(request, context, calculation => Build(request, portfolio, calculation));
        Complete(built, portfolio, request.Currency);
        if (!request.Preview)
            await StoreAsync(built, keep: !request.Temporary, context);

        return built;
    }

    /// <summary>Gives a new tariff its currency, its study's terms and its format.</summary>
    private static void Complete(V1.BuiltTariff built, Portfolio? portfolio, string currency)
    {
        built.Tariff.Currency = currency;
        if (built.Tariff is { Limits: not null } or { Covers.Count: > 0 })
            built.Tariff.Terms = portfolio?.Terms();

        built.Tariff = TariffFormat.InOldest(built.Tariff);
    }

    /// <summary>Stores a new tariff, which gives it its id, and the mix of its portfolio.</summary>
    /// <param name="keep">Let it outlive the studies that made it.</param>
    private async Task StoreAsync(V1.BuiltTariff built, bool keep, ServerCallContext context)
    {
        built.Tariff = await tariffs.SaveAsync(built.Tariff, keep, context.CancellationToken);
        if (built.Mix is not null)
            await MixBlobs.SaveAsync(blobs, built.Tariff.Id, built.Mix, context.CancellationToken);
    }

    private static V1.BuiltTariff Build(V1.BuildTariffRequest request, Portfolio portfolio, Calculation calculation)
    {
        var limits = request.Review.ToLimits();
        var data = portfolio.RequirePolicies().ToRatingData();
        var basis = new TariffBasis(
            data,
            portfolio.Basis.Levels,
            portfolio.Basis.Year,
            request.Capping?.ToDomain(),
            request.Coefficient?.ToDomain()
        )
        {
            Covers = portfolio.CoverRules(),
        };
        var loadings = request.Loadings.ToDomain(request.ReinsuranceMargin) with
        {
            ReinsuredPerils = request.ReinsuredPerils,
        };
        var builder = new TariffBuilder(loadings, basis, calculation);
        var built = builder.Build(request.Rating.ToDomain());
        if (limits is not null)
        {
            var prices = PortfolioPrices.Of(built.Tariff, data, calculation.Aside());
            var renewals = Renewals.Of(portfolio.ToBook(request.Review.Rows), prices);
            built = built with { Tariff = built.Tariff with { Limits = renewals.Restore(limits, calculation) } };
        }

        var message = built.ToMessage();
        message.Mix = Mix.Of(built, data).ToMessage();
        message.RateBook = request.Preview ? null : ModelBook.Of(built.Tariff)?.ToRows(built.Tariff.Limits);
        return message;
    }

    private static V1.Quotation Price(Quoter quoter, V1.QuoteRequest request)
    {
        var calculation = new Calculation();
        var quote = quoter.Quote(
            request.Values.ToDomain(),
            request.Covers,
            request.Coefficient.If(request.HasCoefficient),
            request.HasExposure ? request.Exposure : 1,
            request.CurrentPremium.If(request.HasCurrentPremium),
            calculation
        );
        var quotation = (request.Brief ? quote with { Perils = [] } : quote).ToMessage();
        foreach (var warning in calculation.Warnings)
            quotation.Warnings.Add(warning.ToMessage());
        return quotation;
    }
}
