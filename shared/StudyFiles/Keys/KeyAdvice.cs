using Google.Protobuf.Reflection;
using Ratewright.Portfolios;
using Ratewright.Studies.V1;

namespace Ratewright.StudyFiles;

/// <summary>What to say of a key that its section does not have.</summary>
internal static class KeyAdvice
{
    private const int DeepestKey = 3;
    private const int MostPlacesNamed = 3;

    public static string On(string name, MessageDescriptor section)
    {
        string[] valid = [.. section.Fields.InDeclarationOrder().Select(ListKeys.KeyOf).Distinct()];
        if (valid.Length == 0)
            return "no key is valid here";
        if (Spelling.Likeliest(name, valid) is { } meant)
            return $"the nearest valid key is '{meant}'";

        // It is often a good key in the wrong section. Those nearest to the top of the file are named.
        var alike = Paths(StudySpec.Descriptor, DeepestKey)
            .Where(path => $"_{path[^1]}_".Contains($"_{name}_", StringComparison.OrdinalIgnoreCase))
            .OrderBy(path => path.Length)
            .Take(MostPlacesNamed)
            .Select(path => $"'{string.Join('.', path)}'")
            .ToArray();
        return alike.Length > 0
            ? $"other sections have {string.Join(", ", alike)}"
            : $"the keys here are {string.Join(", ", valid)}";
    }

    private static IEnumerable<string[]> Paths(MessageDescriptor section, int depth)
    {
        foreach (var field in section.Fields.InDeclarationOrder())
        {
            yield return [field.Name];
            if (field.FieldType != FieldType.Message || depth == 1)
                continue;
            foreach (string[] below in Paths(field.MessageType, depth - 1))
                yield return [field.Name, .. below];
        }
    }
}
