using System.Text.Json;
using System.Text.Json.Nodes;
using Google.Protobuf.Reflection;
using Ratewright.Contracts;

namespace Ratewright.ServiceDefaults;

/// <summary>Describes a server's HTTP routes in OpenAPI 3.1, from the contracts and their comments.</summary>
internal sealed class OpenApiDocument
{
    private const string StatusName = "google.rpc.Status";

    private readonly JsonObject _schemas = new() { [StatusName] = StatusSchema() };

    private OpenApiDocument() { }

    public static string Of(IEnumerable<MethodDescriptor> methods, AccessControl access)
    {
        var commented = CommentedMethods();
        var document = new OpenApiDocument();
        var paths = new JsonObject();
        foreach (var method in methods)
            paths[JsonDoor.RouteOf(method)] = new JsonObject
            {
                ["post"] = document.Operation(commented[method.FullName]),
            };

        var bearer = new JsonObject { ["type"] = "http", ["scheme"] = "bearer" };
        var root = new JsonObject
        {
            ["openapi"] = "3.1.0",
            ["info"] = new JsonObject
            {
                ["title"] = "Ratewright",
                ["version"] = typeof(OpenApiDocument).Assembly.GetName().Version!.ToString(3),
            },
            ["paths"] = paths,
            ["components"] = new JsonObject
            {
                ["schemas"] = document._schemas,
                ["securitySchemes"] = new JsonObject { ["bearer"] = bearer },
            },
        };
        if (!access.IsOpen)
            root["security"] = new JsonArray(new JsonObject { ["bearer"] = new JsonArray() });
        return root.ToJsonString(new JsonSerializerOptions { WriteIndented = true });
    }

    private static Dictionary<string, MethodDescriptor> CommentedMethods()
    {
        var contracts = Descriptions.WithComments(typeof(OpenApiDocument).Assembly);
        var services = contracts.SelectMany(file => file.Services);
        return services.SelectMany(service => service.Methods).ToDictionary(method => method.FullName);
    }

    private static JsonObject Type(string type, string? format = null) =>
        format is null ? new() { ["type"] = type } : new() { ["type"] = type, ["format"] = format };

    private static JsonObject ListOf(JsonObject item) => new() { ["type"] = "array", ["items"] = item };

    private static JsonObject ObjectOf(JsonObject properties) =>
        new() { ["type"] = "object", ["properties"] = properties };

    private static JsonObject Reference(string name) => new() { ["$ref"] = $"#/components/schemas/{name}" };

    private static JsonObject Content(JsonObject schema, string type = "application/json") =>
        new() { [type] = new JsonObject { ["schema"] = schema } };

    private static JsonObject Described(JsonObject schema, string description)
    {
        schema["description"] = description;
        return schema;
    }

    private static JsonObject StatusSchema() =>
        ObjectOf(
            new()
            {
                ["code"] = Described(Type("integer", "int32"), "The gRPC status code."),
                ["message"] = Described(Type("string"), "What is wrong."),
                ["details"] = Described(ListOf(Type("object")), "ErrorInfo, and BadRequest with the field's path."),
            }
        );

    private JsonObject Operation(MethodDescriptor method)
    {
        var request = method.IsClientStreaming
            ? Content(UploadForm(method), FormUpload.ContentType)
            : Content(SchemaOf(method.InputType));
        var answer = new JsonObject { ["content"] = Content(SchemaOf(method.OutputType)) };
        var refusal = new JsonObject { ["content"] = Content(Reference(StatusName)) };
        return new JsonObject
        {
            ["operationId"] = $"{method.Service.Name}_{method.Name}",
            ["tags"] = new JsonArray(Operations.AreaOf(method)),
            ["description"] = method.Comment(),
            ["requestBody"] = new JsonObject { ["required"] = true, ["content"] = request },
            ["responses"] = new JsonObject
            {
                ["200"] = Described(answer, "The answer."),
                ["default"] = Described(refusal, "A refusal or a failure."),
            },
        };
    }

    private JsonObject UploadForm(MethodDescriptor upload)
    {
        var header = upload.InputType.FindFieldByName("header").MessageType;
        var parts = new JsonObject { ["header"] = Described(SchemaOf(header), "The first part, in JSON.") };
        foreach (string table in FormUpload.Tables)
        {
            parts[table] = Described(Type("string", "binary"), $"The {table} table, as one file.");
            parts[$"{table}_file"] = Described(ListOf(Type("string", "binary")), "Or else each of its several files.");
        }

        var form = ObjectOf(parts);
        form["required"] = new JsonArray("header");
        return form;
    }

    private JsonObject SchemaOf(MessageDescriptor message)
    {
        if (message.FullName == "google.protobuf.Timestamp")
            return Type("string", "date-time");
        if (message.FullName == "google.protobuf.Duration")
            return Type("string");

        // The entry goes in before its fields, since a message may hold itself.
        var properties = new JsonObject();
        if (_schemas.TryAdd(message.FullName, Described(ObjectOf(properties), message.Comment())))
        {
            foreach (var field in message.Fields.InDeclarationOrder())
            {
                var value = field.IsRepeated ? ListOf(ValueOf(field)) : ValueOf(field);
                properties[field.Name] = Described(value, field.Comment());
            }
        }

        return Reference(message.FullName);
    }

    private JsonObject SchemaOf(EnumDescriptor choice)
    {
        var meanings = choice.Values.Select(value => $"- `{value.Name}`: {value.Comment()}");
        var schema = Described(Type("string"), $"{choice.Comment()}\n\n{string.Join('\n', meanings)}");
        schema["enum"] = new JsonArray([.. choice.Values.Select(value => JsonValue.Create(value.Name))]);
        _schemas.TryAdd(choice.FullName, schema);
        return Reference(choice.FullName);
    }

    // Protobuf writes integers of 64 bits as text, since JavaScript's numbers cannot hold them.
    private JsonObject ValueOf(FieldDescriptor field) =>
        field.FieldType switch
        {
            FieldType.Message => SchemaOf(field.MessageType),
            FieldType.Enum => SchemaOf(field.EnumType),
            FieldType.Double or FieldType.Float => Type("number", "double"),
            FieldType.Bool => Type("boolean"),
            FieldType.String => Type("string"),
            FieldType.Bytes => Type("string", "byte"),
            FieldType.Int32 or FieldType.SInt32 or FieldType.SFixed32 => Type("integer", "int32"),
            FieldType.UInt32 or FieldType.Fixed32 => Type("integer", "int64"),
            _ => Type("string", "int64"),
        };
}
