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
        bool takesNumber = model.IndexOf(value.Column) is >= 0 and var factor && model.Factors[factor].TakesNumber;
        return
            takesNumber
            && double.TryParse(value.Level, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? new RiskValue(value.Column, null, number)
            : value;
    }

    /// <summary>The model's doubts matter only once it has read the whole policy.</summary>
    public static void PassOn(Calculation modelDoubts, Calculation calculation)
    {
        for (int i = 0; i < modelDoubts.Warnings.Count; i++)
        {
            var doubt = modelDoubts.Warnings[i];
            calculation.Warn(doubt.Code, doubt.Message, doubt.Count, doubt.Examples);
        }
    }

    public static void WarnOfRefusal(string reason, Calculation calculation) =>
        calculation.Warn(
            "no_pure_premium",
            $"The premium is the rate book's, but its model gives no pure premium: {reason}."
        );
}
