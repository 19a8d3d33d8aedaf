using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Orchestrator;

/// <summary>
/// Plans what judges a tariff: the review against the premiums in force, its protected columns, and monitoring.
/// </summary>
internal static class ReviewSteps
{
    /// <summary>Adds the review, if the policies have premiums.</summary>
    /// <param name="folds">
    /// The steps that fit the tariff's model without each fold; empty if the study compares nothing.
    /// </param>
    public static void AddReview(
        StudyPlan plan,
        ModelInputs inputs,
        Model model,
        PlannedStep<BuiltTariff> loaded,
        PlannedStep<FoldScore>[] folds
    )
    {
        var section = plan.Spec.Tariff;
        if (!plan.Portfolio!.Quality.HasPremium)
        {
            Require.That(section.Review is null, "tariff.review", "needs the premium in force: name policies.premium");
            return;
        }

        bool holdsOut = section is not { HasFolds: true, Folds: 0 };
        plan.Add(
            "tariff/review",
            TariffService.Descriptor,
            outcomes => new ReviewRatesRequest
            {
                PortfolioId = plan.ProjectedId(outcomes),
                TariffId = loaded.In(outcomes).Tariff.Id,
                Rows = section.Review?.Rows ?? ReviewRows.Unspecified,
                Fit = holdsOut ? inputs.Request(model, outcomes) : null,
                HeldOutRatings = { folds.Select(fold => fold.In(outcomes).Rating).OfType<Rating>() },
            },
            (StudyResult result, RateReview review) => GatherReview(result, review),
            [loaded, .. inputs.Feeders, .. folds]
        );
    }

    /// <summary>Keeps a review, and sets its change under each method of development beside that method.</summary>
    public static void GatherReview(StudyResult result, RateReview review)
    {
        TariffSteps.Part(result).Review = review;
        foreach (var (method, change) in (result.Projection?.ChainLadder?.Methods ?? []).Zip(review.ChangesByMethod))
            method.Change = change;
    }

    public static void AddProtected(StudyPlan plan, PlannedStep<BuiltTariff> loaded)
    {
        if (plan.Spec.Protected.Count == 0)
            return;
        plan.Add(
            "tariff/protected",
            TariffService.Descriptor,
            outcomes => new AuditProtectedColumnsRequest
            {
                PortfolioId = plan.ProjectedId(outcomes),
                TariffId = loaded.In(outcomes).Tariff.Id,
                Columns = { plan.Spec.Protected },
            },
            (StudyResult result, ProtectedColumns columns) => TariffSteps.Part(result).Protected = columns,
            [loaded, plan.Projection]
        );
    }

    public static void AddMonitoring(StudyPlan plan)
    {
        if (plan.Spec.Monitoring is not { } section)
            return;
        Require.That(plan.HasPolicies, "monitoring", "needs a portfolio of policies");
        bool byId = section.TariffId.Length > 0;
        bool inFull = section.Tariff is not null;
        Require.That(
            byId != inFull,
            "monitoring",
            "name the tariff in one way: by tariff_id, in full or, in a study file, by file"
        );
        plan.Add(
            "monitoring",
            TariffService.Descriptor,
            outcomes => new MonitorTariffRequest
            {
                PortfolioId = plan.ProjectedId(outcomes),
                TariffId = section.TariffId,
                Tariff = section.Tariff,
                Mix = section.Mix,
            },
            (StudyResult result, Monitoring monitoring) => result.Monitoring = monitoring,
            [plan.Projection]
        );
    }
}
