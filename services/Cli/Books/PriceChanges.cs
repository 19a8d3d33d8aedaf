namespace Ratewright.Cli;

/// <summary>What two tariffs charge the policies of one file, set side by side.</summary>
/// <param name="oldFile">
/// The file as the old tariff reads it, and <paramref name="newFile"/> as the new one does.
/// </param>
internal sealed class PriceChanges(PolicyFile oldFile, PolicyFile newFile)
{
    /// <summary>A change below this share is rounding.</summary>
    private const double Unchanged = 1e-9;

    private static readonly Bands ChangeBands = new([-0.2, -0.1, -0.05, -Unchanged, Unchanged, 0.05, 0.1, 0.2]);

    private static readonly string[] BandNames =
    [
        "down over 20%",
        "down 10% to 20%",
        "down 5% to 10%",
        "down up to 5%",
        "unchanged",
        "up under 5%",
        "up 5% to 10%",
        "up 10% to 20%",
        "up 20% or more",
    ];

    private readonly Totals _all = new();
    private readonly Totals[] _byBand = [.. BandNames.Select(_ => new Totals())];
    private readonly (string Peril, Totals Totals)[] _byCover =
    [
        .. newFile.PricedCovers.Union(oldFile.PricedCovers, Level.Equality).Select(peril => (peril, new Totals())),
    ];
    private readonly OrderedDictionary<string, (int Policies, string Example)> _refused = [];
    private readonly OrderedDictionary<(string Code, string Message), int> _doubts = [];
    private (int Row, double Change) _largestRise;
    private (int Row, double Change) _largestFall;

    public static IReadOnlyList<string> Columns { get; } =
    ["id", "exposure", "old_annual_premium", "new_annual_premium", "change", "old_refusal", "new_refusal"];

    /// <summary>Prices the file under both tariffs, and writes a line for each policy.</summary>
    public void Write(BookPricer oldPricer, BookPricer newPricer, Stream target)
    {
        var byCover = _byCover.SelectMany(cover =>
            new[] { $"old_annual_premium_{cover.Peril}", $"new_annual_premium_{cover.Peril}" }
        );
        CsvLines.Header([.. Columns, .. byCover]).MoveTo(target);

        using var work = new OrderedWork<(PricedBatch Old, PricedBatch New)>(both => Add(both.Old, both.New, target));
        foreach (var (firstRow, count) in BookPricer.BatchesOf(newFile.Rows))
            work.Add(() => (oldPricer.Price(oldFile, firstRow, count), newPricer.Price(newFile, firstRow, count)));
        work.Finish();
    }

    public void Summarise()
    {
        List<string[]> rows =
        [
            ["PRICE", "POLICIES", "OLD PREMIUMS", "NEW PREMIUMS", "CHANGE"],
        ];
        rows.AddRange(
            BandNames.Zip(_byBand).Where(band => band.Second.Policies > 0).Select(band => band.Second.Row(band.First))
        );
        rows.Add(_all.Row("all priced by both"));

        // A tariff without covers has no price for one, which is not a price of 0.
        if (oldFile.PricedCovers.Count > 0 && newFile.PricedCovers.Count > 0)
            rows.AddRange(_byCover.Select(cover => cover.Totals.Row($"of which {cover.Peril}")));
        Terminal.Table(rows);

        if (_largestRise.Change > Unchanged)
            Terminal.Print($"Largest rise: {Percent(_largestRise.Change)}, policy {newFile.Id(_largestRise.Row)}.");
        if (_largestFall.Change < -Unchanged)
            Terminal.Print($"Largest fall: {Percent(_largestFall.Change)}, policy {newFile.Id(_largestFall.Row)}.");
        foreach (var (by, (policies, example)) in _refused)
            Terminal.Print($"Refused by {by}: {policies:N0}, such as {example}");
        foreach (var ((code, message), policies) in _doubts)
            Terminal.Warn(code, $"{message} ({policies:N0} policies)");
    }

    /// <summary>With its sign; empty for null.</summary>
    public static string Percent(double? change) => $"{change:+0.00%;-0.00%;0.00%}";

    private void Add(PricedBatch old, PricedBatch next, Stream target)
    {
        var lines = new CsvLines();
        for (int policy = 0; policy < next.Count; policy++)
            Compare(old, next, policy, lines);
        lines.MoveTo(target);
        CountDoubts(old, "old");
        CountDoubts(next, "new");
    }

    private void Compare(PricedBatch old, PricedBatch next, int policy, CsvLines lines)
    {
        int row = next.FirstRow + policy;
        double years = newFile.Exposure(row);
        double? oldPremium = old.Premium(policy);
        double? newPremium = next.Premium(policy);
        if (oldPremium is { } before && newPremium is { } after)
            CountChange(row, before, after, years);
        else
            CountRefusal(row, old.Refusals[policy], next.Refusals[policy]);

        newFile.WriteId(row, lines);
        lines.Number(double.IsNaN(years) ? null : years);
        lines.Number(oldPremium);
        lines.Number(newPremium);
        lines.Number(newPremium / oldPremium - 1);
        lines.Text(old.Refusals[policy]);
        lines.Text(next.Refusals[policy]);
        bool isPricedByBoth = oldPremium is not null && newPremium is not null;
        foreach (var (peril, totals) in _byCover)
        {
            double? oldOfCover = old.OfCover(peril, policy).Premium;
            double? newOfCover = next.OfCover(peril, policy).Premium;
            lines.Number(oldOfCover);
            lines.Number(newOfCover);
            if (isPricedByBoth && (oldOfCover ?? newOfCover) is not null)
                totals.Add((oldOfCover ?? 0) * years, (newOfCover ?? 0) * years);
        }

        lines.EndLine();
    }

    private void CountChange(int row, double before, double after, double years)
    {
        double change = after / before - 1;
        _all.Add(before * years, after * years);
        _byBand[ChangeBands.IndexOf(change)].Add(before * years, after * years);
        if (change > _largestRise.Change)
            _largestRise = (row, change);
        if (change < _largestFall.Change)
            _largestFall = (row, change);
    }

    private void CountRefusal(int row, string? oldRefusal, string? newRefusal)
    {
        string by = (oldRefusal, newRefusal) switch
        {
            (null, _) => "the new tariff only",
            (_, null) => "the old tariff only",
            _ => "both tariffs",
        };
        _refused[by] = _refused.TryGetValue(by, out var known)
            ? (known.Policies + 1, known.Example)
            : (1, $"{newFile.Place(row)}: {newRefusal ?? oldRefusal}");
    }

    private void CountDoubts(PricedBatch batch, string tariff)
    {
        foreach (var ((code, message), policies) in batch.Prices.Doubts)
        {
            var warning = (code, $"{tariff} tariff: {message}");
            _doubts[warning] = _doubts.GetValueOrDefault(warning) + policies.Count;
        }
    }

    /// <summary>Some policies, with their premiums for their years of cover.</summary>
    private sealed class Totals
    {
        private double _old;
        private double _new;

        public int Policies { get; private set; }

        public void Add(double oldPremium, double newPremium)
        {
            Policies++;
            _old += oldPremium;
            _new += newPremium;
        }

        public string[] Row(string name) =>
            [name, $"{Policies:N0}", $"{_old:N2}", $"{_new:N2}", Percent(_old > 0 ? _new / _old - 1 : null)];
    }
}
