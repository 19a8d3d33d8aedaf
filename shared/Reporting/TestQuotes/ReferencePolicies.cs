using Ratewright.Tariff.Engine;

namespace Ratewright.Reporting;

/// <summary>An ordinary, a dear and a cheap policy that a tariff sells, from which the test quotes depart.</summary>
internal sealed class ReferencePolicies
{
    /// <summary>Of a factor with more values, these many are tried. The dearest of all is not needed.</summary>
    private const int MostTried = 30;

    private readonly Quoter _quoter;

    // By factor, its values outside the cells that are marked on it alone.
    private readonly RiskValue[][] _choices;

    public ReferencePolicies(Quoter quoter, TestValues values)
    {
        _quoter = quoter;
        var tariff = quoter.Tariff;
        var factors = tariff.Charged.Reader.Factors;
        _choices = [.. factors.Select((_, place) => Unmarked(values, place))];

        var coordinates = factors
            .SelectMany(factor =>
                factor.Factor.Location is var (latitude, longitude) ? new[] { latitude, longitude } : []
            )
            .Select(column => TestValues.Number(column, double.NaN));
        var middling = _choices.Select(choices => choices[choices.Length / 2]);
        var first = new TestPolicy(
            [.. middling.Concat(coordinates).DistinctBy(value => value.Column, Level.Equality)],
            tariff.Covers.Names,
            tariff.Stated.Coefficient is null ? null : 1
        );
        Ordinary = IsSold(first.PricedBy(quoter)) ? first : Best(first, _ => 0);
    }

    public TestPolicy Ordinary { get; }

    public TestPolicy Dear => field ??= Best(Ordinary, outcome => outcome.Rated);

    public TestPolicy Cheap => field ??= Best(Ordinary, outcome => -outcome.Rated);

    private static bool IsSold(TestOutcome outcome) => outcome is { Quote: not null, IsReferred: false };

    private RiskValue[] Unmarked(TestValues values, int place)
    {
        MarkedSide[] marked =
        [
            .. _quoter
                .Tariff.Marked.Where(cell => cell.Sides is [var only] && only.Factor == place)
                .Select(cell => cell.Sides[0]),
        ];
        var readable = values.Readable(place, withUnusual: false);
        RiskValue[] free =
        [
            .. readable
                .Where(entry => !marked.Any(side => side.Holds(entry.Read)))
                .Take(MostTried)
                .Select(entry => entry.Value),
        ];
        return free.Length > 0 ? free : [values.Of(place).DefaultIfEmpty(values.Unusual(place)).First().Value];
    }

    /// <summary>
    /// Gives each factor in turn the value that scores highest, among those at which the policy is sold.
    /// </summary>
    private TestPolicy Best(TestPolicy policy, Func<TestOutcome, double> score)
    {
        foreach (var choices in _choices)
        {
            var outcomes = choices
                .Select(value => policy.With(value))
                .Prepend(policy)
                .Select(tried => tried.PricedBy(_quoter));
            policy = outcomes.Where(IsSold).MaxBy(score)?.Policy ?? policy;
        }

        return policy;
    }
}
