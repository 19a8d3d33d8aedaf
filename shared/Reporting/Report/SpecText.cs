using System.Collections;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Ratewright.Studies.V1;

namespace Ratewright.Reporting;

/// <summary>The fields that a study sets, laid out as a study file for a reader. Long lists are cut short.</summary>
internal static class SpecText
{
    private const int MostListItems = 60;

    public static string Of(StudySpec spec) => string.Join('\n', Lines(spec, blockDepth: 1));

    /// <param name="blockDepth">How many levels of messages get a line for each field.</param>
    private static IEnumerable<string> Lines(IMessage message, int blockDepth) =>
        SetFields(message).SelectMany(field => Lines(message, field, blockDepth));

    private static IEnumerable<string> Lines(IMessage message, FieldDescriptor field, int blockDepth)
    {
        object value = field.Accessor.GetValue(message);
        if (value is IList list && field.FieldType == FieldType.Message)
            return [$"{field.Name}:", .. Items(list).Select(item => $"  - {item}")];
        if (value is IMessage section && blockDepth > 0 && SetFields(section).Any())
            return [$"{field.Name}:", .. Lines(section, blockDepth - 1).Select(line => $"  {line}")];
        return [Entry(message, field)];
    }

    private static string Entry(IMessage message, FieldDescriptor field) =>
        $"{field.Name}: "
        + field.Accessor.GetValue(message) switch
        {
            IList list => $"[{string.Join(", ", Items(list))}]",
            IMessage inner => Inline(inner),
            _ => ResultTables.Cell(message, field),
        };

    private static string Inline(IMessage message) =>
        $"{{{string.Join(", ", SetFields(message).Select(field => Entry(message, field)))}}}";

    private static IEnumerable<string> Items(IList list)
    {
        var shown = list.Cast<object>()
            .Take(MostListItems)
            .Select(item => item is IMessage message ? Inline(message) : $"{item}");
        return list.Count > MostListItems ? shown.Append("…") : shown;
    }

    private static IEnumerable<FieldDescriptor> SetFields(IMessage message) =>
        message.Descriptor.Fields.InDeclarationOrder().Where(field => IsSet(message, field));

    private static bool IsSet(IMessage message, FieldDescriptor field)
    {
        if (field.HasPresence)
            return field.Accessor.HasValue(message);
        bool isDefault = field.Accessor.GetValue(message) is "" or 0 or 0.0 or false or IList { Count: 0 };
        return !isDefault && ResultTables.Cell(message, field) is not null;
    }
}
