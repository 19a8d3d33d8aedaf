using Ratewright.Tariff.Engine;
using V1 = Ratewright.Tariff.V1;

namespace Ratewright.Cli;

/// <summary>A book of policies as requests to a tariff service, and its answers as prices.</summary>
internal static class BookMessages
{
    /// <summary>The request for one year's prices of all the policies.</summary>
    public static V1.QuoteBatchRequest RequestOf(Book book, string tariffId) =>
        new()
        {
            TariffId = tariffId,
            Policies = book.Policies,
            Columns = { book.Columns.Select(ToMessage) },
            Coefficients = { book.Coefficients ?? [] },
            CurrentPremiums = { book.CurrentPremiums ?? [] },
            CoverChoices = { book.Covers?.Choices.Select(covers => new V1.CoverChoice { Covers = { covers } }) ?? [] },
            CoverCodes = { book.Covers?.Codes ?? [] },
        };

    /// <summary>The request for one year's price of one policy.</summary>
    public static V1.QuoteRequest RequestOf(Book book, int policy, string tariffId)
    {
        var request = new V1.QuoteRequest
        {
            TariffId = tariffId,
            Values = { book.ValuesOf(policy).Select(ToMessage) },
            Covers = { book.CoversOf(policy) },
        };
        if (book.Coefficients is { } coefficients)
            request.Coefficient = coefficients[policy];
        if (book.CurrentPremiumOf(policy) is { } premium)
            request.CurrentPremium = premium;
        return request;
    }

    public static BookPrices PricesOf(V1.BatchQuotation answer)
    {
        static BookCoverPrices CoverOf(V1.BatchCover cover) =>
            new(cover.Peril, [.. cover.Premiums], [.. cover.PurePremiums]);

        var prices = new BookPrices(answer.Premiums.Count)
        {
            ExpectedClaims = answer.ExpectedClaims.Count > 0 ? [.. answer.ExpectedClaims] : null,
            Covers = [.. answer.Covers.Select(CoverOf)],
        };
        answer.Premiums.CopyTo(prices.Premiums, 0);
        answer.PurePremiums.CopyTo(prices.PurePremiums, 0);
        foreach (var refusal in answer.Refusals)
        {
            foreach (int policy in refusal.Policies)
                prices.Refuse(policy, refusal.Reason);
        }

        foreach (var doubt in answer.Doubts)
        {
            foreach (int policy in doubt.Policies)
                prices.Doubt(policy, doubt.Warning.Code, doubt.Warning.Message);
        }

        return prices;
    }

    /// <param name="covers">The perils whose prices are given apart.</param>
    public static BookPrices PricesOf(List<V1.Quotation> quotes, IEnumerable<string> covers)
    {
        BookCoverPrices CoverOf(string peril)
        {
            V1.CoverPrice?[] own = [.. quotes.Select(quote => quote.Covers.FirstOrDefault(one => one.Peril == peril))];
            double[] premiums = Array.ConvertAll(own, price => price?.Premium ?? 0);
            return new BookCoverPrices(peril, premiums, Array.ConvertAll(own, price => price?.PurePremium ?? 0));
        }

        bool hasFrequency = quotes.Exists(quote => quote.HasExpectedClaims);
        var prices = new BookPrices(quotes.Count)
        {
            ExpectedClaims = hasFrequency ? [.. quotes.Select(quote => quote.ExpectedClaims)] : null,
            Covers = [.. covers.Select(CoverOf)],
        };
        foreach (var (policy, quote) in quotes.Index())
        {
            prices.Premiums[policy] = quote.Premium;
            prices.PurePremiums[policy] = quote.PurePremium;
            if (quote.Refusal.Length > 0)
                prices.Refuse(policy, quote.Refusal);
            foreach (var warning in quote.Warnings)
                prices.Doubt(policy, warning.Code, warning.Message);
        }

        return prices;
    }

    private static V1.RiskValue ToMessage(RiskValue value) =>
        value.Level is { } level
            ? new V1.RiskValue { Column = value.Column, Level = level }
            : new V1.RiskValue { Column = value.Column, Number = value.Number };

    private static V1.RiskColumn ToMessage(BookColumn column)
    {
        var message = new V1.RiskColumn { Column = column.Column, Codes = { column.Codes ?? [] } };
        if (column.Values[0].Level is not null)
            message.Levels.Add(column.Values.Select(value => value.Level));
        else
            message.Numbers.Add(column.Values.Select(value => value.Number));
        return message;
    }
}
