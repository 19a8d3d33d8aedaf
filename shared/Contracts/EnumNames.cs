using Google.Protobuf.Reflection;

namespace Ratewright.Contracts;

/// <summary>How study files and exported tables write the values of the contracts' enums.</summary>
public static class EnumNames
{
    /// <summary>A value's name without its type's prefix, such as <c>negative_binomial</c>.</summary>
    public static string ShortName(this EnumValueDescriptor value)
    {
        // Every enum's first value is its prefix and then this word.
        int prefixLength = value.EnumDescriptor.Values[0].Name.Length - "UNSPECIFIED".Length;
        return value.Name[prefixLength..].ToLowerInvariant();
    }
}
