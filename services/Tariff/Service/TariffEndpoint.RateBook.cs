using Grpc.Core;
using Ratewright.Portfolios;
using Ratewright.Tariff.Engine.RateBooks;

namespace Ratewright.Tariff.Service;

// From the tables in force and a model to the tables that are charged.
public sealed partial class TariffEndpoint
{
    // gRPC makes an endpoint for each call, and what is kept depends on the requests' content alone.
    private static readonly BookWorkbenches Workbenches = new();

    public override async Task<V1.BuiltTariff> BuildRateBook(V1.BuildRateBookRequest request, ServerCallContext context)
    {
        var portfolio = request.PortfolioId.Length > 0 ? await LoadAsync(request.PortfolioId, context) : null;
        var response = await compute.RunAsync(request, context, calculation =>
        {
            var settings = request.ToChoices();
            var bench = WorkbenchOf(request, portfolio, calculation);
            var built = bench.Build(settings, request.Review.ToLimits(), calculation);
            bool wantsReview = request is { Preview: true, Model: not null } && built.Renewals is not null;
            var review = wantsReview ? bench.Reviewer(calculation).Review(built, calculation) : null;
            return new V1.BuiltTariff
            {
                Tariff = built.Tariff.ToMessage(),
                MeanPurePremium = request.Model?.MeanPurePremium ?? 0,
                MeanPremium = built.MeanPremium,
                Mix = request.Model?.Mix,
                RateBook = built.Book.ToRows(built.Tariff.Limits),
                Selection = built.Selection.ToMessage(),
                Review = review?.ToMessage(),
            };
        });
        Complete(response, portfolio, request.Currency);
        if (!request.Preview)
            await StoreAsync(response, keep: !request.Temporary, context);

        return response;
    }

    public override async Task<V1.RateReview> ReviewRateBook(
        V1.ReviewRateBookRequest request,
        ServerCallContext context
    )
    {
        Require.That(request.Book?.Model is not null, "book.model", "is needed");
        var portfolio = await LoadAsync(request.Book.PortfolioId, context);
        return await compute.RunAsync(request, context, calculation =>
        {
            // The book's own warnings were given when it was built.
            var settings = request.Book.ToChoices();
            var bench = WorkbenchOf(request.Book, portfolio, calculation);
            var built = bench.Build(settings, request.Book.Review.ToLimits(), calculation.Aside());
            var reviewer = bench.Reviewer(calculation);
            var review = reviewer.Review(built, calculation);

            var forLift = new V1.ReviewRatesRequest { Fit = request.Fit, HeldOutRatings = { request.HeldOutRatings } };
            if (request.HasFolds)
                forLift.Folds = request.Folds;
            double[] PremiumsUnder(LoadedTariff heldOut) => bench.PremiumsUnder(heldOut, settings, calculation.Aside());
            var lift = DoubleLift(forLift, bench.Sources.Model!, portfolio, reviewer.Book, PremiumsUnder, calculation);
            return (review with { DoubleLift = lift }).ToMessage();
        });
    }

    private static BookWorkbench WorkbenchOf(
        V1.BuildRateBookRequest request,
        Portfolio? portfolio,
        Calculation calculation
    )
    {
        Require.That(request.Model is not { Tariff: null }, "model", "needs its tariff");
        return Workbenches.For(request, () =>
        {
            var model = request.Model is null
                ? null
                : InputException.Within("model", () => Checked(request.Model.Tariff));
            return new BookWorkbench(request.ToSources(portfolio, model), calculation);
        });
    }
}
