using Grpc.Core;
using Ratewright.Tariff.Engine;
using V1 = Ratewright.Tariff.V1;

namespace Ratewright.Cli;

/// <summary>Has a tariff service price, with a tariff that it holds.</summary>
internal sealed class RemotePricer(Connection server, string tariffId, Detail detail, CancellationToken cancellation)
    : BookPricer(detail)
{
    public override PricedBatch Price(PolicyFile file, int firstRow, int count)
    {
        var book = file.Book(firstRow, count);
        if (Detail == Detail.Brief && TryBatch(book) is { } prices)
            return new PricedBatch(file, firstRow, prices, explanations: null);

        var quotes = QuoteOneByOneAsync(book).GetAwaiter().GetResult();
        string[]? explanations = Detail == Detail.Explained ? [.. quotes.Select(ExplanationOf)] : null;
        return new PricedBatch(file, firstRow, BookMessages.PricesOf(quotes, file.PricedCovers), explanations);
    }

    private static string ExplanationOf(V1.Quotation quote)
    {
        static QuoteStep StepOf(V1.QuoteStep step) =>
            new((StepKind)step.Kind, step.Label, step.Multiplier, step.Amount);

        return Explain(quote.Perils.Select(peril => new PerilQuote(peril.Peril, [.. peril.Steps.Select(StepOf)])));
    }

    /// <returns>Null from a server of release 1.0, which takes no batches.</returns>
    private BookPrices? TryBatch(Book book)
    {
        try
        {
            var request = BookMessages.RequestOf(book, tariffId);
            return BookMessages.PricesOf(server.Books.QuoteBatch(request, cancellationToken: cancellation));
        }
        catch (RpcException failure) when (failure.StatusCode == StatusCode.Unimplemented)
        {
            return null;
        }
    }

    private async Task<List<V1.Quotation>> QuoteOneByOneAsync(Book book)
    {
        using var call = server.Tariffs.StreamQuotes(cancellationToken: cancellation);
        var sending = Task.Run(() => SendAsync(call.RequestStream, book), cancellation);
        var quotes = await call.ResponseStream.ReadAllAsync(cancellation).ToListAsync(cancellation);
        await sending;
        return quotes;
    }

    private async Task SendAsync(IClientStreamWriter<V1.QuoteRequest> requests, Book book)
    {
        requests.WriteOptions = new WriteOptions(WriteFlags.BufferHint);
        for (int policy = 0; policy < book.Policies; policy++)
        {
            var request = BookMessages.RequestOf(book, policy, tariffId);
            request.Brief = Detail == Detail.Brief;
            await requests.WriteAsync(request, cancellation);
        }

        await requests.CompleteAsync();
    }
}
