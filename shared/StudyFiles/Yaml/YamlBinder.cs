using System.Collections;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace Ratewright.StudyFiles;

/// <summary>
/// Fills a protobuf message from YAML, by the message's own description, so that a new field needs no code here.
/// </summary>
internal static class YamlBinder
{
    // A bare name stands for these messages' first field: `factors: [Area]`, `rules: [brichler]`.
    private static readonly string[] Abbreviated = ["Factor", "Rule", "Coefficient", "RateBook"];

    /// <param name="path">The node's place, such as <c>factors[0]</c>; empty for the whole study.</param>
    /// <exception cref="StudyFileException">
    /// A key is unknown or repeated, or a value is not of its field's type.
    /// </exception>
    public static IMessage Bind(YamlNode node, MessageDescriptor type, string path)
    {
        var message = type.Parser.ParseFrom(ByteString.Empty);
        if (node is YamlMapping mapping)
            SetEntries(message, mapping, path);
        else if (node is not YamlNull)
            Set(message, AbbreviatedField(node, type, path), node, path);
        return message;
    }

    public static bool TakesBareName(MessageDescriptor type) => Abbreviated.Contains(type.Name);

    public static bool TakesBareList(MessageDescriptor type) =>
        type.Fields.InDeclarationOrder() is [{ IsRepeated: true }];

    /// <summary>The field that a bare name or a bare list stands for.</summary>
    private static FieldDescriptor AbbreviatedField(YamlNode node, MessageDescriptor type, string path)
    {
        var fields = type.Fields.InDeclarationOrder();
        bool isAllowed = node is YamlList ? TakesBareList(type) : TakesBareName(type);
        if (isAllowed)
            return fields[0];

        string subject = path.Length > 0 ? $"'{path}'" : "a study";
        if (path.Length > 0 && node is YamlScalar scalar && YamlScalars.Flag(scalar.Text) is not null)
            throw node.Fault(
                $"{subject} does not take true or false: write {path.Split('.')[^1]}: {{}} to turn it on, or leave it out"
            );
        string examples = string.Join(", ", fields.Take(3).Select(field => $"{field.Name}: …"));
        throw node.Fault($"{subject} needs keys and values, such as {examples}");
    }

    private static void SetEntries(IMessage message, YamlMapping mapping, string path)
    {
        List<FieldDescriptor> given = [];
        foreach (var entry in mapping.Entries)
        {
            string name = entry.Name ?? throw entry.Key.Fault("a key must be a name");
            string place = path.Length > 0 ? $"{path}.{name}" : name;
            var field = FieldNamed(name, message.Descriptor, entry.Key, place);
            RequireNoClash(field, given, entry.Key, place);
            given.Add(field);
            Set(message, field, entry.Value, place);
        }
    }

    private static FieldDescriptor FieldNamed(string name, MessageDescriptor type, YamlNode key, string place)
    {
        var fields = type.Fields.InDeclarationOrder();
        var field = fields.FirstOrDefault(candidate => candidate.Name == name || candidate.JsonName == name);
        if (field is not null)
            return field;

        throw key.Fault($"unknown key '{place}'; {KeyAdvice.On(name, type)}");
    }

    private static void RequireNoClash(FieldDescriptor field, List<FieldDescriptor> given, YamlNode key, string place)
    {
        if (given.Contains(field))
            throw key.Fault($"'{place}' is given twice");
        if (field.RealContainingOneof is not { } choice)
            return;
        if (given.Find(other => other.RealContainingOneof == choice) is { } rival)
            throw key.Fault($"'{place}' and '{rival.Name}' exclude each other; keep one");
    }

    private static void Set(IMessage message, FieldDescriptor field, YamlNode node, string path)
    {
        if (node is YamlList several && ListKeys.ListFieldOf(field) is { } listField)
        {
            SetOneOrSeveral(message, field, listField, several, path);
            return;
        }

        // A message cannot tell an empty list from none, so "no factor" has a flag of its own.
        if (field.Name == "severity_factors" && node is YamlList { Items.Count: 0 })
            message.Descriptor.FindFieldByName("flat_severity").Accessor.SetValue(message, true);

        if (!field.IsRepeated)
        {
            field.Accessor.SetValue(message, ValueOf(field, node, path));
            return;
        }

        // A single value stands for a list of one.
        IReadOnlyList<YamlNode> items = node switch
        {
            YamlList list => list.Items,
            YamlNull => [],
            _ => [node],
        };
        var values = (IList)field.Accessor.GetValue(message);
        foreach (var (index, item) in items.Index())
            values.Add(ValueOf(field, item, $"{path}[{index}]"));
    }

    private static void SetOneOrSeveral(
        IMessage message,
        FieldDescriptor single,
        FieldDescriptor several,
        YamlList list,
        string path
    )
    {
        if (list.Items.Count == 0)
            throw list.Fault($"'{path}' needs a value, and this list is empty");
        if (list.Items.Count == 1)
            single.Accessor.SetValue(message, ValueOf(single, list.Items[0], $"{path}[0]"));
        else
            Set(message, several, list, path);
    }

    private static object ValueOf(FieldDescriptor field, YamlNode node, string path)
    {
        if (field.FieldType == FieldType.Message)
            return Bind(node, field.MessageType, path);
        return node switch
        {
            YamlScalar scalar => YamlScalars.Convert(scalar, field, path),
            YamlNull => throw node.Fault($"'{path}' needs a value"),
            _ => throw node.Fault($"'{path}' needs a single value, not a list or keys"),
        };
    }
}
