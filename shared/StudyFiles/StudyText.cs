using System.Collections;
using System.Globalization;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Ratewright.Contracts;
using Ratewright.Studies.V1;

namespace Ratewright.StudyFiles;

/// <summary>Writes a study as a study file, so that one that a server holds can be changed and run again.</summary>
public static class StudyText
{
    private const string Indent = "  ";

    // The study and its sections get a line for each key. Deeper messages stand on one line.
    private const int LevelsInBlocks = 2;

    private static readonly string[] IdentifyingKeys =
    [
        "name",
        "column",
        "peril",
        "period",
        "date",
        "builtin",
        "factor",
        "level",
        "factor2",
        "level2",
    ];

    /// <summary>
    /// A study file that reads back as this study. A small file that was read into it is no longer named.
    /// </summary>
    public static string Of(StudySpec spec)
    {
        var standalone = spec.Clone();
        foreach (var attachment in Attachment.All)
            attachment.ForgetFileIfRead(standalone);
        string[] lines = [.. Block(standalone, LevelsInBlocks)];
        return lines.Length == 0 ? "{}\n" : string.Join('\n', lines) + "\n";
    }

    /// <summary>Each key that a study sets, by its whole path, with its value on one line.</summary>
    /// <remarks>An item of a list goes by its column or name, so that two studies' items can be paired.</remarks>
    public static IEnumerable<(string Key, string Value)> Settings(StudySpec spec) => Settings(spec, "");

    private static IEnumerable<(string Key, string Value)> Settings(IMessage message, string prefix) =>
        message.SetFields().SelectMany(field => Settings(field, field.Accessor.GetValue(message), prefix));

    private static IEnumerable<(string Key, string Value)> Settings(FieldDescriptor field, object value, string prefix)
    {
        string key = prefix + ListKeys.KeyOf(field);
        if (value is IMessage section && section.SetFields().Any())
            return Settings(section, $"{key}.");
        if (value is not IList list || field.FieldType != FieldType.Message)
            return [(key, Inline(field, value))];

        IMessage[] items = [.. list.Cast<IMessage>()];
        string[] labels = Array.ConvertAll(items, LabelOf);
        bool labelsAreUnique = !labels.Contains("") && labels.Distinct().Count() == labels.Length;
        string ItemKey(int place) => labelsAreUnique ? $"{key}: {labels[place]}" : $"{key}: {place + 1}";
        return items.Select((item, place) => (ItemKey(place), InlineMessage(item)));
    }

    private static string LabelOf(IMessage item)
    {
        var texts = item.SetFields()
            .Where(field => IdentifyingKeys.Contains(field.Name) && field.FieldType == FieldType.String);
        return string.Join(" ", texts.Select(field => field.Accessor.GetValue(item)));
    }

    private static IEnumerable<string> Block(IMessage message, int levels) =>
        message.SetFields().SelectMany(field => Entry(field, field.Accessor.GetValue(message), levels));

    private static IEnumerable<string> Entry(FieldDescriptor field, object value, int levels)
    {
        string key = ListKeys.KeyOf(field);
        if (value is IList list && field.FieldType == FieldType.Message)
            return [$"{key}:", .. list.Cast<object>().Select(item => $"{Indent}- {Inline(field, item)}")];
        if (value is IMessage section && levels > 1 && section.SetFields().Any())
            return [$"{key}:", .. Block(section, levels - 1).Select(line => Indent + line)];
        return [$"{key}: {Inline(field, value)}"];
    }

    private static string Inline(FieldDescriptor field, object value) =>
        value switch
        {
            IList list => YamlText.List(list.Cast<object>().Select(item => Inline(field, item))),
            IMessage message => InlineMessage(message),
            string text => YamlText.Scalar(text),
            bool flag => flag ? "true" : "false",
            Enum choice => NameOf(choice, field.EnumType),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
        };

    private static string InlineMessage(IMessage message)
    {
        (string Key, string Value) EntryOf(FieldDescriptor field) =>
            (ListKeys.KeyOf(field), Inline(field, field.Accessor.GetValue(message)));

        return YamlText.Mapping(message.SetFields().Select(EntryOf));
    }

    // A value from a later release has no name here. It is written as its number, so that reading the file fails at
    // that key, where leaving it out would silently change the study.
    private static string NameOf(Enum choice, EnumDescriptor type) =>
        type.FindValueByNumber(Convert.ToInt32(choice))?.ShortName() ?? choice.ToString("D");
}
