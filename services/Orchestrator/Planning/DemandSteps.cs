using Ratewright.Contracts;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Orchestrator;

/// <summary>Plans a study's demand model, its review after lapses and its optimisation.</summary>
/// <remarks>
/// The last two reuse the requests of the rate review and the rate book, so that they have the same rates and rows.
/// </remarks>
internal static class DemandSteps
{
    public static void Add(StudyPlan plan)
    {
        if (plan.Spec.Demand is null)
            return;
        var settings = plan.Spec.CompletedDemand();
        Require.That(
            settings.OffersId.Length > 0,
            "demand",
            "needs a table of offers: give file in a study file, or the offers_id of an upload through the API"
        );
        var model = plan.Add(
            "demand/model",
            TariffService.Descriptor,
            _ => new FitDemandRequest { Settings = settings },
            (StudyResult result, DemandModel fitted) => Part(result).Model = fitted
        );

        if (plan.Spec.ReviewsLapses() && Named(plan, "tariff/review") is { } review)
            AddReview(plan, model, review);
        else
            Require.That(
                !settings.Review,
                "demand.review",
                "needs demand.lapsed, and a tariff with the premiums in force"
            );
        if (settings.Optimise is not null)
            AddOptimum(plan, settings, model);
    }

    private static DemandResult Part(StudyResult result) => result.Demand ??= new();

    private static PlannedStep? Named(StudyPlan plan, string name) =>
        plan.Steps.FirstOrDefault(step => step.Name == name);

    private static PlannedStep[] FeedersOf(PlannedStep? step, StudyPlan plan) =>
        step is null ? [] : [.. plan.Steps.Where(feeder => step.DependsOn.Contains(feeder.Name))];

    private static void AddReview(StudyPlan plan, PlannedStep<DemandModel> model, PlannedStep review)
    {
        ReviewLapsesRequest Request(Outcomes outcomes)
        {
            var reviewed = review.Request(outcomes);
            var request = reviewed is ReviewRatesRequest rates
                ? new ReviewLapsesRequest
                {
                    PortfolioId = rates.PortfolioId,
                    TariffId = rates.TariffId,
                    Rows = rates.Rows,
                }
                : new ReviewLapsesRequest { Book = ((ReviewRateBookRequest)reviewed).Book };
            request.Model = model.In(outcomes);
            return request;
        }

        plan.Add(
            "demand/review",
            TariffService.Descriptor,
            Request,
            (StudyResult result, LapseReview lapses) => Part(result).Review = lapses,
            [model, .. FeedersOf(review, plan)]
        );
    }

    private static void AddOptimum(StudyPlan plan, DemandSettings settings, PlannedStep<DemandModel> model)
    {
        bool needsCeiling = plan.Spec.Tariff?.Review?.NewBusinessCeiling == true && settings.Lapsed.Length > 0;
        Require.That(
            !needsCeiling || plan.Spec.OptimisesPortfolio() || settings.Optimise.Ceiling.Length > 0,
            "demand.optimise.ceiling",
            "is needed under tariff.review.new_business_ceiling: name the offers' column of the new-business price"
        );
        var book = settings.Optimise.By.Count > 0 ? Named(plan, "rate-book") : null;
        plan.Add(
            "demand/optimise",
            TariffService.Descriptor,
            outcomes => new OptimisePricesRequest
            {
                Settings = settings,
                Model = model.In(outcomes),
                Book = (BuildRateBookRequest?)book?.Request(outcomes),
            },
            (StudyResult result, Optimum optimum) => Part(result).Optimum = optimum,
            [model, .. FeedersOf(book, plan)]
        );
    }
}
