using Google.Protobuf.Collections;
using Grpc.Core;

namespace Ratewright.Tariff.Service;

/// <summary>
/// Prices batches of policies. They take their turn on the compute threads, so single quotes never wait for one.
/// </summary>
internal sealed class BookEndpoint(ComputePool compute, TariffDirectory directory) : V1.BookService.BookServiceBase
{
    private const int MostPolicies = 1_000_000;

    /// <summary>
    /// The most refusals, and warnings, that an answer lists one by one. The command line's batches have no more.
    /// </summary>
    private const int MostReasons = 20_000;

    public override async Task<V1.BatchQuotation> QuoteBatch(V1.QuoteBatchRequest request, ServerCallContext context)
    {
        var cancellation = context.CancellationToken;
        Require.Between(request.Policies, 0, MostPolicies, "policies");
        var tariff = await directory.ChooseAsync(request.TariffId, request.TariffName, request.AsOf, cancellation);
        var quotation = await compute.RunAsync(
            calculation => ToMessage(BookQuoter.Quote(tariff.Quoter, ToDomain(request), calculation)),
            cancellation
        );
        return tariff.Sign(quotation);
    }

    private static Book ToDomain(V1.QuoteBatchRequest request) =>
        new(request.Policies, InputException.Each("columns", request.Columns, ToDomain))
        {
            Coefficients = ArrayOrNull(request.Coefficients),
            Exposures = ArrayOrNull(request.Exposures),
            CurrentPremiums = ArrayOrNull(request.CurrentPremiums),
            Covers = CoversOf(request),
        };

    private static BookCovers? CoversOf(V1.QuoteBatchRequest request) =>
        request.CoverChoices.Count + request.CoverCodes.Count > 0
            ? new BookCovers([.. request.CoverChoices.Select(choice => choice.Covers)], ArrayOrNull(request.CoverCodes))
            : null;

    private static BookColumn ToDomain(V1.RiskColumn column)
    {
        Require.That(column.Levels.Count == 0 || column.Numbers.Count == 0, "", "give levels or numbers, not both");
        Require.That(
            column.Levels.Count + column.Numbers.Count <= MostPolicies,
            "",
            $"has over {MostPolicies:N0} values"
        );
        var levels = column.Levels.Select(level => new RiskValue(column.Column, level));
        var numbers = column.Numbers.Select(number => new RiskValue(column.Column, null, number));
        return new BookColumn(column.Column, [.. levels, .. numbers], ArrayOrNull(column.Codes));
    }

    private static T[]? ArrayOrNull<T>(RepeatedField<T> list) => list.Count > 0 ? [.. list] : null;

    private static V1.BatchQuotation ToMessage(BookPrices prices)
    {
        var quotation = new V1.BatchQuotation
        {
            Premiums = { prices.Premiums },
            PurePremiums = { prices.PurePremiums },
            ExpectedClaims = { prices.ExpectedClaims ?? [] },
        };
        foreach (var (peril, premiums, purePremiums) in prices.Covers)
            quotation.Covers.Add(
                new V1.BatchCover
                {
                    Peril = peril,
                    Premiums = { premiums },
                    PurePremiums = { purePremiums },
                }
            );
        quotation.Refusals.Add(RefusalsOf(prices));
        quotation.Doubts.Add(DoubtsOf(prices));
        return quotation;
    }

    private static IEnumerable<V1.BatchRefusal> RefusalsOf(BookPrices prices)
    {
        foreach (var (reason, policies) in prices.Refusals.Take(MostReasons))
            yield return new V1.BatchRefusal { Reason = reason, Policies = { policies } };
        if (prices.Refusals.Count <= MostReasons)
            yield break;

        var others = prices.Refusals.Skip(MostReasons).SelectMany(refusal => refusal.Value);
        string example = prices.Refusals.GetAt(MostReasons).Key;
        yield return new V1.BatchRefusal
        {
            Reason = $"other reasons, such as {example}",
            Policies = { others.Order() },
        };
    }

    private static IEnumerable<V1.BatchWarning> DoubtsOf(BookPrices prices)
    {
        foreach (var ((code, message), policies) in prices.Doubts.Take(MostReasons))
            yield return Doubt(code, message, policies);
        foreach (var others in prices.Doubts.Skip(MostReasons).GroupBy(doubt => doubt.Key.Code))
        {
            var policies = others.SelectMany(doubt => doubt.Value).Distinct().Order();
            yield return Doubt(
                others.Key,
                $"Others of this kind, such as: {others.First().Key.Message}",
                [.. policies]
            );
        }
    }

    private static V1.BatchWarning Doubt(string code, string message, List<int> policies) =>
        new()
        {
            Warning = new Common.V1.Warning
            {
                Code = code,
                Message = message,
                Count = policies.Count,
            },
            Policies = { policies },
        };
}
