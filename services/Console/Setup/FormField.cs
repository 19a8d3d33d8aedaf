using System.Globalization;

namespace Ratewright.WebConsole;

public enum FieldKind
{
    Text,
    Number,

    /// <summary>Typed in per cent, and written as a ratio.</summary>
    Percent,
    Numbers,
    Names,
    Column,

    /// <summary>The name of one of the other files that were chosen.</summary>
    File,
    Choice,
}

/// <summary>One key of the study file as a field of a form.</summary>
/// <param name="Key">Its path; in a list, from the item down.</param>
public sealed record FormField(string Key, string Label, FieldKind Kind, string Help)
{
    /// <summary>Stands for the study's own currency in a unit.</summary>
    public const string Money = "¤";

    public string Unit { get; init; } = Kind == FieldKind.Percent ? "%" : "";

    /// <summary>The first is what holds when the key is left out.</summary>
    public IReadOnlyList<(string Value, string Label)> Choices { get; init; } = [];

    /// <summary>What the field shows of the key's values.</summary>
    public string Shown(IReadOnlyList<string> values)
    {
        if (Kind != FieldKind.Percent || values is not [var ratio])
            return string.Join(", ", values);
        return double.TryParse(ratio.Replace("_", ""), CultureInfo.InvariantCulture, out double number)
            ? TypedNumber.Write(100 * number)
            : ratio;
    }

    /// <summary>The key's value for what was typed, which is not blank.</summary>
    /// <exception cref="InputException">It is not of this field's kind.</exception>
    internal string Yaml(string typed)
    {
        const StringSplitOptions Tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;
        return Kind switch
        {
            FieldKind.Number => TypedNumber.Write(Number(typed)),
            FieldKind.Percent => TypedNumber.Write(PerCent(typed) / 100),
            FieldKind.Numbers => StudyDocument.List(
                typed.Split([',', ';', ' '], Tidy).Select(item => TypedNumber.Write(Number(item)))
            ),
            FieldKind.Names => StudyDocument.List(typed.Split(',', Tidy).Select(StudyDocument.Scalar)),
            _ => StudyDocument.Scalar(typed.Trim()),
        };
    }

    private static double Number(string text) =>
        TypedNumber.Read(text, "") ?? throw new InputException("", "needs a number");

    /// <summary>Someone used to ratios types 0.15 for 15%, which would all but drop a loading.</summary>
    private static double PerCent(string typed)
    {
        double perCent = Number(typed.TrimEnd('%', ' '));
        bool mayBeRatio = Math.Abs(perCent) is > 0 and < 1 && !typed.EndsWith('%');
        Require.That(
            !mayBeRatio,
            "",
            $"is in per cent, so type {TypedNumber.Write(100 * perCent)}, or {typed}% if so little is meant"
        );
        return perCent;
    }
}

/// <summary>A list of the study file, as rows of fields.</summary>
/// <param name="Item">What one row is called, such as "Layer".</param>
public sealed record FormList(string Key, string Item, IReadOnlyList<FormField> Fields)
{
    public string PathOf(int row) => $"{Key}[{row}]";

    public string PathOf(int row, FormField field) => $"{PathOf(row)}.{field.Key}";
}

/// <summary>One of the forms that set up a study.</summary>
public sealed record FormSection(string Title, string Help, IReadOnlyList<FormField> Fields, params FormList[] Lists)
{
    public string Id => $"form-{Title.ToLowerInvariant().Replace(' ', '-')}";

    /// <summary>Every field with its path and its full name. Each list has one more row, which is blank.</summary>
    public IEnumerable<(string Path, string Name, FormField Field)> FieldsOn(StudyDocument study) =>
        [
            .. Fields.Select(field => (field.Key, field.Label, field)),
            .. from list in Lists
            from row in Enumerable.Range(0, study.Count(list.Key) + 1)
            from field in list.Fields
            select (list.PathOf(row, field), $"{list.Item} {row + 1}: {field.Label}", field),
        ];
}
