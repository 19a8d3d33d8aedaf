using System.Collections;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Ratewright.Contracts;
using Ratewright.Studies.V1;

namespace Ratewright.Reporting;

/// <summary>A result as flat tables: one for each kind of message at each place in it, with the names of what holds it as leading columns.</summary>
internal static class ResultTables
{
    private static readonly string[] Keys =
    [
        "name",
        "system",
        "model",
        "rule",
        "peril",
        "response",
        "subpopulation",
        "seats",
    ];

    public static IEnumerable<Sheet> Of(StudyResult result)
    {
        var sheets = new OrderedDictionary<string, Sheet>();
        Walk(result, "", [], sheets);
        return sheets.Values;
    }

    /// <summary>A field as a cell: null if unset, an enum by its short name, and a list joined by semicolons.</summary>
    public static object? Cell(IMessage? message, FieldDescriptor field)
    {
        object? value =
            message is null || (field.HasPresence && !field.Accessor.HasValue(message))
                ? null
                : field.Accessor.GetValue(message);
        return value switch
        {
            IList list => string.Join(';', list.Cast<object>()),
            Enum choice => field.EnumType.FindValueByNumber(Convert.ToInt32(choice)) is { Number: > 0 } known
                ? known.ShortName()
                : null,
            bool flag => flag ? "true" : "false",
            _ => value,
        };
    }

    private static void Walk(
        IMessage holder,
        string path,
        (string Column, object? Value)[] keys,
        OrderedDictionary<string, Sheet> sheets
    )
    {
        // The tariff has tables of its own.
        foreach (
            var field in holder
                .Descriptor.Fields.InDeclarationOrder()
                .Where(field =>
                    field.FieldType == FieldType.Message
                    && !IsFlat(field)
                    && field.MessageType.Name is not ("Rating" or "Tariff" or "Capping")
                )
        )
        {
            string name = path.Length > 0 ? $"{path}-{field.Name}" : field.Name;
            var columns = field
                .MessageType.Fields.InDeclarationOrder()
                .SelectMany(own =>
                    own.FieldType != FieldType.Message ? [(Outer: null, Field: own)]
                    : IsFlat(own)
                        ? own
                            .MessageType.Fields.InDeclarationOrder()
                            .Select(inner => (Outer: (FieldDescriptor?)own, Field: inner))
                    : []
                )
                .ToArray();
            var named = field
                .MessageType.Fields.InDeclarationOrder()
                .Where(own => Keys.Contains(own.Name) && own.FieldType != FieldType.Message)
                .ToArray();
            object? value = field.Accessor.GetValue(holder);
            foreach (var (place, item) in (value as IEnumerable ?? new[] { value }).OfType<IMessage>().Index())
            {
                if (columns.Length > 0)
                {
                    if (!sheets.TryGetValue(name, out var sheet))
                        sheets[name] = sheet = new Sheet(
                            name,
                            [
                                .. keys.Select(key => key.Column),
                                .. columns.Select(column =>
                                    column.Outer is null
                                        ? column.Field.Name
                                        : $"{column.Outer.Name}_{column.Field.Name}"
                                ),
                            ],
                            []
                        );
                    sheet.Rows.Add([
                        .. keys.Select(key => key.Value),
                        .. columns.Select(column =>
                            Cell(
                                column.Outer is null ? item : (IMessage?)column.Outer.Accessor.GetValue(item),
                                column.Field
                            )
                        ),
                    ]);
                }

                var own =
                    named.Length > 0 ? named.Select(key => ($"{field.Name}_{key.Name}", Cell(item, key)))
                    : !field.IsRepeated ? []
                    : field.MessageType.FindFieldByName("law") is { } law ? [("law", Cell(item, law))]
                    : [(field.Name, (object?)(place + 1))];
                Walk(item, name, [.. keys, .. own], sheets);
            }
        }
    }

    /// <summary>A single message of plain values, which becomes columns of the row that holds it.</summary>
    private static bool IsFlat(FieldDescriptor field) =>
        !field.IsRepeated
        && field.MessageType.Fields.InDeclarationOrder().All(inner => inner.FieldType != FieldType.Message);
}
