using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Ratewright.StudyFiles;

internal enum SpanKind
{
    Null,
    Scalar,
    List,
    Mapping,
}

/// <summary>A YAML value with its place in the text, so that it can be rewritten and all else left as it is.</summary>
/// <param name="Start">Its first character.</param>
/// <param name="End">The character after its last.</param>
internal sealed record YamlSpan(SpanKind Kind, int Start, int End)
{
    public string Text { get; init; } = "";

    /// <summary>It is written in brackets, and not as indented lines.</summary>
    public bool IsFlow { get; init; }

    /// <summary>Its key; null for an item of a list.</summary>
    public YamlSpan? Key { get; init; }

    public IReadOnlyList<YamlSpan> Children { get; init; } = [];

    /// <summary>Where it starts with its key.</summary>
    public int EntryStart => Key?.Start ?? Start;

    /// <param name="text">One valid document.</param>
    /// <returns>Null if it has an anchor, so that one place of the text may stand for several keys.</returns>
    public static YamlSpan? Read(string text)
    {
        var parser = new Parser(new StringReader(text));
        List<ParsingEvent> events = [];
        while (parser.MoveNext())
            events.Add(parser.Current!);
        if (events.Any(part => part is NodeEvent { Anchor.IsEmpty: false }))
            return null;
        return Next(new Queue<ParsingEvent>(events.SkipWhile(part => part is not MappingStart)), text);
    }

    private static YamlSpan Next(Queue<ParsingEvent> events, string text)
    {
        var first = events.Dequeue();
        int start = (int)first.Start.Index;
        if (first is Scalar scalar)
        {
            var kind = YamlReader.IsNull(scalar) ? SpanKind.Null : SpanKind.Scalar;
            return new(kind, start, (int)first.End.Index) { Text = scalar.Value };
        }

        List<YamlSpan> children = [];
        while (events.Peek() is not (MappingEnd or SequenceEnd))
        {
            var key = first is MappingStart ? Next(events, text) : null;
            children.Add(Next(events, text) with { Key = key });
        }

        events.Dequeue();

        // A lone pair in a list, as in [a: 1], is in flow style and has no brackets of its own.
        bool isFlow = first is MappingStart { Style: MappingStyle.Flow } or SequenceStart { Style: SequenceStyle.Flow };
        int end = children.Count > 0 ? children[^1].End : start + 1;
        if (isFlow && text[start] is '{' or '[')
            end = ClosingBracket(text, end) + 1;
        return new(first is MappingStart ? SpanKind.Mapping : SpanKind.List, start, end)
        {
            IsFlow = isFlow,
            Children = children,
        };
    }

    private static int ClosingBracket(string text, int from)
    {
        int place = from;
        while (text[place] is not ('}' or ']'))
            place = text[place] == '#' ? text.IndexOf('\n', place) : place + 1;
        return place;
    }
}
