using System.Globalization;
using System.Text.Json;
using Ratewright.Tariff.V1;

namespace Ratewright.Reporting;

/// <summary>Numbers and names as a reader expects them.</summary>
public static class Words
{
    // Outside these bounds a number takes an exponent.
    internal const double SmallestPlain = 1e-5;
    internal const double LargestPlain = 1e15;

    internal const int ModelledDigits = 3;

    /// <summary>About four significant digits, and never fewer than the whole part has.</summary>
    public static string Number(double value, int digits = 4) =>
        value switch
        {
            0 => "0",
            _ when Math.Abs(value) is < SmallestPlain or >= LargestPlain => value.ToString("0.0e+0"),
            _ => value.ToString(double.IsInteger(value) ? "N0" : $"N{Decimals(value, digits)}"),
        };

    public static int Decimals(double value, int digits) =>
        Math.Clamp(digits - 1 - (int)Math.Floor(Math.Log10(Math.Abs(value))), 0, 7);

    public static string Percent(double ratio) => $"{Number(100 * ratio, Math.Abs(ratio) < 0.1 ? 2 : 3)}%";

    /// <summary>A share to the nearest point, unless that would make it none or all.</summary>
    public static string Share(double ratio) =>
        ratio switch
        {
            > 0 and < 0.005 => "under 1%",
            >= 0.995 and < 1 => "over 99%",
            _ => $"{100 * ratio:N0}%",
        };

    /// <summary>An interval of ratios: 93% to 108%, or to a tenth of a point if it is narrow.</summary>
    public static string Range(double lower, double upper)
    {
        string format = upper - lower < 0.05 ? "N1" : "N0";
        return $"{(100 * lower).ToString(format)}% to {(100 * upper).ToString(format)}%";
    }

    public static string Money(double amount, string currency) =>
        $"{amount.ToString(Math.Abs(amount) < 1_000 ? "N2" : "N0")} {currency}".TrimEnd();

    /// <summary>An amount that rests on a model, to three significant digits: 4,600,000, and not 4,602,835.</summary>
    public static string About(double amount, string currency) =>
        $"{Number(Rounded(amount), ModelledDigits)} {currency}".TrimEnd();

    /// <summary>A value to three significant digits.</summary>
    public static double Rounded(double value) =>
        double.Parse(value.ToString($"G{ModelledDigits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>A relative change with its sign, to a tenth of a point: +4.2%.</summary>
    public static string Change(double ratio) => (100 * ratio).ToString("+#,0.0;−#,0.0;0.0") + "%";

    /// <summary>A sentence to follow another; nothing without a currency.</summary>
    internal static string AmountsIn(string currency) => currency.Length > 0 ? $" Amounts are in {currency}." : "";

    /// <summary>A peril's name before a noun; nothing if there is only one.</summary>
    internal static string Peril(string name) => name == "all" ? "" : $"{name} ";

    /// <summary>A relative change as a comparison, to stand before its object: 1.2% below.</summary>
    internal static string AboveOrBelow(double change) =>
        Math.Round(100 * change, 1) switch
        {
            > 0 and var points => $"{points:N1}% above",
            < 0 and var points => $"{-points:N1}% below",
            _ => "equal to",
        };

    /// <summary>An axis title's unit.</summary>
    public static string In(string currency) => currency.Length > 0 ? currency : "currency";

    public static string Of(Enum value) =>
        value switch
        {
            Common.V1.CountLaw.Poisson or Common.V1.CountLaw.Delaporte => value.ToString(),
            Common.V1.CountLaw.PoissonInverseGaussian => "Poisson-inverse Gaussian",
            Tariff.Engine.StepKind kind => Of((StepKind)kind),
            StepKind.PremiumShares => "commission, variable expense and profit",
            StepKind.Reinsurance => "reinsurers' margin",
            StepKind.Safety => "safety loading",
            StepKind.LateClaims => "IBNR claims",
            TriangleMeasure.ClaimsWithCost => "non-nil claims",
            LevelStatus.Merged => "no claims: rated as base",
            LevelStatus.Credited => "no claims: given half a claim",
            _ => JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString()).Replace('_', ' '),
        };

    /// <summary>A rule's default label as the literature writes it; any other as it is.</summary>
    public static string Rule(string label) =>
        label switch
        {
            "bayes" or "brichler" => Capital(label),
            "acher_thiry" => "Acher-Thiry",
            "bayes_negative_binomial" => "Bayes (gamma)",
            "bayes_delaporte" => "Bayes (Delaporte)",
            "bayes_poisson_inverse_gaussian" => "Bayes (inverse Gaussian)",
            _ => label,
        };

    public static string Capital(string text) => text.Length > 0 ? char.ToUpperInvariant(text[0]) + text[1..] : text;

    /// <summary>"a", "a and b", "a, b and c".</summary>
    public static string List(IEnumerable<string> items) =>
        items.ToArray() is { Length: > 1 } all ? $"{string.Join(", ", all[..^1])} and {all[^1]}" : string.Concat(items);

    public static string Count(double count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";
}
