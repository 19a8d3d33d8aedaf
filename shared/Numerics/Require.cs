using System.Diagnostics.CodeAnalysis;

namespace Ratewright.Numerics;

/// <summary>
/// Guards that return their value, or throw an <see cref="InputException"/> with the field and the value. All refuse
/// NaN and infinity.
/// </summary>
public static class Require
{
    public static void That([DoesNotReturnIf(false)] bool condition, string field, string reason)
    {
        if (!condition)
            throw new InputException(field, reason);
    }

    public static double Finite(double value, string field) => Check(true, value, field, "a finite number");

    public static double Positive(double value, string field) => Check(value > 0, value, field, "above 0");

    public static double NotNegative(double value, string field) => Check(value >= 0, value, field, "0 or more");

    /// <summary>A whole number, 0 or more.</summary>
    public static double Count(double value, string field) =>
        Check(value >= 0 && double.IsInteger(value), value, field, "a whole number, 0 or more");

    /// <summary>Strictly between 0 and 1.</summary>
    public static double Fraction(double value, string field) =>
        Check(value is > 0 and < 1, value, field, "between 0 and 1");

    /// <summary>From 0 up to, but not including, 1.</summary>
    public static double BelowOne(double value, string field) =>
        Check(value is >= 0 and < 1, value, field, "0 or more, and below 1");

    /// <summary>Above 0, up to and including 1.</summary>
    public static double Share(double value, string field) =>
        Check(value is > 0 and <= 1, value, field, "above 0 and at most 1");

    public static int Between(int value, int lowest, int highest, string field) =>
        value >= lowest && value <= highest
            ? value
            : throw new InputException(field, $"must be from {lowest} to {highest}, not {value}");

    /// <summary>Probabilities that sum to 1 within 1e-6, rescaled to sum to it exactly.</summary>
    public static double[] Distribution(IEnumerable<double> probabilities, string field)
    {
        double[] values = [.. probabilities.Select(p => NotNegative(p, field))];
        double total = values.Sum();
        That(Math.Abs(total - 1) <= 1e-6, field, $"the probabilities must sum to 1, not {total:G9}");
        return [.. values.Select(p => p / total)];
    }

    public static void Distinct(IEnumerable<string> names, string field)
    {
        var seen = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (string name in names)
            That(seen.Add(name), field, $"'{name}' is given twice");
    }

    private static double Check(bool holds, double value, string field, string expectation) =>
        holds && double.IsFinite(value)
            ? value
            : throw new InputException(field, $"must be {expectation}, not {value}");
}
