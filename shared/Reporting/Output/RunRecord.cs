using System.Security.Cryptography;
using System.Text.Encodings.Web;
using System.Text.Json;
using Google.Protobuf;
using Ratewright.Contracts;
using Ratewright.Studies.V1;

namespace Ratewright.Reporting;

public sealed record InputFile(string Name, long Bytes, string Sha256)
{
    public static InputFile Of(string path)
    {
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        return new InputFile(Path.GetFileName(path), stream.Length, Convert.ToHexStringLower(SHA256.HashData(stream)));
    }
}

/// <summary><c>run.json</c>: what differs between two runs of one study (ids and times), with its settings, its inputs and the files written.</summary>
/// <param name="Server">Null for an embedded run.</param>
public sealed record RunRecord(Study Study, IReadOnlyList<InputFile> Inputs, string? Server)
{
    public const string FileName = "run.json";

    /// <summary>The settings of the run in a folder; null if it has none.</summary>
    public static StudySpec? ReadSpec(string folder) =>
        Read(folder, "study") is { } study
            ? new JsonParser(JsonParser.Settings.Default.WithIgnoreUnknownFields(true))
                .Parse<Study>(study.GetRawText())
                .Spec
            : null;

    /// <summary>The files that the run in a folder wrote there.</summary>
    public static IEnumerable<string> ReadFiles(string folder) =>
        Read(folder, "files") is { ValueKind: JsonValueKind.Array } files
            ? files.EnumerateArray().Select(file => file.ToString())
            : [];

    public void Write(Stream stream, IEnumerable<string> files)
    {
        using var json = new Utf8JsonWriter(
            stream,
            new JsonWriterOptions { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }
        );
        json.WriteStartObject();
        json.WriteString("version", Release.Version);
        json.WriteString("server", Server);
        json.WriteStartArray("inputs");
        foreach (var input in Inputs)
        {
            json.WriteStartObject();
            json.WriteString("name", input.Name);
            json.WriteNumber("bytes", input.Bytes);
            json.WriteString("sha256", input.Sha256);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WritePropertyName("study");
        json.WriteRawValue(
            new JsonFormatter(ContractJson.Format.WithFormatDefaultValues(false).WithIndentation())
                .Format(Study)
                .ReplaceLineEndings("\n  ")
        );
        json.WriteStartArray("files");
        foreach (string file in files)
            json.WriteStringValue(file);
        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static JsonElement? Read(string folder, string property)
    {
        try
        {
            using var record = JsonDocument.Parse(File.ReadAllBytes(Path.Combine(folder, FileName)));
            return
                record.RootElement.ValueKind == JsonValueKind.Object
                && record.RootElement.TryGetProperty(property, out var value)
                ? value.Clone()
                : null;
        }
        catch (Exception failure) when (failure is FileNotFoundException or DirectoryNotFoundException or JsonException)
        {
            return null;
        }
    }
}
