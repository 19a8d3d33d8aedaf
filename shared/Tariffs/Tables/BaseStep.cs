using System.Runtime.CompilerServices;

namespace Ratewright.Tariffs;

/// <summary>A component's intercept with some of its terms.</summary>
internal sealed record BaseStep(Component Component, string Label, StoredTerm[] Terms)
{
    // Most base rates have no term, and every quote would work them out again.
    private readonly double _withoutTerms = Component.Rate(Component.Intercept);

    public static BaseStep Of(Component component, IEnumerable<Term> terms, RiskReader reader) =>
        new(component, component.Response.Label(), [.. terms.Select(term => StoredTerm.Of(term, reader))]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Rate(FactorValue[] risk)
    {
        if (Terms.Length == 0)
            return _withoutTerms;
        double eta = Component.Intercept;
        foreach (var term in Terms)
            eta += term.Effect(risk);
        return Component.Rate(eta);
    }
}
