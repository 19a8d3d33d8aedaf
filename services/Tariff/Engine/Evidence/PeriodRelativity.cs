using Ratewright.Tariff.Engine.Fitting;

namespace Ratewright.Tariff.Engine;

/// <summary>A level's relativity as one period shows it, with the other terms held at the tariff's.</summary>
/// <param name="Relativity">
/// The tariff's, times the level's actual over expected in the period, over that of the whole period.
/// </param>
public sealed record PeriodRelativity(
    string Peril,
    string Factor,
    string Level,
    string Period,
    double Relativity,
    double Claims
)
{
    private const int MostLevels = 128;

    /// <summary>For the main effects of each peril's frequency, or for Tweedie of its cost.</summary>
    internal static PeriodRelativity[] Of(
        Rating rating,
        ComponentFit[] evidence,
        ModelFrame frame,
        Calculation calculation
    )
    {
        var data = frame.Data;
        var scorer = new RatingScorer(rating, data, calculation.Aside());
        var periods = Enumerable.Range(0, data.Rows).GroupBy(row => data.Periods![row]).OrderBy(rows => rows.Key);
        (string Label, int[] Rows)[] byPeriod = [.. periods.Select(rows => (data.LabelOf(rows.Key), rows.ToArray()))];

        // The evidence is by place, where the tariff has zones.
        var factors = rating.Factors.Select(rated => rated.Factor);
        string[] zoned =
        [
            .. factors.Where(factor => factor.Location is { Zones: > 0 }).Select(factor => factor.Column),
        ];
        List<PeriodRelativity> relativities = [];
        foreach (var (peril, rated) in data.Perils.Zip(rating.Perils))
        {
            var component = rated.Components[0];
            var fit = Array.Find(evidence, own => own.Peril == peril.Name);
            double[] claims = frame.Claims(peril);
            double[] actual = component.Response == Response.Frequency ? claims : data.RowCosts([peril]);
            double[] weights = peril.AsRecorded(frame.Weights);
            double[] expected = [.. scorer.Rates(component).Zip(weights, (rate, weight) => rate * weight)];
            var tables = component
                .Terms.Zip(fit?.Terms ?? [])
                .Where(term => term is { First.Factors.Count: 1, Second.Levels.Count: > 1 and <= MostLevels })
                .Where(term => !zoned.Contains(term.First.Factors[0]));
            foreach (var (term, described) in tables)
            {
                int[] cells = scorer.Cells(term);
                foreach (var (period, rows) in byPeriod)
                {
                    int[] cellsInPeriod = Selection.Of(cells, rows);
                    double[] ByLevel(double[] byRow) =>
                        Selection.SumByCode(cellsInPeriod, described.Levels.Count, Selection.Of(byRow, rows));
                    relativities.AddRange(
                        InPeriod(peril.Name, described, period, ByLevel(actual), ByLevel(expected), ByLevel(claims))
                    );
                }
            }
        }

        return [.. relativities];
    }

    private static IEnumerable<PeriodRelativity> InPeriod(
        string peril,
        TermFit term,
        string period,
        double[] actual,
        double[] expected,
        double[] claims
    )
    {
        double overall = actual.Sum() / expected.Sum();
        foreach (var (cell, level) in term.Levels.Index().Where(level => overall > 0 && expected[level.Index] > 0))
        {
            double relativity = level.Relativity * actual[cell] / expected[cell] / overall;
            yield return new PeriodRelativity(peril, term.Name, level.Level, period, relativity, claims[cell]);
        }
    }
}
