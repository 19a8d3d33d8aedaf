using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>Reads a table of offers into the form of a portfolio: a row for each, with columns and no claims.</summary>
public static class OfferReader
{
    private const double OldestAge = 150;

    /// <exception cref="InputException">The table cannot be read, or holds a value that cannot be used.</exception>
    public static Portfolio Read(UploadHeader header, TableFile? file, Calculation calculation)
    {
        Require.That(
            header.Spec is { Policies: not null, Claims: null } && file is not null,
            "offers",
            "are sent as a policies table, with no claims"
        );
        string[] ages = [.. header.AgeColumns];
        header = WithAgesAsNumbers(header);
        var spec = header.Spec.Policies;
        string[] roles = [.. header.Offers.Flags, .. header.Offers.Prices];
        var wanted = roles
            .Concat(KeptColumns.Asked(header))
            .Distinct(Level.Equality)
            .Select(own => new WantedColumn(own));
        string name = PortfolioReader.NameOf(spec.File, spec.Files, "offers");
        var raw = file.Read(new TableRequest(name, spec.Format ?? new FileFormat(), [.. wanted]), calculation);
        Require.That(raw.Rows > 0, "", $"{raw.Name}: there is no row below the header");

        foreach (string column in ages)
            RequireAges(raw, raw[column]);

        var table = new CheckedTable(raw, MissingNumbers.Stop);
        var kept = new KeptColumns(table, header, calculation);
        kept.ReadAsked(ages: null);
        foreach (int row in table.RowsFor(Reason.MissingNumber).Take(1))
        {
            var lacking = header.NumberColumns.Except(header.IncompleteColumns).Select(own => raw[own]);
            var column = lacking.First(own => double.IsNaN(raw.Numbers(own)[own.Codes[row]]));
            throw raw.Fault(column, row, "is no number; fill it in or, for a factor, give it missing: own_level");
        }

        Column[] columns =
        [
            .. header.Offers.Flags.Select(own => Flags(raw, own)),
            .. header.Offers.Prices.Select(own => Prices(raw, own)),
            .. kept.On(new UsedRows(table)),
        ];
        var quality = new DataQuality { Policies = table.Account(exposure: null, _ => 0, _ => 0) };
        return new Portfolio(
            WithoutClaims(raw.Rows, header.Spec, quality),
            [.. columns.DistinctBy(column => column.Name, Level.Equality)],
            quality
        );
    }

    /// <summary>An offer has no start of cover from which to work out an age, so it gives the age itself.</summary>
    private static UploadHeader WithAgesAsNumbers(UploadHeader header)
    {
        var plain = header.Clone();
        plain.AgeColumns.Clear();
        var keptAlready = header.LevelColumns.Concat(header.NumberColumns);
        plain.NumberColumns.Add(header.AgeColumns.Except(keptAlready, Level.Equality));
        return plain;
    }

    /// <summary>A model that was fitted on years of birth would give any chance at all to a policy's age.</summary>
    private static void RequireAges(RawTable table, TextColumn column)
    {
        // A few large numbers among ages are codes for a missing value, such as 999.
        bool HoldsYears(double[] numbers) =>
            numbers.Any(number => number > OldestAge) && !numbers.Any(number => number is > 0 and <= OldestAge);

        bool holdsDates = column.HoldsNumbers()
            ? HoldsYears(table.Numbers(column))
            : DateColumns.AreDates(table, column);
        Require.That(
            !holdsDates,
            "",
            $"{table.Name}: column '{column.Name}' holds dates or years, but the study rates it as an age. "
                + "Give each offer's age in whole years in this column, as a quote does"
        );
    }

    private static Column Flags(RawTable table, string name)
    {
        double[] flags = YesOrNo.Read(table[name]) ?? table.Numbers(table[name]);
        return Checked(table, name, flags, flag => flag is 0 or 1, "must be 1 or 0, or yes or no");
    }

    private static Column Prices(RawTable table, string name) =>
        Checked(table, name, table.Numbers(table[name]), price => price > 0, "must be a premium above 0");

    private static Column Checked(
        RawTable table,
        string name,
        double[] byCode,
        Func<double, bool> isValid,
        string fault
    )
    {
        int invalid = Array.FindIndex(byCode, number => !isValid(number));
        return invalid < 0
            ? Column.Of(name, table[name].Codes, levels: null, byCode)
            : throw table.FaultOfCell(table[name], invalid, fault);
    }

    private static PricingBasis WithoutClaims(int offers, PortfolioSpec spec, DataQuality quality)
    {
        double[] ones = [.. Enumerable.Repeat(1.0, offers)];
        var rows = new RowTimes(ones, [.. Enumerable.Range(0, offers)], Periods: null, Covers: null);
        var noClaims = new ClaimTimes([], Periods: null, Days: null);
        var timeline = new TimelineBuilder(ObservedTime.Of(spec), rows, noClaims).Build().Timeline;
        TimelineAccount.Describe(timeline, ones, null, quality);
        var noCosts = new CostTable([], [], [], [], [], [], [], []);
        return new PricingBasis(new RecordedExperience(ones, rows.Policy, [], noCosts, timeline));
    }
}
