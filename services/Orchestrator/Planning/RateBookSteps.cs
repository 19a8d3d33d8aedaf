using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Orchestrator;

/// <summary>Plans a study's rate book, which is then its tariff, and the book's review.</summary>
/// <param name="technical">The loaded model; null if the study has none.</param>
internal sealed class RateBookSteps(StudyPlan plan, ModelInputs? inputs, PlannedStep<BuiltTariff>? technical)
{
    private RateBookSettings Settings => plan.Spec.RateBook;

    /// <summary>The step that gives deductible credits, if a selection takes them.</summary>
    private PlannedStep<ClaimSizes>? Credits =>
        Settings.Selections.Any(selection => selection.DeductibleCredits) ? plan.ClaimSizes : null;

    private PlannedStep?[] Feeders => [plan.Projection, technical, Credits, .. inputs?.Feeders ?? []];

    /// <returns>Null if the study has no rate book.</returns>
    public static RateBookSteps? OnModel(StudyPlan plan, ModelInputs inputs, PlannedStep<BuiltTariff> technical) =>
        plan.Spec.RateBook is null ? null : new RateBookSteps(plan, inputs, technical);

    /// <summary>A study with no tariff section prices its current book.</summary>
    public static void AddWithoutModel(StudyPlan plan)
    {
        if (plan.Spec.RateBook is not { } settings)
            return;
        Require.That(
            settings.Current is not null,
            "rate_book",
            "needs the tables in force as current, or a tariff section"
        );
        new RateBookSteps(plan, inputs: null, technical: null).AddBook();
    }

    public PlannedStep<BuiltTariff> AddBook()
    {
        Require.That(
            Settings.Current is not { Rows.Count: 0 },
            "rate_book.current",
            "needs rows; only the command line and the console read a file into them"
        );
        static void Gather(StudyResult result, BuiltTariff built)
        {
            result.RateBook = built.Selection;
            built.Selection = null;
            TariffSteps.Part(result).Loaded = built;
        }

        return plan.Add<BuildRateBookRequest, BuiltTariff>(
            "rate-book",
            TariffService.Descriptor,
            Request,
            Gather,
            Feeders
        );
    }

    /// <summary>Adds the review, if the policies or the current book give premiums.</summary>
    /// <param name="folds">The steps that fit the model without each fold; empty if the study compares nothing.</param>
    public void AddReview(Model model, PlannedStep<BuiltTariff> book, PlannedStep<FoldScore>[] folds)
    {
        var section = plan.Spec.Tariff;
        if (!plan.Portfolio!.Quality.HasPremium && Settings.Current is null)
        {
            Require.That(
                section.Review is null,
                "tariff.review",
                "needs the premium in force: name policies.premium, or give rate_book.current"
            );
            return;
        }

        bool holdsOut = section is not { HasFolds: true, Folds: 0 };
        plan.Add(
            "tariff/review",
            TariffService.Descriptor,
            outcomes => new ReviewRateBookRequest
            {
                Book = Request(outcomes),
                Fit = holdsOut ? inputs!.Request(model, outcomes) : null,
                HeldOutRatings = { folds.Select(fold => fold.In(outcomes).Rating).OfType<Rating>() },
            },
            (StudyResult result, RateReview review) => ReviewSteps.GatherReview(result, review),
            [book, .. Feeders, .. folds]
        );
    }

    private BuildRateBookRequest Request(Outcomes outcomes) =>
        new()
        {
            PortfolioId = plan.HasPolicies ? plan.ProjectedId(outcomes) : "",
            Settings = Settings,
            Model = technical?.In(outcomes),
            Capping = inputs?.Capping(outcomes),
            Factors = { plan.Spec.Factors },
            Review = plan.Spec.Tariff?.Review,
            Currency = plan.Spec.Currency,
            Temporary = true,
            ClaimSizes = Credits?.In(outcomes),
        };
}
