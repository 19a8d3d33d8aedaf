namespace Ratewright.Reporting;

/// <summary>A list of conditions on the policy, each beside its message.</summary>
internal sealed class RaterChecks
{
    private readonly RaterSheet _sheet;
    private readonly int _firstRow;

    public RaterChecks(RaterSheet sheet, string title, IEnumerable<(string When, string Message)> checks)
    {
        _sheet = sheet;
        sheet.AddHeading(title, "Applies", "Running count");
        _firstRow = sheet.Next;
        foreach (var (when, message) in checks.DefaultIfEmpty(("FALSE", "None.")))
        {
            int row = sheet.Next;
            string earlier = row == _firstRow ? "0" : $"C{row - 1}";
            sheet.Add(message, new Live($"IF({when},1,0)"), new Live($"{earlier}+B{row}"));
            Count++;
        }
    }

    /// <summary>Whether no condition applies.</summary>
    public string None => $"{Total}=0";

    /// <summary>The number of conditions listed.</summary>
    public int Count { get; }

    private string Total => _sheet.Cell('C', _firstRow + Count - 1);

    /// <summary>The message of the first, second or later condition that applies; empty if there are fewer.</summary>
    public string Message(int nth)
    {
        string messages = _sheet.Range('A', _firstRow, Count);
        string runningCounts = _sheet.Range('C', _firstRow, Count);
        return $"IF({Total}<{nth},\"\",INDEX({messages},MATCH({nth},{runningCounts},0)))";
    }
}
