using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Ratewright.StudyFiles;

/// <summary>
/// Reads YAML into nodes that know their lines, within limits on nesting and on what aliases expand to.
/// </summary>
internal sealed class YamlReader
{
    private const string MergeKey = "<<";
    private const char NoBreakSpace = '\u00A0';

    private readonly Parser _parser;
    private readonly Limits _limits;
    private readonly Dictionary<AnchorName, YamlNode> _anchors = [];
    private long _aliasedNodes;

    private YamlReader(string text, Limits limits)
    {
        // Text pasted from a web page or a mail is often indented with no-break spaces.
        _parser = new Parser(new StringReader(text.Replace(NoBreakSpace, ' ')));
        _limits = limits;
    }

    /// <exception cref="StudyFileException">The text is no YAML, or nests or expands past the limits.</exception>
    public static YamlNode Read(string text, Limits limits)
    {
        var reader = new YamlReader(text, limits);
        try
        {
            return reader.ReadOnlyDocument();
        }
        catch (YamlException error)
        {
            throw Explain(error, text);
        }
        catch (InvalidOperationException)
        {
            // The library throws this, with no position, when the text ends inside a bracket.
            throw new StudyFileException(
                (int)(reader._parser.Current?.End.Line ?? 1),
                "this is not valid YAML from here on; look for a bracket or quote that is never closed"
            );
        }
    }

    public static bool IsNull(Scalar scalar) =>
        scalar is { Style: ScalarStyle.Plain, Value: "" or "~" or "null" or "Null" or "NULL" };

    private static StudyFileException Explain(YamlException error, string text)
    {
        int firstTabbed = Array.FindIndex(text.Split('\n'), IsIndentedWithTab);
        if (firstTabbed >= 0)
            return new StudyFileException(firstTabbed + 1, "this line is indented with a tab; YAML needs spaces");

        string shownBy = error.End.Line > error.Start.Line ? $", as line {error.End.Line} shows" : "";
        return new StudyFileException((int)error.Start.Line, $"this is not valid YAML{shownBy}: {error.Message}");
    }

    private static bool IsIndentedWithTab(string line) =>
        line.TrimStart(' ').StartsWith('\t') && !string.IsNullOrWhiteSpace(line);

    private static StudyFileException Exceeded(int line, string what, long most, string limit) =>
        new(line, Limits.Exceeded("", what, most, limit).Reason);

    private static YamlNode FromScalar(Scalar scalar, int line) =>
        IsNull(scalar) ? new YamlNull(line) : new YamlScalar(line, scalar.Value);

    /// <summary>
    /// A mapping's own entries, and then those that a merge key brings in and that it does not set itself.
    /// </summary>
    private static List<YamlEntry> PairAndMerge(List<YamlNode> keysAndValues)
    {
        var entries = keysAndValues.Chunk(2).Select(pair => new YamlEntry(pair[0], pair[1])).ToList();
        var own = entries.FindAll(entry => entry.Name != MergeKey);
        var merged = entries.Where(entry => entry.Name == MergeKey).SelectMany(entry => MergedEntries(entry.Value));
        var ownNames = own.Select(entry => entry.Name);
        return [.. own, .. merged.ExceptBy(ownNames, entry => entry.Name)];
    }

    private static IEnumerable<YamlEntry> MergedEntries(YamlNode value)
    {
        IReadOnlyList<YamlNode> sources = value is YamlList list ? list.Items : [value];
        return sources.SelectMany(source =>
            source is YamlMapping mapping ? mapping.Entries : throw source.Fault("<< must merge a mapping")
        );
    }

    private YamlNode ReadOnlyDocument()
    {
        _parser.Consume<StreamStart>();
        List<YamlNode> documents = [];
        while (_parser.TryConsume<DocumentStart>(out _))
        {
            documents.Add(ReadNode(depth: 0));
            _parser.Consume<DocumentEnd>();
        }

        documents.RemoveAll(document => document is YamlNull);
        if (documents.Count == 0)
            throw new StudyFileException(null, "the file is empty");
        if (documents.Count > 1)
            throw documents[1].Fault("a second document starts here; a file holds one study");
        return documents[0];
    }

    private YamlNode ReadNode(int depth)
    {
        var start = _parser.Current!;
        int line = (int)start.Start.Line;
        _parser.MoveNext();
        if (start is AnchorAlias alias)
            return Expand(alias, line, depth);

        RequireDepth(depth, line);
        var node = start is Scalar scalar ? FromScalar(scalar, line) : ReadCollection(start, line, depth);
        if (start is NodeEvent { Anchor.IsEmpty: false } anchored)
            _anchors[anchored.Anchor] = node;
        return node;
    }

    private YamlNode ReadCollection(ParsingEvent start, int line, int depth)
    {
        List<YamlNode> children = [];
        while (!_parser.TryConsume<SequenceEnd>(out _) && !_parser.TryConsume<MappingEnd>(out _))
            children.Add(ReadNode(depth + 1));

        YamlNode node =
            start is SequenceStart ? new YamlList(line, children) : new YamlMapping(line, PairAndMerge(children));
        return node with
        {
            Size = 1 + children.Sum(child => child.Size),
            Depth = children.Count == 0 ? 0 : 1 + children.Max(child => child.Depth),
        };
    }

    private YamlNode Expand(AnchorAlias alias, int line, int depth)
    {
        if (!_anchors.TryGetValue(alias.Value, out var node))
            throw new StudyFileException(line, $"the alias *{alias.Value} has no anchor before it");
        RequireDepth(depth + node.Depth, line);
        _aliasedNodes += node.Size;
        if (_aliasedNodes > _limits.YamlAliasNodes)
            throw Exceeded(line, "aliases expand to more nodes", _limits.YamlAliasNodes, nameof(Limits.YamlAliasNodes));
        return node;
    }

    private void RequireDepth(int depth, int line)
    {
        if (depth > _limits.YamlDepth)
            throw Exceeded(line, "the file nests deeper", _limits.YamlDepth, nameof(Limits.YamlDepth));
    }
}
