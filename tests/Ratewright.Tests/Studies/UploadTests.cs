using Google.Protobuf;
using Grpc.Core;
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
                $$"""
                {'policy_rows': {'columns': [
                  {'name': 'years', 'numbers': [{{years}}]},
                  {'name': 'claims', 'numbers': [{{claims}}]},
                  {'name': 'zone', 'texts': ['{{zone}}']}]} }
                """
            );
        Assert.Equal(
            (await server.Clients.Upload("years,claims,zone\n1.204,0,a\n1,2,b")).Id,
            (await server.Clients.Upload(header, Batch(1.204, 0, "a"), Batch(1, 2, "b"))).Id
        );
    }

    [Fact]
    public async Task A_table_may_come_as_several_files_and_tells_its_progress_while_it_does()
    {
        await using var server = await Server.Start();
        var portfolios = server.Clients.Portfolios;
        var question = new GetUploadProgressRequest { UploadId = "first" };
        async Task<UploadProgress?> Progress()
        {
            try
            {
                return await portfolios.GetUploadProgressAsync(question);
            }
            catch (RpcException absent) when (absent.StatusCode == StatusCode.NotFound)
            {
                return null;
            }
        }

        using var call = portfolios.UploadPortfolio();
        await call.RequestStream.WriteAsync(
            Json<UploadPortfolioRequest>(
                "{'header': {'upload_id': 'first', 'spec': {'policies': {'period': 'year', "
                    + "'claim_count': 'claims', 'premium': 'premium'}}}}"
            )
        );
        foreach (int year in new[] { 2022, 2023 })
        {
            await call.RequestStream.WriteAsync(
                new UploadPortfolioRequest { PoliciesFile = new FileStart { Name = $"year={year}/part.csv" } }
            );
            await call.RequestStream.WriteAsync(
                new UploadPortfolioRequest { PoliciesChunk = ByteString.CopyFromUtf8("claims,premium\n2,300") }
            );
        }

        await Repo.Until(
            async () => await Progress() is { Stage: UploadStage.Receiving, BytesReceived: > 40 },
            "the upload's progress"
        );
        await call.RequestStream.CompleteAsync();
        var quality = (await call).Quality;
        Assert.Equal((2, 4, 600), (quality.Years, quality.ClaimCount, quality.Premium));
        Assert.Null(await Progress());
    }

    [Fact]
    public async Task An_interrupted_upload_leaves_nothing_behind()
    {
        await using var server = await Server.Start();
        using (var call = server.Clients.Portfolios.UploadPortfolio())
        {
            await call.RequestStream.WriteAsync(
                Json<UploadPortfolioRequest>("{'header': {'spec': {'policies': {'claim_count': 'claims'}}}}")
            );
            await call.RequestStream.WriteAsync(
                new UploadPortfolioRequest { PoliciesChunk = ByteString.CopyFromUtf8(Books.Synthetic(1_000)) }
            );
        }

        string whole = (await server.Clients.Upload(Books.Synthetic(9))).Id;
        var listed = await server.Clients.Portfolios.ListPortfoliosAsync(new ListPortfoliosRequest());
        Assert.Equal(whole, Assert.Single(listed.Portfolios).Id);
        Assert.Single(server.Blobs);
    }
}
