using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace Ratewright.Portfolios;

/// <summary>
/// Ids as text, in which <c>007</c> is not <c>7</c>, but an export's <c>1e+05</c> or <c>100000.0</c> is <c>100000</c>.
/// </summary>
/// <remarks>An id is known by the code of one of the cells that spell it.</remarks>
internal sealed partial class IdColumn
{
    public const int None = -1;

    private const int SpreadsheetDigits = 15;

    private readonly Dictionary<string, int> _respelled = [];
    private readonly List<int> _rounded = [];

    // By code. Null while every cell is an id of its own.
    private int[]? _idOfCode;
    private Dictionary<string, int>? _unpadded;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public IdColumn(TextColumn cells)
    {
        Cells = cells;
        List<int> endingInZeros = [];
        int longIds = 0;
        for (int code = 0; code < cells.Distinct; code++)
        {
            if (cells.IsDigits(code))
                continue;
            var cell = cells.Cell(code);
            if (Respell(cell) is { } id)
                Register(code, id);
            if (HasLostDigits(cell))
                _rounded.Add(code);
            if (cell.Length <= SpreadsheetDigits || cell.ContainsAnyExceptInRange('0', '9'))
                continue;
            longIds++;
            if (!cell[SpreadsheetDigits..].ContainsAnyExcept('0'))
                endingInZeros.Add(code);
        }

        // A spreadsheet that shows a long number in full writes zeros after its fifteenth digit.
        if (longIds > 1 && endingInZeros.Count == longIds)
            _rounded.AddRange(endingInZeros);
    }

    public TextColumn Cells { get; }

    /// <summary>No two rows share an id, and none lacks one. A row's id is then its own number.</summary>
    public bool IsUnique => _idOfCode is null && Cells.Distinct == Cells.Rows;

    public int this[int row] => OfCode(Cells.Codes[row]);

    /// <returns><see cref="None"/> for an empty id.</returns>
    public int OfCode(int code) => _idOfCode is null ? code : _idOfCode[code];

    public string TextOfCode(int code)
    {
        var cell = Cells.Cell(code);
        return Respell(cell) ?? cell.ToString();
    }

    public int Find(string id)
    {
        if (id.Length == 0)
            return None;
        int code = Cells.Find(id);
        return code >= 0 ? OfCode(code) : _respelled.GetValueOrDefault(id, None);
    }

    /// <summary>The one id that is this number but for leading zeros.</summary>
    public int FindUnpadded(string id)
    {
        _unpadded ??= ListPadded();
        if (id is not ['0', _, ..])
            return _unpadded.GetValueOrDefault(id, None);
        return _unpadded.Count == 0 ? Find(id.TrimStart('0')) : None;
    }

    public void WarnOfRounding(RawTable table, Calculation calculation)
    {
        if (_rounded.Count > 0)
            calculation.Warn(
                "ids_rounded",
                $"Ids in column '{Cells.Name}' of {table.Name} seem to have lost digits in a spreadsheet, "
                    + "which would make different ones the same. Export the column again, as text.",
                _rounded.Count,
                _rounded.Select(Cells.TextOfCode)
            );
    }

    [GeneratedRegex(@"^(?:[0-9]+[.,]00?|[1-9](?:[.,][0-9]+)?[eE]\+[0-9]{1,2})$")]
    private static partial Regex AsNumber();

    [GeneratedRegex(@"^[1-9][0-9]{0,2}(?<mark>[,.'’\s])[0-9]{3}(?:\k<mark>[0-9]{3})*$")]
    private static partial Regex Grouped();

    [GeneratedRegex(@"^\W?[1-9](?:[.,](?<decimals>[0-9]+))?(?<letter>[eE])\+(?<exponent>[0-9]{1,2})\s*$")]
    private static partial Regex Scientific();

    /// <summary>
    /// R writes 1.2e+07 only for a number that is just that. A spreadsheet cuts any number to 1.23457E+11.
    /// </summary>
    private static bool HasLostDigits(ReadOnlySpan<char> cell)
    {
        const int ShortestCutMantissa = 4;
        const int FirstCutExponent = 11;
        if (!cell.Contains('+') || Scientific().Match(cell.ToString()) is not { Success: true, Groups: var parts })
            return false;
        int decimals = parts["decimals"].Length;
        int exponent = int.Parse(parts["exponent"].ValueSpan);
        bool bySpreadsheet = parts["letter"].Value == "E" && (decimals >= 2 || exponent >= FirstCutExponent);
        return decimals < exponent && (bySpreadsheet || decimals >= ShortestCutMantissa);
    }

    /// <returns>Null if the cell is its id as it stands.</returns>
    private static string? Respell(ReadOnlySpan<char> cell)
    {
        if (!cell.IsEmpty && !cell.ContainsAnyExceptInRange('0', '9'))
            return null;
        var id = cell.TrimStart(TextColumn.Typed).Trim();
        bool mayBeNumber = id is [>= '0' and <= '9', ..];
        if (mayBeNumber && AsNumber().IsMatch(id))
        {
            string withPoint = id.ToString().Replace(',', '.');
            if (
                decimal.TryParse(withPoint, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value)
                && decimal.IsInteger(value)
            )
                return $"{value:F0}";
        }

        if (mayBeNumber && Grouped().IsMatch(id))
            return string.Concat(id.ToString().Where(char.IsAsciiDigit));
        return id.Length == cell.Length && !id.IsEmpty ? null : id.ToString();
    }

    private void Register(int code, string id)
    {
        int same = id.Length == 0 ? None : Cells.Find(id);
        if (id.Length > 0 && same < 0)
        {
            if (_respelled.TryAdd(id, code))
                return;
            same = _respelled[id];
        }

        _idOfCode ??= [.. Enumerable.Range(0, Cells.Distinct)];
        _idOfCode[code] = same;
    }

    /// <summary>
    /// The ids that start with zeros, by what is left without them; <see cref="None"/> where two leave the same.
    /// </summary>
    private Dictionary<string, int> ListPadded()
    {
        Dictionary<string, int> unpadded = [];
        for (int code = 0; code < Cells.Distinct; code++)
        {
            if (Cells.IsUnpadded(code) || Cells.Cell(code).Trim() is not (['0', _, ..] and var padded))
                continue;
            string bare = padded.TrimStart('0').ToString();
            if (!unpadded.TryAdd(bare, OfCode(code)) && unpadded[bare] != OfCode(code))
                unpadded[bare] = None;
        }

        return unpadded;
    }
}
