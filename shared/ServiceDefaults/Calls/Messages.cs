using System.Collections;
using Google.Protobuf;
using Google.Protobuf.Collections;
using Google.Protobuf.Reflection;

namespace Ratewright.ServiceDefaults;

/// <summary>What holds for every message of the contracts.</summary>
public static class Messages
{
    /// <summary>A response's warnings, if it has such a field.</summary>
    public static RepeatedField<Common.V1.Warning>? Warnings(IMessage response) =>
        response.Descriptor.FindFieldByName("warnings")?.Accessor.GetValue(response)
        as RepeatedField<Common.V1.Warning>;

    /// <exception cref="InputException">A number is not finite, or an enum's value is unknown.</exception>
    public static void Check(IMessage request)
    {
        if (FirstInvalid(request) is { } path)
            throw new InputException(path, "must be a finite number, or a value that its enum lists");
    }

    /// <summary>The path of the first NaN, infinity or unknown enum value; null if there is none.</summary>
    internal static string? FirstInvalid(IMessage message)
    {
        foreach (var field in message.Descriptor.Fields.InDeclarationOrder())
        {
            if (field.FieldType is not (FieldType.Double or FieldType.Message or FieldType.Enum))
                continue;
            object? value = field.Accessor.GetValue(message);
            if (value is not IList items)
            {
                if (Within(value) is { } inner)
                    return field.Name + inner;
                continue;
            }

            for (int i = 0; i < items.Count; i++)
            {
                if (Within(items[i]) is { } inner)
                    return $"{field.Name}[{i}]{inner}";
            }
        }

        return null;
    }

    private static string? Within(object? value) =>
        value switch
        {
            double number => double.IsFinite(number) ? null : "",
            IMessage message => FirstInvalid(message) is { } path ? $".{path}" : null,
            Enum choice => Enum.IsDefined(choice.GetType(), choice) ? null : "",
            _ => null,
        };
}
