using Google.Protobuf;

namespace Ratewright.Orchestrator;

internal static class Fields
{
    /// <summary>
    /// Copies the optional fields that a section sets to the request's fields of the same names, and leaves the others
    /// unset.
    /// </summary>
    public static void Copy(IMessage section, IMessage request, params string[] names)
    {
        foreach (string name in names)
        {
            var source = section.Descriptor.Fields[name].Accessor;
            if (source.HasValue(section))
                request.Descriptor.Fields[name].Accessor.SetValue(request, source.GetValue(section));
        }
    }
}
