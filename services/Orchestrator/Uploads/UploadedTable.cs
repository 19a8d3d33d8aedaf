using Google.Protobuf;
using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;

namespace Ratewright.Orchestrator;

/// <summary>One table of an upload, spooled to a scratch file as it arrives. Its files lie there end to end.</summary>
internal sealed class UploadedTable(string name, Limits limits) : IDisposable
{
    private const int MostFiles = 100_000;
    private const int LongestFileName = 1_000;

    private readonly List<(string Name, long Start)> _files = [];
    private FileStream? _spool;
    private bool _isBatches;

    /// <summary>Null until some data comes.</summary>
    public TableFile? File
    {
        get
        {
            if (_spool is null)
                return null;
            if (_files.Count == 0)
                return new TableFile(_spool, _isBatches);
            var ends = _files.Skip(1).Select(file => file.Start).Append(_spool.Length);
            return TableFile.Of(_files.Zip(ends, (file, end) => Spool.Part(file.Name, _spool, file.Start, end)));
        }
    }

    /// <summary>The chunks that follow are those of another file.</summary>
    public void StartFile(string fileName)
    {
        Require.That(
            _spool is null || _files.Count > 0,
            name,
            "has several files, so name its first file too, before any data"
        );
        Require.That(_files.Count < MostFiles, name, $"has over {MostFiles:N0} files");
        Require.That(
            fileName.Length <= LongestFileName,
            name,
            $"a file's name has over {LongestFileName:N0} characters"
        );
        _spool ??= Spool.Create();
        _files.Add((fileName.Length > 0 ? fileName : $"file {_files.Count + 1}", _spool.Position));
    }

    /// <param name="rows">Typed rows, in place of the chunk.</param>
    public void Append(ByteString chunk, RowBatch? rows)
    {
        bool isBatch = rows is not null;
        if (_spool is null)
        {
            _spool = Spool.Create();
            _isBatches = isBatch;
        }

        Require.That(isBatch == _isBatches, name, "must come either as chunks of a file or as rows, not both");
        Require.That(rows is not { Columns.Count: 0 }, name, "a batch of rows needs its columns");
        if (rows is null)
            chunk.WriteTo(_spool);
        else
            rows.WriteDelimitedTo(_spool);
        if (_spool.Position > limits.Bytes)
            throw Limits.Exceeded(name, "the upload has more bytes", limits.Bytes, nameof(Limits.Bytes));
    }

    public void Dispose() => _spool?.Dispose();
}
