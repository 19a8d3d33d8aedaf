using System.Collections.Concurrent;

namespace Ratewright.Tariff.Engine.Reviews;

/// <summary>
/// Reviews a factor's levels. It keeps their loss ratios, which no new tariff changes. Threads may share it.
/// </summary>
/// <param name="book">With its current premiums.</param>
internal sealed class LevelReviewer(ProjectedBook book)
{
    private const int MostKept = 200;

    private readonly ConcurrentDictionary<string, Experience> _kept = new();

    /// <param name="data">The portfolio as the tariff reads it.</param>
    /// <param name="underLimits">What each renewal pays under the limits; null without any.</param>
    public LevelReview[] Of(Factor factor, RatingData data, Renewals renewals, double[]? underLimits)
    {
        if (_kept.Count > MostKept)
            _kept.Clear();

        // Two books may assume different levels of one column.
        string? firstLevel = data.Column(factor.Column).Levels?.FirstOrDefault();
        string key = $"{factor.Column}\n{string.Join(' ', factor.Breaks)}\n{factor.Transform}\n{firstLevel}";
        var (levels, lossRatios) = _kept.GetOrAdd(key, _ => ExperienceOf(factor, data));

        var sums = new Sums[levels.Labels.Length];
        int[] rows = renewals.Rows;
        for (int i = 0; i < rows.Length; i++)
            sums[levels[rows[i]]].Add(renewals.Current[i], renewals.New[i], underLimits?[i] ?? 0);
        List<LevelReview> reviews = [];
        foreach (var (lossRatio, ofLevel) in lossRatios.Zip(sums))
        {
            if (lossRatio is null)
                continue;

            var review = ofLevel.Onto(lossRatio);
            reviews.Add(underLimits is null ? review with { LimitedChange = null } : review);
        }

        return [.. reviews];
    }

    private Experience ExperienceOf(Factor factor, RatingData data)
    {
        double[] current = book.Current!;
        int[] earning = Selection.Where(data.Rows, row => !double.IsNaN(current[row]));
        var levels = Breakdown.Of(factor, data).Split(data);
        double[] years = levels.Sum(earning, row => data.Exposure[row]);
        double[] earned = levels.Sum(earning, row => current[row]);
        Tally[] costs = levels.Sum(earning, book.Costs);
        var intervalOf = book.CostIntervals();
        LevelReview? LossRatioOf(string label, int level)
        {
            if (!(earned[level] > 0))
                return null;
            var range = intervalOf(costs[level])?.Over(earned[level]);
            return new LevelReview(
                factor.Column,
                label,
                years[level],
                costs[level].Sum / earned[level],
                range?.Lower,
                range?.Upper,
                Rows: 0
            );
        }

        return new Experience(levels, [.. levels.Labels.Select(LossRatioOf)]);
    }

    /// <param name="LossRatios">By level; null for one that has earned no premium.</param>
    private sealed record Experience(Categories Levels, LevelReview?[] LossRatios);

    /// <summary>One level's renewals.</summary>
    private struct Sums
    {
        private int _rows;
        private int _winners;
        private int _losers;
        private double _current;
        private double _new;
        private double _limited;

        public void Add(double current, double newPremium, double limited)
        {
            _rows++;
            _winners += newPremium < current * (1 - Movement.Noise) ? 1 : 0;
            _losers += newPremium > current * (1 + Movement.Noise) ? 1 : 0;
            _current += current;
            _new += newPremium;
            _limited += limited;
        }

        public readonly LevelReview Onto(LevelReview level) =>
            _rows == 0
                ? level
                : level with
                {
                    Rows = _rows,
                    CurrentPremium = _current,
                    NewPremium = _new,
                    LimitedChange = _limited / _current - 1,
                    Winners = (double)_winners / _rows,
                    Losers = (double)_losers / _rows,
                };
    }
}
