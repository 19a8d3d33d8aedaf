using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Words;

namespace Ratewright.Reporting;

/// <summary>What a result says of its rate book, in plain sentences.</summary>
internal static class RateBookFindings
{
    public static IEnumerable<string> Of(StudyResult result)
    {
        if (result.RateBook is not { } book)
            yield break;
        string currency = result.Currency;
        yield return Summary(book, currency);
        if (book.Reproduction is { } fit)
            yield return $"The current book gives {Share(fit.WithinOnePercent)} of the policies' premiums "
                + "within 1% and "
                + $"{Share(fit.WithinFivePercent)} within 5%. Its total is "
                + $"{Change(fit.BookPremium / fit.CurrentPremium - 1)} on theirs.";
        if (book.Choices.LastOrDefault() is { HasShareAbove: true } last && last.ShareAbove + last.ShareBelow > 0)
            yield return $"Under the selected book, {Share(last.ShareAbove)} of the exposure pays over 1% "
                + "more than its "
                + $"technical premium and {Share(last.ShareBelow)} over 1% less. Those below it lack "
                + $"{About(last.PremiumBelow, currency)}.";
        var selections = book.Choices.Where(choice => choice.HasSelection && choice.PremiumMoved >= 1);
        if (selections.MaxBy(choice => choice.PremiumMoved) is { } largest)
            yield return $"The selection that moves most premium, {About(largest.PremiumMoved, currency)}, is: "
                + $"{largest.Description}.";
    }

    /// <summary>How the book makes a premium.</summary>
    public static string Formula(RateBookSelection book, string currency)
    {
        string fee = book.Fee > 0 ? $", plus a fee of {Money(book.Fee, currency)}" : "";
        string minimum = book.Minimum > 0 ? $", and at least {Money(book.Minimum, currency)}" : "";
        string uplift =
            book.MinimumUplift > 0 ? $" The minimum adds {About(book.MinimumUplift, currency)} to the total." : "";
        return $"A year's premium before tax is the base rate times the policy's relativities{fee}{minimum}.{uplift} "
            + $"{RateBookFiles.TableName} and {RateBookFiles.WorkbookName} hold the selected tables, in the forms that "
            + "a study reads.";
    }

    private static string Summary(RateBookSelection book, string currency)
    {
        string bases = book.BaseRates is [var only]
            ? $"a base rate of {Money(only.Selected, currency)}"
            : "base rates of "
                + $"{List(book.BaseRates.Select(rate => $"{Money(rate.Selected, currency)} for {rate.Peril}"))}";
        string tables = $"The rate book has {Count(book.Tables.Count, "table")} and {bases}.";
        if (book.HasTechnicalPremium)
        {
            string gap = Change(book.SelectedPremium / book.TechnicalPremium - 1);
            bool isBalanced = book.Choices.All(choice => choice.Kind != ChoiceKind.Change);
            string why = isBalanced && book.Minimum > 0 ? ", which the base rates meet before the minimum" : "";
            return $"{tables} Its total is {gap} on the technical premium{why}.";
        }

        string change =
            book.HasChange && book.Choices.Count > 0 ? $" It changes the premium by {Change(book.Change)}." : "";
        return $"{tables}{change} No model stands behind it, so its quotes have no pure premium.";
    }
}
