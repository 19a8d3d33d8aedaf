using Grpc.Core;
using Ratewright.Portfolios.V1;

namespace Ratewright.StudyFiles;

/// <summary>
/// Asks a server how far an upload has come, until it is disposed of. A short upload ends before the first question.
/// </summary>
internal sealed class UploadWatch : IAsyncDisposable
{
    private static readonly TimeSpan FirstDelay = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource _ended = new();
    private readonly Task _watching;

    /// <param name="show">Null if nobody is watching.</param>
    public UploadWatch(PortfolioService.PortfolioServiceClient portfolios, Action<UploadProgress>? show)
    {
        UploadId = show is null ? "" : Guid.NewGuid().ToString("N");
        _watching = show is null ? Task.CompletedTask : WatchAsync(portfolios, show);
    }

    public string UploadId { get; }

    public async ValueTask DisposeAsync()
    {
        await _ended.CancelAsync();
        await _watching;
        _ended.Dispose();
    }

    private async Task WatchAsync(PortfolioService.PortfolioServiceClient portfolios, Action<UploadProgress> show)
    {
        var request = new GetUploadProgressRequest { UploadId = UploadId };
        await WaitAsync(FirstDelay);
        while (!_ended.IsCancellationRequested)
        {
            try
            {
                show(await portfolios.GetUploadProgressAsync(request, cancellationToken: _ended.Token));
            }
            catch (Exception failure) when (failure is RpcException or OperationCanceledException)
            {
                // An older server or another replica cannot tell. The upload itself reports any real failure.
            }

            await WaitAsync(Interval);
        }
    }

    private async Task WaitAsync(TimeSpan delay) =>
        await Task.Delay(delay, _ended.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
}
