using Ratewright.Portfolios.V1;

namespace Ratewright.Cli;

/// <summary>
/// Shows how far a long upload has come: one changing line on a terminal, and a line now and then in a log.
/// </summary>
internal sealed class UploadDisplay
{
    private const int ReportsPerLogLine = 10;

    private int _reports;

    public void Show(UploadProgress progress)
    {
        string line = progress.Stage switch
        {
            UploadStage.Receiving => $"[portfolio] sending: {progress.BytesReceived / 1e6:N0} MB",
            UploadStage.Reading => $"[portfolio] reading and checking: {progress.RowsRead:N0} rows",
            _ => "[portfolio] storing",
        };
        if (Terminal.IsLive)
            Terminal.Status(line);
        else if (_reports++ % ReportsPerLogLine == 0)
            Terminal.Note(line);
    }
}
