using Ratewright.Publishing.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.WebConsole;

/// <summary>A form made from a tariff's inputs, and the price of what is entered in it.</summary>
internal static class QuotePages
{
    public static async Task ListAsync(Visit visit)
    {
        var request = new ListQuoteNamesRequest { PageToken = visit.Query("page") };
        var page = await visit.Publishing.ListQuoteNamesAsync(request, visit.Call);
        await visit.ShowAsync<QuoteNamesPage, ListQuoteNamesResponse>(page);
    }

    public static async Task AskAsync(Visit visit) =>
        await visit.ShowAsync<QuotePage, QuoteEntry>(await EntryAsync(visit, FormCollection.Empty));

    public static async Task PriceAsync(Visit visit)
    {
        var entry = await EntryAsync(visit, await visit.FormAsync());
        try
        {
            entry = entry with { Price = await PriceOfAsync(visit, entry) };
        }
        catch (Exception failure) when (Problem.IsRefusal(failure))
        {
            entry = entry with { Error = Problem.InWords(failure, QuoteEntry.Labels) };
        }

        await visit.ShowAsync<QuotePage, QuoteEntry>(
            entry,
            entry.Error is null ? StatusCodes.Status200OK : StatusCodes.Status400BadRequest
        );
    }

    /// <summary>Unless the address names a version, the one in force at this moment prices.</summary>
    private static async Task<QuoteEntry> EntryAsync(Visit visit, IFormCollection entered)
    {
        var request = new GetPublishedTariffRequest
        {
            Name = visit.Route("name"),
            Version = TariffPages.VersionOf(visit.Query("version")),
        };
        var form = await visit.Publishing.GetQuoteFormAsync(request, visit.Call);
        return new QuoteEntry(form, entered, IsPinned: request.Version > 0);
    }

    private static async Task<ExplainedPrice> PriceOfAsync(Visit visit, QuoteEntry entry)
    {
        var request = entry.Request();
        var quotation = await visit.Tariffs.QuoteAsync(request, visit.Call);
        if (!request.HasCurrentPremium)
            return new ExplainedPrice(request, quotation, quotation);

        var asNewBusiness = new QuoteRequest(request);
        asNewBusiness.ClearCurrentPremium();
        return new ExplainedPrice(request, quotation, await visit.Tariffs.QuoteAsync(asNewBusiness, visit.Call));
    }
}
