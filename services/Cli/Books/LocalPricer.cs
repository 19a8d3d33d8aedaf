using Ratewright.Tariff.Engine;

namespace Ratewright.Cli;

/// <summary>Prices in this process, with the arithmetic of the tariff service and no server.</summary>
internal sealed class LocalPricer(Quoter quoter, Detail detail, CancellationToken cancellation) : BookPricer(detail)
{
    public override PricedBatch Price(PolicyFile file, int firstRow, int count)
    {
        var book = file.Book(firstRow, count);
        var prices = BookQuoter.Quote(quoter, book, new Calculation(cancellation: cancellation));
        return new PricedBatch(file, firstRow, prices, Detail == Detail.Explained ? Explanations(book, prices) : null);
    }

    /// <summary>By policy; empty for one that is refused.</summary>
    private string[] Explanations(Book book, BookPrices prices)
    {
        var refused = prices.Refusals.Values.SelectMany(policies => policies).ToHashSet();
        var explanations = new string[book.Policies];
        for (int policy = 0; policy < book.Policies; policy++)
        {
            cancellation.ThrowIfCancellationRequested();
            explanations[policy] = refused.Contains(policy) ? "" : Explain(QuoteOf(book, policy).Perils);
        }

        return explanations;
    }

    private Quotation QuoteOf(Book book, int policy) =>
        quoter.Quote(
            book.ValuesOf(policy),
            book.CoversOf(policy),
            book.Coefficients?[policy],
            exposure: 1,
            book.CurrentPremiumOf(policy),
            new Calculation()
        );
}
