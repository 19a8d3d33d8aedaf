using System.Collections;
using System.Globalization;
using System.Text.RegularExpressions;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Ratewright.Contracts;
using Ratewright.Portfolios;

namespace Ratewright.StudyFiles;

/// <summary>Fills a protobuf message from YAML, by the message's own description, so that a new field needs no code here.</summary>
public static partial class YamlBinder
{
    // A bare name stands for these messages' first field: `factors: [Area]`, `rules: [brichler]`.
    private static readonly string[] Abbreviated = ["Factor", "Rule", "Coefficient"];

    /// <exception cref="InputException">A key is unknown or repeated, or a value is not of its field's type.</exception>
    public static IMessage Bind(YamlNode node, MessageDescriptor type, string path)
    {
        var message = type.Parser.ParseFrom(ByteString.Empty);
        var fields = type.Fields.InDeclarationOrder();
        if (node.IsNull)
            return message;
        if (node.Entries is null)
        {
            if (node.Items is null ? !Abbreviated.Contains(type.Name) : fields is not [{ IsRepeated: true }])
                throw node.Fault(
                    $"{(path.Length > 0 ? $"'{path}'" : "a study")} needs keys and values, such as {string.Join(", ", fields.Take(3).Select(field => field.Name + ": …"))}"
                );
            Set(message, fields[0], node, path);
            return message;
        }

        HashSet<FieldDescriptor> seen = [];
        foreach (var (key, value) in node.Entries)
        {
            string name = key.Text?.Trim() ?? throw key.Fault("a key must be a name"),
                place = path.Length > 0 ? $"{path}.{name}" : name;
            var field = fields.FirstOrDefault(candidate => candidate.Name == name || candidate.JsonName == name)
                ?? throw key.Fault(
                    $"unknown key '{place}'; {(fields.Count > 0 ? $"the nearest valid key is '{Spelling.Nearest(name, fields.Select(known => known.Name))}'" : "no key is valid here")}"
                );
            if (
                seen.FirstOrDefault(other =>
                    other == field || (other.RealContainingOneof is { } choice && choice == field.RealContainingOneof)
                ) is
                { } earlier
            )
                throw key.Fault(
                    earlier == field
                        ? $"'{place}' is given twice"
                        : $"'{place}' and '{earlier.Name}' exclude each other"
                );
            seen.Add(field);
            Set(message, field, value, place);
        }

        return message;
    }

    // A leading zero is refused, since [100,000] would otherwise read as two numbers.
    [GeneratedRegex(@"^[-+]?((0|[1-9][0-9_]*)(\.[0-9_]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?$")]
    private static partial Regex Number();

    private static void Set(IMessage message, FieldDescriptor field, YamlNode node, string path)
    {
        if (!field.IsRepeated)
        {
            field.Accessor.SetValue(message, Convert(field, node, path));
            return;
        }

        foreach (var (i, item) in (node.Items ?? (node.IsNull ? [] : [node])).Index())
            ((IList)field.Accessor.GetValue(message)).Add(Convert(field, item, $"{path}[{i}]"));
    }

    private static object Convert(FieldDescriptor field, YamlNode node, string path)
    {
        if (field.FieldType == FieldType.Message)
            return Bind(node, field.MessageType, path);
        if (node.Text is null || node.IsNull)
            throw node.Fault($"'{path}' needs {(node.IsNull ? "a value" : "a single value, not a list or keys")}");

        string text = node.Text.Trim(),
            word = text.ToLowerInvariant().Replace('-', '_').Replace(' ', '_');
        double? number =
            Number().IsMatch(text)
            && double.Parse(text.Replace("_", ""), CultureInfo.InvariantCulture) is var value
            && double.IsFinite(value)
                ? value
                : null;
        return field.FieldType switch
        {
            FieldType.String => (object)node.Text,
            FieldType.Double => number
                ?? throw node.Fault(
                    $"'{path}' must be a number, such as 1250.5, with no thousands separator; it is '{text}'"
                ),
            FieldType.Int32 => number is { } whole && double.IsInteger(whole) && Math.Abs(whole) <= int.MaxValue
                ? (int)whole
                : throw node.Fault($"'{path}' must be a whole number; it is '{text}'"),
            FieldType.Bool => word is "true" or "yes" or "on"
                || (
                    word is "false" or "no" or "off"
                        ? false
                        : throw node.Fault($"'{path}' must be true or false; it is '{text}'")
                ),
            _ => Enum.ToObject(
                field.EnumType.ClrType,
                field
                    .EnumType.Values.FirstOrDefault(choice =>
                        EnumNames.ShortName(choice) == word || choice.Name == text
                    )
                    ?.Number
                    ?? throw node.Fault(
                        $"'{path}' must be one of {string.Join(", ", field.EnumType.Values.Skip(1).Select(EnumNames.ShortName))}; it is '{text}'"
                    )
            ),
        };
    }
}
