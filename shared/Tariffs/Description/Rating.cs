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
)
{
    /// <summary>
    /// If a numeric factor had missing values: what a slope takes for one. Its banded tables have a row for them.
    /// </summary>
    public double? MissingStandIn { get; init; }

    /// <summary>A factor with no empty level and no fitted range. A numeric one has no levels.</summary>
    internal static RatingFactor Of(Factor factor, IReadOnlyList<string> levels) =>
        new(factor, levels, EmptyLevels: [], Minimum: null, Maximum: null);

    /// <summary>Its side of a table that has no bands of its own.</summary>
    internal TableAxis OwnAxis => Factor.IsNumeric ? TableAxis.Slope : TableAxis.OfLevels(Levels, []);

    /// <summary>Its side of a banded table.</summary>
    internal TableAxis AxisOf(TableSide side) =>
        Factor.IsNumeric
            ? TableAxis.OfBands(side.Breaks, hasMissingRow: MissingStandIn is not null)
            : TableAxis.OfLevels(Levels, side.LevelRows);
}

/// <summary>A term's coefficients by cell, the last factor varying fastest.</summary>
public sealed record CoefficientTable(IReadOnlyList<double> Coefficients);

/// <summary>How one factor picks a row of a banded table.</summary>
/// <param name="Breaks">For a numeric factor, the bounds of its bands.</param>
/// <param name="LevelRows">For another, each level's row; empty if each has its own.</param>
public sealed record TableSide(IReadOnlyList<double> Breaks, IReadOnlyList<int> LevelRows);

/// <summary>What one factor, or two together, adds to η.</summary>
/// <param name="Factors">By column.</param>
public sealed record Term(IReadOnlyList<string> Factors, CoefficientTable Table)
{
    /// <summary>
    /// For a banded table, one for each factor. Without them, levels pick the cell and numbers multiply it.
    /// </summary>
    public IReadOnlyList<TableSide> Sides { get; init; } = [];

    /// <summary>
    /// For a factor with a location: a banded table, by latitude and longitude, for levels that the fit never saw.
    /// </summary>
    public Term? NewPlaces { get; init; }
}

/// <summary>One fitted rate.</summary>
public sealed record Component(
    Response Response,
    Link Link,
    double Intercept,
    IReadOnlyList<Term> Terms,
    double Floor = 0
)
{
    internal double Rate(double eta) => Link == Link.Log ? Math.Exp(eta) : Math.Max(Math.Exp(eta) - 1, Floor);

    /// <summary>The same rate times a number above 0; under <see cref="Link.Log"/> only.</summary>
    internal Component Times(double scale) => this with { Intercept = Intercept + Math.Log(scale) };
}

/// <summary>One peril's pure premium: the product of its components.</summary>
public sealed record PerilRating(string Peril, IReadOnlyList<Component> Components);

/// <summary>Fitted models in the form that prices. The pure premium is the sum over the perils.</summary>
public sealed record Rating(string Model, IReadOnlyList<RatingFactor> Factors, IReadOnlyList<PerilRating> Perils);
