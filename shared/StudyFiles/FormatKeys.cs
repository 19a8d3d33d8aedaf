using Ratewright.Portfolios.V1;

namespace Ratewright.StudyFiles;

/// <summary>A study file's <c>format</c> keys, given as text outside a study file.</summary>
public static class FormatKeys
{
    /// <exception cref="InputException">A key is unknown, or a value is not of its type.</exception>
    public static FileFormat Parse(IEnumerable<(string Key, string Value)> keys)
    {
        var entries = keys.Select(key => new YamlEntry(new YamlScalar(null, key.Key), new YamlScalar(null, key.Value)));
        try
        {
            return (FileFormat)YamlBinder.Bind(new YamlMapping(null, [.. entries]), FileFormat.Descriptor, "format");
        }
        catch (StudyFileException error)
        {
            throw new InputException("", error.Reason);
        }
    }
}
