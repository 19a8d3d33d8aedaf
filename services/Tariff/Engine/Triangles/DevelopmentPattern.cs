namespace Ratewright.Tariff.Engine.Projections;

/// <summary>The development from one age to the next.</summary>
/// <param name="Factor">The one selected, or else the average.</param>
/// <param name="Sigma">
/// Mack's σ: the next total has the variance σ² times the last. Null if it cannot be estimated.
/// </param>
/// <param name="Average">Weighted by volume; null if there is none.</param>
internal sealed record DevelopmentStep(
    double FromAge,
    double ToAge,
    double Factor,
    double? StandardError,
    double? Sigma,
    double? Average
);

/// <summary>One origin's total at one age, with its link to the next.</summary>
/// <param name="Residual">The link ratio's distance from the average, in its standard deviations.</param>
internal sealed record DevelopedCell(
    string Origin,
    double Age,
    double Total,
    double? LinkRatio,
    double? Residual,
    bool LeftOut
);

/// <summary>A triangle's age-to-age factors, and the share of the ultimate that has emerged by each age.</summary>
/// <remarks>Source: Mack (1993), ASTIN Bulletin 23(2), with its errors summed age by age.</remarks>
internal sealed class DevelopmentPattern
{
    private readonly Triangle _triangle;
    private readonly Judgement _judgement;
    private readonly List<DevelopmentStep> _steps = [];

    // By age, the origins whose links are averaged.
    private readonly List<HashSet<string>> _averaged = [];

    // The oldest age that has only zeros to develop from, though claims came after it. Nothing has emerged by then.
    private readonly int _lastEmptyAge = -1;

    /// <exception cref="InputException">Some age has no link, and no factor is selected for it.</exception>
    public DevelopmentPattern(Triangle triangle, Judgement judgement)
    {
        _triangle = triangle;
        _judgement = judgement;
        int oldestAge = triangle.Rows.Max(row => row.Totals.Length) - 1;
        for (int age = 0; age < oldestAge; age++)
        {
            var links = LinksFrom(age);
            double? selected = judgement.FactorAt(triangle.Peril, triangle.Ages[age]);
            Require.That(
                links.Length > 0 || selected is not null,
                "cells",
                $"no origin of the {triangle.Name} links the ages {triangle.Ages[age]} and {triangle.Ages[age + 1]}; "
                    + "select a factor for them"
            );
            var step = EstimateStep(age, links, selected);
            if (selected is null && step.Average is null && links.Any(link => link.After != link.Before))
                _lastEmptyAge = age;
            _averaged.Add([.. links.Select(link => link.Origin)]);
            _steps.Add(step);
        }
    }

    public IReadOnlyList<DevelopmentStep> Steps => _steps;

    /// <summary>The step without a factor that an origin has still to pass; mostly null.</summary>
    public DevelopmentStep? EmptyStepOf(TriangleRow row) =>
        _lastEmptyAge >= 0 && row.Totals.Length - 1 <= _lastEmptyAge ? _steps[_lastEmptyAge] : null;

    /// <summary>
    /// The steps with the factors that one origin takes, which follow its months of loss if those matter.
    /// </summary>
    public IReadOnlyList<DevelopmentStep> StepsOf(TriangleRow row)
    {
        if (_triangle.ByMonth is not { } byMonth)
            return _steps;
        int origin = Array.FindIndex(_triangle.Rows, own => own.Origin == row.Origin);
        DevelopmentStep ForOrigin(DevelopmentStep step, int age)
        {
            bool isPassed = age < row.Totals.Length - 1;
            bool isSelected = _judgement.FactorAt(_triangle.Peril, step.FromAge) is not null;
            if (isPassed || isSelected || step.Average is null)
                return step;
            int[] averaged = Selection.Where(origin, earlier =>
                _averaged[age].Contains(_triangle.Rows[earlier].Origin)
            );
            return step with { Factor = byMonth.FactorFor(origin, age, averaged) ?? step.Factor };
        }

        return [.. _steps.Select(ForOrigin)];
    }

    /// <summary>From an origin's latest age to ultimate. A step without a factor counts as 1.</summary>
    public double FactorOf(TriangleRow row)
    {
        var steps = StepsOf(row);
        double FactorFrom(int from) =>
            steps.Skip(from).Aggregate(_judgement.TailOf(_triangle.Peril), (product, step) => product * step.Factor);

        int age = row.Totals.Length - 1;
        if (row.ShortEnd is not { Age: var end } || age >= _steps.Count)
            return FactorFrom(age);

        // The share emerged is taken as linear between two ages, and from nothing at the age 0.
        var (earlierAge, earlierShare) = age < 0 ? (0, 0) : (_triangle.Ages[age], 1 / FactorFrom(age));
        double progress = (end - earlierAge) / (_triangle.Ages[age + 1] - earlierAge);
        return 1 / (earlierShare + progress * (1 / FactorFrom(age + 1) - earlierShare));
    }

    /// <summary>
    /// The standard error of some origins' ultimate. Each step scales the variance so far by f², and adds σ²·C for
    /// chance and C²·Var(f) for the estimate, where C is the total of the origins that it develops.
    /// </summary>
    /// <returns>Null if Mack's model gives none.</returns>
    public double? ErrorOf(params TriangleRow[] rows)
    {
        bool isAsObserved = _triangle.Rows.All(row => row is { ShortEnd: null, Unobserved: 0 });
        if (!isAsObserved || rows.Any(row => row.Latest < 0))
            return null;
        double developing = 0;
        double variance = 0;
        foreach (var (age, step) in _steps.Index())
        {
            developing += rows.Where(row => row.Totals.Length - 1 == age).Sum(row => row.Latest);
            if (developing == 0)
                continue;
            if (step is not { Sigma: { } sigma, StandardError: { } factorError })
                return null;
            variance =
                step.Factor * step.Factor * variance
                + sigma * sigma * developing
                + Math.Pow(developing * factorError, 2);
            developing *= step.Factor;
        }

        return _judgement.TailOf(_triangle.Peril) * Math.Sqrt(variance);
    }

    public IEnumerable<DevelopedCell> CellsOf(TriangleRow row)
    {
        foreach (var (age, total) in row.Totals.Index().Where(cell => double.IsFinite(cell.Item)))
        {
            bool hasLink = age + 1 < row.Totals.Length && double.IsFinite(row.Totals[age + 1]);
            double? ratio = hasLink && total > 0 ? row.Totals[age + 1] / total : null;
            double? residual =
                ratio is not null && _steps[age] is { Sigma: > 0 } step && _averaged[age].Count > 1
                    ? (ratio - step.Average) * Math.Sqrt(total) / step.Sigma
                    : null;
            bool isLeftOut = hasLink && !_averaged[age].Contains(row.Origin);
            yield return new DevelopedCell(row.Origin, _triangle.Ages[age], total, ratio, residual, isLeftOut);
        }

        if (row.ShortEnd is var (lastAge, latest))
            yield return new DevelopedCell(row.Origin, lastAge, latest, null, null, LeftOut: false);
    }

    private Link[] LinksFrom(int age) =>
        [
            .. _triangle
                .Rows.Where(row =>
                    row.Totals.Length > age + 1 && double.IsFinite(row.Totals[age] + row.Totals[age + 1])
                )
                .TakeLast(_judgement.LatestPeriods ?? int.MaxValue)
                .Where(row => !_judgement.Excludes(_triangle.Peril, row.Origin, _triangle.Ages[age]))
                .Select(row => new Link(row.Origin, row.Totals[age], row.Totals[age + 1])),
        ];

    private DevelopmentStep EstimateStep(int age, Link[] links, double? selected)
    {
        double fromAge = _triangle.Ages[age];
        double toAge = _triangle.Ages[age + 1];
        double volume = links.Sum(link => link.Before);
        double average = links.Sum(link => link.After) / volume;
        if (volume <= 0 || average <= 0)
            return new DevelopmentStep(fromAge, toAge, selected ?? 1, StandardError: null, Sigma: null, Average: null);

        // An origin with nothing yet has no ratio of its own.
        var ratios = Array.FindAll(links, link => link.Before > 0);
        double squares = ratios.Sum(link => link.Before * Math.Pow(link.After / link.Before - average, 2));
        double? sigma = ratios.Length > 1 ? Math.Sqrt(squares / (ratios.Length - 1)) : ExtrapolatedSigma();
        return new DevelopmentStep(fromAge, toAge, selected ?? average, sigma / Math.Sqrt(volume), sigma, average);
    }

    /// <summary>Mack's rule for an age with one ratio: σ² = min(σ₂⁴ / σ₁², σ₁², σ₂²), from the two before it.</summary>
    private double? ExtrapolatedSigma()
    {
        if (_steps is not [.., { Sigma: { } first }, { Sigma: { } second }])
            return null;
        return second < first ? second * second / first : first;
    }

    private readonly record struct Link(string Origin, double Before, double After);
}
