using System.Globalization;

namespace Ratewright.Tariffs;

/// <summary>
/// How a rate book's model reads a policy. It gives only the pure premium, so its refusal leaves the price standing.
/// </summary>
internal static class ModelValues
{
    /// <summary>A level of the book as a number, where the model takes that column as one.</summary>
    public static RiskValue For(RiskReader model, RiskValue value)
    {
        int factor = model.IndexOf(value.Column);
        if (factor < 0 || !model.Factors[factor].TakesNumber)
            return value;

        bool isNumber = double.TryParse(
            value.Level,
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out double number
        );
        return isNumber ? new RiskValue(value.Column, Level: null, number) : value;
    }

    public static void WarnOfRefusal(string reason, Calculation calculation) =>
        calculation.Warn(
            "no_pure_premium",
            $"The premium is the rate book's, but its model gives no pure premium: {reason}."
        );
}
