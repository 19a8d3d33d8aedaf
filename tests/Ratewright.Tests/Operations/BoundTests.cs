using Ratewright.Tariff.V1;
using static Ratewright.Tests.SampleTariffs;

namespace Ratewright.Tests;

/// <summary>Small requests that would make vast answers, or hours of work.</summary>
public sealed class BoundTests(SharedServer shared) : IClassFixture<SharedServer>
{
    private Clients Clients => shared.Server.Clients;

    [Fact]
    public async Task A_million_unknown_levels_are_all_refused_in_an_answer_no_larger_than_their_prices_would_be()
    {
        const int Policies = 1_000_000;
        var tariff = Flat(100);
        tariff.Rating.MergeFrom(
            Expect.Json<Rating>("{'factors': [{'factor': {'column': 'zone'}, 'levels': ['known']}]}")
        );
        var levels = Enumerable.Range(1, Policies - 1).Select(policy => $"z{policy}").Append("known");
        var request = new QuoteBatchRequest
        {
            TariffId = (await Clients.Store(tariff)).Id,
            Policies = Policies,
            Columns =
            {
                new RiskColumn { Column = "zone", Levels = { levels } },
            },
        };

        var answer = await Clients.Get<BookService.BookServiceClient>().QuoteBatchAsync(request);
        Assert.InRange(answer.CalculateSize(), 1, 3 * sizeof(double) * Policies);
        Assert.True(
            answer.Refusals.SelectMany(refusal => refusal.Policies).SequenceEqual(Enumerable.Range(0, Policies - 1))
        );
        Assert.Contains("'z20000'", answer.Refusals[19_999].Reason);
        Expect.Close(100, answer.Premiums[^1]);
    }

    [Fact]
    public async Task A_studys_grid_of_scale_designs_is_estimated_as_a_whole()
    {
        string classes = string.Join(", ", Enumerable.Range(31, 20));
        string spec = $$"""
            {'bonus_malus': {'frequency': 0.15, 'shape': 1, 'base_premium': 500,
             'hunger': {'interest': 0.06, 'severity': {'lognormal': {'mu': 7, 'sigma': 1} } },
             'design': {'classes': [{{classes}}], 'up': [1, 2, 3, 4, 5]} } }
            """;
        var result = await Clients.Run(spec);
        Assert.Matches("about [0-9,]+ million operations.*RATEWRIGHT_MAX_CHAIN_WORK", result.Failures[0].Message);
        Assert.Null(result.BonusMalus?.Design);
    }
}
