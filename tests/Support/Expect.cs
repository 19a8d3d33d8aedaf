using Google.Protobuf;
using Ratewright.Numerics;

namespace Ratewright.Tests;

public static class Expect
{
    /// <summary>Equal to a relative tolerance.</summary>
    public static void Close(double expected, double? actual, double tolerance = 1e-9) =>
        Assert.True(
            Math.Abs(actual!.Value - expected) <= tolerance * Math.Abs(expected),
            $"expected {expected:R} within {tolerance}, got {actual:R}"
        );

    public static void Close(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance = 1e-9)
    {
        Assert.Equal(expected.Count(), actual.Count());
        Assert.All(expected.Zip(actual), pair => Close(pair.First, pair.Second, tolerance));
    }

    /// <summary>Equal to an absolute tolerance.</summary>
    public static void Within(IEnumerable<double> expected, IEnumerable<double> actual, double gap)
    {
        Assert.Equal(expected.Count(), actual.Count());
        Assert.All(expected.Zip(actual), pair => Assert.Equal(pair.First, pair.Second, gap));
    }

    public static void Refused(string words, Func<object?> work) =>
        Assert.Contains(words, Assert.Throws<InputException>(work).Message);

    public static Warning Warned(this Calculation calculation, string code) =>
        calculation.Warnings.FirstOrDefault(warning => warning.Code == code)
        ?? throw new Xunit.Sdk.XunitException($"no warning {code}");

    /// <summary>A message from JSON that is written with single quotes.</summary>
    public static T Json<T>(string json)
        where T : IMessage, new() => JsonParser.Default.Parse<T>(json.Replace('\'', '"'));
}
