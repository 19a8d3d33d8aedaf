using System.Runtime.CompilerServices;
using Google.Protobuf;
using Ratewright.Numerics;

namespace Ratewright.Tests;

/// <summary>Assertions on figures and refusals. A failure names its figure as the test wrote it.</summary>
public static class Expect
{
    /// <summary>Equal to a relative tolerance.</summary>
    public static void Close(
        double expected,
        double? actual,
        double tolerance = 1e-9,
        [CallerArgumentExpression(nameof(actual))] string figure = ""
    )
    {
        // Any share of infinity would admit every figure.
        double gap = double.IsFinite(expected) ? tolerance * Math.Abs(expected) : 0;
        Within(expected, actual, gap, figure);
    }

    public static void Close(
        IEnumerable<double> expected,
        IEnumerable<double> actual,
        double tolerance = 1e-9,
        [CallerArgumentExpression(nameof(actual))] string figures = ""
    )
    {
        foreach (var pair in Pairs(expected, actual, figures))
            Close(pair.Expected, pair.Actual, tolerance, pair.Figure);
    }

    /// <summary>Equal to an absolute tolerance. A figure that is missing or not a number equals nothing.</summary>
    public static void Within(
        double expected,
        double? actual,
        double gap,
        [CallerArgumentExpression(nameof(actual))] string figure = ""
    )
    {
        if (actual is not { } found)
            Assert.Fail($"{figure}: expected {expected:R}, got no figure");
        else if (found != expected && !(Math.Abs(found - expected) <= gap))
            Assert.Fail($"{figure}: expected {expected:R} ± {gap:G3}, got {found:R}");
    }

    public static void Within(
        IEnumerable<double> expected,
        IEnumerable<double> actual,
        double gap,
        [CallerArgumentExpression(nameof(actual))] string figures = ""
    )
    {
        foreach (var pair in Pairs(expected, actual, figures))
            Within(pair.Expected, pair.Actual, gap, pair.Figure);
    }

    public static void Refused(string words, Func<object?> work) =>
        Assert.Contains(words, Assert.Throws<InputException>(work).Message);

    public static Warning Warned(this Calculation calculation, string code) => calculation.Warnings.Warned(code);

    /// <summary>A message from JSON that is written with single quotes.</summary>
    public static T Json<T>(string json)
        where T : IMessage, new() => JsonParser.Default.Parse<T>(json.Replace('\'', '"'));

    /// <summary>Two lists side by side. Empty lists are a failure, since comparing them would check nothing.</summary>
    private static IEnumerable<(double Expected, double Actual, string Figure)> Pairs(
        IEnumerable<double> expected,
        IEnumerable<double> actual,
        string figures
    )
    {
        double[] wanted = [.. expected];
        double[] found = [.. actual];
        Assert.True(wanted.Length == found.Length, $"{figures}: expected {wanted.Length} figures, got {found.Length}");
        Assert.True(found.Length > 0, $"{figures}: there is no figure to compare");
        return wanted.Select((value, index) => (value, found[index], $"Figure {index + 1} of {figures}"));
    }
}
