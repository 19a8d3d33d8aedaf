namespace Ratewright.Portfolios;

/// <summary>The pieces of a table, read apart, might not say what the whole table does.</summary>
public sealed class WholeTableNeededException() : Exception("the table must be read whole");

/// <summary>
/// Takes a long text file in pieces while it is read, so that memory does not grow with its rows. Each piece is a table
/// of its own. This checks that the pieces are read as the whole table would be.
/// </summary>
/// <remarks>
/// A column's decimal mark, for one, is decided from all its cells. So each piece notes what it decided, and they must
/// agree. Where they do not, or a row may be a total, the caller gets <see cref="WholeTableNeededException"/> and
/// starts again. Threads may read different pieces at once.
/// </remarks>
/// <param name="take">Gets each piece but the last, which the reading returns.</param>
public sealed class TablePieces(Action<RawTable> take)
{
    private readonly Dictionary<(string Column, string Question), (string Answer, bool IsProven)> _answers = [];
    private readonly Lock _gate = new();

    // By summed column. A sum that the first piece does not show has all that piece's rows among its parts.
    private double[]? _totalsOfFirst;
    private int _rowsSoFar;

    /// <summary>The file is long enough to come in pieces.</summary>
    public bool HaveBegun { get; private set; }

    /// <summary>Call it once every piece has been used.</summary>
    /// <exception cref="WholeTableNeededException">Some piece presumed what no other proves.</exception>
    public void RequireProven()
    {
        if (_answers.Values.Any(answer => !answer.IsProven))
            throw new WholeTableNeededException();
    }

    /// <summary>Checks the next piece, and hands it on.</summary>
    /// <param name="firstCell">Its last row's first cell, which may be in no wanted column.</param>
    internal void Take(RawTable piece, string firstCell)
    {
        Check(piece, firstCell);
        take(piece);
    }

    /// <exception cref="WholeTableNeededException">A row of the piece may be a total or a subtotal.</exception>
    internal void Check(RawTable piece, string firstCell)
    {
        HaveBegun = true;

        // The reading starts again if the encoding or the quoting turns out to be another.
        if (piece.RowsBefore != _rowsSoFar || piece.Format.TotalsRow)
            throw new WholeTableNeededException();
        int rows = piece.Rows;
        _rowsSoFar += rows;
        if (rows == 0 || piece.Format.HasTotalsRow)
            return;

        var trial = new Calculation();
        Subtotals.Remove(piece, firstCell, trial);
        if (piece.Rows < rows || MayHoldSumOfOtherPieces(piece))
            throw new WholeTableNeededException();
    }

    /// <summary>Notes what one piece decided about a column.</summary>
    /// <param name="isProven">False if the piece only presumes it, which holds if another piece proves it.</param>
    /// <exception cref="WholeTableNeededException">Another piece decided otherwise.</exception>
    internal void Agree(TextColumn column, string question, string answer, bool isProven = true)
    {
        lock (_gate)
        {
            var key = (column.Name, question);
            if (_answers.TryGetValue(key, out var earlier) && earlier.Answer != answer)
                throw new WholeTableNeededException();
            _answers[key] = (answer, isProven || earlier.IsProven);
        }
    }

    private bool MayHoldSumOfOtherPieces(RawTable piece)
    {
        // Where no column is known to add up, a last row with gaps may hold the totals of any.
        var summed = piece.SummedColumns;
        if (summed.Length == 0)
            return piece.Columns.Any(column => column.Text(piece.Rows - 1).Length == 0);

        double[][] values = [.. summed.Select(column => Subtotals.Values(column, piece.Format.DecimalMark))];
        _totalsOfFirst ??= [.. summed.Select((column, place) => TotalOf(column, values[place]))];
        bool HasLargeValue(int place) =>
            Array.Exists(values[place], value => Math.Abs(value) >= Math.Abs(_totalsOfFirst[place]) / 4);
        return Enumerable.Range(0, summed.Length).Any(HasLargeValue);
    }

    private static double TotalOf(TextColumn column, double[] valueOfCode)
    {
        int[] rowsOfCode = column.RowsByCode();
        return valueOfCode.Select((value, code) => double.IsNaN(value) ? 0 : value * rowsOfCode[code]).Sum();
    }
}
