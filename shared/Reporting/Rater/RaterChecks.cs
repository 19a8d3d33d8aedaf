namespace Ratewright.Reporting;

/// <summary>A list of conditions on the policy, each beside its message.</summary>
internal sealed class RaterChecks
{
    private readonly RaterSheet _sheet;
    private readonly int _firstRow;
    private readonly int _count;

    public RaterChecks(RaterSheet sheet, string title, IEnumerable<(string When, string Message)> checks)
    {
        _sheet = sheet;
        sheet.AddHeading(title, "Applies", "So far");
        _firstRow = sheet.Next;
        foreach (var (when, message) in checks.DefaultIfEmpty(("FALSE", "None.")))
        {
            int row = sheet.Next;
            string earlier = row == _firstRow ? "0" : $"C{row - 1}";
            sheet.Add(message, new Live($"IF({when},1,0)"), new Live($"{earlier}+B{row}"));
            _count++;
        }
    }

    /// <summary>Whether no condition applies.</summary>
    public string None => $"{Total}=0";

    /// <summary>The number of conditions listed.</summary>
    public int Count => _count;

    private string Total => _sheet.Cell('C', _firstRow + _count - 1);

    /// <summary>The message of the first, second or later condition that applies; empty if there are fewer.</summary>
    public string Message(int nth) =>
        $"IF({Total}<{nth},\"\",INDEX({_sheet.Range('A', _firstRow, _count)},MATCH({nth},{_sheet.Range('C', _firstRow, _count)},0)))";
}
