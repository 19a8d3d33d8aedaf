using Google.Protobuf;
using Grpc.Core;
using Ratewright.Portfolios.V1;
using Ratewright.Studies.V1;

namespace Ratewright.StudyFiles;

/// <summary>The files of each table of an upload. Offers go as its policies.</summary>
internal sealed record UploadFiles(
    IReadOnlyList<SourceFile> Policies,
    IReadOnlyList<SourceFile> Joined,
    IReadOnlyList<SourceFile> Claims
);

/// <summary>One upload of a study's tables, with the digests of the bytes that were sent.</summary>
internal sealed class PortfolioUpload
{
    private const int MostExamples = 5;
    private const int NamesPerExample = 3;

    private readonly IClientStreamWriter<UploadPortfolioRequest> _parts;
    private readonly CancellationToken _cancellation;

    private PortfolioUpload(IClientStreamWriter<UploadPortfolioRequest> parts, CancellationToken cancellation)
    {
        _parts = parts;
        _cancellation = cancellation;
    }

    public string PortfolioId { get; private set; } = "";

    public List<FileDigest> Digests { get; } = [];

    public List<StepWarning> Warnings { get; } = [];

    public static async Task<PortfolioUpload> SendAsync(
        UploadHeader described,
        UploadFiles files,
        PortfolioService.PortfolioServiceClient portfolios,
        Action<UploadProgress>? onProgress,
        CancellationToken cancellation
    )
    {
        await using var watch = new UploadWatch(portfolios, onProgress);
        var header = described.Clone();
        header.UploadId = watch.UploadId;
        using var call = portfolios.UploadPortfolio(cancellationToken: cancellation);
        var upload = new PortfolioUpload(call.RequestStream, cancellation);
        try
        {
            await upload.SendPartsAsync(files, header);
        }
        catch (RpcException)
        {
            // The response says why the server stopped listening.
        }

        var portfolio = await call.ResponseAsync;
        upload.PortfolioId = portfolio.Id;

        // A result lists the warnings of its portfolio by itself, and knows nothing of the offers' table.
        if (header.Offers is not null)
            upload.Warnings.AddRange(
                portfolio.Warnings.Select(own => new StepWarning { Step = "demand", Warning = own })
            );
        return upload;
    }

    private async Task SendPartsAsync(UploadFiles files, UploadHeader header)
    {
        await _parts.WriteAsync(new UploadPortfolioRequest { Header = header }, _cancellation);
        await SendTableAsync(
            files.Policies,
            start => new UploadPortfolioRequest { PoliciesFile = start },
            chunk => new UploadPortfolioRequest { PoliciesChunk = chunk }
        );
        await SendTableAsync(
            files.Joined,
            start => new UploadPortfolioRequest { JoinedFile = start },
            chunk => new UploadPortfolioRequest { JoinedChunk = chunk }
        );
        await SendTableAsync(
            files.Claims,
            start => new UploadPortfolioRequest { ClaimsFile = start },
            chunk => new UploadPortfolioRequest { ClaimsChunk = chunk }
        );
        await _parts.CompleteAsync();
    }

    private async Task SendTableAsync(
        IReadOnlyList<SourceFile> files,
        Func<FileStart, UploadPortfolioRequest> startPart,
        Func<ByteString, UploadPortfolioRequest> chunkPart
    )
    {
        Task SendChunkAsync(ReadOnlyMemory<byte> chunk) =>
            _parts.WriteAsync(chunkPart(UnsafeByteOperations.UnsafeWrap(chunk)), _cancellation);

        // A lone file goes without its name, as servers of every release take it.
        bool areNamed = SourceFile.NeedNames(files);
        List<FileDigest> sent = [];
        foreach (var file in files)
        {
            string name = areNamed ? file.Name : file.ShortName;
            if (areNamed)
                await _parts.WriteAsync(startPart(new FileStart { Name = name }), _cancellation);
            sent.Add(await DigestingReader.ReadAsync(file, name, SendChunkAsync, _cancellation));
        }

        Digests.AddRange(sent);
        WarnOfCopies(sent);
    }

    /// <summary>A folder easily holds a file twice, as in <c>2023.csv</c> and <c>2023 (1).csv</c>.</summary>
    private void WarnOfCopies(List<FileDigest> files)
    {
        var copies = files.GroupBy(file => file.Sha256).Where(alike => alike.Count() > 1).ToArray();
        if (copies.Length == 0)
            return;
        static string Example(IEnumerable<FileDigest> alike) =>
            string.Join(" = ", alike.Take(NamesPerExample).Select(file => file.Name));

        string[] examples = [.. copies.Take(MostExamples).Select(Example)];
        string message =
            "Some files of one table have identical content, so their rows count twice. Remove any that is a copy.";
        Warnings.Add(
            PreparedStudy.UnderStep("portfolio", new Warning("identical_files", message, copies.Length, examples))
        );
    }
}
