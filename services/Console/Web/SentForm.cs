using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;

namespace Ratewright.WebConsole;

/// <summary>
/// A form with files. They wait in a folder of their own, under names of ours, until the request ends.
/// </summary>
internal sealed class SentForm : IDisposable
{
    private const int MostParts = 10_000;
    private const int LargestField = 16 << 20;

    /// <summary>Policies, claims and the other files may each be as large as one table.</summary>
    private const int TablesInForm = 3;

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("ratewright-console-");
    private readonly Dictionary<string, string> _fields = [];
    private readonly List<(string Field, SourceFile File)> _files = [];
    private int _textLength;

    private SentForm() { }

    /// <summary>Empty if the form has no such field.</summary>
    public string this[string field] => _fields.GetValueOrDefault(field, "");

    /// <exception cref="InputException">The request is no multipart form, or has too many parts.</exception>
    public static async Task<SentForm> ReadAsync(HttpRequest request, Limits limits, CancellationToken cancellation)
    {
        var type = request.GetTypedHeaders().ContentType;
        string boundary = HeaderUtilities.RemoveQuotes(type?.Boundary ?? "").ToString();
        Require.That(boundary.Length > 0, "", "this address takes a form as multipart/form-data");
        if (request.HttpContext.Features.Get<IHttpMaxRequestBodySizeFeature>() is { IsReadOnly: false } body)
            body.MaxRequestBodySize = long.CreateSaturating((double)TablesInForm * limits.Bytes + LargestField);

        var form = new SentForm();
        try
        {
            var reader = new MultipartReader(boundary, request.Body, bufferSize: 1 << 16);
            for (int parts = 1; await reader.ReadNextSectionAsync(cancellation) is { } section; parts++)
            {
                Require.That(parts <= MostParts, "", $"a form takes fewer than {MostParts:N0} files and fields");
                await form.AddAsync(section, cancellation);
            }

            return form;
        }
        catch
        {
            form.Dispose();
            throw;
        }
    }

    /// <returns>Null if the form has no such field.</returns>
    public string? Find(string field) => _fields.GetValueOrDefault(field);

    public SourceFile[] Files(string field) => [.. _files.Where(sent => sent.Field == field).Select(sent => sent.File)];

    public void Dispose() => _folder.Delete(recursive: true);

    private async Task AddAsync(MultipartSection section, CancellationToken cancellation)
    {
        if (section.AsFileSection() is { } upload)
        {
            string path = Path.Combine(_folder.FullName, $"{_files.Count}");
            await using var copy = File.Create(path);
            await section.Body.CopyToAsync(copy, cancellation);
            _files.Add((upload.Name, new SourceFile(upload.FileName, copy.Length, () => File.OpenRead(path))));
        }
        else if (section.AsFormDataSection() is { } field)
        {
            using var reader = new StreamReader(section.Body);
            _fields[field.Name] = await ReadBoundedAsync(reader, field.Name, cancellation);
        }
    }

    private async Task<string> ReadBoundedAsync(StreamReader reader, string field, CancellationToken cancellation)
    {
        var text = new System.Text.StringBuilder();
        char[] buffer = new char[4096];
        while (await reader.ReadAsync(buffer, cancellation) is > 0 and var read)
        {
            text.Append(buffer, 0, read);
            _textLength += read;
            Require.That(_textLength <= LargestField, field, $"a form has at most {LargestField >> 20} MB of text");
        }

        return text.ToString().ReplaceLineEndings("\n");
    }
}
