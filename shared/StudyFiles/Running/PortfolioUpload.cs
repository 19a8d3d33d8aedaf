using Google.Protobuf;
using Grpc.Core;
using Ratewright.Portfolios.V1;

namespace Ratewright.StudyFiles;

/// <summary>A portfolio that a server has stored, with the digests of the bytes that it was sent.</summary>
internal sealed record PortfolioUpload(string PortfolioId, IReadOnlyList<FileDigest> Digests)
{
    public static async Task<PortfolioUpload> SendAsync(
        PreparedStudy study,
        PortfolioService.PortfolioServiceClient portfolios,
        CancellationToken cancellation
    )
    {
        using var call = portfolios.UploadPortfolio(cancellationToken: cancellation);
        List<FileDigest> digests = [];

        async Task SendTableAsync(IReadOnlyList<SourceFile> files, Func<ByteString, UploadPortfolioRequest> part)
        {
            Task SendChunkAsync(ReadOnlyMemory<byte> chunk) =>
                call.RequestStream.WriteAsync(part(UnsafeByteOperations.UnsafeWrap(chunk)), cancellation);

            foreach (var file in files)
                digests.Add(await DigestingReader.ReadAsync(file, file.ShortName, SendChunkAsync, cancellation));
        }

        try
        {
            var header = UploadColumns.HeaderOf(study.Spec);
            await call.RequestStream.WriteAsync(new UploadPortfolioRequest { Header = header }, cancellation);
            await SendTableAsync(study.File.Policies, chunk => new UploadPortfolioRequest { PoliciesChunk = chunk });
            await SendTableAsync(study.File.Claims, chunk => new UploadPortfolioRequest { ClaimsChunk = chunk });
            await call.RequestStream.CompleteAsync();
        }
        catch (RpcException)
        {
            // The response says why the server stopped listening.
        }

        var portfolio = await call.ResponseAsync;
        return new PortfolioUpload(portfolio.Id, digests);
    }
}
