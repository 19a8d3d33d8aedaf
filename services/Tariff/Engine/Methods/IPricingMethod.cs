namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>How much of a fit's evidence is wanted.</summary>
internal enum Detail
{
    /// <summary>The rating alone, as for a fold.</summary>
    None,

    /// <summary>Also deviances and standard errors.</summary>
    Estimates,

    /// <summary>Also each slope as a curve.</summary>
    Curves,

    /// <summary>Also the tests of each term, which take a refit each.</summary>
    Full,
}

/// <summary>One fitted component, with whichever kind of evidence its method gives.</summary>
internal sealed record FittedComponent(Component Component, bool Converged)
{
    public ComponentFit? Glm { get; init; }

    /// <summary>How far an automatic model believes that any factor matters, from 0 to 1. Otherwise 1.</summary>
    public double Significance { get; init; } = 1;

    public IReadOnlyList<SurveyFit> Surveys { get; init; } = [];
}

/// <summary>How a peril is priced: as which components, each fitted to what.</summary>
internal interface IPricingMethod
{
    /// <exception cref="InputException">The method cannot be fitted on this portfolio.</exception>
    void Check(RatingData data, Coefficient? coefficient, Calculation calculation);

    /// <summary>The components whose product is the peril's pure premium, or without amounts its frequency.</summary>
    IEnumerable<FittedComponent> Fit(ModelFrame frame, Peril peril, Detail detail, Calculation calculation);

    static IPricingMethod Of(Model model) =>
        model.Method switch
        {
            Method.Tweedie => new TweedieMethod(),
            Method.Survey1971 => new SurveyMethod(),
            _ => new FrequencySeverityMethod(model.Frequency),
        };
}
