using Google.Protobuf.Reflection;
using Ratewright.Contracts;
using Ratewright.Studies.V1;

namespace Ratewright.StudyFiles;

/// <summary>The keys that one place of a study file takes.</summary>
/// <param name="Path">
/// The first place that takes them, such as <c>tariff.loadings</c>; empty for the file itself.
/// </param>
public sealed record KeySection(string Path, string Meaning, IReadOnlyList<StudyKey> Keys);

/// <param name="Takes">In words, such as "a number" or "a list of texts".</param>
public sealed record StudyKey(string Name, string Takes, string Meaning)
{
    /// <summary>The path of the section that lists the keys below this one; null if it takes a value.</summary>
    public string? Section { get; init; }

    /// <summary>The words among which it chooses, each with its meaning.</summary>
    public IReadOnlyList<(string Word, string Meaning)> Choices { get; init; } = [];
}

/// <summary>Every key of a study file, described by the contracts' own comments.</summary>
public sealed class KeyReference
{
    /// <summary>What a program reads into a study, and no person writes.</summary>
    private static readonly string[] Stored = ["Tariff", "Mix", "Timestamp"];

    private readonly List<KeySection> _sections = [];
    private readonly Dictionary<MessageDescriptor, string> _pathOf = [];

    private KeyReference() { }

    /// <summary>Each section before those that it holds. One that several keys share stands once.</summary>
    public static IReadOnlyList<KeySection> Sections => field ??= Build();

    /// <summary>The study's message, with the comments that the compiled contracts lack.</summary>
    internal static MessageDescriptor Study => field ??= ReadStudy();

    internal static bool IsStored(MessageDescriptor message) => Stored.Contains(message.Name);

    private static MessageDescriptor ReadStudy()
    {
        var contracts = Descriptions.WithComments(typeof(KeyReference).Assembly);
        var messages = contracts.SelectMany(file => file.MessageTypes);
        return messages.First(message => message.FullName == StudySpec.Descriptor.FullName);
    }

    private static List<KeySection> Build()
    {
        var reference = new KeyReference();
        reference.Add(Study, "");
        return reference._sections;
    }

    private static string Takes(FieldDescriptor field)
    {
        var (one, several) = field.FieldType switch
        {
            FieldType.Message => ("keys", "entries with keys"),
            FieldType.String => ("a text", "texts"),
            FieldType.Double => ("a number", "numbers"),
            FieldType.Bool => ("true or false", "true or false"),
            FieldType.Enum => ("one of these words", "these words"),
            _ => ("a whole number", "whole numbers"),
        };
        if (ListKeys.ListFieldOf(field) is not null)
            return "a text, or a list of them";
        return field.IsRepeated ? $"a list of {several}" : one;
    }

    /// <returns>The path under which the section stands.</returns>
    private string Add(MessageDescriptor section, string path)
    {
        if (!_pathOf.TryAdd(section, path))
            return _pathOf[section];
        List<StudyKey> keys = [];
        _sections.Add(new KeySection(path, section.Comment(), keys));
        foreach (var field in ListKeys.FieldsWithKeys(section))
            keys.Add(KeyOf(field, path.Length > 0 ? $"{path}.{field.Name}" : field.Name));
        return path;
    }

    private StudyKey KeyOf(FieldDescriptor field, string path)
    {
        var key = new StudyKey(field.Name, Takes(field), field.Comment());
        return field.FieldType switch
        {
            FieldType.Message when !IsStored(field.MessageType) => key with { Section = Add(field.MessageType, path) },
            FieldType.Enum => key with
            {
                Choices = [.. field.EnumType.Values.Skip(1).Select(value => (value.ShortName(), value.Comment()))],
            },
            _ => key,
        };
    }
}
