using Google.Protobuf;

namespace Ratewright.Orchestrator;

internal static class Fields
{
    /// <summary>Copies the optional fields that a section sets to the request's fields of the same names, and leaves the others unset.</summary>
    public static void Copy(IMessage section, IMessage request, params string[] names)
    {
        foreach (
            var source in names
                .Select(name => section.Descriptor.Fields[name])
                .Where(field => field.Accessor.HasValue(section))
        )
            request.Descriptor.Fields[source.Name].Accessor.SetValue(request, source.Accessor.GetValue(section));
    }
}
