using System.Globalization;

namespace Ratewright.Portfolios;

/// <summary>A ledger's stored form: one Arrow stream of its cells, and one of its claims' dates of loss.</summary>
internal static class LedgerFormat
{
    public static void Write(Ledger ledger, Stream stream)
    {
        T[] Each<T>(Func<LedgerCell, T> value) => [.. ledger.Cells.Select(value)];

        var settings = new Dictionary<string, string>
        {
            ["valuation_day"] = ledger.ValuationDay.ToString(CultureInfo.InvariantCulture),
            ["is_valued"] = $"{ledger.IsValued}",
            ["dates_losses"] = $"{ledger.DatesLosses}",
            ["has_reserves"] = $"{ledger.HasReserves}",
            ["has_reports"] = $"{ledger.HasReports}",
        };
        (string, object)[] columns =
        [
            ("peril", Each(cell => cell.Peril)),
            ("loss_day", Each(cell => cell.LossDay)),
            ("months_back", Each(cell => cell.MonthsBack)),
            ("paid", Each(cell => cell.Paid)),
            ("reserved", Each(cell => cell.Reserved)),
            ("reported", Each(cell => cell.Reported)),
            ("with_cost", Each(cell => cell.WithCost)),
        ];
        new ArrowTable(columns, settings).Write(stream);
        new ArrowTable([("loss_day", ledger.LossDays)], new Dictionary<string, string>()).Write(stream);
    }

    public static Ledger Read(Stream stream)
    {
        var table = ArrowTable.Read(stream);
        int[] lossDays = table.Get<int>("loss_day");
        int[] monthsBack = table.Get<int>("months_back");
        double[] paid = table.Get<double>("paid");
        double[] reserved = table.Get<double>("reserved");
        double[] reported = table.Get<double>("reported");
        double[] withCost = table.Get<double>("with_cost");
        LedgerCell CellAt(int peril, int row) =>
            new(peril, lossDays[row], monthsBack[row])
            {
                Paid = paid[row],
                Reserved = reserved[row],
                Reported = reported[row],
                WithCost = withCost[row],
            };

        return new Ledger(
            int.Parse(table.Metadata["valuation_day"], CultureInfo.InvariantCulture),
            [.. table.Get<int>("peril").Select(CellAt)],
            ArrowTable.Read(stream).Get<int>("loss_day")
        )
        {
            IsValued = bool.Parse(table.Metadata["is_valued"]),
            DatesLosses = bool.Parse(table.Metadata["dates_losses"]),
            HasReserves = bool.Parse(table.Metadata["has_reserves"]),
            HasReports = bool.Parse(table.Metadata["has_reports"]),
        };
    }
}
