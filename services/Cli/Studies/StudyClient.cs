using Google.Protobuf;
using Grpc.Core;
using Ratewright.Portfolios.V1;
using Ratewright.Studies.V1;

namespace Ratewright.Cli;

/// <summary>The calls that take a study from files to a result. Once a server has answered, losing it is only a delay.</summary>
internal sealed class StudyClient(Connection connection, CancellationToken cancellation)
{
    private const int ChunkBytes = 1 << 20;

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    private bool _reached;

    public async Task<Study> SubmitAsync(StudyFile file, StudySpec spec)
    {
        var request = new CreateStudyRequest { Spec = spec, RequestId = Guid.NewGuid().ToString("N") };
        if (spec.Portfolio is not null)
            request.PortfolioId = (await PersistAsync(() => UploadAsync(file))).Id;
        return await PersistAsync(() =>
            connection.Studies.CreateStudyAsync(request, cancellationToken: cancellation).ResponseAsync
        );
    }

    /// <summary>Shows a study's progress until it ends.</summary>
    public Task<Study> WatchAsync(string id)
    {
        var progress = new Progress(connection.IsRemote);
        return PersistAsync(async () =>
        {
            using var watch = connection.Studies.WatchStudy(
                new GetStudyRequest { StudyId = id },
                cancellationToken: cancellation
            );
            await foreach (var study in watch.ResponseStream.ReadAllAsync(cancellation))
            {
                _reached = true;
                progress.Show(study);
                if (study.State != StudyState.Running)
                    return study;
            }

            throw new RpcException(new Status(StatusCode.Unavailable, "the watch ended early"));
        });
    }

    public Task<StudyResult> ResultAsync(string id) =>
        PersistAsync(() =>
            connection
                .Studies.GetStudyResultAsync(new GetStudyRequest { StudyId = id }, cancellationToken: cancellation)
                .ResponseAsync
        );

    private async Task<Portfolios.V1.Portfolio> UploadAsync(StudyFile file)
    {
        using var upload = connection.Portfolios.UploadPortfolio(cancellationToken: cancellation);
        async Task SendAsync(string? path, Func<ByteString, UploadPortfolioRequest> part)
        {
            if (path is null)
                return;
            await using var stream = StudyFile.Open(path);
            var buffer = new byte[ChunkBytes];
            for (int read = ChunkBytes; read == ChunkBytes; )
            {
                read = await stream.ReadAtLeastAsync(buffer, ChunkBytes, throwOnEndOfStream: false, cancellation);
                await upload.RequestStream.WriteAsync(
                    part(UnsafeByteOperations.UnsafeWrap(buffer.AsMemory(0, read))),
                    cancellation
                );
            }
        }

        try
        {
            await upload.RequestStream.WriteAsync(new UploadPortfolioRequest { Header = file.Header() }, cancellation);
            await SendAsync(file.Policies, chunk => new UploadPortfolioRequest { PoliciesChunk = chunk });
            await SendAsync(file.Claims, chunk => new UploadPortfolioRequest { ClaimsChunk = chunk });
            await upload.RequestStream.CompleteAsync();
        }
        catch (RpcException)
        {
            // The response says why the server stopped listening.
        }

        return await upload.ResponseAsync;
    }

    private async Task<T> PersistAsync<T>(Func<Task<T>> call)
    {
        for (DateTime lostAt = default, lastFailure = default; ; await Task.Delay(500, cancellation))
        {
            try
            {
                var answer = await call();
                _reached = true;
                return answer;
            }
            catch (RpcException failure)
                when (_reached
                    && !cancellation.IsCancellationRequested
                    && (failure.StatusCode == StatusCode.Unavailable || failure.Status.DebugException is not null)
                )
            {
                // A failure long after the last is a new outage.
                if (DateTime.UtcNow - lastFailure > TimeSpan.FromSeconds(30))
                {
                    lostAt = DateTime.UtcNow;
                    Terminal.Note("The server is not answering; trying again.");
                }

                lastFailure = DateTime.UtcNow;
                if (lastFailure - lostAt > Patience)
                    throw;
            }
        }
    }
}
