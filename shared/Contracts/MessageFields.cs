using System.Collections;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace Ratewright.Contracts;

/// <summary>Which fields of a message a reader needs to see.</summary>
public static class MessageFields
{
    /// <summary>Those that are present or differ from their defaults, in the order of the contract.</summary>
    public static IEnumerable<FieldDescriptor> SetFields(this IMessage message) =>
        message.Descriptor.Fields.InDeclarationOrder().Where(field => IsSet(message, field));

    private static bool IsSet(IMessage message, FieldDescriptor field)
    {
        if (field.HasPresence)
            return field.Accessor.HasValue(message);
        return field.Accessor.GetValue(message) switch
        {
            IList list => list.Count > 0,
            Enum choice => Convert.ToInt32(choice) != 0,
            "" or 0 or 0L or 0.0 or false => false,
            _ => true,
        };
    }
}
