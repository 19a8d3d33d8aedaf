using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Google.Protobuf.Reflection;
using Ratewright.Contracts;

namespace Ratewright.StudyFiles;

/// <summary>The JSON Schema of a study file, by which an editor completes and checks it.</summary>
/// <remarks>It has the manual's spellings, and the short forms that <see cref="YamlBinder"/> reads.</remarks>
public sealed class StudySchema
{
    private readonly JsonObject _definitions = [];

    private StudySchema() { }

    public static string Text()
    {
        var schema = new StudySchema();
        var root = new JsonObject
        {
            ["$schema"] = "http://json-schema.org/draft-07/schema#",
            ["title"] = "A Ratewright study file",
            ["allOf"] = new JsonArray(schema.Section(KeyReference.Study)),
            ["definitions"] = schema._definitions,
        };
        var layout = new JsonSerializerOptions
        {
            WriteIndented = true,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };
        return root.ToJsonString(layout) + "\n";
    }

    private static JsonObject OfType(params string[] types) =>
        new() { ["type"] = new JsonArray([.. types.Select(type => JsonValue.Create(type))]) };

    private static JsonObject Either(params JsonObject[] forms) => new() { ["anyOf"] = new JsonArray(forms) };

    /// <returns>A reference to the section's definition.</returns>
    private JsonObject Section(MessageDescriptor section)
    {
        // The name is taken first, since a section may hold itself.
        if (_definitions.TryAdd(section.FullName, null))
            _definitions[section.FullName] = Definition(section);
        return new JsonObject { ["$ref"] = $"#/definitions/{section.FullName}" };
    }

    private JsonObject Definition(MessageDescriptor section)
    {
        var fields = section.Fields.InDeclarationOrder();
        var keys = new JsonObject();
        foreach (var field in ListKeys.FieldsWithKeys(section))
            keys[field.Name] = Key(field);

        var byKeys = OfType("object", "null");
        byKeys["properties"] = keys;
        byKeys["additionalProperties"] = false;
        if (YamlBinder.TakesBareList(section))
            return Either(byKeys, ListOf(fields[0]));
        return YamlBinder.TakesBareName(section) ? Either(byKeys, Value(fields[0])) : byKeys;
    }

    private JsonObject Key(FieldDescriptor field)
    {
        bool takesList = field.IsRepeated || ListKeys.ListFieldOf(field) is not null;
        var key = takesList ? Either(ListOf(field), Value(field)) : Value(field);

        // Draft 7 ignores whatever stands beside a reference.
        if (key.ContainsKey("$ref"))
            key = Either(key);
        key["description"] = field.Comment();
        return key;
    }

    private JsonObject ListOf(FieldDescriptor field) => new() { ["type"] = "array", ["items"] = Value(field) };

    private JsonObject Value(FieldDescriptor field) =>
        field.FieldType switch
        {
            FieldType.Message when KeyReference.IsStored(field.MessageType) => OfType("object"),
            FieldType.Message => Section(field.MessageType),

            // YAML types an unquoted level, such as 2023 or true, and the study file takes its text.
            FieldType.String => OfType("string", "number", "boolean"),
            FieldType.Double => OfType("number"),
            FieldType.Bool => OfType("boolean"),
            FieldType.Enum => new JsonObject
            {
                ["enum"] = new JsonArray([
                    .. field.EnumType.Values.Skip(1).Select(word => JsonValue.Create(word.ShortName())),
                ]),
            },
            _ => OfType("integer"),
        };
}
