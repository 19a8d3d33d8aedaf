using Ratewright.Tariff.Engine.Fitting;

namespace Ratewright.Tariff.Engine.Reviews;

/// <summary>Measures how well a tariff's inputs predict the level of another column.</summary>
/// <remarks>
/// For each level, a logistic model with the tariff's factors, pairs and coefficient is fitted on half of the policies
/// and scored on the other half, then the other way round. The score is the area under the ROC curve: the chance that a
/// row at the level is ranked above one that is not. Summed cells count by their exposure.
/// </remarks>
internal sealed class LevelPredictor
{
    /// <summary>So many rows give the area to about 0.002. A larger portfolio is sampled by policy.</summary>
    private const int MostRows = 100_000;

    private const int MostLevelsPredicted = 8;
    private const int FewestRowsAtLevel = 5;
    private const int BandsOfNumber = 20;
    private const int MostPairCells = 10_000;
    private const int Sweeps = 8;

    /// <summary>A prior on the log odds, which keeps them finite at a level seen on one side only.</summary>
    private const double LevelVariance = 1;

    // Rounds of the policy hash that no cross-validation uses.
    private const int SamplingRound = 101;
    private const int HalvingRound = 102;

    private readonly Calculation _calculation;
    private readonly int[] _sample;

    // These hold places in the sample, or are indexed by them.
    private readonly int[][] _halves;
    private readonly double[] _weights;
    private readonly Input[] _factors;
    private readonly Input[] _pairs;

    public LevelPredictor(LoadedTariff tariff, RatingData data, Calculation calculation)
    {
        _calculation = calculation;
        int parts = (data.Rows + MostRows - 1) / MostRows;
        _sample = Selection.Where(data.Rows, row => data.Fold(row, parts, SamplingRound) == 0);
        int[] Half(int half) => Selection.Where(_sample.Length, i => data.Fold(_sample[i], 2, HalvingRound) == half);

        _halves = [Half(0), Half(1)];
        _weights = Array.ConvertAll(_sample, row => data.IsSummed ? data.Exposure[row] : 1);

        var factors = tariff.Rating.Factors.Select(rated => rated.Factor);
        if (tariff.Coefficient is { } coefficient)
            factors = factors.Append(new Factor(coefficient.Column) { Transform = Transform.Linear });
        _factors = [.. factors.Select(factor => InputOf(factor, data))];
        _pairs = [.. PairsOf(tariff.Rating)];
    }

    /// <returns>
    /// The areas, averaged over the largest levels by their rows. Nothing if fewer than two levels have enough rows.
    /// </returns>
    public (double? Together, Proxy[] Alone) Measure(Categories column)
    {
        int[] levelOf = Array.ConvertAll(_sample, row => column[row]);
        var levels = Selection
            .All(column.Labels.Length)
            .Where(level => _halves.All(half => half.Count(i => levelOf[i] == level) >= FewestRowsAtLevel))
            .Select(level => (Level: level, Weight: _weights.Where((_, i) => levelOf[i] == level).Sum()))
            .OrderByDescending(level => level.Weight)
            .Take(MostLevelsPredicted)
            .ToArray();
        if (levels.Length < 2)
            return (null, []);

        // With two levels, the one's area is the other's.
        if (column.Labels.Length == 2)
            levels = levels[..1];

        Input[][] models =
        [
            [.. _factors, .. _pairs],
            .. _factors.Select(factor => new[] { factor }),
        ];
        var areas = new double[models.Length];
        _calculation.For(models.Length, model =>
        {
            double AreaOf(int level) => HeldOutArea(models[model], Array.ConvertAll(levelOf, own => own == level));
            areas[model] = levels.Sum(level => level.Weight * AreaOf(level.Level)) / levels.Sum(level => level.Weight);
        });
        var alone = _factors.Select((factor, i) => new Proxy(factor.Name, areas[i + 1]));
        return (areas[0], [.. alone.OrderByDescending(proxy => proxy.Predictability)]);
    }

    private Input InputOf(Factor factor, RatingData data)
    {
        var levels = Breakdown.Of(factor, data, BandsOfNumber, int.MaxValue).Split(data);
        return new Input(factor.Column, Array.ConvertAll(_sample, row => levels[row]), levels.Labels.Length);
    }

    private IEnumerable<Input> PairsOf(Rating rating)
    {
        Input Named(string column) => _factors.First(factor => Level.SameName(factor.Name, column));

        var terms = rating.Perils.SelectMany(peril => peril.Components).SelectMany(component => component.Terms);
        var pairs = terms
            .Where(term => term.Factors.Count == 2)
            .Select(term => (Named(term.Factors[0]), Named(term.Factors[1])));
        foreach (var (first, second) in pairs.Distinct())
        {
            if ((long)first.Levels * second.Levels > MostPairCells)
                continue;
            int[] cells = [.. first.LevelOf.Zip(second.LevelOf, (row, column) => row * second.Levels + column)];
            yield return new Input("", cells, first.Levels * second.Levels);
        }
    }

    private double HeldOutArea(Input[] inputs, bool[] isAtLevel)
    {
        double onSecond = Area(Fit(inputs, isAtLevel, _halves[0]), isAtLevel, _halves[1]);
        double onFirst = Area(Fit(inputs, isAtLevel, _halves[1]), isAtLevel, _halves[0]);
        return (onFirst + onSecond) / 2;
    }

    /// <summary>Fits the model on some rows.</summary>
    /// <returns>The odds of every row of the sample.</returns>
    private double[] Fit(Input[] inputs, bool[] isAtLevel, int[] rows)
    {
        var events = new double[_sample.Length];
        var trials = new double[_sample.Length];
        foreach (int i in rows)
        {
            events[i] = isAtLevel[i] ? _weights[i] : 0;
            trials[i] = _weights[i];
        }

        // One step already puts a lone input's levels in order.
        int sweeps = inputs.Length > 1 ? Sweeps : 1;
        RowCells[] tables = Array.ConvertAll(inputs, input => new RowCells(input.Levels, input.LevelOf));
        return TunedOdds.OfShrunkLevels(tables, new Observations(events, trials), LevelVariance, sweeps, _calculation);
    }

    /// <summary>
    /// The share of the pairs, one row at the level and one not, that the scores order rightly. A tie counts half.
    /// </summary>
    private double Area(double[] scores, bool[] isAtLevel, int[] rows)
    {
        int[] order = [.. rows];
        double[] sorted = Selection.Of(scores, rows);
        Array.Sort(sorted, order);

        double rightPairs = 0;
        double allAtLevel = 0;
        double othersBelow = 0;
        for (int next = 0; next < order.Length; )
        {
            double tiedAtLevel = 0;
            double tiedOthers = 0;
            for (double score = sorted[next]; next < order.Length && sorted[next].Equals(score); next++)
            {
                if (isAtLevel[order[next]])
                    tiedAtLevel += _weights[order[next]];
                else
                    tiedOthers += _weights[order[next]];
            }

            rightPairs += tiedAtLevel * (othersBelow + tiedOthers / 2);
            allAtLevel += tiedAtLevel;
            othersBelow += tiedOthers;
        }

        return rightPairs / (allAtLevel * othersBelow);
    }

    /// <summary>A factor, or a pair of them, on the sample.</summary>
    private sealed record Input(string Name, int[] LevelOf, int Levels);
}
