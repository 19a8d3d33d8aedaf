namespace Ratewright.Tariff.Engine.Pricing;

/// <summary>The rows of a portfolio that a stored rate book would refuse to quote.</summary>
internal sealed class BookRefusals
{
    private readonly LoadedTariff _tariff;
    private readonly RatingData _data;
    private readonly ReadColumn[] _columns;

    /// <exception cref="InputException">The portfolio lacks a column that the book reads.</exception>
    public BookRefusals(LoadedTariff tariff, RatingData data, Calculation calculation)
    {
        var resolved = new ResolvedTariff(tariff);
        _tariff = tariff;
        _data = data.ReadBy(tariff);
        _columns = Array.ConvertAll(resolved.Charged.Reader.Factors, factor => Read(factor, calculation.Aside()));
        ByRow = new string?[data.Rows];

        // A policy need not have a value that only other covers read.
        foreach (var peril in resolved.Charged.Perils)
            RefuseUnread(peril.Factors, HoldersOf(peril.Name));
        foreach (var cell in resolved.Marked)
            RefuseUnread([.. cell.Sides.Select(side => side.Factor)], HoldersOf(cell.Rule.Peril));
        foreach (var cell in resolved.Marked.Where(cell => cell.Refuses))
            Refuse(HoldersOf(cell.Rule.Peril), row => IsIn(cell, row) ? cell.Message : null);
        if (tariff.Covers.Count > 0)
        {
            bool[]?[] holders = [.. resolved.Covers.Names.Select(HoldersOf)];
            bool HasNoCover(int row) => Array.TrueForAll(holders, holds => holds?[row] == false);

            Refuse(holders: null, row => HasNoCover(row) ? "the policy has no cover" : null);
        }
    }

    /// <summary>The first reason to refuse each row; null if there is none.</summary>
    public string?[] ByRow { get; }

    /// <summary>
    /// The portfolio with a stand-in for each value that the book cannot read. Those rows are not charged.
    /// </summary>
    public RatingData Readable =>
        _data with
        {
            Column = name =>
                Array.Find(_columns, own => Level.SameName(own.Factor.Column, name))?.Readable() ?? _data.Column(name),
        };

    private bool[]? HoldersOf(string peril) => PerilPrices.HoldersOf(peril, _tariff, _data);

    private bool IsIn(MarkedCell cell, int row)
    {
        foreach (var side in cell.Sides)
        {
            var column = _columns[side.Factor];
            if (!side.Holds(column.Values[column.Cells.RowCodes[row]]))
                return false;
        }

        return true;
    }

    private void RefuseUnread(int[] factors, bool[]? holders)
    {
        foreach (var column in Selection.Of(_columns, factors))
        {
            if (column.Refusals.Any(reason => reason is not null))
                Refuse(holders, row => column.Refusals[column.Cells.RowCodes[row]]);
        }
    }

    private void Refuse(bool[]? holders, Func<int, string?> reasonOf)
    {
        for (int row = 0; row < ByRow.Length; row++)
            ByRow[row] ??= holders?[row] == false ? null : reasonOf(row);
    }

    private ReadColumn Read(FactorReader factor, Calculation aside)
    {
        var column = _data.Column(factor.Column);
        int cells = factor.TakesNumber ? column.RequireNumbers().Length : column.RequireLevels().Length;
        var read = new ReadColumn(factor, column, new FactorValue[cells], new string?[cells]);
        for (int cell = 0; cell < cells; cell++)
        {
            try
            {
                read.Values[cell] = factor.TakesNumber
                    ? factor.Read(column.Numbers![cell], aside)
                    : factor.Read(column.Levels![cell], aside);
            }
            catch (InputException refusal)
            {
                read.Refusals[cell] = refusal.Reason;
            }
        }

        return read;
    }

    /// <param name="Values">By distinct cell, as are the refusals.</param>
    private sealed record ReadColumn(FactorReader Factor, Column Cells, FactorValue[] Values, string?[] Refusals)
    {
        public Column Readable() =>
            Factor.TakesNumber
                ? Cells with
                {
                    Numbers = WithStandIn(Cells.Numbers!, 1),
                }
                : Cells with
                {
                    Levels = WithStandIn(Cells.Levels!, Factor.Rated.Levels[0]),
                };

        private T[] WithStandIn<T>(T[] values, T standIn) =>
            [.. values.Zip(Refusals, (value, refusal) => refusal is null ? value : standIn)];
    }
}
