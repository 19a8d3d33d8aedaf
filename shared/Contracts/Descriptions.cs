using System.Reflection;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace Ratewright.Contracts;

/// <summary>Reads the contracts' descriptions that protoc compiled into a resource.</summary>
internal static class Descriptions
{
    /// <summary>The contracts with their comments, from an assembly that imports ContractComments.targets.</summary>
    public static IReadOnlyList<FileDescriptor> WithComments(Assembly owner) => Read(owner, "contracts.binpb");

    public static IReadOnlyList<FileDescriptor> Read(Assembly owner, string resourceName)
    {
        using var resource = owner.GetManifestResourceStream(resourceName)!;
        var files = FileDescriptorSet.Parser.ParseFrom(resource).File;
        return FileDescriptor.BuildFromByteStrings(files.Select(file => file.ToByteString()));
    }

    /// <summary>The comment above a message, field, method or enum value, on one line.</summary>
    public static string Comment(this DescriptorBase part)
    {
        string written = part.Declaration?.LeadingComments ?? "";
        string[] words = written.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries);
        return string.Join(' ', words);
    }
}
