using Grpc.Core;
using Ratewright.Portfolios;
using Ratewright.Tariff.Engine.Demand;
using Ratewright.Tariff.Engine.Pricing;
using Ratewright.Tariff.Engine.Reviews;

namespace Ratewright.Tariff.Service;

// Who renews at which price, and which prices are best.
public sealed partial class TariffEndpoint
{
    public override async Task<V1.DemandModel> FitDemand(V1.FitDemandRequest request, ServerCallContext context)
    {
        var table = await LoadOffersAsync(request.Settings, context);
        return await compute.RunAsync(request, context, calculation =>
            InputException
                .Within("demand", () => DemandFitter.Fit(request.Settings.ToOffers(table), calculation))
                .ToMessage()
        );
    }

    public override async Task<V1.LapseReview> ReviewLapses(V1.ReviewLapsesRequest request, ServerCallContext context)
    {
        var model = request.Model.ToDomain();
        bool namesTariff = request.TariffId.Length > 0 || request.PortfolioId.Length > 0;
        bool namesBook = request.Book is not null;
        Require.That(namesTariff != namesBook, "book", "give either this, or a portfolio and a tariff");
        if (request.Book is { } book)
            return await ReviewLapsesAsync(request, model, book, context);

        var portfolio = await LoadAsync(request.PortfolioId, context);
        var stored = await tariffs.LoadAsync(request.TariffId, context.CancellationToken);
        return await compute.RunAsync(request, context, calculation =>
        {
            var tariff = Checked(stored);
            var inForce = portfolio.ToBook(request.Rows);
            var prices = PortfolioPrices.Of(tariff, inForce.Data, calculation.Aside());
            var renewals = Renewals.Of(inForce, prices);
            return LapseReview.Of(model, tariff, inForce.Data, renewals, prices.Pure, calculation).ToMessage();
        });
    }

    public override async Task<V1.Optimum> OptimisePrices(V1.OptimisePricesRequest request, ServerCallContext context)
    {
        var model = request.Model.ToDomain();
        Require.That(request.Settings?.Optimise is not null, "settings.optimise", "is needed");
        var settings = request.Settings.Optimise.ToDomain();
        var book = request.Book;
        Require.That(book is null || settings.By.Count > 0, "book", "goes with settings.optimise.by");
        bool isOnPortfolio = book?.Model is not null && !model.IsOfConversion;
        var portfolio = book?.PortfolioId.Length > 0 ? await LoadAsync(book.PortfolioId, context) : null;
        var table = isOnPortfolio ? null : await LoadOffersAsync(request.Settings, context);
        return await compute.RunAsync(request, context, calculation =>
        {
            var bench = book is null ? null : WorkbenchOf(book, portfolio, calculation);
            if (isOnPortfolio)
            {
                var optimiser = new BookOptimiser(bench!, book!.ToChoices(), book!.Review.ToLimits(), calculation);
                return optimiser.Run(model, settings).ToMessage();
            }

            var tables = bench?.Build(book!.ToChoices(), rule: null, calculation.Aside()).Book;
            var offers = InputException.Within("demand", () => request.Settings.ToOffers(table!));
            var optimum = InputException.Within("demand", () =>
                OfferOptimiser.Run(model, offers, settings, tables, calculation)
            );
            return optimum.ToMessage();
        });
    }

    private async Task<V1.LapseReview> ReviewLapsesAsync(
        V1.ReviewLapsesRequest request,
        DemandModel model,
        V1.BuildRateBookRequest book,
        ServerCallContext context
    )
    {
        Require.That(book.Model is not null, "book.model", "is needed");
        var portfolio = await LoadAsync(book.PortfolioId, context);
        return await compute.RunAsync(request, context, calculation =>
        {
            // The book's own warnings were given when it was built.
            var bench = WorkbenchOf(book, portfolio, calculation);
            var built = bench.Build(book.ToChoices(), book.Review.ToLimits(), calculation.Aside());
            Require.That(built.Renewals is not null, "book", "prices no row that has a current premium");
            var data = bench.Sources.Portfolio!.Data;
            double[] pure = PortfolioPrices.Of(bench.Sources.Model!, data, calculation.Aside()).Pure;
            return LapseReview.Of(model, built.Tariff, data, built.Renewals, pure, calculation).ToMessage();
        });
    }

    private Task<Portfolio> LoadOffersAsync(V1.DemandSettings? settings, ServerCallContext context)
    {
        Require.That(settings is { OffersId.Length: > 0 }, "settings.offers_id", "is needed");
        return LoadAsync(settings.OffersId, context);
    }
}
