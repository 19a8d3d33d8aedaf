namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>Turns a fit into the component that a tariff stores.</summary>
internal static class StoredComponent
{
    /// <param name="effects">By slot, in the columns' own units.</param>
    public static Component Of(Response response, Link link, Design design, double[] effects)
    {
        var terms = design.Terms.Select((term, index) => term.ToTerm(effects[design.RangeOf(index)]));
        return new Component(response, link, effects[Design.Intercept], [.. terms]);
    }
}
