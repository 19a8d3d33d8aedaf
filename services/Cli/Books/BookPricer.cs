using Grpc.Core;
using Ratewright.Tariff.V1;

namespace Ratewright.Cli;

/// <summary>What a price comes with.</summary>
internal enum Detail
{
    Brief,
    Explained,
}

/// <summary>Has a tariff service price a file of policies, a batch at a time.</summary>
internal sealed class BookPricer(Connection connection, PolicyFile file, Detail detail, CancellationToken cancellation)
{
    /// <summary>A batch of this many rows stays within a few megabytes, and costs far more than its call.</summary>
    private const int BatchRows = 20_000;

    /// <summary>Enough to keep the caller and the service both at work.</summary>
    private static readonly int BatchesAtOnce = Math.Clamp(Environment.ProcessorCount + 1, 2, 8);

    /// <summary>
    /// Does the same work on each batch of a table's rows, several at once, and gives the outcomes in order.
    /// </summary>
    /// <param name="work">Takes a batch's first row, and its number of rows.</param>
    public static async IAsyncEnumerable<T> InBatchesAsync<T>(int rows, Func<int, int, Task<T>> work)
    {
        Queue<Task<T>> running = [];
        for (int next = 0; next < rows; next += BatchRows)
        {
            int firstRow = next;
            running.Enqueue(Task.Run(() => work(firstRow, Math.Min(BatchRows, rows - firstRow))));
            if (running.Count == BatchesAtOnce)
                yield return await running.Dequeue();
        }

        while (running.Count > 0)
            yield return await running.Dequeue();
    }

    public async Task<PricedBatch> PriceAsync(int firstRow, int count)
    {
        if (detail == Detail.Explained)
            return await PriceOneByOneAsync(firstRow, count);

        try
        {
            var batch = file.Batch(firstRow, count);
            var prices = await connection.Books.QuoteBatchAsync(batch, cancellationToken: cancellation);
            return new PricedBatch(file, firstRow, prices);
        }
        catch (RpcException failure) when (failure.StatusCode == StatusCode.Unimplemented)
        {
            // A server of release 1.0 takes no batches.
            return await PriceOneByOneAsync(firstRow, count);
        }
    }

    private static void Append(BatchQuotation prices, Quotation quote)
    {
        int policy = prices.Premiums.Count;
        prices.Premiums.Add(quote.Premium);
        prices.PurePremiums.Add(quote.PurePremium);
        prices.ExpectedClaims.Add(quote.ExpectedClaims);
        foreach (var cover in prices.Covers)
        {
            var own = quote.Covers.FirstOrDefault(price => price.Peril == cover.Peril);
            cover.Premiums.Add(own?.Premium ?? 0);
            cover.PurePremiums.Add(own?.PurePremium ?? 0);
        }

        if (quote.Refusal.Length > 0)
            prices.Refusals.Add(new BatchRefusal { Reason = quote.Refusal, Policies = { policy } });
        foreach (var warning in quote.Warnings)
            prices.Doubts.Add(new BatchWarning { Warning = warning, Policies = { policy } });
    }

    private static string Explain(Quotation quote)
    {
        static string Step(QuoteStep step) =>
            $"{step.Multiplier:G6} [{(step.Label.Length > 0 ? step.Label : Words.Of(step.Kind))}]";

        var perils = quote.Perils.Select(peril => $"{peril.Peril}: {string.Join(" × ", peril.Steps.Select(Step))}");
        return string.Join(" + ", perils);
    }

    private async Task<PricedBatch> PriceOneByOneAsync(int firstRow, int count)
    {
        using var call = connection.Tariffs.StreamQuotes(cancellationToken: cancellation);
        var sending = Task.Run(() => SendAsync(call.RequestStream, firstRow, count), cancellation);

        var prices = new BatchQuotation
        {
            Covers = { file.PricedCovers.Select(peril => new BatchCover { Peril = peril }) },
        };
        List<string> explanations = [];
        bool hasFrequency = false;
        await foreach (var quote in call.ResponseStream.ReadAllAsync(cancellation))
        {
            Append(prices, quote);
            explanations.Add(Explain(quote));
            hasFrequency |= quote.HasExpectedClaims;
        }

        await sending;
        if (!hasFrequency)
            prices.ExpectedClaims.Clear();
        return new PricedBatch(file, firstRow, prices, detail == Detail.Explained ? [.. explanations] : null);
    }

    private async Task SendAsync(IClientStreamWriter<QuoteRequest> requests, int firstRow, int count)
    {
        requests.WriteOptions = new WriteOptions(WriteFlags.BufferHint);
        for (int row = firstRow; row < firstRow + count; row++)
            await requests.WriteAsync(file.Request(row, brief: detail == Detail.Brief), cancellation);
        await requests.CompleteAsync();
    }
}
