using System.Collections;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Ratewright.Contracts;
using Ratewright.Studies.V1;

namespace Ratewright.Reporting;

/// <summary>
/// A result as flat tables: one for each kind of message at each place in it, with the names of what holds it as
/// leading columns.
/// </summary>
internal sealed class ResultTables
{
    // Fields that tell a message from its siblings. They lead the rows of the tables below it.
    private static readonly string[] NamingFields =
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

    // The tariff has tables of its own, and so have the optimised prices.
    private static readonly string[] SkippedMessages = ["Rating", "Tariff", "RateBook", "Capping", "OptimalPrices"];

    private readonly OrderedDictionary<string, Sheet> _sheets = [];

    public static IEnumerable<Sheet> Of(StudyResult result)
    {
        var tables = new ResultTables();
        tables.AddTablesBelow(result, "", []);
        if (result.Demand?.Optimum?.Prices?.Prices is not { } prices)
            return tables._sheets.Values;
        List<object?[]> byOffer = [.. prices.Select((price, offer) => new object?[] { offer + 1, price })];
        return [.. tables._sheets.Values, new Sheet("demand-optimum-prices", ["offer", "price"], byOffer)];
    }

    /// <summary>A field as a cell: null if unset, an enum by its short name, and a list joined by semicolons.</summary>
    public static object? Cell(IMessage? message, FieldDescriptor field)
    {
        if (message is null || (field.HasPresence && !field.Accessor.HasValue(message)))
            return null;
        return field.Accessor.GetValue(message) switch
        {
            IList list => string.Join(';', list.Cast<object>()),
            Enum choice => NameOf(choice, field.EnumType),
            bool flag => flag ? "true" : "false",
            var value => value,
        };
    }

    private static string? NameOf(Enum choice, EnumDescriptor type)
    {
        var value = type.FindValueByNumber(Convert.ToInt32(choice));
        return value is { Number: > 0 } ? value.ShortName() : null;
    }

    private static bool IsPlain(FieldDescriptor field) => field.FieldType != FieldType.Message;

    /// <summary>A single message of plain values, which becomes columns of the row that holds it.</summary>
    private static bool IsFlat(FieldDescriptor field) =>
        !IsPlain(field)
        && !IsSkipped(field)
        && !field.IsRepeated
        && field.MessageType.Fields.InDeclarationOrder().All(IsPlain);

    private static bool MakesTable(FieldDescriptor field) => !IsPlain(field) && !IsFlat(field) && !IsSkipped(field);

    private static bool IsSkipped(FieldDescriptor field) => SkippedMessages.Contains(field.MessageType.Name);

    private static IEnumerable<IMessage> MessagesOf(IMessage holder, FieldDescriptor field)
    {
        object? value = field.Accessor.GetValue(holder);
        IEnumerable values = value as IEnumerable ?? new[] { value };
        return values.OfType<IMessage>();
    }

    private static IEnumerable<FieldColumn> ColumnsOf(MessageDescriptor type)
    {
        foreach (var field in type.Fields.InDeclarationOrder())
        {
            if (IsPlain(field))
                yield return new FieldColumn(field.Name, row => Cell(row, field));
            if (!IsFlat(field))
                continue;
            foreach (var inner in field.MessageType.Fields.InDeclarationOrder())
            {
                object? InnerCell(IMessage row) => Cell((IMessage?)field.Accessor.GetValue(row), inner);
                yield return new FieldColumn($"{field.Name}_{inner.Name}", InnerCell);
            }
        }
    }

    /// <summary>
    /// What tells an item from its siblings: its naming fields, else its distribution, else its place in the list.
    /// </summary>
    private static LeadingCell[] KeysOf(IMessage item, FieldDescriptor list, int index)
    {
        var fields = item.Descriptor.Fields.InDeclarationOrder();
        var naming = fields.Where(field => IsPlain(field) && NamingFields.Contains(field.Name)).ToArray();
        if (naming.Length > 0)
            return Array.ConvertAll(naming, field => new LeadingCell($"{list.Name}_{field.Name}", Cell(item, field)));
        if (!list.IsRepeated)
            return [];
        if ((item.Descriptor.FindFieldByName("law") ?? item.Descriptor.FindFieldByName("distribution")) is { } law)
            return [new LeadingCell(law.Name, Cell(item, law))];
        return [new LeadingCell(list.Name, index + 1)];
    }

    private void AddTablesBelow(IMessage holder, string path, LeadingCell[] keys)
    {
        foreach (var field in holder.Descriptor.Fields.InDeclarationOrder().Where(MakesTable))
        {
            string name = path.Length > 0 ? $"{path}-{field.Name}" : field.Name;
            FieldColumn[] columns = [.. ColumnsOf(field.MessageType)];
            foreach (var (index, item) in MessagesOf(holder, field).Index())
            {
                if (columns.Length > 0)
                    AddRow(name, keys, columns, item);
                AddTablesBelow(item, name, [.. keys, .. KeysOf(item, field, index)]);
            }
        }
    }

    private void AddRow(string name, LeadingCell[] keys, FieldColumn[] columns, IMessage item)
    {
        if (!_sheets.TryGetValue(name, out var sheet))
        {
            string[] header = [.. keys.Select(key => key.Column), .. columns.Select(column => column.Name)];
            sheet = new Sheet(name, header, []);
            _sheets.Add(name, sheet);
        }

        sheet.Rows.Add([.. keys.Select(key => key.Value), .. columns.Select(column => column.CellOf(item))]);
    }

    private sealed record FieldColumn(string Name, Func<IMessage, object?> CellOf);

    private sealed record LeadingCell(string Column, object? Value);
}
