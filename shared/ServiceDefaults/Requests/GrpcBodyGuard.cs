using System.Buffers;
using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Pipelines;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace Ratewright.ServiceDefaults;

/// <summary>Holds each message of a gRPC call to its method's <see cref="RequestSize"/>, as the bytes arrive.</summary>
/// <remarks>
/// gRPC's own limit is one for a whole service. On the wire a message is a frame: one byte that says whether it is
/// compressed, four that give its length, and then its content.
/// </remarks>
internal sealed class GrpcBodyGuard(HttpContext http, PipeReader body, RequestSize size, AuditLog audit)
    : PipeReader,
        IRequestBodyPipeFeature
{
    private const int HeaderBytes = 5;

    private ReadOnlySequence<byte> _buffer;

    /// <summary>Where the first frame that has not passed starts, counted from the start of the buffer.</summary>
    private long _nextFrame;

    public PipeReader Reader => this;

    public static RequestDelegate Around(RequestDelegate call, RequestSize size, AuditLog audit) =>
        http =>
        {
            http.Features.Set<IRequestBodyPipeFeature>(new GrpcBodyGuard(http, http.Request.BodyReader, size, audit));
            return call(http);
        };

    public override async ValueTask<ReadResult> ReadAsync(CancellationToken cancellationToken = default) =>
        Checked(await body.ReadAsync(cancellationToken));

    public override bool TryRead(out ReadResult result)
    {
        if (!body.TryRead(out result))
            return false;
        Checked(result);
        return true;
    }

    public override void AdvanceTo(SequencePosition consumed) => AdvanceTo(consumed, consumed);

    public override void AdvanceTo(SequencePosition consumed, SequencePosition examined)
    {
        _nextFrame -= _buffer.Slice(0, consumed).Length;
        body.AdvanceTo(consumed, examined);
    }

    public override void CancelPendingRead() => body.CancelPendingRead();

    public override void Complete(Exception? exception = null) => body.Complete(exception);

    private ReadResult Checked(ReadResult read)
    {
        _buffer = read.Buffer;
        try
        {
            while (PassNextFrame()) { }
            return read;
        }
        catch (RefusalException refusal)
        {
            // Nothing is taken: Kestrel counts what is, and past its own limit would fail with no word of the cause.
            body.AdvanceTo(_buffer.Start);
            audit.Refusal(http, refusal.Code, refusal.Message);
            throw Failures.Describe(refusal.Code, refusal.Message).ToRpcException();
        }
    }

    /// <returns>False if the frame has not come whole.</returns>
    private bool PassNextFrame()
    {
        long contentStart = _nextFrame + HeaderBytes;
        if (_buffer.Length < contentStart)
            return false;
        Span<byte> header = stackalloc byte[HeaderBytes];
        _buffer.Slice(_nextFrame, HeaderBytes).CopyTo(header);
        bool isCompressed = header[0] != 0;
        long length = BinaryPrimitives.ReadUInt32BigEndian(header[1..]);
        size.CheckBytes(length);
        if (_buffer.Length < contentStart + length)
            return false;

        if (isCompressed)
            size.CheckItems(Decompress(_buffer.Slice(contentStart, length).ToArray()));
        else if (size.MayHoldTooManyItems(length))
            size.CheckItems(_buffer.Slice(contentStart, length).ToArray());
        _nextFrame = contentStart + length;
        return true;
    }

    private byte[] Decompress(byte[] content)
    {
        using var packed = new MemoryStream(content);
        using Stream source =
            http.Request.Headers["grpc-encoding"] == "deflate"
                ? new ZLibStream(packed, CompressionMode.Decompress)
                : new GZipStream(packed, CompressionMode.Decompress);
        using var plain = new MemoryStream();
        var chunk = new byte[16 << 10];
        try
        {
            while (source.Read(chunk) is > 0 and var count)
            {
                size.CheckBytes(plain.Length + count);
                plain.Write(chunk, 0, count);
            }
        }
        catch (InvalidDataException)
        {
            // gRPC refuses an encoding that it does not know, or a damaged message, in its own words.
        }

        return plain.ToArray();
    }
}
