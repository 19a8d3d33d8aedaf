using Ratewright.Studies.V1;
using Xunit.Sdk;

namespace Ratewright.Tests;

/// <summary>
/// Asserts that a warning was raised, as <see cref="Expect.Warned"/> does of a calculation. A code counts as tested
/// only where a test passes it to a method of this name.
/// </summary>
public static class Raised
{
    public static Common.V1.Warning Warned(this IEnumerable<Common.V1.Warning> warnings, string code) =>
        warnings.FirstOrDefault(warning => warning.Code == code)
        ?? throw Missing(code, warnings.Select(warning => warning.Code));

    public static Numerics.Warning Warned(this IEnumerable<Numerics.Warning> warnings, string code) =>
        warnings.FirstOrDefault(warning => warning.Code == code)
        ?? throw Missing(code, warnings.Select(warning => warning.Code));

    public static Common.V1.Warning Warned(this IEnumerable<StepWarning> warnings, string code) =>
        warnings.Select(raised => raised.Warning).Warned(code);

    public static Common.V1.Warning Warned(this StudyResult result, string code) => result.Warnings.Warned(code);

    /// <summary>The line on which a command gave the warning.</summary>
    public static string Warned(this Ran command, string code)
    {
        string[] lines = command.Error.Split('\n');
        return lines.FirstOrDefault(line => line.StartsWith($"warning [{code}]", StringComparison.Ordinal))
            ?? throw Missing(code, lines);
    }

    private static XunitException Missing(string code, IEnumerable<string> raised) =>
        new($"no warning {code} among: {string.Join(", ", raised)}");
}
