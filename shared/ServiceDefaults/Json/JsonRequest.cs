using System.Text.Json;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Ratewright.Portfolios;

namespace Ratewright.ServiceDefaults;

/// <summary>
/// Reads a message from JSON. Protobuf's parser does not say where a fault is, so that is searched for.
/// </summary>
internal static class JsonRequest
{
    private const int LongestEcho = 200;

    /// <exception cref="InputException">
    /// The text is no such message. The field is the path of the first fault.
    /// </exception>
    public static IMessage Parse(string json, MessageDescriptor type)
    {
        try
        {
            return JsonParser.Default.Parse(json.Length > 0 ? json : "{}", type);
        }
        catch (Exception failure) when (IsFault(failure))
        {
            throw Locate(json, type)
                ?? new InputException("", $"the body is not a valid {type.Name}: {Echo(failure.Message)}");
        }
    }

    private static bool IsFault(Exception failure) =>
        failure is InvalidJsonException or InvalidProtocolBufferException or FormatException;

    private static string Echo(string text) => AuditLog.Printable(text, LongestEcho);

    private static InputException? Locate(string json, MessageDescriptor type)
    {
        try
        {
            using var document = JsonDocument.Parse(json);
            return document.RootElement.ValueKind == JsonValueKind.Object ? In(document.RootElement, type, "") : null;
        }
        catch (JsonException syntax)
        {
            string place = $"line {syntax.LineNumber + 1}, at byte {syntax.BytePositionInLine + 1}";
            return new InputException("", $"the body is not valid JSON from {place}");
        }
        catch (InvalidOperationException)
        {
            // A name holds half of a surrogate pair.
            return null;
        }
    }

    /// <returns>Null if each field is right by itself, as when two exclude each other.</returns>
    private static InputException? In(JsonElement message, MessageDescriptor type, string prefix)
    {
        var fields = type.Fields.InDeclarationOrder();
        foreach (var property in message.EnumerateObject())
        {
            var field = fields.FirstOrDefault(known => property.Name == known.Name || property.Name == known.JsonName);
            if (field is null)
            {
                string name = Echo(property.Name);
                string? nearest = Spelling.Nearest(name, [.. fields.Select(known => known.Name)]);
                string hint = nearest is null ? "" : $"; the nearest is {nearest}";
                return new InputException(prefix + name, $"is not a field of {type.Name}{hint}");
            }

            string path = prefix + field.Name;
            if (FaultOf(field, property.Value.GetRawText()) is not { } reason)
                continue;
            if (!field.IsRepeated)
                return Within(property.Value, field, path, reason);
            return property.Value.ValueKind == JsonValueKind.Array
                ? InList(property.Value, field, path)
                : new InputException(path, "must be a list");
        }

        return null;
    }

    private static InputException? InList(JsonElement list, FieldDescriptor field, string path)
    {
        foreach (var (index, item) in list.EnumerateArray().Index())
        {
            if (FaultOf(field, $"[{item.GetRawText()}]") is { } reason)
                return Within(item, field, $"{path}[{index}]", reason);
        }

        return null;
    }

    /// <summary>The fault of a value that is known to have one.</summary>
    private static InputException Within(JsonElement value, FieldDescriptor field, string path, string reason)
    {
        bool isMessage = field.FieldType == FieldType.Message && field.MessageType.File.Package != "google.protobuf";
        if (isMessage && value.ValueKind == JsonValueKind.Object)
            return In(value, field.MessageType, $"{path}.") ?? new InputException(path, Echo(reason));
        string expected = field.FieldType switch
        {
            FieldType.Message => isMessage ? "an object" : $"a {field.MessageType.Name} as text",
            FieldType.Enum => $"one of {string.Join(", ", field.EnumType.Values.Select(choice => choice.Name))}",
            FieldType.Double or FieldType.Float => "a number",
            FieldType.Bool => "true or false",
            FieldType.String => "text",
            FieldType.Bytes => "text in base64",
            _ => "a whole number within its range",
        };
        return new InputException(path, $"must be {expected}, not {Echo(value.GetRawText())}");
    }

    /// <returns>What the parser says of a message with this one field; null if it takes it.</returns>
    private static string? FaultOf(FieldDescriptor field, string value)
    {
        try
        {
            JsonParser.Default.Parse($"{{\"{field.Name}\": {value}}}", field.ContainingType);
            return null;
        }
        catch (Exception failure) when (IsFault(failure))
        {
            return failure.Message;
        }
    }
}
