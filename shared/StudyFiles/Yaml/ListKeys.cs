using Google.Protobuf.Reflection;

namespace Ratewright.StudyFiles;

/// <summary>
/// Keys that take one value or a list. A field is never retyped, so the list has a second field beside the first.
/// </summary>
internal static class ListKeys
{
    /// <summary>
    /// The field that takes a list written under this one's key: <c>files</c> for <c>file</c>, <c>id_columns</c> for
    /// <c>id</c>.
    /// </summary>
    /// <returns>Null if the key takes no list, or its own field holds it.</returns>
    public static FieldDescriptor? ListFieldOf(FieldDescriptor single)
    {
        if (single.IsRepeated || single.FieldType != FieldType.String)
            return null;
        string name = single.Name == "file" ? "files" : $"{single.Name}_columns";
        return single.ContainingType.FindFieldByName(name) is { IsRepeated: true } list ? list : null;
    }

    /// <summary>A section's fields, without the lists that are written under another field's key.</summary>
    public static IEnumerable<FieldDescriptor> FieldsWithKeys(MessageDescriptor section) =>
        section.Fields.InDeclarationOrder().Where(field => KeyOf(field) == field.Name);

    /// <summary>The key under which a study file writes a field.</summary>
    public static string KeyOf(FieldDescriptor field)
    {
        var siblings = field.ContainingType.Fields.InDeclarationOrder();
        var single = siblings.FirstOrDefault(sibling => ListFieldOf(sibling) == field);
        return (single ?? field).Name;
    }
}
