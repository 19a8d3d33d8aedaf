namespace Ratewright.Experience.Engine;

/// <summary>What a group, or a parent, has shown: a mean, and the weight behind it.</summary>
internal readonly record struct RiskRecord(double Weight, double Mean);

/// <summary>Bühlmann and Straub's blend at one level of a hierarchy.</summary>
/// <param name="Within">The variance of a record of unit weight about its true mean.</param>
/// <param name="Between">The variance of the true means. A negative one counts as 0.</param>
internal sealed record Blend(double Within, double Between)
{
    /// <summary>The unbiased estimate, which may be negative; 0 if fewer than two records have weight.</summary>
    public static double VarianceBetween(IEnumerable<RiskRecord> records, double within)
    {
        RiskRecord[] seen = [.. records.Where(record => record.Weight > 0)];
        if (seen.Length < 2)
            return 0;
        var (total, overall) = WeightedMean(seen);
        double squares = seen.Sum(record => record.Weight * Math.Pow(record.Mean - overall, 2));
        double effectiveWeight = total - seen.Sum(record => record.Weight * record.Weight) / total;
        return (squares - (seen.Length - 1) * within) / effectiveWeight;
    }

    /// <summary>Z, from 0 to 1.</summary>
    public double Credibility(RiskRecord record) =>
        Between > 0 && record.Weight > 0 ? record.Weight / (record.Weight + Within / Between) : 0;

    public double Premium(RiskRecord record, double prior) => prior + Credibility(record) * (record.Mean - prior);

    /// <summary>
    /// The record of what holds these: each counts by its credibility, or by its weight if none has any.
    /// </summary>
    public RiskRecord Pool(IEnumerable<RiskRecord> records) =>
        WeightedMean([
            .. records.Select(record => Between > 0 ? record with { Weight = Credibility(record) } : record),
        ]);

    private static RiskRecord WeightedMean(RiskRecord[] records)
    {
        double weight = records.Sum(record => record.Weight);
        return new RiskRecord(weight, weight > 0 ? records.Sum(record => record.Weight * record.Mean) / weight : 0);
    }
}
