using Google.Protobuf;
using Ratewright.Portfolios.V1;
using Ratewright.Publishing.V1;
using Ratewright.Studies.V1;
using TariffMessage = Ratewright.Tariff.V1.Tariff;

namespace Ratewright.Cli;

/// <summary>A tariff as a command names it: a study's output folder, or a server's <c>NAME</c> or <c>NAME@VERSION</c>.</summary>
/// <param name="Title">The folder, or the name with its version.</param>
/// <param name="Columns">The roles of the study's columns, such as ids and exposure. A published tariff has none.</param>
internal sealed record TariffSource(TariffMessage Tariff, string Title, PolicyTable Columns)
{
    public const string Forms = "a study's output folder, or with --server a published NAME or NAME@VERSION";

    public static bool IsId(string given) =>
        given.Length == 64 && given.All(char.IsAsciiHexDigitLower) && !Path.Exists(given);

    /// <summary>A folder goes before a name that is written the same.</summary>
    public static bool IsFolder(string given) => Path.Exists(given) || given.AsSpan().ContainsAny('/', '\\');

    /// <param name="server">Null if the command was given none.</param>
    public static async Task<TariffSource> LoadAsync(string given, Connection? server, CancellationToken cancellation)
    {
        if (server is null || IsFolder(given))
            return FromFolder(given);

        string[] parts = given.Split('@', 2);
        var request = new GetPublishedTariffRequest { Name = parts[0] };
        if (parts is [_, var number])
        {
            Require.That(
                int.TryParse(number, out int version) && version >= 1,
                "",
                $"{given}: a version is a number, from 1"
            );
            request.Version = version;
        }

        var published = await server.Publishing().GetPublishedTariffAsync(request, cancellationToken: cancellation);
        return new TariffSource(
            published.Tariff,
            $"{published.Version.Name}@{published.Version.Version}",
            new PolicyTable()
        );
    }

    private static TariffSource FromFolder(string folder)
    {
        string path = StudyFile.Existing(Path.Combine(folder, "result.json"));
        try
        {
            var parser = new JsonParser(JsonParser.Settings.Default.WithIgnoreUnknownFields(true));
            var tariff = parser.Parse<StudyResult>(File.ReadAllText(path)).Tariff?.Loaded?.Tariff;
            Require.That(
                tariff?.Rating is not null,
                "",
                $"{path} holds no tariff: its study needs a tariff section, claim amounts and a model that converges"
            );
            return new TariffSource(
                tariff,
                folder,
                RunRecord.ReadSpec(folder)?.Portfolio?.Policies ?? new PolicyTable()
            );
        }
        catch (Exception failure) when (failure is InvalidJsonException or InvalidProtocolBufferException)
        {
            throw new InputException("", $"{path} is no study result: {failure.Message}");
        }
    }
}
