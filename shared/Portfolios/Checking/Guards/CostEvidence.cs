using System.Text.RegularExpressions;
using MathNet.Numerics.Statistics;

namespace Ratewright.Portfolios;

/// <summary>What one kind of evidence says of a column of costs beside a column of claim counts.</summary>
internal enum CostSign
{
    None,

    /// <summary>It is each row's total cost.</summary>
    Total,

    /// <summary>It is each row's average cost per claim.</summary>
    Average,
}

/// <summary>
/// The evidence on whether a cost is a total or an average, for drafts and runs alike. The surest is another column
/// that differs from it by exactly the count. Then comes a plain name, and last the way in which it grows.
/// </summary>
internal static partial class CostEvidence
{
    private const int FewestRows = 8;
    private const double NearlyAll = 0.98;

    // The elasticity of a cost to its count is 0 for an average, and 1 for a total of like claims. Fleets with many
    // claims have small ones, so a total's may be far below 1, while an average's is hardly ever above 0.
    private const double MostOfAverages = 0.15;
    private const double Halfway = 0.5;
    private const double StandardErrors = 2;

    /// <summary>An average's word counts before a total's, as in <c>AvgTotalCost</c>.</summary>
    public static CostSign OfName(string name)
    {
        string words = WordStart().Replace(name, " ");
        if (NameOfAverage().IsMatch(words))
            return CostSign.Average;
        return NameOfTotal().IsMatch(words) ? CostSign.Total : CostSign.None;
    }

    /// <summary>"Severity" mostly means an average, but some extracts call each row's cost so.</summary>
    public static bool IsNamedSeverity(string name) => NameOfSeverity().IsMatch(WordStart().Replace(name, " "));

    /// <summary>What it shows of a cost that another column is exactly that cost over the count, or times it.</summary>
    public static CostSign OfTwin(double[] counts, double[] costs, double[] other)
    {
        // With one claim the two are the same. An average may have been rounded to a whole unit.
        int[] rows = [.. Enumerable.Range(0, counts.Length).Where(row => counts[row] > 1 && costs[row] > 0)];
        bool IsTotalOf(double[] totals, double[] averages) =>
            rows.Count(row => IsNear(totals[row] / counts[row], averages[row])) >= NearlyAll * rows.Length;
        static bool IsNear(double exact, double rounded) => Math.Abs(exact - rounded) <= Math.Min(0.51, exact / 100);

        if (rows.Length < 2)
            return CostSign.None;
        if (IsTotalOf(costs, other))
            return CostSign.Total;
        return IsTotalOf(other, costs) ? CostSign.Average : CostSign.None;
    }

    /// <summary>Whether a cost surely grows with the count, or surely lags far behind it and shows no growth.</summary>
    public static CostSign OfGrowth(double[] counts, double[] costs)
    {
        int[] rows = [.. Enumerable.Range(0, counts.Length).Where(row => counts[row] > 0 && costs[row] > 0)];
        if (rows.Length < FewestRows)
            return CostSign.None;
        var (elasticity, error) = Elasticity([.. rows.Select(row => (counts[row], costs[row]))]);
        if (elasticity - StandardErrors * error > MostOfAverages)
            return CostSign.Total;
        bool isFlat = elasticity < Halfway / 2 && elasticity + StandardErrors * error < Halfway;
        return isFlat && elasticity - StandardErrors * error < 0 ? CostSign.Average : CostSign.None;
    }

    /// <summary>
    /// The slope b of a mean cost in proportion to count^b, with a robust standard error: a gamma GLM on the
    /// logarithm of the count. A regression of logarithms would show growth in the averages of skewed claims.
    /// </summary>
    private static (double Value, double Error) Elasticity((double Count, double Cost)[] rows)
    {
        const int Steps = 30;

        // The largest costs are capped, or a few of them would decide.
        double cap = rows.Select(row => row.Cost).Quantile(NearlyAll);
        double[] costs = Array.ConvertAll(rows, row => Math.Min(row.Cost, cap));
        double centre = rows.Average(row => Math.Log(row.Count));
        double[] sizes = Array.ConvertAll(rows, row => Math.Log(row.Count) - centre);
        double spread = sizes.Sum(size => size * size);
        if (rows.All(row => row.Count == rows[0].Count))
            return (double.NaN, double.NaN);

        double slope = 0;
        double[] scores = [];
        for (int step = 0; step < Steps; step++)
        {
            double[] levelled = [.. costs.Zip(sizes, (cost, size) => cost * Math.Exp(-slope * size))];
            double level = levelled.Average();
            scores = [.. levelled.Zip(sizes, (cost, size) => (cost / level - 1) * size)];
            slope += Math.Clamp(scores.Sum() / spread, -Halfway, Halfway) / 2;
        }

        // One or two rows of several claims fit any slope exactly, so their error is taken from all rows' scatter.
        double scatter = scores.Zip(sizes, (score, size) => size == 0 ? 0 : Math.Pow(score / size, 2)).Average();
        double variance = Math.Max(scores.Sum(score => score * score) / spread, scatter) / spread;
        return (slope, Math.Sqrt(variance));
    }

    [GeneratedRegex(@"(?<=\p{Ll})(?=\p{Lu})|(?<=\p{L})(?=\d)|[\W_]+")]
    private static partial Regex WordStart();

    [GeneratedRegex(
        @"average|avg|\bave?\b|\bmean|moyen|durchschn|mittl|mittel|\bmedi[ao]\b|promedio|gemidd|medel|per ?claim",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex NameOfAverage();

    [GeneratedRegex(@"\bagg|\btot(al|aal|ale)?\b|\btotal|\bsum(me|ma)?\b|somme|gesamt|cumul", RegexOptions.IgnoreCase)]
    private static partial Regex NameOfTotal();

    [GeneratedRegex(@"severity|\bsev\b", RegexOptions.IgnoreCase)]
    private static partial Regex NameOfSeverity();
}
