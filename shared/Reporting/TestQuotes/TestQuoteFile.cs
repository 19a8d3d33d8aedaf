using Ratewright.Tariff.Engine;

namespace Ratewright.Reporting;

/// <summary><c>test-quotes.csv</c>: policies to try on another system, with the answers that it must give.</summary>
public static class TestQuoteFile
{
    public const string Name = "test-quotes.csv";

    public const string IdColumn = "test_id";
    public const string PurposeColumn = "test_purpose";
    public const string OutcomeColumn = "expected_outcome";

    /// <summary>For a year, with tax. Each cover's column has its name after this and an underscore.</summary>
    public const string PremiumColumn = "expected_premium";

    public const string Priced = "priced";
    public const string Referred = "referred";
    public const string Refused = "refused";

    private const string CurrentPremiumColumn = "current_premium";

    /// <param name="premiumInForce">
    /// The study's column for it, by which a quote reads this file too. It may be empty.
    /// </param>
    internal static void Write(Stream stream, Quoter quoter, string premiumInForce)
    {
        var tariff = quoter.Tariff;
        var cases = new TestCases(quoter);
        List<(string Name, Func<TestOutcome, object?> Cell)> columns =
        [
            .. cases.Ordinary.Values.Select(
                (value, place) => Column(value.Column, test => CellOf(test.Policy.Values[place]))
            ),
        ];
        if (tariff.Stated.Coefficient is { } coefficient)
            columns.Add((coefficient.Column, test => test.Policy.Coefficient * (coefficient.Base ?? 1)));
        if (!tariff.Covers.IsEmpty)
            columns.Add((Unused(CoverSet.ListColumn, "covers_wanted"), test => string.Join("; ", test.Policy.Covers)));
        if (tariff.Stated.Limits is not null)
            columns.Add((Unused(premiumInForce, CurrentPremiumColumn), test => test.Policy.CurrentPremium));
        columns.Add((OutcomeColumn, test => test.Quote is null ? Refused
                : test.IsReferred ? Referred
                : Priced));
        columns.Add((PremiumColumn, test => test.Quote?.Premium));
        foreach (var cover in tariff.PricedCovers)
            columns.Add(($"{PremiumColumn}_{cover.Name}", test => PremiumOf(cover.Name, test.Quote)));

        using var csv = new Csv(stream, [IdColumn, PurposeColumn, .. columns.Select(column => column.Name)]);
        foreach (var (place, (purpose, outcome)) in cases.All().Index())
            csv.Write([place + 1, purpose, .. columns.Select(column => column.Cell(outcome))]);

        string Unused(string name, string otherwise) =>
            name.Length > 0 && !columns.Any(column => Level.SameName(column.Name, name)) ? name : otherwise;
    }

    private static (string, Func<TestOutcome, object?>) Column(string name, Func<TestOutcome, object?> cell) =>
        (name, cell);

    private static object? CellOf(RiskValue value) =>
        value switch
        {
            { Level: Level.Empty } or { Level: null, Number: double.NaN } => null,
            { Level: { } level } => level,
            _ => value.Number,
        };

    private static double? PremiumOf(string peril, Quotation? quote) =>
        quote?.Covers.Where(cover => cover.Peril == peril).Select(cover => (double?)cover.Premium).FirstOrDefault();
}
