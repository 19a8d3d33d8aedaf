using System.Collections.Concurrent;
using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;

namespace Ratewright.Orchestrator;

/// <summary>The uploads that this process is taking in, by the names that their callers gave them.</summary>
internal sealed class RunningUploads
{
    private const int LongestId = 128;

    private readonly ConcurrentDictionary<string, RunningUpload> _uploads = [];

    /// <param name="id">Empty if nobody will ask after it. An upload that is sent again takes over its name.</param>
    public RunningUpload Start(string id)
    {
        Require.That(id.Length <= LongestId, "header.upload_id", $"has over {LongestId} characters");
        var upload = new RunningUpload(ended => _uploads.TryRemove(KeyValuePair.Create(id, ended)));
        if (id.Length > 0)
            _uploads[id] = upload;
        return upload;
    }

    public UploadProgress ProgressOf(string id)
    {
        Require.That(id.Length > 0, "upload_id", "is needed");
        return _uploads.GetValueOrDefault(id)?.Progress
            ?? throw new NotFoundException("upload_id", "no upload of that id is running here");
    }
}

/// <summary>How far one upload has come. Other threads read it while it changes.</summary>
internal sealed class RunningUpload(Action<RunningUpload> onEnd) : IDisposable
{
    private long _bytes;
    private long _rows;

    public UploadStage Stage { get; set; } = UploadStage.Receiving;

    public UploadProgress Progress =>
        new()
        {
            Stage = Stage,
            BytesReceived = Interlocked.Read(ref _bytes),
            RowsRead = Interlocked.Read(ref _rows),
        };

    public void CountBytes(int bytes) => Interlocked.Add(ref _bytes, bytes);

    public void CountRows(int rows) => Interlocked.Add(ref _rows, rows);

    public void Dispose() => onEnd(this);
}
