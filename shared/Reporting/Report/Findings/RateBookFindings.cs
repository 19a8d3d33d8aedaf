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
            yield return $"The current rate book reproduces {Share(fit.WithinOnePercent)} of the policies' premiums "
                + $"within 1%, and {Share(fit.WithinFivePercent)} within 5%. "
                + $"Its total is {AboveOrBelow(fit.BookPremium / fit.CurrentPremium - 1)} their total.";
        if (book.Choices.LastOrDefault() is { HasShareAbove: true } last && last.ShareAbove + last.ShareBelow > 0)
            yield return $"Under the selected rate book, {Share(last.ShareAbove)} of the exposure is priced more than "
                + $"1% above its technical premium, and {Share(last.ShareBelow)} more than 1% below. "
                + $"The underpriced policies fall short by {About(last.PremiumBelow, currency)} in all.";
        var selections = book.Choices.Where(choice => choice.HasSelection && choice.PremiumMoved >= 1);
        if (selections.MaxBy(choice => choice.PremiumMoved) is { } largest)
            yield return $"The selection with the largest effect, '{largest.Description}', "
                + $"redistributes {About(largest.PremiumMoved, currency)} of premium.";
    }

    /// <summary>How the book makes a premium.</summary>
    public static string Formula(RateBookSelection book, string currency)
    {
        string fee = book.Fee > 0 ? $", plus a fee of {Money(book.Fee, currency)}" : "";
        string minimum = book.Minimum > 0 ? $", subject to a minimum of {Money(book.Minimum, currency)}" : "";
        string uplift =
            book.MinimumUplift > 0 ? $" The minimum adds {About(book.MinimumUplift, currency)} to the total." : "";
        return $"The annual premium before tax is the base rate times the policy's relativities{fee}{minimum}.{uplift} "
            + $"{RateBookFiles.TableName} and {RateBookFiles.WorkbookName} hold the selected tables, "
            + "and a later study can read either as its current rate book.";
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
            string gap = AboveOrBelow(book.SelectedPremium / book.TechnicalPremium - 1);
            bool isBalanced = book.Choices.All(choice => choice.Kind != ChoiceKind.Change);
            string why =
                isBalanced && book.Minimum > 0
                    ? ", which the base rates are set to meet before the minimum premium applies"
                    : "";
            return $"{tables} Its total is {gap} the technical premium{why}.";
        }

        string change =
            book.HasChange && book.Choices.Count > 0 ? $" It changes the premium by {Change(book.Change)}." : "";
        return $"{tables}{change} The study fits no model, so its quotes have no pure premium.";
    }
}
