using Google.Protobuf;
using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;

namespace Ratewright.Orchestrator;

/// <summary>One table of an upload, spooled to a scratch file as it arrives.</summary>
internal sealed class UploadedTable(string name, Limits limits) : IDisposable
{
    /// <summary>Null until some data comes.</summary>
    public TableFile? File { get; private set; }

    /// <param name="rows">Typed rows, in place of the chunk.</param>
    public void Append(ByteString chunk, RowBatch? rows)
    {
        File ??= new TableFile(Spool.Create(), IsBatches: rows is not null);
        Require.That(File.IsBatches == rows is not null, name, "comes either as chunks of a file or as rows, not both");
        Require.That(rows is not { Columns.Count: 0 }, name, "a batch of rows needs its columns");
        if (rows is null)
            chunk.WriteTo(File.Content);
        else
            rows.WriteDelimitedTo(File.Content);
        if (File.Content.Position > limits.Bytes)
            throw Limits.Exceeded(name, "the upload has more bytes", limits.Bytes, nameof(Limits.Bytes));
    }

    public void Dispose() => File?.Content.Dispose();
}
