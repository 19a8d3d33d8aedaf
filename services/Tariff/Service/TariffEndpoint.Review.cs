using Grpc.Core;
using Ratewright.Portfolios;
using Ratewright.Tariff.Engine.Pricing;
using Ratewright.Tariff.Engine.Projections;
using Ratewright.Tariff.Engine.Reviews;

namespace Ratewright.Tariff.Service;

// From past claims to next year's, and a tariff against the premiums in force and against later claims.
public sealed partial class TariffEndpoint
{
    private const int DefaultLiftFolds = 3;

    public override Task<V1.ChainLadder> DevelopTriangle(V1.DevelopTriangleRequest request, ServerCallContext context)
    {
        Require.That(request.Triangle is not null, "triangle", "is needed");
        return compute.RunAsync(request, context, calculation => request.Triangle.Develop(calculation).ToMessage());
    }

    public override async Task<V1.ProjectedPortfolio> ProjectPortfolio(
        V1.ProjectPortfolioRequest request,
        ServerCallContext context
    )
    {
        var portfolio = await LoadAsync(request.PortfolioId, context);
        Require.That(!portfolio.Basis.IsProjected, "portfolio_id", "names a portfolio that is already projected");
        var basis = portfolio.Basis;
        var response = await compute.RunAsync(request, context, calculation =>
        {
            var settings = (request.Settings ?? new V1.ProjectionSettings()).ToDomain(calculation);
            var projected = new Projector(portfolio.Basis, settings, calculation).Project();
            basis = projected.Basis;
            return projected.ToMessage();
        });
        response.PortfolioId = basis.Projection.ChangesNothing
            ? request.PortfolioId
            : await portfolios.SaveProjectionAsync(request.PortfolioId, basis, context.CancellationToken);
        return response;
    }

    public override async Task<V1.RateReview> ReviewRates(V1.ReviewRatesRequest request, ServerCallContext context)
    {
        var portfolio = await LoadAsync(request.PortfolioId, context);
        var stored = await tariffs.LoadAsync(request.TariffId, context.CancellationToken);
        return await compute.RunAsync(request, context, calculation =>
        {
            var tariff = Checked(stored);
            var book = portfolio.ToBook(request.Rows);
            var review = new RateReviewer(tariff, book, calculation).Review();
            double[] PremiumsUnder(LoadedTariff heldOut) =>
                PortfolioPrices.Of(heldOut, book.Data, calculation.Aside()).Premiums();
            var lift = DoubleLift(request, tariff, portfolio, book, PremiumsUnder, calculation);
            return (review with { DoubleLift = lift }).ToMessage();
        });
    }

    public override async Task<V1.ProtectedColumns> AuditProtectedColumns(
        V1.AuditProtectedColumnsRequest request,
        ServerCallContext context
    )
    {
        var portfolio = await LoadAsync(request.PortfolioId, context);
        var stored = await tariffs.LoadAsync(request.TariffId, context.CancellationToken);
        return await compute.RunAsync(request, context, calculation =>
        {
            var columns = ProtectedColumn.Audit(
                request.Columns.ToDomain(),
                Checked(stored),
                portfolio.ToBook(),
                calculation
            );
            return new V1.ProtectedColumns { Columns = { columns.Select(Responses.ToMessage) } };
        });
    }

    public override async Task<V1.Monitoring> MonitorTariff(V1.MonitorTariffRequest request, ServerCallContext context)
    {
        bool isById = request.TariffId.Length > 0;
        bool isInFull = request.Tariff is not null;
        Require.That(isById != isInFull, "tariff_id", "give either this or the tariff itself");
        var portfolio = await LoadAsync(request.PortfolioId, context);
        var developed = portfolio.WithoutTrends();
        var given = request.Tariff ?? await tariffs.LoadAsync(request.TariffId, context.CancellationToken);
        var mix = request.Mix
            ?? (isById ? await MixBlobs.FindAsync(blobs, request.TariffId, context.CancellationToken) : null);
        var response = await compute.RunAsync(request, context, calculation =>
            new TariffMonitor(Checked(given), developed.ToBook(), calculation).Run(mix?.ToDomain()).ToMessage()
        );
        response.TariffId = TariffBlobs.IdOf(given);
        return response;
    }

    /// <summary>A tariff that a quote would accept.</summary>
    private static LoadedTariff Checked(V1.Tariff message) => InputException.Within("tariff", () =>
        {
            TariffFormat.Check(message);
            var tariff = message.ToDomain();
            _ = new Quoter(tariff);
            return tariff;
        });

    /// <returns>
    /// Null if none is asked for, or if the portfolio is too small for one. The review is given all the same.
    /// </returns>
    private static PremiumLift? DoubleLift(
        V1.ReviewRatesRequest request,
        LoadedTariff tariff,
        Portfolio portfolio,
        ProjectedBook book,
        Func<LoadedTariff, double[]> premiumsUnder,
        Calculation calculation
    )
    {
        if (request.Fit is not { } fit)
        {
            Require.That(!request.HasFolds && request.HeldOutRatings.Count == 0, "fit", "is needed for a double lift");
            return null;
        }

        bool isFitted = request.HeldOutRatings.Count > 0;
        int foldsIfUnset = isFitted ? request.HeldOutRatings.Count : DefaultLiftFolds;
        int folds = request.HasFolds ? request.Folds : foldsIfUnset;
        Require.Between(folds, 2, ModelFitter.MostFolds, "folds");
        Require.That(!isFitted || request.HeldOutRatings.Count == folds, "held_out_ratings", "give one for each fold");
        var fitter = isFitted ? null : InputException.Within("fit", () => fit.ToDomain(portfolio, calculation.Aside()));
        try
        {
            var ratings = fitter is null
                ? request.HeldOutRatings.Select(rating => rating.ToDomain())
                : Enumerable.Range(0, folds).Select(fold => fitter.EvaluateFold(folds, fold).Rating!);
            return PremiumLift.Of(tariff, [.. ratings], book, fit.Capping?.ToDomain(), premiumsUnder, calculation);
        }
        catch (InputException refusal)
        {
            calculation.Warn("no_double_lift", $"The review has no double lift: {refusal.Reason}.");
            return null;
        }
    }
}
