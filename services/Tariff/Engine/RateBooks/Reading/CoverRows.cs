namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>The rule for who holds a peril, as rows of a book, so that the book alone gives its prices.</summary>
internal static class CoverRows
{
    private const string Is = "is";
    private const string Except = "except";
    private const string Min = "min";
    private const string Max = "max";
    private const string Premium = "premium";

    public static IEnumerable<BookRow> Of(TariffCover cover)
    {
        BookRow Row(string column, string test, string value) =>
            new(cover.Peril, BookWords.Cover, column, null) { Factor2 = test, Level2 = value };

        IEnumerable<BookRow> RowsOf(CoverCondition test) =>
            [
                .. test.Levels.Select(level => Row(test.Column, Is, level)),
                .. test.Except.Select(level => Row(test.Column, Except, level)),
                .. new[] { Row(test.Column, Min, test.Min), Row(test.Column, Max, test.Max) }.Where(row =>
                    row.Level2.Length > 0
                ),
            ];

        return [.. cover.Where.SelectMany(RowsOf), .. cover.Premium.Select(column => Row(column, Premium, ""))];
    }

    public static TariffCover[] Read(IEnumerable<BookRow> settings, BookFaults faults)
    {
        BookRow[] rows = [.. settings.Where(row => BookWords.Is(row.Factor, BookWords.Cover))];
        string[] tests = [Is, Except, Min, Max, Premium];
        foreach (
            var row in rows.Where(row =>
                row.Peril.Length == 0 || row.Level.Length == 0 || !tests.Contains(row.Factor2, Level.Equality)
            )
        )
            faults.Add(
                row,
                $"{BookWords.Cover} needs a peril, a column as its level, and as factor2 one of "
                    + $"{string.Join(", ", tests)}"
            );
        return [.. rows.GroupBy(row => row.Peril, Level.Equality).Select(CoverOf)];
    }

    private static TariffCover CoverOf(IGrouping<string, BookRow> rows)
    {
        var byIsPremium = rows.ToLookup(row => BookWords.Is(row.Factor2, Premium));
        return new TariffCover(rows.Key)
        {
            Where = [.. byIsPremium[false].GroupBy(row => row.Level, Level.Equality).Select(ConditionOf)],
            Premium = [.. byIsPremium[true].Select(row => row.Level)],
        };
    }

    private static CoverCondition ConditionOf(IGrouping<string, BookRow> rows)
    {
        string[] Values(string test) =>
            [.. rows.Where(row => BookWords.Is(row.Factor2, test)).Select(row => row.Level2)];

        return new CoverCondition(rows.Key)
        {
            Levels = Values(Is),
            Except = Values(Except),
            Min = Values(Min).FirstOrDefault(""),
            Max = Values(Max).FirstOrDefault(""),
        };
    }
}
