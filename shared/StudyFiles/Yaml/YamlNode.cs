namespace Ratewright.StudyFiles;

/// <summary>A YAML value. Scalars stay text until a field says what they are.</summary>
/// <param name="Line">Counted from 1; null for a value that comes from no file.</param>
internal abstract record YamlNode(int? Line)
{
    /// <summary>Its nodes, itself included, with aliases expanded.</summary>
    public long Size { get; init; } = 1;

    /// <summary>The levels of lists and mappings below it.</summary>
    public int Depth { get; init; }

    public StudyFileException Fault(string reason) => new(Line, reason);
}

/// <summary>No value: nothing after the colon, <c>~</c> or <c>null</c>.</summary>
internal sealed record YamlNull(int? Line) : YamlNode(Line);

internal sealed record YamlScalar(int? Line, string Text) : YamlNode(Line);

internal sealed record YamlList(int? Line, IReadOnlyList<YamlNode> Items) : YamlNode(Line);

internal sealed record YamlMapping(int? Line, IReadOnlyList<YamlEntry> Entries) : YamlNode(Line);

internal sealed record YamlEntry(YamlNode Key, YamlNode Value)
{
    /// <summary>Null if the key is no scalar.</summary>
    public string? Name => (Key as YamlScalar)?.Text.Trim();
}
