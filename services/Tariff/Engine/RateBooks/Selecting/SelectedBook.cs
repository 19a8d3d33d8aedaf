namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>The new rate book, and how it came about.</summary>
/// <param name="Premiums">By row under review, before tax and renewal limits; 0 for one that is declined.</param>
/// <param name="PremiumWithTax">Their total, with tax.</param>
internal sealed record SelectedBook(
    RateBook Book,
    RateBookSelection Selection,
    double[] Premiums,
    double PremiumWithTax
)
{
    /// <param name="indicatedBases">Null without a model.</param>
    /// <param name="reasons">By a table's place and a cell's labels.</param>
    public static SelectedBook Of(
        Indication indication,
        BookLedger ledger,
        double[]? indicatedBases,
        IReadOnlyList<ChoiceCost> choices,
        IReadOnlyDictionary<(int, string), string> reasons,
        Calculation calculation
    )
    {
        var priced = ledger.Priced;
        var book = priced.Book with
        {
            Perils = [.. priced.Book.Perils.Zip(ledger.Bases, (peril, rate) => peril with { Base = rate })],
            Tables = Array.ConvertAll(priced.Tables, placed => placed.Table),
        };
        BaseRate BaseRateOf(BookPeril peril, int place) =>
            new(peril.Name, indication.Current?.Perils[place].Base, indicatedBases?[place], peril.Base);

        var sideBySide = new SideBySide(indication, priced, ledger.Bases, reasons);
        var tables = new SelectedTable[priced.Tables.Length];
        calculation.For(tables.Length, place => tables[place] = sideBySide.Table(place));
        var totals = ledger.Totals();
        var selection = new RateBookSelection(
            totals.Years,
            indication.Technical is null ? null : totals.Technical,
            totals.Premium,
            totals.MinimumUplift,
            ledger.Change(),
            book.Fee,
            book.Minimum,
            [.. book.Perils.Select(BaseRateOf)],
            [.. tables.OrderBy(table => book.PlaceOf(table.Peril))],
            choices
        );
        return new SelectedBook(book, selection, ledger.Premiums, totals.Premium + totals.Tax);
    }

    /// <summary>Sets each selected table beside its current and indicated relativities.</summary>
    private sealed class SideBySide(
        Indication indication,
        PricedBook priced,
        double[] bases,
        IReadOnlyDictionary<(int, string), string> reasons
    )
    {
        // By peril and row, without the rows that a selection declined.
        private readonly double[][]? _technical = TechnicalOnPricedRows(indication, priced.Years);

        public SelectedTable Table(int place)
        {
            var placed = priced.Tables[place];
            var table = placed.Table;
            double[] relative = placed.OnRows.Sum(priced.Relative[placed.Peril]);
            double[]? technical = _technical is null ? null : placed.OnRows.Sum(_technical[placed.Peril]);

            // A selection may have added cells to the table, or the table itself.
            var start = indication.Start.Tables.ElementAtOrDefault(place)?.Table;
            var startCells = start?.Listed.ToDictionary(cell => BookEditor.KeyOf(start, cell));
            SelectedCell Cell(int cell)
            {
                string key = BookEditor.KeyOf(table, cell);
                string[] labels = table.LabelsOf(cell);
                double premium = bases[placed.Peril] * relative[cell];
                var selected = new SelectedCell(
                    Level: labels[0],
                    Level2: labels.ElementAtOrDefault(1) ?? "",
                    Base: cell == placed.BaseCell,
                    Exposure: placed.Years[cell],
                    Selected: table.Values[cell]
                )
                {
                    OverTechnical = technical?[cell] > 0 ? premium / technical[cell] - 1 : null,
                    Reason = reasons.GetValueOrDefault((place, key), ""),
                };
                return startCells?.TryGetValue(key, out int startCell) == true
                    ? WithStart(selected, place, startCell)
                    : selected;
            }

            string second = table.IsPair ? table.Sides[1].Column : "";
            return new SelectedTable(
                table.Peril,
                table.Name,
                table.Sides[0].Column,
                second,
                [.. table.Listed.Select(Cell)]
            );
        }

        private static double[][]? TechnicalOnPricedRows(Indication indication, double[] years)
        {
            double[] OnPricedRows(double[] amounts)
            {
                var kept = new double[amounts.Length];
                for (int row = 0; row < kept.Length; row++)
                    kept[row] = years[row] > 0 ? amounts[row] : 0;

                return kept;
            }

            double[][]? byPeril = indication.Technical?.ByPeril;
            bool noneIsDeclined = years.SequenceEqual(indication.Start.Years);
            return byPeril is null || noneIsDeclined ? byPeril : Array.ConvertAll(byPeril, OnPricedRows);
        }

        private SelectedCell WithStart(SelectedCell selected, int place, int cell)
        {
            selected = selected with { Current = indication.Current?.Tables[place].Values[cell] };
            if (indication.Technical is null)
                return selected;

            var indicated = indication.Start.Tables[place].Table;
            double margin = Interval.Normal95 * (indication.Errors[place]?[cell] ?? double.NaN);
            bool hasInterval = double.IsFinite(indicated.ValueMoved(cell, margin));
            return selected with
            {
                Indicated = indicated.Values[cell],
                Lower = hasInterval ? indicated.ValueMoved(cell, -margin) : null,
                Upper = hasInterval ? indicated.ValueMoved(cell, margin) : null,
            };
        }
    }
}
