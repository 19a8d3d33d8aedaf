using Ratewright.Portfolios.V1;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

public class UploadTests
{
    [Fact]
    public async Task Typed_batches_make_the_same_portfolio_as_a_file()
    {
        await using var server = await Server.Start();
        var header = new UploadPortfolioRequest
        {
            Header = new()
            {
                Spec = Json<PortfolioSpec>("{'policies': {'exposure': 'years', 'claim_count': 'claims'}}"),
                AllColumns = true,
            },
        };
        static UploadPortfolioRequest Batch(double years, double claims, string zone) =>
            Json<UploadPortfolioRequest>(
                $"{{'policy_rows': {{'columns': [{{'name': 'years', 'numbers': [{years}]}}, {{'name': 'claims', 'numbers': [{claims}]}}, {{'name': 'zone', 'texts': ['{zone}']}}]}}}}"
            );
        Assert.Equal(
            (await server.Clients.Upload("years,claims,zone\n1.204,0,a\n1,2,b")).Id,
            (await server.Clients.Upload(header, Batch(1.204, 0, "a"), Batch(1, 2, "b"))).Id
        );
    }
}
