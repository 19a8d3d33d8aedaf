using System.Text;

namespace Ratewright.Reporting;

/// <summary>One of a study's files, which is made when it is written.</summary>
/// <param name="Name">Its path in an output folder, such as <c>tables/tariff-rates.csv</c>.</param>
/// <param name="WriteAsync">Leaves the stream open. The stream must allow synchronous writes.</param>
public sealed record OutputFile(string Name, string ContentType, Func<Stream, Task> WriteAsync)
{
    private const int BufferChars = 1 << 16;

    public async Task<byte[]> ToBytesAsync()
    {
        using var content = new MemoryStream();
        await WriteAsync(content);
        return content.ToArray();
    }

    internal static OutputFile Workbook(string name, Func<Stream, Task> write) =>
        new(name, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", write);

    internal static OutputFile Csv(string name, Action<Stream> write) => Utf8(name, "text/csv", write);

    internal static OutputFile Text(string name, string mediaType, Action<TextWriter> write) =>
        Utf8(name, mediaType, stream =>
        {
            using var writer = new StreamWriter(stream, new UTF8Encoding(false), BufferChars, leaveOpen: true);
            writer.NewLine = "\n";
            write(writer);
        });

    /// <param name="write">Writes the text's bytes itself.</param>
    internal static OutputFile Utf8(string name, string mediaType, Action<Stream> write) =>
        new(name, $"{mediaType}; charset=utf-8", stream =>
        {
            write(stream);
            return Task.CompletedTask;
        });
}
