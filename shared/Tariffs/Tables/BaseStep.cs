namespace Ratewright.Tariffs;

/// <summary>A component's intercept with some of its terms.</summary>
internal sealed record BaseStep(Component Component, string Label, StoredTerm[] Terms)
{
    public static BaseStep Of(Component component, IEnumerable<Term> terms, RiskReader reader) =>
        new(component, component.Response.Label(), [.. terms.Select(term => StoredTerm.Of(term, reader))]);

    public double Rate(FactorValue[] risk)
    {
        double eta = Component.Intercept;
        foreach (var term in Terms)
            eta += term.Effect(risk);
        return Component.Rate(eta);
    }
}
