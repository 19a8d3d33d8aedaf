namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>The arithmetic of moving, limiting and rounding one table's relativities.</summary>
internal static class TableEdits
{
    /// <summary>A decimal holds no larger number of steps exactly.</summary>
    private const double MostSteps = 1e15;

    /// <summary>current^(1 − move) × indicated^move.</summary>
    public static RateTable Moved(RateTable current, RateTable indicated, double move) =>
        move == 1
            ? indicated
            : current.With(cell =>
                current.ValueMoved(cell, move * (indicated.EffectOf(cell) - current.EffectOf(cell)))
            );

    /// <summary>
    /// Holds the relativities within a range, and then each within a ratio of its neighbour towards the base.
    /// </summary>
    /// <exception cref="InputException">A largest step is given for a pair.</exception>
    public static RateTable Limited(PlacedTable placed, RateSelection limits)
    {
        var table = placed.Table.With(cell =>
            Math.Clamp(placed.Table.Values[cell], limits.Min ?? 0, limits.Max ?? double.MaxValue)
        );
        if (limits.MaxStep is not { } step)
            return table;

        Require.That(placed.BaseCell is not null, "max_step", "is for a table of one factor");

        // The rows of missing numbers and of other levels have no neighbours.
        var rows = table.Sides[0].Rows;
        int[] ordered = [.. table.Listed.Where(cell => !rows[cell].IsMissing && rows[cell].Label != BookWords.Other)];
        void Hold(int place, int neighbour)
        {
            int cell = ordered[place];
            double beside = table.Values[ordered[neighbour]];
            table.Values[cell] = Math.Clamp(table.Values[cell], beside / (1 + step), beside * (1 + step));
        }

        int start = Math.Max(0, Array.IndexOf(ordered, placed.BaseCell.Value));
        for (int place = start + 1; place < ordered.Length; place++)
            Hold(place, place - 1);
        for (int place = start - 1; place >= 0; place--)
            Hold(place, place + 1);
        return table;
    }

    /// <summary>To the nearest multiple, with halves rounded up as they are on paper: 1.005 becomes 1.01.</summary>
    /// <param name="what">The figure, for the message.</param>
    /// <exception cref="InputException">It would become 0.</exception>
    public static double Rounded(double value, double multiple, string field, Func<string> what)
    {
        if (value / multiple > MostSteps || value > MostSteps)
            return value;
        decimal steps = Math.Round((decimal)(value / multiple), MidpointRounding.AwayFromZero);
        if (steps == 0)
            throw new InputException(field, $"would round {what()}, {value:G3}, to 0");
        return (double)(steps * (decimal)multiple);
    }
}
