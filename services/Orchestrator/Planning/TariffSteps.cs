using Ratewright.Reinsurance.V1;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Orchestrator;

internal static class TariffSteps
{
    private const int DefaultFolds = 5;

    public static PlannedStep<LargeLosses>? AddLargeLosses(StudyPlan plan)
    {
        if (plan.Spec.LargeLosses is not { } settings)
            return null;
        Require.That(plan.Portfolio is not null, "large_losses", "needs a portfolio");
        return plan.Add(
            "large-losses",
            TariffService.Descriptor,
            _ => new AnalyseLargeLossesRequest
            {
                PortfolioId = plan.PortfolioId,
                Factors = { plan.Spec.Factors },
                Settings = settings,
            },
            (StudyResult result, LargeLosses losses) => result.LargeLosses = losses
        );
    }

    /// <returns>The step whose fitted frequencies leave the heterogeneity that other services rate.</returns>
    public static PlannedStep<ModelFit>? Add(
        StudyPlan plan,
        PlannedStep<LargeLosses>? largeLosses,
        PlannedStep<LayerPrices>? tower
    )
    {
        if (plan.Spec.Tariff is not { } section)
            return null;
        Require.That(plan.HasPolicies, "tariff", "needs a portfolio of policies");
        Model[] models =
        [
            .. StudyPlan
                .Labelled(section.Models.DefaultIfEmpty(new Model { Name = "poisson-gamma" }), model => model.Name)
                .Select(entry => new Model(entry.Item) { Name = entry.Label }),
        ];
        int folds =
            section.HasFolds ? section.Folds
            : models.Length > 1 ? DefaultFolds
            : 0;
        Require.That(folds is 0 or (>= 2 and <= 20), "tariff.folds", $"must be 0, or from 2 to 20, not {folds}");

        var service = TariffService.Descriptor;
        FitModelRequest Fit(Model model, Outcomes outcomes) =>
            new()
            {
                PortfolioId = plan.PortfolioId,
                Factors = { plan.Spec.Factors },
                Model = model,
                Capping = largeLosses?.In(outcomes).Capping,
                Coefficient = section.Coefficient,
            };

        PlannedStep<ModelFit>[] fits =
        [
            .. models.Select(model =>
                plan.Add(
                    $"tariff/model/{model.Name}",
                    service,
                    outcomes => Fit(model, outcomes),
                    (StudyResult result, ModelFit fit) => Part(result).Models.Add(fit),
                    [largeLosses]
                )
            ),
        ];
        AddLoaded(
            plan,
            fits[0],
            largeLosses,
            section.HasReinsuranceMargin || plan.Spec.Reinsurance?.Loading is null ? null : tower
        );
        PlannedStep<FoldScore>[] scores =
        [
            .. models.SelectMany(model =>
                Enumerable
                    .Range(0, folds)
                    .Select(fold =>
                        plan.Add(
                            $"tariff/fold/{model.Name}/{fold + 1}",
                            service,
                            outcomes => new EvaluateFoldRequest
                            {
                                Fit = Fit(model, outcomes),
                                Folds = folds,
                                Fold = fold,
                            },
                            (StudyResult _, FoldScore _) => { },
                            [largeLosses],
                            family: $"tariff/fold/{model.Name}"
                        )
                    )
            ),
        ];
        if (folds > 0)
        {
            plan.Add(
                "tariff/comparison",
                service,
                outcomes => new CompareModelsRequest { Scores = { scores.Select(score => score.In(outcomes)) } },
                (StudyResult result, ModelComparison comparison) => Part(result).Comparison = comparison,
                scores
            );
        }

        // A Tweedie tariff has no frequency, so a Poisson model of its terms stands in.
        return models[0].Method != Method.Tweedie || (plan.Spec.Experience is null && plan.Spec.BonusMalus is null)
            ? fits[0]
            : plan.Add(
                "tariff/frequency",
                service,
                outcomes =>
                    Fit(
                        new Model
                        {
                            Name = "frequency",
                            Factors = { models[0].Factors },
                            Interactions = { models[0].Interactions },
                            Ridge = models[0].Ridge,
                        },
                        outcomes
                    ),
                (StudyResult _, ModelFit _) => { },
                [largeLosses]
            );
    }

    /// <summary>The id of the fitted frequencies; empty without a tariff.</summary>
    public static string FittedId(this PlannedStep<ModelFit>? fitted, Outcomes outcomes) =>
        fitted is null ? ""
        : fitted.In(outcomes).FittedId is { Length: > 0 } id ? id
        : throw new InputException(
            "tariff.models",
            "the first model did not converge, so the heterogeneity that it leaves is unknown"
        );

    private static TariffResult Part(StudyResult result) => result.Tariff ??= new();

    /// <param name="tower">Null if the layers add nothing to the price.</param>
    private static void AddLoaded(
        StudyPlan plan,
        PlannedStep<ModelFit> fit,
        PlannedStep<LargeLosses>? largeLosses,
        PlannedStep<LayerPrices>? tower
    )
    {
        var section = plan.Spec.Tariff;
        if (!plan.Portfolio!.Quality.HasAmounts)
        {
            Require.That(
                section.Loadings is null && section.Quotes.Count == 0,
                "tariff",
                "loadings and quotes need claim amounts; without them, frequency alone is fitted"
            );
            return;
        }

        var loaded = plan.Add(
            "tariff/loaded",
            TariffService.Descriptor,
            outcomes => new BuildTariffRequest
            {
                PortfolioId = plan.PortfolioId,
                Rating = fit.In(outcomes).Rating,
                Capping = largeLosses?.In(outcomes).Capping,
                Coefficient = section.Coefficient,
                Loadings = section.Loadings,
                ReinsuranceMargin = tower is null
                    ? section.ReinsuranceMargin
                    : tower.In(outcomes).Programme?.Margin
                        ?? throw new InputException(
                            "tariff.reinsurance_margin",
                            "is needed, since the layers overlap or have no modelled price"
                        ),
                Currency = plan.Spec.Currency,
                Temporary = true,
            },
            (StudyResult result, BuiltTariff built) => Part(result).Loaded = built,
            [fit, largeLosses, tower]
        );

        foreach (var (label, quote) in StudyPlan.Labelled(section.Quotes))
        {
            Require.That(
                quote.TariffId.Length == 0,
                "tariff.quotes",
                "are priced with the study's own tariff, so they take no tariff_id"
            );
            plan.Add(
                $"tariff/quote/{label}",
                TariffService.Descriptor,
                outcomes => new QuoteRequest(quote) { TariffId = loaded.In(outcomes).Tariff.Id },
                (StudyResult result, Quotation quotation) => Part(result).Quotes.Add(quotation),
                [loaded]
            );
        }
    }
}
