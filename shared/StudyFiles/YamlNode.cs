using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Ratewright.StudyFiles;

/// <summary>A YAML value with its line: a scalar, a list or a mapping. Scalars stay text until a field says what they are.</summary>
/// <param name="Size">Its nodes, with aliases expanded.</param>
public sealed record YamlNode(
    long Line,
    string? Text,
    List<YamlNode>? Items,
    List<(YamlNode Key, YamlNode Value)>? Entries,
    bool IsNull,
    long Size,
    int Depth
)
{
    /// <exception cref="InputException">The text is no YAML, or nests or expands past the limits.</exception>
    public static YamlNode Parse(string text, Limits limits)
    {
        var parser = new Parser(new StringReader(text.Replace('\u00A0', ' ')));
        var anchors = new Dictionary<AnchorName, YamlNode>();
        long expanded = 0;

        YamlNode Read(int depth)
        {
            var start = parser.Current!;
            long line = start.Start.Line;
            parser.MoveNext();
            var aliased = start is AnchorAlias alias
                ? anchors.GetValueOrDefault(alias.Value)
                    ?? throw Fault(line, $"the alias *{alias.Value} has no anchor before it")
                : null;
            if (depth + (aliased?.Depth ?? 0) > limits.YamlDepth)
                throw Limits.Exceeded(
                    "",
                    $"line {line}: the file nests deeper",
                    limits.YamlDepth,
                    nameof(Limits.YamlDepth)
                );
            if (aliased is not null)
                return (expanded += aliased.Size) <= limits.YamlAliasNodes
                    ? aliased
                    : throw Limits.Exceeded(
                        "",
                        $"line {line}: aliases expand to more nodes",
                        limits.YamlAliasNodes,
                        nameof(Limits.YamlAliasNodes)
                    );

            List<YamlNode> children = [];
            while (
                start is not Scalar && !parser.TryConsume<SequenceEnd>(out _) && !parser.TryConsume<MappingEnd>(out _)
            )
                children.Add(Read(depth + 1));
            var node = new YamlNode(
                line,
                (start as Scalar)?.Value,
                start is SequenceStart ? children : null,
                start is MappingStart ? Pair(children) : null,
                start is Scalar { Style: ScalarStyle.Plain, Value: "" or "~" or "null" or "Null" or "NULL" },
                1 + children.Sum(child => child.Size),
                children.Select(child => child.Depth + 1).DefaultIfEmpty().Max()
            );
            if (start is NodeEvent { Anchor.IsEmpty: false } anchored)
                anchors[anchored.Anchor] = node;
            return node;
        }

        try
        {
            parser.Consume<StreamStart>();
            List<YamlNode> documents = [];
            while (parser.TryConsume<DocumentStart>(out _))
            {
                documents.Add(Read(0));
                parser.Consume<DocumentEnd>();
            }

            documents.RemoveAll(document => document.IsNull);
            return documents.Count == 1
                ? documents[0]
                : throw (
                    documents.Count == 0
                        ? new InputException("", "the file is empty")
                        : Fault(documents[1].Line, "a second document starts here; a file holds one study")
                );
        }
        catch (YamlException)
            when (Array.FindIndex(text.Split('\n'), line =>
                    line.TrimStart(' ').StartsWith('\t') && line.Trim().Length > 0
                )
                    is >= 0
                        and var tabbed
            )
        {
            throw Fault(tabbed + 1, "YAML is indented with spaces, and this line has a tab");
        }
        catch (YamlException error)
        {
            throw Fault(
                error.Start.Line,
                $"this is not valid YAML{(error.End.Line > error.Start.Line ? $", as line {error.End.Line} shows" : "")}: {error.Message}"
            );
        }
        catch (InvalidOperationException)
        {
            throw Fault(
                parser.Current?.End.Line ?? 1,
                "this is not valid YAML from here on; look for a bracket or quote that is never closed"
            );
        }
    }

    public InputException Fault(string reason) => Fault(Line, reason);

    private static InputException Fault(long line, string reason) =>
        new("", line > 0 ? $"line {line}: {reason}" : reason);

    /// <summary>A mapping's entries, with those that a merge key brings in and that it does not set itself.</summary>
    private static List<(YamlNode Key, YamlNode Value)> Pair(List<YamlNode> children)
    {
        var entries = children
            .Chunk(2)
            .Select(pair => (Key: pair[0], Value: pair[1]))
            .ToLookup(entry => entry.Key.Text == "<<");
        var merged = entries[true]
            .SelectMany(entry => entry.Value.Items ?? [entry.Value])
            .SelectMany(source => source.Entries ?? throw source.Fault("<< must merge a mapping"));
        return
        [
            .. entries[false],
            .. merged.ExceptBy(entries[false].Select(entry => entry.Key.Text), entry => entry.Key.Text),
        ];
    }
}
