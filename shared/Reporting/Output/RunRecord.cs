using System.Text.Encodings.Web;
using System.Text.Json;
using Google.Protobuf;
using Ratewright.Contracts;
using Ratewright.Studies.V1;

namespace Ratewright.Reporting;

/// <summary>A file that a study was given.</summary>
public sealed record InputFile(string Name, long Bytes, string Sha256);

/// <summary>
/// <c>run.json</c>: what differs between two runs of one study (ids and times), with its settings, its inputs and the
/// files written.
/// </summary>
/// <param name="Server">Null for an embedded run.</param>
public sealed record RunRecord(Study Study, IReadOnlyList<InputFile> Inputs, string? Server)
{
    public const string FileName = "run.json";

    private const string TariffFiles = "tariff_files";

    /// <summary>The record of a study that a server holds, with the inputs that its caller declared.</summary>
    public static RunRecord Of(Study study, string? server)
    {
        var inputs = study.Source?.Inputs.Select(input => new InputFile(input.Name, input.Size, input.Sha256));
        return new RunRecord(study, [.. inputs ?? []], server);
    }

    /// <summary>The portfolio's and the projection's settings of the run in a folder; null if it has none.</summary>
    public static StudySpec? ReadBasis(string folder)
    {
        if (Read(folder, "study") is not { } study)
            return null;
        var portfolio = JsonParts.Read<Portfolios.V1.PortfolioSpec>(study, "spec", "portfolio");
        var projection = JsonParts.Read<Tariff.V1.ProjectionSettings>(study, "spec", "projection");
        return new StudySpec { Portfolio = portfolio, Projection = projection };
    }

    /// <summary>The files that the run in a folder wrote there.</summary>
    public static IEnumerable<string> ReadFiles(string folder) =>
        Read(folder, "files") is { ValueKind: JsonValueKind.Array } files
            ? files.EnumerateArray().Select(file => file.ToString())
            : [];

    /// <summary>The hashes that the run in a folder took of the files that show its tariff, by name.</summary>
    internal static IEnumerable<(string Name, string Sha256)> ReadTariffFiles(string folder) =>
        Read(folder, TariffFiles) is { ValueKind: JsonValueKind.Object } hashes
            ? hashes.EnumerateObject().Select(file => (file.Name, file.Value.ToString()))
            : [];

    /// <param name="tariffFiles">The hashes of those that show the tariff, by name.</param>
    public void Write(
        Stream stream,
        IEnumerable<string> files,
        IEnumerable<(string Name, string Sha256)>? tariffFiles = null
    )
    {
        var options = new JsonWriterOptions { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using var json = new Utf8JsonWriter(stream, options);
        json.WriteStartObject();
        json.WriteString("version", Release.Version);
        json.WriteString("server", Server);
        WriteInputs(json);
        WriteStudy(json);
        json.WriteStartArray("files");
        foreach (string file in files)
            json.WriteStringValue(file);
        json.WriteEndArray();
        json.WriteStartObject(TariffFiles);
        foreach (var (name, hash) in tariffFiles ?? [])
            json.WriteString(name, hash);
        json.WriteEndObject();
        json.WriteEndObject();
    }

    /// <returns>Null if the folder has no readable record with that property.</returns>
    private static JsonElement? Read(string folder, string property)
    {
        try
        {
            using var record = JsonDocument.Parse(File.ReadAllBytes(Path.Combine(folder, FileName)));
            if (record.RootElement.ValueKind != JsonValueKind.Object)
                return null;
            return record.RootElement.TryGetProperty(property, out var value) ? value.Clone() : null;
        }
        catch (Exception failure) when (failure is FileNotFoundException or DirectoryNotFoundException or JsonException)
        {
            return null;
        }
    }

    private void WriteInputs(Utf8JsonWriter json)
    {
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
    }

    private void WriteStudy(Utf8JsonWriter json)
    {
        var formatter = new JsonFormatter(ContractJson.Format.WithFormatDefaultValues(false).WithIndentation());
        var withoutSource = new Study(Study) { Source = null };
        string indentedOneLevel = formatter.Format(withoutSource).ReplaceLineEndings("\n  ");
        json.WritePropertyName("study");
        json.WriteRawValue(indentedOneLevel);
    }
}
