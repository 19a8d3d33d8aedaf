namespace Ratewright.Tariff.Engine;

/// <summary>How a component turns the sum η of its intercept and terms into a rate.</summary>
public enum Link
{
    /// <summary>exp(η).</summary>
    Log = 1,

    /// <summary>exp(η) − 1, but at least the floor.</summary>
    LogOnePlus,
}

/// <summary>A factor as fitted.</summary>
/// <param name="Levels">In the order of the terms' tables; empty for a numeric factor.</param>
/// <param name="EmptyLevels">Bands that held no policy.</param>
/// <param name="Minimum">With <paramref name="Maximum"/>, the range of a numeric or banded factor in the fit.</param>
public sealed record RatingFactor(
    Factor Factor,
    IReadOnlyList<string> Levels,
    IReadOnlyList<string> EmptyLevels,
    double? Minimum,
    double? Maximum
);

/// <summary>A coefficient for each level of a term's categorical factors, the last varying fastest. It multiplies the term's numeric factors.</summary>
public sealed record CoefficientTable(IReadOnlyList<double> Coefficients);

/// <param name="Factors">By column.</param>
public sealed record Term(IReadOnlyList<string> Factors, CoefficientTable Table);

/// <summary>One fitted rate.</summary>
public sealed record Component(
    Response Response,
    Link Link,
    double Intercept,
    IReadOnlyList<Term> Terms,
    double Floor = 0
)
{
    internal static Component Of(Response response, Link link, Design design, double[] effects) =>
        new(
            response,
            link,
            effects[0],
            [
                .. design.Terms.Select(
                    (term, index) =>
                        new Term(
                            [.. term.Factors.Select(factor => factor.Factor.Column)],
                            new CoefficientTable([.. design.SlotsOf(index).Select(slot => effects[slot])])
                        )
                ),
            ]
        );

    internal double Rate(double eta) => Link == Link.Log ? Math.Exp(eta) : Math.Max(Math.Exp(eta) - 1, Floor);
}

/// <summary>One peril's pure premium: the product of its components.</summary>
public sealed record PerilRating(string Peril, IReadOnlyList<Component> Components);

/// <summary>Fitted models in the form that prices. The pure premium is the sum over the perils.</summary>
public sealed record Rating(string Model, IReadOnlyList<RatingFactor> Factors, IReadOnlyList<PerilRating> Perils)
{
    /// <summary>The places of a term's factors among <see cref="Factors"/>.</summary>
    /// <exception cref="InputException">The term does not match the factors.</exception>
    internal int[] Locate(Term term)
    {
        int[] places =
        [
            .. term.Factors.Select(column =>
                Factors.Index().FirstOrDefault(entry => entry.Item.Factor.Column == column, (-1, null!)).Index
            ),
        ];
        Require.That(
            places.Length is 1 or 2 && !places.Contains(-1),
            "rating",
            $"the term '{string.Join(" × ", term.Factors)}' must name one or two of the factors"
        );
        Require.That(
            term.Table.Coefficients.Count
                == places.Aggregate(1L, (cells, place) => cells * Math.Max(1, Factors[place].Levels.Count))
                && term.Table.Coefficients.All(double.IsFinite),
            "rating",
            $"the term '{string.Join(" × ", term.Factors)}' needs one finite coefficient per level"
        );
        return places;
    }
}
