namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>The rule for who holds a peril, as rows of a book, so that the book alone gives its prices.</summary>
internal static class CoverRows
{
    private const string Is = "is";
    private const string Except = "except";
    private const string Min = "min";
    private const string Max = "max";
    private const string Premium = "premium";

    private static readonly string[] Tests = [Is, Except, Min, Max, Premium];

    public static IEnumerable<BookRow> Of(TariffCover cover)
    {
        BookRow Row(string column, string test, string value) =>
            new(cover.Peril, BookWords.Cover, column, null) { Factor2 = test, Level2 = value };

        foreach (var condition in cover.Where)
        {
            foreach (string level in condition.Levels)
                yield return Row(condition.Column, Is, level);
            foreach (string level in condition.Except)
                yield return Row(condition.Column, Except, level);
            if (condition.Min.Length > 0)
                yield return Row(condition.Column, Min, condition.Min);
            if (condition.Max.Length > 0)
                yield return Row(condition.Column, Max, condition.Max);
        }

        foreach (string column in cover.Premium)
            yield return Row(column, Premium, "");
    }

    public static TariffCover[] Read(IEnumerable<BookRow> settings, BookFaults faults)
    {
        BookRow[] rows = [.. settings.Where(row => BookWords.Is(row.Factor, BookWords.Cover))];
        string tests = string.Join(", ", Tests);
        foreach (var row in rows.Where(row => !IsComplete(row)))
            faults.Add(row, $"{BookWords.Cover} needs a peril, a column as its level, and as factor2 one of {tests}");
        return [.. rows.GroupBy(row => row.Peril, Level.Equality).Select(CoverOf)];
    }

    private static bool IsComplete(BookRow row) =>
        row.Peril.Length > 0 && row.Level.Length > 0 && Tests.Contains(row.Factor2, Level.Equality);

    private static TariffCover CoverOf(IGrouping<string, BookRow> rows)
    {
        static bool NamesPremium(BookRow row) => BookWords.Is(row.Factor2, Premium);

        var testsByColumn = rows.Where(row => !NamesPremium(row)).GroupBy(row => row.Level, Level.Equality);
        return new TariffCover(rows.Key)
        {
            Where = [.. testsByColumn.Select(ConditionOf)],
            Premium = [.. rows.Where(NamesPremium).Select(row => row.Level)],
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
