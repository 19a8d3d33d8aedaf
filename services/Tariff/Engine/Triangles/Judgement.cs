namespace Ratewright.Tariff.Engine.Projections;

/// <param name="Age">The earlier of the link's two ages.</param>
/// <param name="Peril">Empty for every peril.</param>
internal sealed record ExcludedLink(string Origin, double Age, string Peril);

/// <inheritdoc cref="ExcludedLink"/>
internal sealed record SelectedFactor(double Age, double Factor, string Peril);

/// <summary>The actuary's choices in a development pattern.</summary>
/// <param name="LatestPeriods">How many of the latest link ratios are averaged at each age; null for all.</param>
internal sealed record Judgement(
    double TailFactor,
    int? LatestPeriods,
    IReadOnlyList<ExcludedLink> Excluded,
    IReadOnlyList<SelectedFactor> Selected
)
{
    private const double LowestFactor = 0.5;
    private const double HighestTail = 10;
    private const double HighestFactor = 1_000;

    /// <summary>Tail factors by peril, in place of <see cref="TailFactor"/>.</summary>
    public IReadOnlyDictionary<string, double> Tails { get; init; } = new Dictionary<string, double>();

    /// <summary>What bears on a measure that the factors were not selected for. Counts have no tail either.</summary>
    public Judgement For(TriangleMeasure other) =>
        other is TriangleMeasure.ReportedClaims or TriangleMeasure.ClaimsWithCost
            ? this with
            {
                Selected = [],
                TailFactor = 1,
                Tails = new Dictionary<string, double>(),
            }
            : this with
            {
                Selected = [],
            };

    public double TailOf(string peril) => Tails.GetValueOrDefault(peril, TailFactor);

    /// <exception cref="InputException">A choice is out of range, or names something that no triangle has.</exception>
    public void Check(IReadOnlyList<Triangle> triangles)
    {
        foreach (
            var (field, tail) in Tails.Values.Select(own => ("tail_factors", own)).Prepend(("tail_factor", TailFactor))
        )
            Require.That(
                tail is >= LowestFactor and <= HighestTail,
                field,
                $"must be a factor, such as 1.05, not {tail}"
            );
        foreach (string peril in Tails.Keys)
            Require.That(
                triangles.Any(triangle => peril.Length > 0 && IsFor(peril, triangle.Peril)),
                "tail_factors",
                $"there is no triangle of the peril '{peril}'"
            );
        Require.That(LatestPeriods is null or > 0, "latest_periods", $"must be 1 or more, not {LatestPeriods}");
        foreach (var (index, link) in Excluded.Index())
        {
            string field = $"exclude[{index}]";
            bool HasLink(Triangle triangle) =>
                triangle.Rows.Any(row =>
                    TriangleGrid.SameOrigin(row.Origin, link.Origin)
                    && triangle.Ages.Take(row.Totals.Length - 1).Contains(link.Age)
                );
            Require.That(
                WithAge(triangles, link.Peril, link.Age, field).Any(HasLink),
                field,
                $"the triangle has no link of origin '{link.Origin}' from age {link.Age}"
            );
        }

        foreach (var (index, selection) in Selected.Index())
        {
            string field = $"select[{index}]";
            WithAge(triangles, selection.Peril, selection.Age, field);
            Require.That(
                selection.Factor is >= LowestFactor and <= HighestFactor,
                $"{field}.factor",
                $"must be a factor, such as 1.25, not {selection.Factor}"
            );
            Require.That(
                !Selected
                    .Take(index)
                    .Any(other => other.Age == selection.Age && Level.SameName(other.Peril, selection.Peril)),
                field,
                $"age {selection.Age} is given twice"
            );
        }
    }

    public bool Excludes(string peril, string origin, double age) =>
        Excluded.Any(link =>
            link.Age == age && IsFor(link.Peril, peril) && TriangleGrid.SameOrigin(link.Origin, origin)
        );

    /// <returns>Null if none is selected. A peril's own selection counts before one for all.</returns>
    public double? FactorAt(string peril, double age) =>
        Selected.Where(own => own.Age == age && IsFor(own.Peril, peril)).MaxBy(own => own.Peril.Length)?.Factor;

    private static bool IsFor(string named, string peril) => named.Length == 0 || Level.SameName(named, peril);

    /// <summary>The triangles that a choice is for, of which one must have a link from its age.</summary>
    private static Triangle[] WithAge(IReadOnlyList<Triangle> triangles, string peril, double age, string field)
    {
        Triangle[] own = [.. triangles.Where(triangle => IsFor(peril, triangle.Peril))];
        Require.That(own.Length > 0, $"{field}.peril", $"there is no triangle of the peril '{peril}'");
        double[] ages = own[0].Ages[..^1];
        Require.That(
            ages.Contains(age),
            $"{field}.age",
            $"no link starts at age {age}; they start at {string.Join(", ", ages.Take(12))}"
        );
        return own;
    }
}
