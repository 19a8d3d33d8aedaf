using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Reporting;

/// <summary>A study with a tariff, as the parts of its model document ask about it.</summary>
internal sealed record DocumentedStudy(StudyResult Result, StudySpec Spec)
{
    /// <summary>The tariff that quotes.</summary>
    public ResolvedTariff Tariff { get; } = new(Result.Tariff.Loaded.Tariff.ToDomain());

    public string Currency => Result.Currency;

    /// <summary>The model behind the tariff; null for a rate book that has none.</summary>
    public ModelFit? Fit => Tariff.Technical is null ? null : Result.Tariff.Models.FirstOrDefault();

    /// <summary>That model's settings.</summary>
    public Model Model => Spec.Tariff?.Models.FirstOrDefault() ?? new Model();

    /// <summary>That model, balanced and loaded.</summary>
    public BuiltTariff Technical => Result.Tariff.Technical ?? Result.Tariff.Loaded;

    /// <summary>That model's scores on held-out policies; null if it was fitted only on all of them.</summary>
    public ComparedModel? HeldOut => Result.Tariff.Comparison?.Models.FirstOrDefault(model => model.Model == Fit?.Name);

    public DocumentSection Said => Spec.Document ?? new DocumentSection();

    /// <summary>Whether some peril's premium takes a loading of this kind.</summary>
    public bool Loads(StepKind kind) =>
        Technical.Tariff.Loadings.Any(peril => peril.Steps.Any(step => step.Kind == kind));
}
