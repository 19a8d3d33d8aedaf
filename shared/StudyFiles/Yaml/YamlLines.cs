namespace Ratewright.StudyFiles;

/// <summary>Finds the line of a key, or of a value, in a document.</summary>
internal static class YamlLines
{
    /// <summary>The keys and places of a path such as <c>factors[0].base</c>.</summary>
    public static string[] Steps(string path) => path.Split(['.', '[', ']'], StringSplitOptions.RemoveEmptyEntries);

    /// <summary>
    /// The line of as much of a path, such as <c>factors[0].base</c>, as is there; null if its first key is not.
    /// </summary>
    public static int? OfPath(YamlNode root, string path)
    {
        int? line = null;
        var node = root;
        foreach (string step in Steps(path))
        {
            if (Child(node, step) is not { } child)
                break;
            line = child.Key.Line;
            node = child.Value;
        }

        return line;
    }

    /// <returns>Null unless the whole path is there.</returns>
    public static YamlNode? At(YamlNode root, string path)
    {
        var node = path.Length > 0 ? root : null;
        foreach (string step in Steps(path))
            node = node is null ? null : Child(node, step)?.Value;
        return node;
    }

    /// <summary>The line of the first value that passes a test.</summary>
    public static int? OfValue(YamlNode node, Func<string, bool> matches)
    {
        if (node is YamlScalar scalar)
            return matches(scalar.Text.Trim()) ? scalar.Line : null;

        var children = node switch
        {
            YamlList list => list.Items,
            YamlMapping mapping => mapping.Entries.Select(entry => entry.Value),
            _ => [],
        };
        return children.Select(child => OfValue(child, matches)).FirstOrDefault(line => line is not null);
    }

    /// <returns>A list's item is its own key.</returns>
    private static YamlEntry? Child(YamlNode node, string step)
    {
        if (node is YamlMapping mapping)
        {
            // A message names the field `id_columns`, which a study file writes as `id`.
            string shortKey = step.Replace("_columns", "");
            return mapping.Entries.FirstOrDefault(entry => entry.Name == step || entry.Name == shortKey);
        }

        if (node is YamlList list && int.TryParse(step, out int index) && index >= 0 && index < list.Items.Count)
            return new YamlEntry(list.Items[index], list.Items[index]);
        return null;
    }
}
