using Ratewright.Tariff.Engine;

namespace Ratewright.Reporting;

/// <summary>A tariff's rules for who holds each cover, in words.</summary>
internal static class CoverWords
{
    public const string EveryPolicy = "every policy";

    /// <summary>Such as "policies whose Formula is Full".</summary>
    /// <param name="rule">Null for a cover that all hold.</param>
    public static string Holders(TariffCover? rule) =>
        rule switch
        {
            null => EveryPolicy,
            { Where.Count: > 0 } => $"policies whose {string.Join(", and whose ", rule.Where.Select(Of))}",
            _ => $"policies whose {string.Join(" + ", rule.Premium)} is above 0",
        };

    private static string Of(CoverCondition condition)
    {
        List<string> tests = [];
        if (condition.Levels.Count > 0)
            tests.Add(string.Join(" or ", condition.Levels));
        if (condition.Except.Count > 0)
            tests.Add($"not {string.Join(" or ", condition.Except)}");
        if (condition.Min.Length > 0)
            tests.Add($"at least {condition.Min}");
        if (condition.Max.Length > 0)
            tests.Add($"at most {condition.Max}");
        return $"{condition.Column} is {string.Join(" and ", tests)}";
    }
}
