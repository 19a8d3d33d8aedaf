using Ratewright.Studies.V1;

namespace Ratewright.StudyFiles;

/// <summary>
/// A study file's text, read and changed key by key. A change rewrites only its own characters, so comments survive.
/// </summary>
/// <remarks>A path is as in <c>factors[0].base</c>. As in a study, one value stands for a list of one.</remarks>
public sealed class StudyDocument
{
    private const int Indent = 2;

    /// <summary>The key for which a bare name stands, as in <c>factors: [Zone]</c>.</summary>
    private const string BareKey = "column";

    private readonly YamlSpan _root;
    private readonly Limits _limits;

    /// <exception cref="StudyFileException">The text is no YAML of keys, or has anchors.</exception>
    public StudyDocument(string text, Limits limits)
    {
        Text = text.TrimStart('\uFEFF');
        _limits = limits;
        if (YamlReader.Read(Text, limits) is not YamlMapping)
            throw new StudyFileException(null, "a study needs keys and values, such as name: …");
        _root = YamlSpan.Read(Text.Replace('\u00A0', ' '))
            ?? throw new StudyFileException(null, "this study file has anchors, so it can be changed only as text");
    }

    public string Text { get; }

    /// <summary>A text as YAML reads it back.</summary>
    public static string Scalar(string text) => YamlText.Scalar(text);

    /// <summary>A list on one line, of values that are YAML already.</summary>
    public static string List(IEnumerable<string> items) => YamlText.List(items);

    /// <summary>Keys on one line, with values that are YAML already.</summary>
    public static string Mapping(IEnumerable<(string Key, string Value)> entries) => YamlText.Mapping(entries);

    /// <summary>A study that has no text of its own.</summary>
    public static StudyDocument Of(StudySpec spec, Limits limits) => new(StudyText.Of(spec), limits);

    public bool Has(string path) => Find(YamlLines.Steps(path)) is not null;

    /// <summary>The items of a list.</summary>
    public int Count(string path) => Items(Find(YamlLines.Steps(path))).Count;

    /// <summary>The value under a key, or those of its list. Empty if it has none.</summary>
    public IReadOnlyList<string> Values(string path) =>
        [.. Items(Find(YamlLines.Steps(path))).Where(item => item.Kind == SpanKind.Scalar).Select(item => item.Text)];

    /// <summary>Whether some value in or below a key is this text.</summary>
    public bool Mentions(string path, string value)
    {
        bool Holds(YamlSpan span) =>
            (span.Kind == SpanKind.Scalar && Level.SameName(span.Text, value)) || span.Children.Any(Holds);
        return Find(YamlLines.Steps(path)) is { } found && Holds(found);
    }

    /// <summary>
    /// Sets a key, and makes the sections above it that are missing. A place past a list's end adds an item.
    /// </summary>
    /// <param name="yaml">The value, on one line.</param>
    public StudyDocument With(string path, string yaml)
    {
        string[] steps = YamlLines.Steps(path);
        var span = _root;
        for (int depth = 0; depth < steps.Length; depth++)
        {
            bool wantsList = IsPlace(steps[depth]);
            if (span.Kind == SpanKind.Null)
                return Replaced(span, Inline(steps[depth..], yaml));
            if (wantsList && span.Kind != SpanKind.List && steps[depth] != "0")
                return Replaced(span, $"[{OnOneLine(span)}]").With(path, yaml);
            if (!wantsList && span.Kind == SpanKind.Scalar)
                return Replaced(span, $"{{{BareKey}: {Scalar(span.Text)}}}").With(path, yaml);
            if (Child(span, steps[depth]) is not { } child)
                return Added(span, steps[depth..], yaml);
            span = child;
        }

        return Replaced(span, yaml);
    }

    /// <summary>Removes a key or an item, and the sections that this leaves empty.</summary>
    /// <param name="kept">Sections that say something even when they are empty, such as <c>tariff</c>.</param>
    public StudyDocument Without(string path, params string[] kept) => Without(YamlLines.Steps(path), kept);

    private static bool IsPlace(string step) => char.IsAsciiDigit(step[0]);

    private static IReadOnlyList<YamlSpan> Items(YamlSpan? span) =>
        span?.Kind switch
        {
            null or SpanKind.Null => [],
            SpanKind.List => span.Children,
            _ => [span],
        };

    private static YamlSpan? Child(YamlSpan span, string step)
    {
        if (IsPlace(step))
            return Items(span).ElementAtOrDefault(int.Parse(step));
        if (span.Kind == SpanKind.Scalar)
            return step == BareKey ? span : null;

        // A key may also be written as in JSON: fixedExpense.
        static string Plain(string key) => key.Trim().Replace("_", "").ToUpperInvariant();
        return span.Children.FirstOrDefault(child => child.Key is { } key && Plain(key.Text) == Plain(step));
    }

    private static string Inline(string[] steps, string yaml) =>
        steps switch
        {
            [] => yaml,
            [var place, .. var rest] when IsPlace(place) => $"[{Inline(rest, yaml)}]",
            [var key, .. var rest] => $"{{{key}: {Inline(rest, yaml)}}}",
        };

    /// <summary>New lines, each after a line break.</summary>
    private static string Block(string[] steps, string yaml, int column)
    {
        string start = $"\n{new string(' ', column)}";
        if (IsPlace(steps[0]))
            return $"{start}- {Inline(steps[1..], yaml)}";
        return steps.Length == 1
            ? $"{start}{steps[0]}: {yaml}"
            : $"{start}{steps[0]}:{Block(steps[1..], yaml, column + Indent)}";
    }

    private static string OnOneLine(YamlSpan span) =>
        span.Kind switch
        {
            SpanKind.Null => "null",
            SpanKind.Scalar => Scalar(span.Text),
            SpanKind.List => List(span.Children.Select(OnOneLine)),
            _ => Mapping(span.Children.Select(child => (Scalar(child.Key!.Text), OnOneLine(child)))),
        };

    private YamlSpan? Find(string[] steps)
    {
        var span = _root;
        foreach (string step in steps)
        {
            if (Child(span, step) is not { } child)
                return null;
            span = child;
        }

        return span;
    }

    private StudyDocument Without(string[] steps, string[] kept)
    {
        if (Find(steps) is not { } span)
            return this;
        var parent = Find(steps[..^1])!;

        // A bare name, or a lone item, is the whole of the key above it.
        bool emptiesParent = ReferenceEquals(parent, span) || parent.Children.Count == 1;
        if (!emptiesParent)
            return parent.IsFlow ? WithoutInBrackets(parent, span) : WithoutLines(parent, span);
        bool isKept = steps.Length == 1 || kept.Contains(string.Join('.', steps[..^1]));
        return isKept ? Replaced(parent, "{}") : Without(steps[..^1], kept);
    }

    private StudyDocument WithoutInBrackets(YamlSpan parent, YamlSpan span)
    {
        var next = parent.Children.FirstOrDefault(child => child.Start > span.Start);
        if (next is null)
            return Spliced(parent.Children[^2].End, span.End, "");

        // Only as far as the comma, since a comment may follow it.
        int afterComma = Text.IndexOf(',', span.End) + 1;
        bool isCommented = Text.AsSpan(afterComma, next.EntryStart - afterComma).Contains('#');
        return Spliced(span.EntryStart, isCommented ? afterComma : next.EntryStart, "");
    }

    private StudyDocument WithoutLines(YamlSpan parent, YamlSpan span)
    {
        int start = span.Key?.Start ?? DashOf(span);
        bool sharesLine = !Text.AsSpan(LineStart(start), start - LineStart(start)).IsWhiteSpace();
        if (!sharesLine)
            return Spliced(LineStart(start), Math.Min(LineEnd(span) + 1, Text.Length), "");

        // The first key of an item follows its dash, and the next key takes its place.
        return Spliced(start, parent.Children[1].EntryStart, "");
    }

    private StudyDocument Added(YamlSpan parent, string[] steps, string yaml)
    {
        if (!parent.IsFlow)
        {
            var first = parent.Children[0];
            int start = first.Key?.Start ?? DashOf(first);
            return Spliced(LineEnd(parent), LineEnd(parent), Block(steps, yaml, start - LineStart(start)));
        }

        string value = Inline(steps[1..], yaml);
        string entry = IsPlace(steps[0]) ? value : $"{steps[0]}: {value}";
        return parent.Children is [.., var last]
            ? Spliced(last.End, last.End, $", {entry}")
            : Spliced(parent.Start + 1, parent.Start + 1, entry);
    }

    private StudyDocument Replaced(YamlSpan span, string yaml)
    {
        bool isBlock = span.Children.Count > 0 && !span.IsFlow;
        if (span.Key is not { } key || !(isBlock || span.Kind == SpanKind.Null))
            return Spliced(span.Start, span.End, yaml);

        // The value moves up to its key, before any comment on the key's line.
        int afterColon = Text.IndexOf(':', key.End) + 1;
        bool startsBelow = LineStart(span.Start) > key.Start;
        if (!startsBelow)
            return Spliced(afterColon, Math.Max(span.End, afterColon), $" {yaml}");
        string restOfKeysLine = Text[afterColon..Text.IndexOf('\n', afterColon)];
        return Spliced(afterColon, LineEnd(span), $" {yaml}{restOfKeysLine}");
    }

    private int DashOf(YamlSpan item) => Text.LastIndexOf('-', item.Start - 1);

    private int LineStart(int place) => place == 0 ? 0 : Text.LastIndexOf('\n', place - 1) + 1;

    /// <summary>The line break after a value's last character.</summary>
    private int LineEnd(YamlSpan span) => Text.IndexOf('\n', span.End - 1) is >= 0 and var end ? end : Text.Length;

    private StudyDocument Spliced(int start, int end, string text) => new(Text[..start] + text + Text[end..], _limits);
}
