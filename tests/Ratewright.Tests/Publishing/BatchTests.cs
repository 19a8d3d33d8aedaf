using Grpc.Core;
using Ratewright.Tariff.V1;
using static Ratewright.Tests.SampleTariffs;

namespace Ratewright.Tests;

public sealed class BatchTests(SharedServer shared) : IClassFixture<SharedServer>
{
    private Clients Clients => shared.Server.Clients;

    [Fact]
    public async Task A_batch_has_the_very_prices_refusals_and_warnings_of_single_quotes()
    {
        string id = (await Clients.Store(EveryKind())).Id;
        await Clients.Publish("book", id);
        var book = SamplePolicy.Book(3_000);
        static double Years(SamplePolicy policy) => (1 + policy.Id % 4) / 4.0;
        var request = new QuoteBatchRequest
        {
            TariffName = "book",
            Policies = book.Length,
            Columns = { SamplePolicy.LevelColumns.Select(Coded), SamplePolicy.NumberColumns.Select(WrittenOut) },
            Coefficients = { book.Select(policy => policy.Crm / 100) },
            Exposures = { book.Select(Years) },
            CurrentPremiums = { book.Select(policy => policy.Current ?? double.NaN) },
        };

        var batch = await QuoteBatch(request);
        var quotes = await SamplePolicy.Quotes(
            Clients,
            book.Select(policy => new QuoteRequest(policy.Request(id)) { Exposure = Years(policy) })
        );

        Assert.Equal((id, "book", 1), (batch.TariffId, batch.TariffName, batch.TariffVersion));
        Assert.Equal(quotes.Select(quote => quote.Premium), batch.Premiums);
        Assert.Equal(quotes.Select(quote => quote.PurePremium), batch.PurePremiums);
        Assert.Equal(quotes.Select(quote => quote.ExpectedClaims), batch.ExpectedClaims);
        var refusals = batch
            .Refusals.SelectMany(refusal => refusal.Policies, (refusal, policy) => (policy, refusal.Reason))
            .ToDictionary();
        var doubts = batch
            .Doubts.SelectMany(doubt => doubt.Policies, (doubt, policy) => (Policy: policy, doubt.Warning.Message))
            .ToLookup(doubt => doubt.Policy, doubt => doubt.Message);
        foreach (var (policy, quote) in quotes.Index())
        {
            Assert.Equal(quote.Warnings.Select(warning => warning.Message).Order(), doubts[policy].Order());
            Assert.Equal(quote.Refusal.Length > 0, refusals.ContainsKey(policy));

            // Of a policy with two faults, either may be named.
            if (!quote.Refusal.StartsWith("coefficient", StringComparison.Ordinal))
                Assert.Equal(quote.Refusal, refusals.GetValueOrDefault(policy, ""));
        }

        Assert.InRange(refusals.Count, 100, 600);
        Assert.Superset(
            new HashSet<string> { "extrapolated", "fallback_level", "new_place" },
            batch.Doubts.Select(doubt => doubt.Warning.Code).ToHashSet()
        );

        RiskColumn Coded(string column, int place)
        {
            var levels = book.Select(policy => policy.Levels[place]).Distinct().ToList();
            return new RiskColumn
            {
                Column = column,
                Levels = { levels },
                Codes = { book.Select(policy => levels.IndexOf(policy.Levels[place])) },
            };
        }

        RiskColumn WrittenOut(string column, int place) =>
            new() { Column = column, Numbers = { book.Select(policy => policy.Numbers[place] ?? double.NaN) } };
    }

    [Theory]
    [InlineData("'policies': 1", "factor 'make' has no column")]
    [InlineData("'policies': -1", "policies")]
    [InlineData("'policies': 2, 'columns': [{'column': 'make', 'levels': ['a']}]", "columns[0]: has 1 values")]
    [InlineData(
        "'policies': 2, 'columns': [{'column': 'make', 'levels': ['a'], 'codes': [0, 1]}]",
        "columns[0].codes[1]"
    )]
    [InlineData("'policies': 1, 'columns': [{'column': 'make', 'codes': [0]}]", "neither levels nor numbers")]
    [InlineData("'policies': 1, 'columns': [{'column': 'make', 'levels': ['a'], 'numbers': [1]}]", "not both")]
    [InlineData(
        "'policies': 1, 'columns': [{'column': 'make', 'levels': ['a']}, {'column': 'MAKE', 'levels': ['a']}]",
        "twice"
    )]
    [InlineData("'policies': 1, 'exposures': [1, 1]", "exposures: has 2 entries")]
    public async Task A_malformed_batch_is_refused_whole(string fields, string words)
    {
        var request = Expect.Json<QuoteBatchRequest>($"{{{fields}}}");
        request.TariffId = (await Clients.Store(EveryKind())).Id;
        await Fails(StatusCode.InvalidArgument, words, QuoteBatch(request));
    }

    private Task<BatchQuotation> QuoteBatch(QuoteBatchRequest request) =>
        Clients.Get<BookService.BookServiceClient>().QuoteBatchAsync(request).ResponseAsync;
}
