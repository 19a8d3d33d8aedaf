using System.Collections;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Ratewright.Contracts;

namespace Ratewright.Reporting;

/// <summary>One thing that a tariff takes for granted.</summary>
/// <param name="Path">In the study file; empty for one that only its author states.</param>
/// <param name="Reason">The author's; empty if none is given.</param>
internal sealed record Assumption(string Path, string Title, string Value, string Role = "", string Reason = "");

/// <summary>Finds every setting of a study that may move its prices, so that a new one cannot be missed.</summary>
internal static class Assumptions
{
    /// <summary>Sections whose every field is an assumption, but for those passed over.</summary>
    private static readonly string[] Sections =
    [
        "projection",
        "large_losses",
        "tariff",
        "tariff.loadings",
        "tariff.review",
        "rate_book",
    ];

    /// <summary>These move no price, or have a place of their own in the document.</summary>
    private static readonly string[] PassedOver =
    [
        "large_losses.tail",
        "tariff.models",
        "tariff.folds",
        "tariff.quotes",
        "rate_book.current",
        "rate_book.selections",
    ];

    public static IEnumerable<Assumption> Of(DocumentedStudy study)
    {
        var reasons = study.Said.Reasons.ToLookup(given => given.Setting.Trim(), given => given.Reason, Level.Equality);
        Assumption[] stated =
        [
            .. Stated(study).Select(found => found with { Reason = string.Join(' ', reasons[found.Path]) }),
        ];
        var others = reasons.ExceptBy(stated.Select(found => found.Path), given => given.Key, Level.Equality);
        return [.. stated, .. others.Select(given => new Assumption("", given.Key, "", "", string.Join(' ', given)))];
    }

    private static IEnumerable<Assumption> Stated(DocumentedStudy study)
    {
        OrderedDictionary<string, Setting> set = new(Fields(study.Spec, ""));
        bool hasModel = study.Fit is not null;
        return [.. Explained(set, hasModel), .. Unexplained(set), .. hasModel ? OfModel(study) : []];
    }

    private static IEnumerable<Assumption> Explained(OrderedDictionary<string, Setting> set, bool hasModel)
    {
        foreach (var known in KnownSettings.All)
        {
            if (set.TryGetValue(known.Path, out var setting))
                yield return new(known.Path, known.Title, ValueOf(setting, known.IsShare), known.Role);
            else if (known.IfUnset is { } unset && hasModel)
                yield return new(known.Path, known.Title, unset, known.Role);
        }
    }

    /// <summary>The other settings of the sections that move prices, under their own keys.</summary>
    private static IEnumerable<Assumption> Unexplained(OrderedDictionary<string, Setting> set)
    {
        foreach (var (path, setting) in set)
        {
            string section = path[..Math.Max(0, path.LastIndexOf('.'))];
            bool isAssumption = Sections.Contains(section) && !Sections.Contains(path) && !PassedOver.Contains(path);
            bool isExplained = KnownSettings.All.Any(known => known.Path == path);
            string title = Words.Capital(setting.Field.Name.Replace('_', ' '));
            if (isAssumption && !isExplained)
                yield return new(path, title, ValueOf(setting, isShare: false));
        }
    }

    private static IEnumerable<Assumption> OfModel(DocumentedStudy study)
    {
        bool loadsMargin = study.Loads(Tariff.V1.StepKind.Reinsurance);
        if (loadsMargin && study.Spec is { Tariff.HasReinsuranceMargin: false, Reinsurance: { } treaty })
        {
            IEnumerable<IMessage?> terms = [.. treaty.Layers, treaty.Loading];
            string value = string.Join('\n', terms.OfType<IMessage>().Select(Plain));
            yield return new(
                "reinsurance",
                "Reinsurance",
                value,
                "The reinsurers' margin on these layers is loaded onto the premium."
            );
        }
        if (study.Spec.Tariff?.Models.FirstOrDefault() is { } model)
            yield return new("tariff.models", "The model", Plain(model), "The tariff uses the study's first model.");
        foreach (var factor in study.Spec.Factors)
        {
            var form = new Tariff.V1.Factor(factor) { Column = "" };
            string value = form.SetFields().Any() ? Plain(form) : "a relativity for each level";
            yield return new($"factors.{factor.Column}", $"Rating factor {factor.Column}", value);
        }
    }

    /// <summary>Every field that is set, at any depth outside lists, by its path.</summary>
    private static IEnumerable<KeyValuePair<string, Setting>> Fields(IMessage message, string parent)
    {
        foreach (var field in message.SetFields())
        {
            string path = parent + field.Name;
            yield return new(path, new Setting(message, field));
            if (field.Accessor.GetValue(message) is not IMessage inner)
                continue;
            foreach (var found in Fields(inner, $"{path}."))
                yield return found;
        }
    }

    private static string ValueOf(Setting setting, bool isShare) =>
        setting.Field.Accessor.GetValue(setting.Holder) switch
        {
            double share when isShare => $"{100 * share:0.####}%",
            double amount => $"{amount:#,0.######}",
            bool isOn => isOn ? "yes" : "no",
            IList list when setting.Field.FieldType == FieldType.Message && list.Count <= SpecText.MostListItems =>
                string.Join('\n', list.Cast<IMessage>().Select(Plain)),
            IMessage inner => Plain(inner),
            _ => SpecText.Value(setting.Holder, setting.Field),
        };

    private static string Plain(IMessage message) =>
        string.Join(
            ", ",
            message
                .SetFields()
                .Select(field =>
                    $"{field.Name.Replace('_', ' ')}: {SpecText.Value(message, field)}".Replace(": {}", ": yes")
                )
        );

    /// <summary>A field that the study sets, with the message that holds it.</summary>
    private sealed record Setting(IMessage Holder, FieldDescriptor Field);
}
