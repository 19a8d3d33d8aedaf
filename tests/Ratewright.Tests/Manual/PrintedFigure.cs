using System.Globalization;
using System.Text.RegularExpressions;

namespace Ratewright.Tests;

/// <summary>A number as it is written in a text. A percentage is held as a ratio.</summary>
/// <param name="Unit">The value of its last digit.</param>
internal sealed partial record PrintedFigure(string Text, double Value, double Unit)
{
    public static PrintedFigure[] In(string text) => [.. Number().Matches(text).Select(Parse)];

    /// <summary>Whether this is the other figure, to as many digits as this one shows.</summary>
    public bool Shows(PrintedFigure other) => Math.Abs(Value - other.Value) <= 0.500001 * Unit;

    public override string ToString() => Text;

    private static PrintedFigure Parse(Match number)
    {
        double sign = number.Groups["minus"].Success ? -1 : 1;
        double scale = number.Groups["percent"].Success ? 0.01 : 1;
        double digits = double.Parse(
            number.Groups["digits"].Value,
            NumberStyles.Float | NumberStyles.AllowThousands,
            CultureInfo.InvariantCulture
        );
        double lastDigit = Math.Pow(10, -number.Groups["decimals"].Length);
        return new PrintedFigure(number.Value, sign * scale * digits, scale * lastDigit);
    }

    // A hyphen after a letter or a digit, as in a date, is no minus sign.
    [GeneratedRegex(@"(?<minus>(?<!\w)[-−])?(?<digits>\d+(,\d{3})*(\.(?<decimals>\d+))?(E[-+]\d+)?)(?<percent> ?%)?")]
    private static partial Regex Number();
}
