namespace Ratewright.Portfolios;

/// <summary>
/// Each row's line in its file. Rows mostly follow each other, so only the start of each such run is kept.
/// </summary>
internal sealed class LineNumbers
{
    private readonly List<int> _firstRows = [];
    private readonly List<int> _firstLines = [];
    private int _nextLine = -1;

    public int Count { get; private set; }

    public int this[int row]
    {
        get
        {
            int found = _firstRows.BinarySearch(row);
            int run = found >= 0 ? found : ~found - 1;
            return _firstLines[run] + row - _firstRows[run];
        }
    }

    public static LineNumbers Of(IEnumerable<int> lines)
    {
        var numbers = new LineNumbers();
        foreach (int line in lines)
            numbers.Add(line);
        return numbers;
    }

    /// <summary>Adds rows on consecutive lines.</summary>
    public void Add(int firstLine, int rows = 1)
    {
        if (firstLine != _nextLine)
        {
            _firstRows.Add(Count);
            _firstLines.Add(firstLine);
        }

        Count += rows;
        _nextLine = firstLine + rows;
    }

    /// <param name="offset">Is added to each of their lines.</param>
    public void Append(LineNumbers below, int offset)
    {
        for (int run = 0; run < below._firstRows.Count; run++)
        {
            int end = run + 1 < below._firstRows.Count ? below._firstRows[run + 1] : below.Count;
            Add(below._firstLines[run] + offset, end - below._firstRows[run]);
        }
    }
}
