namespace Ratewright.Portfolios;

/// <summary>
/// The latest run of rows without figures. They are read as data, and taken out again if the table ends with them and
/// one has a word where a figure is due.
/// </summary>
internal sealed class ClosingNotes
{
    private const int MostNotes = 100;

    private readonly List<(int Line, string Text)> _rows = [];
    private int _nextRow = -1;
    private bool _holdWords;

    /// <summary>The first cell of the row above them, which may be that of a total.</summary>
    public string FirstCellAbove { get; private set; } = "";

    public bool Continues(int row) => row == _nextRow;

    public void Start(string firstCellAbove)
    {
        _rows.Clear();
        _nextRow = -1;
        _holdWords = false;
        FirstCellAbove = firstCellAbove;
    }

    /// <param name="row">Its place among the table's rows.</param>
    public void Add(int row, int line, string text, bool holdsWords)
    {
        if (_rows.Count <= MostNotes)
            _rows.Add((line, text));
        _nextRow = row + 1;
        _holdWords |= holdsWords;
    }

    /// <returns>The last rows of a table of so many that are notes; often none.</returns>
    public IReadOnlyList<(int Line, string Text)> AtEndOf(int rows) =>
        _nextRow == rows && _holdWords && _rows.Count < Math.Min(rows, MostNotes) ? _rows : [];
}
