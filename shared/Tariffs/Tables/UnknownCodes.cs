namespace Ratewright.Tariffs;

/// <summary>Numbers that stand for an unknown value, such as an age of −999.</summary>
internal static class UnknownCodes
{
    // A code lies beyond a gap of so many times the usual spacing of the values.
    private const double LeastGap = 10;

    // A whole number that looks like no code is still taken for one beyond so many times the range of the others.
    private const double RangesAway = 3;

    // With fewer other values, there is no usual spacing.
    private const int FewestOthers = 3;

    // Some systems have a code for each reason, such as 997, 998 and 999.
    private const int MostCodesAtAnEnd = 3;

    /// <summary>The values that stand alone at either end of a column's, and look like codes.</summary>
    public static double[] Among(IEnumerable<double> numbers)
    {
        double[] rising = [.. numbers.Where(double.IsFinite).Distinct().Order()];
        double[] lowest = AtTheStart(rising);
        double[] highest = AtTheStart([.. rising.Skip(lowest.Length).Reverse()]);
        return [.. lowest, .. highest.Reverse()];
    }

    /// <param name="values">Distinct, and in order from the end that is looked at.</param>
    private static double[] AtTheStart(double[] values)
    {
        for (int count = Math.Min(MostCodesAtAnEnd, values.Length - FewestOthers); count > 0; count--)
        {
            double[] others = values[count..];
            double[] spacings = [.. others.Zip(others.Skip(1), (own, next) => Math.Abs(next - own)).Order()];
            double usualSpacing = spacings[(spacings.Length - 1) / 2];
            double gap = Math.Abs(others[0] - values[count - 1]);
            bool isFarOut = count == 1 && gap > RangesAway * Math.Abs(others[^1] - others[0]);
            bool IsCode(double value) => LooksLikeCode(value, others[0]) || (isFarOut && double.IsInteger(value));
            if (gap > LeastGap * usualSpacing && values[..count].All(IsCode))
                return values[..count];
        }

        return [];
    }

    /// <summary>Zero or a small negative number below positive ones; or nines, as in 99, −999, 9998 or 999.9.</summary>
    private static bool LooksLikeCode(double value, double nearest)
    {
        if (nearest > 0 && value is <= 0 and >= -9 && double.IsInteger(value))
            return true;
        string digits = Math.Abs(value)
            .ToString("0.####", System.Globalization.CultureInfo.InvariantCulture)
            .Replace(".", "");
        char lowestLastDigit = digits.Length > 2 ? '7' : '9';
        return digits.Length > 1 && digits[..^1].All(digit => digit == '9') && digits[^1] >= lowestLastDigit;
    }
}
