using Google.Protobuf;
using Google.Protobuf.Reflection;
using Ratewright.Contracts;

namespace Ratewright.ServiceDefaults;

/// <summary>
/// The contracts as release 1.0 knew them. Its replicas ignore whatever else a message holds, so they must not be given
/// more.
/// </summary>
/// <remarks>
/// format-1.binpb is never regenerated. Later releases need no such list: they refuse a step with fields that they do
/// not know.
/// </remarks>
public static class FormatOne
{
    private static readonly Lazy<TypeRegistry> Types = new(Load);

    /// <summary>
    /// The path of the first field or enum value in use that release 1.0 lacks; null if it would read the whole
    /// message.
    /// </summary>
    public static string? FirstNewField(IMessage message) => FirstNewField(message.ToByteArray(), message.Descriptor);

    /// <inheritdoc cref="FirstNewField(IMessage)"/>
    public static string? FirstNewField(byte[] message, MessageDescriptor type) =>
        Types.Value.Find(type.FullName) is { } released ? Wire.FirstUnknown(message, released) : type.Name;

    private static TypeRegistry Load() =>
        TypeRegistry.FromFiles(Descriptions.Read(typeof(FormatOne).Assembly, "format-1.binpb"));
}
