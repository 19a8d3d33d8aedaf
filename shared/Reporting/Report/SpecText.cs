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
        SetFields(message)
            .SelectMany(field =>
                field.Accessor.GetValue(message) switch
                {
                    IList list when field.FieldType == FieldType.Message => Items(list)
                        .Select(item => $"  - {item}")
                        .Prepend($"{field.Name}:"),
                    IMessage section when blockDepth > 0 && SetFields(section).Any() => Lines(section, blockDepth - 1)
                        .Select(line => $"  {line}")
                        .Prepend($"{field.Name}:"),
                    _ => [Entry(message, field)],
                }
            );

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

    private static IEnumerable<string> Items(IList list) =>
        list.Cast<object>()
            .Take(MostListItems + 1)
            .Select(
                (item, i) =>
                    i == MostListItems ? "…"
                    : item is IMessage message ? Inline(message)
                    : $"{item}"
            );

    private static IEnumerable<FieldDescriptor> SetFields(IMessage message) =>
        message
            .Descriptor.Fields.InDeclarationOrder()
            .Where(field =>
                field.HasPresence
                    ? field.Accessor.HasValue(message)
                    : field.Accessor.GetValue(message) is not ("" or 0 or 0.0 or false or IList { Count: 0 })
                        && ResultTables.Cell(message, field) is not null
            );
}
