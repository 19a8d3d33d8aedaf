namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>Where each policy falls in a rating table.</summary>
/// <param name="Cells">By row; <paramref name="NoCell"/> where a side has no row for the policy.</param>
/// <param name="NoCell">The number of the table's cells.</param>
/// <param name="Numbers">What a slope's effect is multiplied by; null for a table without one.</param>
internal sealed record TableOnRows(RowCodes Cells, int NoCell, Covariate? Numbers)
{
    private bool IsLoneSlope { get; init; }

    /// <exception cref="InputException">The portfolio lacks a column, or has it in the wrong form.</exception>
    public static TableOnRows Of(BookSide[] sides, RateBook book, RatedRows rows, Calculation calculation)
    {
        SideOnRows[] read = Array.ConvertAll(sides, side => SideOnRows.Of(side, book.FactorOf(side.Column)!, rows));
        var (first, second) = (read[0], read.ElementAtOrDefault(1));
        int width = second is null ? 1 : sides[1].Rows.Length;
        int noCell = sides[0].Rows.Length * width;
        var cells = RowCodes.Build(rows.Count, noCell, calculation, (firstRow, block) =>
        {
            first.Codes.CopyTo(firstRow, block);
            for (int i = 0; i < block.Length; i++)
            {
                int row = first.RowOfCode[block[i]];
                int column = second is null ? 0 : second.RowOfCode[second.Codes[firstRow + i]];
                block[i] = row == BookSide.NoRow || column == BookSide.NoRow ? noCell : row * width + column;
            }
        });
        return new TableOnRows(cells, noCell, NumbersOf([.. read.Select(side => side.Numbers).OfType<Covariate>()]))
        {
            IsLoneSlope = sides is [{ IsSlope: true }],
        };
    }

    /// <summary>Multiplies each row's amount by the exponential of its cell's effect.</summary>
    public void Multiply(double[] amounts, Func<int, double> effectOfCell, Calculation calculation)
    {
        double[] effects = [.. Enumerable.Range(0, NoCell).Select(effectOfCell), 0];
        if (Array.TrueForAll(effects, effect => effect == 0))
            return;

        if (Numbers is null)
        {
            MultiplyByCode(amounts, Cells, Array.ConvertAll(effects, Math.Exp), calculation);
            return;
        }

        if (IsLoneSlope)
        {
            // It has one cell, so its relativity is worked out once for each distinct number.
            double[] relativities = Array.ConvertAll(Numbers.ValueOfCode, number => Math.Exp(effects[0] * number));
            MultiplyByCode(amounts, Numbers.Codes, relativities, calculation);
            return;
        }

        calculation.ForRows(amounts.Length, (from, to) =>
        {
            for (int row = from; row < to; row++)
                amounts[row] *= Math.Exp(effects[Cells[row]] * Numbers[row]);
        });
    }

    /// <summary>A figure of the rows, by cell. The last entry is that of the rows in no cell.</summary>
    public double[] Sum(double[] byRow) => Selection.SumByCode(Cells, NoCell + 1, byRow);

    /// <summary>Sets the flag of each row that is in one of some cells.</summary>
    public void Flag(bool[] flags, Func<int, bool> isChosen)
    {
        bool[] isInChosen = Cells.Lookup<bool>([.. Enumerable.Range(0, NoCell).Select(isChosen), false]);
        for (int row = 0; row < flags.Length; row++)
            flags[row] |= isInChosen[row];
    }

    private static void MultiplyByCode(
        double[] amounts,
        RowCodes codes,
        double[] relativities,
        Calculation calculation
    ) => calculation.ForRows(amounts.Length, (from, to) =>
        {
            Span<int> buffer = stackalloc int[RowCodes.BlockRows];
            for (int first = from; first < to; first += buffer.Length)
            {
                var block = codes.Read(first, buffer[..Math.Min(buffer.Length, to - first)]);
                var own = amounts.AsSpan(first, block.Length);
                for (int i = 0; i < block.Length; i++)
                    own[i] *= relativities[block[i]];
            }
        });

    private static Covariate? NumbersOf(Covariate[] slopes)
    {
        if (slopes is not [var first, var second])
            return slopes.FirstOrDefault();
        int[] rows = Selection.All(first.Codes.Count);
        return new Covariate(rows, Array.ConvertAll(rows, row => first[row] * second[row]));
    }
}
