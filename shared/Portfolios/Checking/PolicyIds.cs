using System.Globalization;
using System.Text.RegularExpressions;

namespace Ratewright.Portfolios;

/// <summary>Policy ids as text, in which <c>007</c> is not <c>7</c>, but an export's <c>1e+05</c> or <c>100000.0</c> is <c>100000</c>.</summary>
internal sealed partial class PolicyIds
{
    private readonly TextColumn _column;
    private readonly Dictionary<string, int> _respelled = [];
    private Dictionary<string, int>? _unpadded;

    public PolicyIds(TextColumn column)
    {
        (_column, PolicyOfCode) = (column, new int[column.Distinct]);
        for (int code = 0; code < column.Distinct; code++)
        {
            PolicyOfCode[code] = code;
            if (Respell(column.Cell(code)) is not { } id)
                continue;
            if (id.Length == 0)
                PolicyOfCode[code] = -1;
            else if (column.Find(id) is >= 0 and var same)
                PolicyOfCode[code] = same;
            else if (!_respelled.TryAdd(id, code))
                PolicyOfCode[code] = _respelled[id];
        }
    }

    /// <summary>By code, the code that stands for its policy; -1 for an empty id.</summary>
    public int[] PolicyOfCode { get; }

    public static string Canonical(ReadOnlySpan<char> cell) => Respell(cell) ?? cell.ToString();

    /// <returns>The policy's code, or -1.</returns>
    public int Find(string id) =>
        id.Length == 0 ? -1
        : _column.Find(id) is >= 0 and var code ? PolicyOfCode[code]
        : _respelled.GetValueOrDefault(id, -1);

    /// <summary>The one policy whose id is this number but for leading zeros, or -1.</summary>
    public int FindUnpadded(string id)
    {
        if (_unpadded is null)
        {
            _unpadded = [];
            for (int code = 0; code < _column.Distinct; code++)
            {
                if (
                    _column.Cell(code) is ['0', _, ..] padded
                    && padded.TrimStart('0').ToString() is var bare
                    && !_unpadded.TryAdd(bare, code)
                )
                    _unpadded[bare] = -1;
            }
        }

        return id is ['0', _, ..]
            ? _unpadded.Count == 0
                ? Find(id.TrimStart('0'))
                : -1
            : _unpadded.GetValueOrDefault(id, -1);
    }

    [GeneratedRegex(@"^(?:[0-9]+[.,]00?|[1-9](?:[.,][0-9]+)?[eE]\+[0-9]{1,2})$")]
    private static partial Regex AsNumber();

    [GeneratedRegex(@"^[1-9][0-9]{0,2}(?<mark>[,.'’\s])[0-9]{3}(?:\k<mark>[0-9]{3})*$")]
    private static partial Regex Grouped();

    /// <returns>Null if the cell is its id as it stands.</returns>
    private static string? Respell(ReadOnlySpan<char> cell)
    {
        if (!cell.IsEmpty && !cell.ContainsAnyExceptInRange('0', '9'))
            return null;
        var id = cell.TrimStart(TextColumn.Typed).Trim();
        if (
            AsNumber().IsMatch(id)
            && decimal.TryParse(
                id.ToString().Replace(',', '.'),
                NumberStyles.Float,
                CultureInfo.InvariantCulture,
                out decimal value
            )
            && decimal.IsInteger(value)
        )
            return $"{value:F0}";
        if (Grouped().IsMatch(id))
            return string.Concat(id.ToString().Where(char.IsAsciiDigit));
        return id.Length == cell.Length && !id.IsEmpty ? null : id.ToString();
    }
}
