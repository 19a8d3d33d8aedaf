using System.Collections;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Ratewright.Contracts;
using Ratewright.Studies.V1;

namespace Ratewright.Reporting;

/// <summary>The fields that a study sets, laid out as a study file for a reader. Long lists are cut short.</summary>
internal static class SpecText
{
    public const int MostListItems = 60;

    public static string Of(StudySpec spec) => string.Join('\n', Lines(spec, blockDepth: 1));

    /// <param name="blockDepth">How many levels of messages get a line for each field.</param>
    private static IEnumerable<string> Lines(IMessage message, int blockDepth) =>
        message.SetFields().SelectMany(field => Lines(message, field, blockDepth));

    private static IEnumerable<string> Lines(IMessage message, FieldDescriptor field, int blockDepth)
    {
        object value = field.Accessor.GetValue(message);
        if (value is IList list && field.FieldType == FieldType.Message)
            return [$"{field.Name}:", .. Items(list).Select(item => $"  - {item}")];
        if (value is IMessage section && blockDepth > 0 && section.SetFields().Any())
            return [$"{field.Name}:", .. Lines(section, blockDepth - 1).Select(line => $"  {line}")];
        return [Entry(message, field)];
    }

    /// <summary>A field's value on one line.</summary>
    public static string Value(IMessage message, FieldDescriptor field) =>
        field.Accessor.GetValue(message) switch
        {
            IList list => $"[{string.Join(", ", Items(list))}]",
            IMessage inner => Inline(inner),
            _ => $"{ResultTables.Cell(message, field)}",
        };

    private static string Entry(IMessage message, FieldDescriptor field) => $"{field.Name}: {Value(message, field)}";

    private static string Inline(IMessage message) =>
        $"{{{string.Join(", ", message.SetFields().Select(field => Entry(message, field)))}}}";

    private static IEnumerable<string> Items(IList list)
    {
        var shown = list.Cast<object>()
            .Take(MostListItems)
            .Select(item => item is IMessage message ? Inline(message) : $"{item}");
        return list.Count > MostListItems ? shown.Append("…") : shown;
    }
}
