using System.Text;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Extensions;
using Microsoft.AspNetCore.WebUtilities;
using Ratewright.Portfolios.V1;

namespace Ratewright.ServiceDefaults;

/// <summary>Turns a multipart form into the messages of an upload, as its bytes arrive.</summary>
internal sealed class FormUpload : IAsyncStreamReader<UploadPortfolioRequest>
{
    public const string ContentType = "multipart/form-data";

    private const int ChunkBytes = 1 << 20;

    private readonly MultipartReader _form;
    private readonly Limits _limits;
    private readonly byte[] _chunk = new byte[ChunkBytes];

    /// <summary>The tables that have come as one file, and so can have no other.</summary>
    private readonly HashSet<string> _wholeTables = [];
    private readonly HashSet<string> _begunTables = [];

    /// <summary>The file that is arriving, and its table; null between parts.</summary>
    private (Stream Content, string Table)? _file;

    /// <exception cref="InputException">The request is no multipart form.</exception>
    public FormUpload(HttpRequest request, Limits limits)
    {
        string boundary = request.GetMultipartBoundary();
        Require.That(
            request.HasFormContentType && boundary.Length > 0,
            "",
            $"send an upload as {ContentType}, with the part header and then policies, claims or both"
        );
        _form = new MultipartReader(boundary, request.Body, bufferSize: 1 << 16);
        _limits = limits;
    }

    public static MethodDescriptor Method { get; } = PortfolioService.Descriptor.FindMethodByName("UploadPortfolio");

    /// <summary>A part of such a name holds a whole table. With <c>_file</c> after it, it is one of several.</summary>
    public static IReadOnlyList<string> Tables { get; } = ["policies", "joined", "claims"];

    public UploadPortfolioRequest Current { get; private set; } = new();

    public async Task<bool> MoveNext(CancellationToken cancellationToken)
    {
        try
        {
            if (await NextAsync(cancellationToken) is not { } next)
                return false;
            Current = next;
            return true;
        }
        catch (Exception failure) when (failure is IOException or InvalidDataException)
        {
            throw new InputException("", $"the form is malformed or cut short: {failure.Message.Trim()}");
        }
    }

    private async Task<UploadPortfolioRequest?> NextAsync(CancellationToken cancellation)
    {
        if (_file is not null && await ChunkAsync(cancellation) is { } chunk)
            return chunk;
        if (await _form.ReadNextSectionAsync(cancellation) is not { } part)
            return null;

        string name = part.GetContentDispositionHeader()?.Name.ToString() ?? "";
        if (name == "header")
            return new UploadPortfolioRequest { Header = await HeaderAsync(part.Body, cancellation) };
        string? table = Tables.FirstOrDefault(known => name == known || name == $"{known}_file");
        Require.That(
            table is not null,
            AuditLog.Printable(name, longest: 100),
            $"is not a part of an upload; the parts are header, {string.Join(", ", Tables)}, "
                + "and a table's name with _file for each of several files"
        );

        bool isWhole = name == table;
        bool isFirst = _begunTables.Add(table);
        bool mustBeOnlyFile = isWhole || _wholeTables.Contains(table);
        Require.That(
            isFirst || !mustBeOnlyFile,
            name,
            $"is a second file of that table; if there are several, send each as {table}_file"
        );
        _file = (part.Body, table);
        if (isWhole)
        {
            _wholeTables.Add(table);
            return await ChunkAsync(cancellation) ?? throw new InputException(name, "the file is empty");
        }

        var start = new FileStart { Name = part.AsFileSection()?.FileName ?? "" };
        return table switch
        {
            "policies" => new() { PoliciesFile = start },
            "joined" => new() { JoinedFile = start },
            _ => new() { ClaimsFile = start },
        };
    }

    /// <returns>Null at the end of the file.</returns>
    private async Task<UploadPortfolioRequest?> ChunkAsync(CancellationToken cancellation)
    {
        var (content, table) = _file!.Value;
        int count = await content.ReadAsync(_chunk, cancellation);
        if (count == 0)
        {
            _file = null;
            return null;
        }

        var bytes = ByteString.CopyFrom(_chunk, 0, count);
        return table switch
        {
            "policies" => new() { PoliciesChunk = bytes },
            "joined" => new() { JoinedChunk = bytes },
            _ => new() { ClaimsChunk = bytes },
        };
    }

    private async Task<UploadHeader> HeaderAsync(Stream content, CancellationToken cancellation)
    {
        using var whole = new MemoryStream();
        while (await content.ReadAsync(_chunk, cancellation) is > 0 and var count)
        {
            whole.Write(_chunk, 0, count);
            if (whole.Length > _limits.QuoteBytes)
                throw Limits.Exceeded("header", "has more bytes", _limits.QuoteBytes, nameof(Limits.QuoteBytes));
        }

        string json = Encoding.UTF8.GetString(whole.ToArray()).TrimStart('\uFEFF');
        return InputException.Within("header", () => (UploadHeader)JsonRequest.Parse(json, UploadHeader.Descriptor));
    }
}
