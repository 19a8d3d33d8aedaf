using Ratewright.Tariff.Engine;

namespace Ratewright.Reporting;

/// <summary>One set of a tariff's tables in SQL: those that give the premium, or a rate book's model.</summary>
internal sealed class SqlRating
{
    /// <summary>
    /// PostgreSQL stops the whole query when EXP overflows, so beyond this only the policy goes without a price.
    /// </summary>
    private const int LargestExponent = 200;

    private readonly RatedPerils _rated;
    private readonly SqlCovers _covers;
    private readonly string _mark;

    /// <param name="mark">Sets its columns in the query apart from those of the other set.</param>
    public SqlRating(RatedPerils rated, SqlCells cells, SqlCovers covers, string mark)
    {
        _rated = rated;
        _covers = covers;
        _mark = mark;
        Factors =
        [
            .. rated.Reader.Factors.Select((factor, place) => new SqlFactor(factor, cells, $"{mark}{place + 1}")),
        ];
    }

    /// <summary>By their places in a risk.</summary>
    public SqlFactor[] Factors { get; }

    public IReadOnlyList<RatedPeril> Perils => _rated.Perils;

    /// <summary>A year's fitted cost of a peril, or 0 if the policy does not hold it.</summary>
    public string Cost(RatedPeril peril) => $"cost_{Suffix(peril)}";

    /// <summary>The claims expected in a year, before any coefficient; NULL if a peril held has no frequency.</summary>
    public string Claims() => string.Join(" + ", Perils.Select(peril => $"claims_{Suffix(peril)}"));

    public void AddStages(SqlQuery query)
    {
        query.AddStage(
            "prepared",
            "Codes for an unknown number as missing, and longitudes as the map counts them",
            Factors.SelectMany(factor => factor.Prepared())
        );
        query.AddStage(
            "looked_up",
            "The levels listed, and the numbers as slopes take them",
            [.. Factors.Select(factor => factor.Lookup(query))]
        );
        query.AddStage(
            "settled",
            "A level that is not listed takes its coordinates or the fallback, or has none",
            Factors.SelectMany(factor => factor.Settled())
        );
        foreach (var peril in Perils)
        {
            foreach (var (place, rate) in peril.Tables.Components.Index())
                new SqlComponent(query, Factors).AddStages(
                    rate,
                    Logarithm(peril, place),
                    $"The {rate.Label} of peril {peril.Name}"
                );
        }

        query.AddStage(
            "costs",
            "Each peril's cost and claims in a year, before its loadings",
            Perils.SelectMany(Rates)
        );
    }

    /// <summary>When a policy has no price from these tables, and why.</summary>
    /// <param name="marked">They too need their factors.</param>
    public IEnumerable<(string When, string Reason)> Refusals(IReadOnlyList<MarkedCell> marked) =>
        WhereNeeded(marked, factor => factor.Refusals());

    /// <inheritdoc cref="Refusals"/>
    public IEnumerable<(string When, string Code)> Warnings(IReadOnlyList<MarkedCell> marked) =>
        WhereNeeded(marked, factor => factor.Warnings());

    private IEnumerable<(string When, string Text)> WhereNeeded(
        IReadOnlyList<MarkedCell> marked,
        Func<SqlFactor, IEnumerable<(string When, string Text)>> findings
    )
    {
        foreach (var (place, factor) in Factors.Index())
        {
            string? isNeeded = _covers.HoldsAny(_rated.CoversReading(place, marked));
            foreach (var (when, text) in findings(factor))
                yield return (Sql.All(isNeeded, when), text);
        }
    }

    private IEnumerable<SqlColumn> Rates(RatedPeril peril)
    {
        string[] rates =
        [
            .. peril.Tables.Components.Select((rate, place) => Rate(rate.Component, Logarithm(peril, place))),
        ];
        string claims = peril.Tables.HasFrequency
            ? $"{rates[0]} * {Sql.Number(peril.Steps.OnClaims)}"
            : Sql.Real("NULL");
        string IfHeld(string amount) =>
            _covers.Holds(peril.Cover) is { } holds ? Sql.Case([(holds, amount)], "0") : amount;

        yield return new SqlColumn(Cost(peril), IfHeld(string.Join(" * ", rates)));
        yield return new SqlColumn($"claims_{Suffix(peril)}", IfHeld(claims));
    }

    private static string Rate(Component component, string logarithm)
    {
        string rate = $"EXP({logarithm})";
        if (component.Link != Link.Log)
        {
            string floor = Sql.Number(component.Floor);
            rate = Sql.Case([($"{rate} - 1 < {floor}", floor)], $"{rate} - 1");
        }

        return Sql.Case([($"ABS({logarithm}) < {LargestExponent}", rate)]);
    }

    private string Logarithm(RatedPeril peril, int component) => $"log_{Suffix(peril)}_{component + 1}";

    private string Suffix(RatedPeril peril) => $"{_mark}{Array.IndexOf(_rated.Perils, peril) + 1}";
}
