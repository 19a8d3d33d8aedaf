using System.Text;
using System.Text.RegularExpressions;

namespace Ratewright.StudyFiles;

/// <summary>Writes text so that YAML reads it back as it is.</summary>
internal static partial class YamlText
{
    public static string Scalar(string text)
    {
        if (Plain().IsMatch(text))
            return text;

        var quoted = new StringBuilder("\"");
        foreach (char letter in text)
        {
            if (letter is '"' or '\\')
                quoted.Append('\\').Append(letter);
            else if (IsInvisible(letter))
                quoted.Append($"\\u{(int)letter:X4}");
            else
                quoted.Append(letter);
        }

        return quoted.Append('"').ToString();
    }

    /// <summary>A list on one line, of items that are YAML already.</summary>
    public static string List(IEnumerable<string> items) => $"[{string.Join(", ", items)}]";

    /// <summary>A mapping on one line, of values that are YAML already.</summary>
    public static string Mapping(IEnumerable<(string Key, string Value)> entries) =>
        $"{{{string.Join(", ", entries.Select(entry => $"{entry.Key}: {entry.Value}"))}}}";

    /// <summary>Text for a comment, which a line break would end.</summary>
    public static string OneLine(string text) =>
        string.Concat(text.Select(letter => IsInvisible(letter) ? ' ' : letter));

    private static bool IsInvisible(char letter) =>
        char.IsControl(letter) || (char.IsWhiteSpace(letter) && letter != ' ') || letter is '\uFEFF' or >= '\uFFFE';

    [GeneratedRegex(@"^(?!(null|Null|NULL)\z)([\w/]|\.\.?/)[\w./-]*\z")]
    private static partial Regex Plain();
}
