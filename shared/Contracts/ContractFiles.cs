using Google.Protobuf.Reflection;

namespace Ratewright.Contracts;

/// <summary>
/// Google.Protobuf fills one unlocked cache as it builds each file's descriptor, and crashes if two threads do so at
/// once (protocolbuffers/protobuf#29696). Code that uses descriptors on several threads calls <see cref="Load"/> first.
/// </summary>
internal static class ContractFiles
{
    /// <summary>The files that no other imports. They bring the rest.</summary>
    private static readonly Lazy<FileDescriptor[]> Roots = new(() =>
        [
            Studies.V1.StudyReflection.Descriptor,
            Tariff.V1.BookReflection.Descriptor,
            Publishing.V1.PublishingReflection.Descriptor,
            Access.V1.AccessReflection.Descriptor,
        ]
    );

    /// <summary>Returns once every descriptor has been built, by this thread or another.</summary>
    public static void Load() => _ = Roots.Value;
}
