using Ratewright.Reinsurance.V1;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using ServiceDescriptor = Google.Protobuf.Reflection.ServiceDescriptor;

namespace Ratewright.Orchestrator;

/// <summary>Plans a study's large losses, its models and their comparison, and the loaded tariff.</summary>
internal static class TariffSteps
{
    private const int DefaultFolds = 5;
    private const int MostFolds = 20;

    private static ServiceDescriptor Service => TariffService.Descriptor;

    public static PlannedStep<LargeLosses>? AddLargeLosses(StudyPlan plan)
    {
        if (plan.Spec.LargeLosses is not { } settings)
            return null;
        Require.That(plan.Portfolio is not null, "large_losses", "needs a portfolio");
        return plan.Add(
            "large-losses",
            Service,
            outcomes => new AnalyseLargeLossesRequest
            {
                PortfolioId = plan.ProjectedId(outcomes),
                Factors = { plan.Spec.Factors },
                Settings = settings,
            },
            (StudyResult result, LargeLosses losses) => result.LargeLosses = losses,
            [plan.Projection]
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
        {
            RateBookSteps.AddWithoutModel(plan);
            return null;
        }

        Require.That(plan.HasPolicies, "tariff", "needs a portfolio of policies");
        var models = NamedModels(section);
        int folds = FoldsOf(section, models.Length);
        var inputs = new ModelInputs(plan, largeLosses);

        bool isAlone = folds == 0 && !section.HasFolds;
        PlannedStep<ModelFit>[] fits = [.. models.Select(model => AddFit(plan, inputs, model, isAlone))];
        PlannedStep<BuiltTariff>? loaded = null;
        RateBookSteps? book = null;
        if (plan.Portfolio!.Quality.HasAmounts)
        {
            bool layersSetMargin = !section.HasReinsuranceMargin && plan.Spec.Reinsurance?.Loading is not null;
            loaded = AddLoaded(plan, inputs, fits[0], layersSetMargin ? tower : null);
            book = RateBookSteps.OnModel(plan, inputs, loaded);
            loaded = book?.AddBook() ?? loaded;
            AddQuotes(plan, loaded);
        }
        else
        {
            Require.That(
                section is { Loadings: null, Review: null, Quotes.Count: 0 } && plan.Spec.RateBook is null,
                "tariff",
                "loadings, quotes, a review and a rate book's indications need claim amounts; "
                    + "without them, frequency alone is fitted"
            );
        }

        var foldsOfTariff = folds > 0 ? AddComparison(plan, inputs, models, folds) : [];
        if (loaded is not null)
        {
            if (book is null)
                ReviewSteps.AddReview(plan, inputs, models[0], loaded, foldsOfTariff);
            else
                book.AddReview(models[0], loaded, foldsOfTariff);
            ReviewSteps.AddProtected(plan, loaded);
        }

        bool ratesDrivers = plan.Spec.Experience is not null || plan.Spec.BonusMalus is not null;
        return models[0].Method == Method.Tweedie && ratesDrivers ? AddFrequencyOf(plan, inputs, models[0]) : fits[0];
    }

    /// <summary>The id of the fitted frequencies; empty without a tariff.</summary>
    public static string FittedId(this PlannedStep<ModelFit>? fitted, Outcomes outcomes)
    {
        if (fitted is null)
            return "";
        string id = fitted.In(outcomes).FittedId;
        Require.That(
            id.Length > 0,
            "tariff.models",
            "the first model did not converge, so the heterogeneity that it leaves is unknown"
        );
        return id;
    }

    public static TariffResult Part(StudyResult result) => result.Tariff ??= new();

    private static Model[] NamedModels(TariffSection section)
    {
        var models = section.Models.DefaultIfEmpty(new Model { Name = "poisson-gamma" });
        return
        [
            .. StudyPlan
                .Labelled(models, model => model.Name)
                .Select(entry => new Model(entry.Item) { Name = entry.Label }),
        ];
    }

    private static int FoldsOf(TariffSection section, int models)
    {
        if (!section.HasFolds)
            return models > 1 ? DefaultFolds : 0;
        Require.That(
            section.Folds is 0 or (>= 2 and <= MostFolds),
            "tariff.folds",
            $"must be 0, or from 2 to {MostFolds}, not {section.Folds}"
        );
        return section.Folds;
    }

    /// <param name="isAlone">No comparison will score it, so it holds out some policies itself.</param>
    private static PlannedStep<ModelFit> AddFit(StudyPlan plan, ModelInputs inputs, Model model, bool isAlone) =>
        plan.Add(
            $"tariff/model/{model.Name}",
            Service,
            outcomes => new FitModelRequest(inputs.Request(model, outcomes)) { HoldOutPolicies = isAlone },
            (StudyResult result, ModelFit fit) => Gather(Part(result), fit),
            inputs.Feeders
        );

    /// <summary>A held-out lift stands in the comparison, wherever it came from.</summary>
    private static void Gather(TariffResult result, ModelFit fit)
    {
        if (fit.HeldOut is { } heldOut)
            result.Comparison = new ModelComparison { Models = { heldOut } };
        result.Models.Add(fit.HeldOut is null ? fit : new ModelFit(fit) { HeldOut = null });
    }

    /// <summary>A Tweedie tariff has no frequency, so a Poisson model of its terms stands in.</summary>
    private static PlannedStep<ModelFit> AddFrequencyOf(StudyPlan plan, ModelInputs inputs, Model tweedie)
    {
        var poisson = new Model
        {
            Name = "frequency",
            Factors = { tweedie.Factors },
            Interactions = { tweedie.Interactions },
            Ridge = tweedie.Ridge,
            Automatic = tweedie.Automatic,
            Perils =
            {
                tweedie.Perils.Select(own => new PerilFactors { Peril = own.Peril, Factors = { own.Factors } }),
            },
        };
        Fields.Copy(tweedie, poisson, "merge_share");
        if (poisson.Automatic is not null)
            poisson.HoldOutLatestPeriod = false;
        return plan.Add(
            "tariff/frequency",
            Service,
            outcomes => inputs.Request(poisson, outcomes),
            (StudyResult _, ModelFit _) => { },
            inputs.Feeders
        );
    }

    /// <returns>The first model's folds.</returns>
    private static PlannedStep<FoldScore>[] AddComparison(StudyPlan plan, ModelInputs inputs, Model[] models, int folds)
    {
        List<PlannedStep<FoldScore>> scores = [];
        foreach (var model in models)
            scores.AddRange(Enumerable.Range(0, folds).Select(fold => AddFold(plan, inputs, model, folds, fold)));
        plan.Add(
            "tariff/comparison",
            Service,
            outcomes => new CompareModelsRequest
            {
                Scores = { scores.Select(score => score.In(outcomes)) },
                Fit = models.Length > 1 ? inputs.Request(models[0], outcomes) : null,
            },
            (StudyResult result, ModelComparison comparison) => Part(result).Comparison = comparison,
            [.. scores, .. inputs.Feeders]
        );
        return [.. scores.Take(folds)];
    }

    private static PlannedStep<FoldScore> AddFold(
        StudyPlan plan,
        ModelInputs inputs,
        Model model,
        int folds,
        int fold
    ) =>
        plan.Add(
            $"tariff/fold/{model.Name}/{fold + 1}",
            Service,
            outcomes => new EvaluateFoldRequest
            {
                Fit = inputs.Request(model, outcomes),
                Folds = folds,
                Fold = fold,
            },
            (StudyResult _, FoldScore _) => { },
            inputs.Feeders,
            family: $"tariff/fold/{model.Name}"
        );

    /// <param name="tower">Null if the layers add nothing to the price.</param>
    private static PlannedStep<BuiltTariff> AddLoaded(
        StudyPlan plan,
        ModelInputs inputs,
        PlannedStep<ModelFit> fit,
        PlannedStep<LayerPrices>? tower
    )
    {
        var section = plan.Spec.Tariff;

        // Under a rate book the model is only the technical price, which is not stored and has no limits.
        bool isTechnical = plan.Spec.RateBook is not null;
        void Gather(StudyResult result, BuiltTariff built)
        {
            if (isTechnical)
                Part(result).Technical = built;
            else
                Part(result).Loaded = built;
        }

        return plan.Add<BuildTariffRequest, BuiltTariff>(
            "tariff/loaded",
            Service,
            outcomes => new BuildTariffRequest
            {
                PortfolioId = plan.ProjectedId(outcomes),
                Rating = fit.In(outcomes).Rating,
                Capping = inputs.Capping(outcomes),
                Coefficient = section.Coefficient,
                Loadings = section.Loadings,
                ReinsuranceMargin = tower is null ? section.ReinsuranceMargin : MarginOf(tower.In(outcomes)),
                Currency = plan.Spec.Currency,
                Temporary = true,
                ReinsuredPerils = { plan.Spec.Reinsurance?.Perils ?? [] },
                Review = isTechnical ? null : section.Review,
                Preview = isTechnical,
            },
            Gather,
            [fit, .. inputs.Feeders, tower]
        );
    }

    /// <summary>The margin for the portfolio's mean year, over whose cost the tariff spreads it.</summary>
    private static double MarginOf(LayerPrices tower)
    {
        Require.That(
            tower.Programme is not null,
            "tariff.reinsurance_margin",
            "is needed, since the layers overlap or have no modelled price"
        );
        return tower.Programme.Margin / (tower.HasExposureScale ? tower.ExposureScale : 1);
    }

    private static void AddQuotes(StudyPlan plan, PlannedStep<BuiltTariff> loaded)
    {
        foreach (var (label, quote) in StudyPlan.Labelled(plan.Spec.Tariff.Quotes))
        {
            Require.That(
                quote.TariffId.Length == 0 && quote.TariffName.Length == 0,
                "tariff.quotes",
                "are priced with the study's own tariff, so they take no tariff_id or tariff_name"
            );
            plan.Add(
                $"tariff/quote/{label}",
                Service,
                outcomes => new QuoteRequest(quote) { TariffId = loaded.In(outcomes).Tariff.Id },
                (StudyResult result, Quotation quotation) => Part(result).Quotes.Add(quotation),
                [loaded]
            );
        }
    }
}

/// <summary>What all of a study's models are fitted on: the projected claims, capped.</summary>
internal sealed class ModelInputs(StudyPlan plan, PlannedStep<LargeLosses>? largeLosses)
{
    /// <summary>The steps that a request needs.</summary>
    public PlannedStep?[] Feeders => [plan.Projection, largeLosses];

    public Capping? Capping(Outcomes outcomes) => largeLosses?.In(outcomes).Capping;

    public FitModelRequest Request(Model model, Outcomes outcomes) =>
        new()
        {
            PortfolioId = plan.ProjectedId(outcomes),
            Factors = { Protection.FactorsToFit(plan.Spec) },
            Model = model,
            Capping = Capping(outcomes),
            Coefficient = plan.Spec.Tariff.Coefficient,
        };
}
