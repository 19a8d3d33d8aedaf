using System.Globalization;
using System.Text.RegularExpressions;
using Google.Protobuf.Reflection;
using Ratewright.Contracts;

namespace Ratewright.StudyFiles;

/// <summary>Reads a scalar as the type of its field.</summary>
internal static partial class YamlScalars
{
    /// <exception cref="StudyFileException">The text is not of that type.</exception>
    public static object Convert(YamlScalar scalar, FieldDescriptor field, string path)
    {
        string text = scalar.Text.Trim();
        StudyFileException Expected(string kind) => scalar.Fault($"'{path}' must be {kind}; it is '{text}'");

        switch (field.FieldType)
        {
            case FieldType.String:
                return scalar.Text;
            case FieldType.Double when text.EndsWith('%') && Number(text[..^1].TrimEnd()) is { } percent:
                throw scalar.Fault($"'{path}' takes no per cent sign: write {percent / 100:G12} for {text}");
            case FieldType.Double:
                return Number(text) ?? throw Expected("a number, such as 1250.5, with no thousands separator");
            case FieldType.Int32:
                return (int)(WholeNumber(text, int.MaxValue) ?? throw Expected("a whole number"));
            case FieldType.Int64:
                return WholeNumber(text, 1L << 53) ?? throw Expected("a whole number");
            case FieldType.Bool:
                return Flag(text) ?? throw Expected("true or false");
            case FieldType.Enum:
                var choices = field.EnumType.Values.Skip(1).Select(EnumNames.ShortName);
                return Choice(text, field.EnumType) ?? throw Expected($"one of {string.Join(", ", choices)}");
            default:
                throw scalar.Fault($"'{path}' cannot be set in a study file");
        }
    }

    // A leading zero is refused, since [100,000] would otherwise read as two numbers.
    [GeneratedRegex(@"^[-+]?((0|[1-9][0-9_]*)(\.[0-9_]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?$")]
    private static partial Regex NumberPattern();

    private static double? Number(string text)
    {
        if (!NumberPattern().IsMatch(text))
            return null;
        double value = double.Parse(text.Replace("_", ""), CultureInfo.InvariantCulture);
        return double.IsFinite(value) ? value : null;
    }

    private static long? WholeNumber(string text, long largest)
    {
        if (Number(text) is not { } value)
            return null;
        return double.IsInteger(value) && Math.Abs(value) <= largest ? (long)value : null;
    }

    public static bool? Flag(string text) =>
        text.ToLowerInvariant() switch
        {
            "true" or "yes" or "on" => true,
            "false" or "no" or "off" => false,
            _ => null,
        };

    private static object? Choice(string text, EnumDescriptor type)
    {
        string word = text.ToLowerInvariant().Replace('-', '_').Replace(' ', '_');
        var choice = type.Values.FirstOrDefault(value => value.ShortName() == word || value.Name == text);
        return choice is null ? null : Enum.ToObject(type.ClrType, choice.Number);
    }
}
