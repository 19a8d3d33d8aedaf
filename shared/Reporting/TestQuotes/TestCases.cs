using Ratewright.Tariff.Engine;

namespace Ratewright.Reporting;

/// <summary>Policies that touch every level, band edge and rule of a tariff, each with its outcome.</summary>
internal sealed class TestCases
{
    /// <summary>A larger pair is touched in each of its rows and columns, and not in each cell.</summary>
    private const int MostCellsOfPair = 1_000;

    /// <summary>A renewal this far beyond a limit is held by it, whatever the rounding.</summary>
    private const double Beyond = 1.2;

    private readonly Quoter _quoter;
    private readonly ResolvedTariff _tariff;
    private readonly TestValues _values;
    private readonly ReferencePolicies _reference;

    public TestCases(Quoter quoter)
    {
        _quoter = quoter;
        _tariff = quoter.Tariff;
        _values = new TestValues(_tariff);
        _reference = new ReferencePolicies(quoter, _values);
    }

    public TestPolicy Ordinary => _reference.Ordinary;

    private IEnumerable<int> Factors => Enumerable.Range(0, _tariff.Charged.Reader.Factors.Length);

    public IEnumerable<(string Purpose, TestOutcome Outcome)> All()
    {
        var ofTables = Levels()
            .Concat(Pairs())
            .Concat(NewPlaces())
            .Select(test => (test.Purpose, Telling(test.Values)));
        var ofRules = MarkedCells().Concat(Covers()).Concat(PolicySteps()).Concat(Renewals());
        return ofTables
            .Prepend(("an ordinary policy", Ordinary.PricedBy(_quoter)))
            .Concat(ofRules.Select(test => (test.Purpose, test.Policy.PricedBy(_quoter))));
    }

    private static IEnumerable<RiskValue[]> Crossed(RiskValue[] rows, RiskValue[] columns)
    {
        if (rows.Length == 0 || columns.Length == 0 || (long)rows.Length * columns.Length <= MostCellsOfPair)
            return rows.SelectMany(_ => columns, (row, column) => new[] { row, column });
        var diagonal = Enumerable.Range(0, Math.Max(rows.Length, columns.Length));
        return diagonal.Select(place => new[] { rows[place % rows.Length], columns[place % columns.Length] });
    }

    /// <summary>The same point with its longitude a turn away, and the point opposite it on the globe.</summary>
    private static RiskValue[][] OffTheGrid(RiskValue[] point)
    {
        var (north, east) = (point[0], point[1]);
        double turn = east.Number > 0 ? -Coordinates.FullTurn : Coordinates.FullTurn;
        RiskValue East(double shift) => east with { Number = Math.Round(east.Number + shift, 12) };
        return
        [
            [north, East(turn)],
            [north with { Number = -north.Number }, East(turn / 2)],
        ];
    }

    private static string Describe(IEnumerable<RiskValue> values) =>
        string.Join(
            " and ",
            values.Select(value =>
                $"{value.Column} = "
                + $"{value.Level ?? (double.IsNaN(value.Number) ? TableAxis.MissingLabel : $"{value.Number}")}"
            )
        );

    /// <summary>
    /// Some values on a policy whose price shows them: one that is neither refused nor at the minimum.
    /// </summary>
    private TestOutcome Telling(RiskValue[] values)
    {
        var first = Ordinary.With(values).PricedBy(_quoter);
        if (first is { Quote: not null, IsAtMinimum: false })
            return first;
        var withOneCover = _tariff.Covers.Names.Select(cover => _reference.Dear with { Covers = [cover] });
        TestPolicy[] others = [_reference.Dear, _reference.Cheap, .. withOneCover];

        // Only another value or cover can lift a refusal. One that none lifts is the test.
        var priced = others
            .Select(other => other.With(values).PricedBy(_quoter))
            .Where(outcome => outcome.Quote is not null && Reads(outcome.Policy, values));
        return priced.OrderBy(outcome => outcome.IsAtMinimum).FirstOrDefault(first);
    }

    /// <summary>The policy's covers need all of these factors.</summary>
    private bool Reads(TestPolicy policy, RiskValue[] values)
    {
        bool[]? needed = _tariff.Hold(policy.Covers).Factors;
        return needed is null
            || values
                .Select(value => _tariff.Charged.Reader.IndexOf(value.Column))
                .All(place => place < 0 || needed[place]);
    }

    private IEnumerable<(string Purpose, RiskValue[] Values)> Levels() =>
        Factors
            .SelectMany(place => _values.Of(place).Append(_values.Unusual(place)))
            .Select(test => (test.Purpose, new[] { test.Value }));

    private IEnumerable<(string Purpose, RiskValue[] Values)> Pairs()
    {
        var cells = _values
            .Terms.Where(term => term.Sides.Length == 2)
            .SelectMany(term =>
                Crossed(
                    _values.InEachRow(term.First, term.Layout.Axes[0]),
                    _values.InEachRow(term.Second, term.Layout.Axes[1])
                )
            );
        return cells.Select(cell => (Describe(cell), cell)).DistinctBy(test => test.Item1);
    }

    private IEnumerable<(string Purpose, RiskValue[] Values)> NewPlaces()
    {
        foreach (var term in _values.Terms.Where(term => term.NewPlaces is not null).DistinctBy(term => term.First))
        {
            var map = term.NewPlaces!;
            RiskValue[] Degrees(int side)
            {
                var breaks = map.Layout.Axes[side].Breaks;
                var numbers = TestValues.InEachBand(breaks, TestValues.StepUnder(breaks), ifNone: 0);
                return [.. numbers.Select(degrees => TestValues.Number(map.Columns[side], degrees))];
            }

            RiskValue[][] points = [.. Crossed(Degrees(0), Degrees(1))];
            if (_tariff.Charged.Reader.Factors[term.First].Factor.Location!.Areas.Count > 0)
                points = [.. points, .. OffTheGrid(points[0])];
            foreach (var point in points)
                yield return (
                    $"a new {term.Columns[0]} at {Describe(point)}",
                    [_values.Unusual(term.First).Value, .. point]
                );
        }
    }

    private IEnumerable<(string Purpose, TestPolicy Policy)> MarkedCells()
    {
        foreach (var cell in _tariff.Marked)
        {
            var inside = cell.Sides.SelectMany(side =>
                _values.Readable(side.Factor, withUnusual: true).Where(entry => side.Holds(entry.Read)).Take(1)
            );
            yield return (
                $"{Words.Of(cell.Rule.Action)}: {cell.Label}",
                Ordinary.With([.. inside.Select(entry => entry.Value)])
            );
        }
    }

    private IEnumerable<(string Purpose, TestPolicy Policy)> Covers()
    {
        var names = _tariff.Covers.Names;
        foreach (string cover in names)
        {
            yield return ($"{cover} alone", _reference.Dear with { Covers = [cover] });
            if (names.Count > 2)
                yield return (
                    $"every cover but {cover}",
                    Ordinary with
                    {
                        Covers = [.. names.Where(other => other != cover)],
                    }
                );
        }

        if (names.Count > 0)
            yield return ("no cover", Ordinary with { Covers = [] });
    }

    private IEnumerable<(string Purpose, TestPolicy Policy)> PolicySteps()
    {
        bool hasCoefficient = _tariff.Stated.Coefficient is not null;
        yield return ("a dear policy", _reference.Dear);
        yield return ("a cheap policy", _reference.Cheap);
        if (hasCoefficient)
        {
            yield return ("a bonus", _reference.Dear with { Coefficient = 0.5 });
            yield return ("a malus", Ordinary with { Coefficient = 2.5 });
        }

        if (_tariff.Stated.Commercial is not { MinimumPremium: > 0 })
            yield break;
        var cheapest = _reference.Cheap with { Coefficient = hasCoefficient ? Coefficient.Lowest : null };
        var candidates = _tariff.Covers.Names.Select(cover => cheapest with { Covers = [cover] }).Prepend(cheapest);
        if (candidates.FirstOrDefault(policy => policy.PricedBy(_quoter).IsAtMinimum) is { } atMinimum)
            yield return ("the minimum premium", atMinimum);
    }

    private IEnumerable<(string Purpose, TestPolicy Policy)> Renewals()
    {
        if (_tariff.Stated.Limits is not { } limits || Ordinary.PricedBy(_quoter).Quote is not { } quote)
            yield break;
        double beforeTax = quote.Perils.Sum(peril => peril.Steps.Last(step => step.Kind != StepKind.Tax).Amount);
        double asked = limits.ScalesNewBusiness ? beforeTax : limits.Scale * beforeTax;
        TestPolicy Paying(double current) => Ordinary with { CurrentPremium = double.Parse($"{current:G6}") };

        yield return ("a renewal within the limits", Paying(asked));
        yield return ("a renewal that is due a large rise", Paying(asked / (1 + (limits.MaxIncrease ?? 0)) / Beyond));
        yield return ("a renewal that is due a large cut", Paying(asked / (1 - (limits.MaxDecrease ?? 0)) * Beyond));
    }
}
