using Ratewright.Studies.V1;

namespace Ratewright.Cli;

/// <summary>Runs a study over a connection, and tells the terminal how it goes.</summary>
internal sealed class StudyClient(Connection connection, CancellationToken cancellation)
{
    private readonly StudyRunner _runner = new(connection.Portfolios, connection.Studies, cancellation)
    {
        OnUploadProgress = new UploadDisplay().Show,
        OnOutage = () => Terminal.Note("The server is not answering; trying again."),
    };

    public Task<Submission> SubmitAsync(PreparedStudy study) => _runner.SubmitAsync(study);

    /// <summary>Shows a study's progress until it ends.</summary>
    public async Task<Study> WatchAsync(string id)
    {
        await using var progress = new Progress(connection.IsRemote);
        return await _runner.WatchAsync(id, progress.Show);
    }

    public Task<StudyResult> ResultAsync(string id) => _runner.ResultAsync(id);
}
