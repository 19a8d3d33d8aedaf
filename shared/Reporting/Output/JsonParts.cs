using System.Text.Json;
using Google.Protobuf;
using Ratewright.Contracts;

namespace Ratewright.Reporting;

/// <summary>Reads one message from deep inside an output file, without the cost of parsing those around it.</summary>
public static class JsonParts
{
    /// <param name="path">The fields that lead to it, by their names in the contracts.</param>
    /// <returns>Null if one of them is absent.</returns>
    /// <exception cref="InvalidProtocolBufferException">The part is not such a message.</exception>
    public static T? Read<T>(JsonElement root, params ReadOnlySpan<string> path)
        where T : class, IMessage, new()
    {
        var part = root;
        foreach (string field in path)
        {
            if (part.ValueKind != JsonValueKind.Object)
                return null;

            // Other tools write protobuf's JSON in camel case.
            if (part.TryGetProperty(field, out var inner) || part.TryGetProperty(InCamelCase(field), out inner))
                part = inner;
            else
                return null;
        }

        return part.ValueKind == JsonValueKind.Null ? null : ContractJson.Parser.Parse<T>(part.GetRawText());
    }

    private static string InCamelCase(string field)
    {
        string[] words = field.Split('_');
        return words[0] + string.Concat(words[1..].Select(word => char.ToUpperInvariant(word[0]) + word[1..]));
    }
}
