using Grpc.Core;
using Ratewright.Portfolios.V1;
using Ratewright.Studies.V1;

namespace Ratewright.StudyFiles;

/// <summary>A study that a server has accepted.</summary>
/// <param name="Inputs">The study file and the files that it names, hashed as they were sent.</param>
/// <param name="Warnings">
/// Doubts about the files that the client read itself. They belong with the result's warnings.
/// </param>
public sealed record Submission(Study Study, IReadOnlyList<FileDigest> Inputs, IReadOnlyList<StepWarning> Warnings);

/// <summary>
/// The calls that take a study from files to a result. Once a server has answered, losing it is only a delay.
/// </summary>
public sealed class StudyRunner(
    PortfolioService.PortfolioServiceClient portfolios,
    StudyService.StudyServiceClient studies,
    CancellationToken cancellation
)
{
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(500);

    // A failure this long after the last is a new outage.
    private static readonly TimeSpan BetweenOutages = TimeSpan.FromSeconds(30);

    private bool _hasReachedServer;

    /// <summary>How long an outage may last before a call gives up.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromMinutes(5);

    /// <summary>Called when an outage begins.</summary>
    public Action? OnOutage { get; init; }

    /// <summary>Called every second, once an upload has taken a few.</summary>
    public Action<UploadProgress>? OnUploadProgress { get; init; }

    /// <summary>
    /// Called with the request and the hashes of its files, to add what a server should record of them.
    /// </summary>
    public Action<CreateStudyRequest, IReadOnlyList<FileDigest>>? OnCreating { get; init; }

    /// <summary>Reads the study's small files, uploads its portfolio and starts it.</summary>
    /// <exception cref="InputException">A small file's content is not what the study says.</exception>
    /// <exception cref="RpcException">The server refuses the portfolio or the study, or cannot be reached.</exception>
    public async Task<Submission> SubmitAsync(StudyFile file, Limits limits) =>
        await SubmitAsync(await PreparedStudy.OfAsync(file, limits, cancellation));

    /// <summary>Uploads the study's portfolio and starts it.</summary>
    /// <exception cref="RpcException">The server refuses the portfolio or the study, or cannot be reached.</exception>
    public async Task<Submission> SubmitAsync(PreparedStudy prepared)
    {
        // The request's id makes it safe to send again.
        var request = new CreateStudyRequest { Spec = prepared.Spec, RequestId = Guid.NewGuid().ToString("N") };
        List<FileDigest> inputs = [prepared.File.Digest];
        List<StepWarning> warnings = [.. prepared.Warnings];
        async Task<string> UploadAsync(UploadHeader header, UploadFiles files)
        {
            var upload = await PersistAsync(() =>
                PortfolioUpload.SendAsync(header, files, portfolios, OnUploadProgress, cancellation)
            );
            inputs.AddRange(upload.Digests);
            warnings.AddRange(upload.Warnings);
            return upload.PortfolioId;
        }

        var file = prepared.File;
        if (file.Offers.Count > 0)
            request.Spec.Demand.OffersId = await UploadAsync(
                UploadColumns.OfOffers(request.Spec),
                new(file.Offers, [], [])
            );
        if (file.StoredPortfolioId is { } stored)
            request.PortfolioId = stored;
        else if (prepared.Spec.Portfolio is not null)
            request.PortfolioId = await prepared.ExplainingDemandAsync(
                UploadAsync(prepared.Header, new(file.Policies, file.Joined, file.Claims))
            );

        inputs.AddRange(prepared.Digests);
        OnCreating?.Invoke(request, inputs);
        var study = await PersistAsync(() =>
            studies.CreateStudyAsync(request, cancellationToken: cancellation).ResponseAsync
        );
        return new Submission(study, inputs, warnings);
    }

    /// <summary>Follows a study until it ends.</summary>
    /// <param name="onChange">Called with each state that the server reports, the last one included.</param>
    public Task<Study> WatchAsync(string id, Action<Study> onChange) =>
        PersistAsync(async () =>
        {
            var request = new GetStudyRequest { StudyId = id };
            using var watch = studies.WatchStudy(request, cancellationToken: cancellation);
            await foreach (var study in watch.ResponseStream.ReadAllAsync(cancellation))
            {
                _hasReachedServer = true;
                onChange(study);
                if (study.State != StudyState.Running)
                    return study;
            }

            throw new RpcException(new Status(StatusCode.Unavailable, "the watch ended early"));
        });

    public Task<StudyResult> ResultAsync(string id)
    {
        var request = new GetStudyRequest { StudyId = id };
        return PersistAsync(() => studies.GetStudyResultAsync(request, cancellationToken: cancellation).ResponseAsync);
    }

    private async Task<T> PersistAsync<T>(Func<Task<T>> call)
    {
        var outageStart = DateTime.MinValue;
        var lastFailure = DateTime.MinValue;
        while (true)
        {
            try
            {
                var answer = await call();
                _hasReachedServer = true;
                return answer;
            }
            catch (RpcException failure) when (IsOutage(failure))
            {
                var now = DateTime.UtcNow;
                if (now - lastFailure > BetweenOutages)
                {
                    outageStart = now;
                    OnOutage?.Invoke();
                }

                lastFailure = now;
                if (now - outageStart >= Patience)
                    throw;
            }

            await Task.Delay(RetryDelay, cancellation);
        }
    }

    /// <summary>A server that never answered is more likely a wrong address, and is not waited for.</summary>
    private bool IsOutage(RpcException failure)
    {
        bool isConnectionLost =
            failure.StatusCode == StatusCode.Unavailable || failure.Status.DebugException is not null;
        return _hasReachedServer && isConnectionLost && !cancellation.IsCancellationRequested;
    }
}
