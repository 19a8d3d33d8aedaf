using Google.Protobuf;
using Ratewright.Contracts;
using Ratewright.Portfolios;
using Ratewright.Publishing.V1;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using Ratewright.Tariffs;
using Quoter = Ratewright.Tariff.Engine.Quoter;
using TariffMessage = Ratewright.Tariff.V1.Tariff;

namespace Ratewright.Cli;

/// <summary>
/// A tariff as a command names it: a study's output folder, or a server's <c>NAME</c>, <c>NAME@VERSION</c> or id.
/// </summary>
/// <param name="Title">The folder, the id, or the name with its version.</param>
/// <param name="Terms">
/// Which columns held the ids, exposures and premiums in its study. A server's tariff has them only with limits or
/// covers.
/// </param>
internal sealed record TariffSource(TariffMessage Tariff, string Title, PolicyTerms? Terms)
{
    public const string Forms = "A study's output folder; or with --server, a published NAME or NAME@VERSION.";

    /// <summary>The make-up of the portfolio that it was built on. Only a folder gives it.</summary>
    public Mix? Mix { get; init; }

    /// <summary>Prices with it in this process.</summary>
    /// <exception cref="InputException">Its parts do not fit together.</exception>
    public Quoter Quoter => field ??= InputException.Within("tariff", () => new Quoter(Tariff.ToDomain()));

    public static bool IsId(string given) =>
        given.Length == 64 && given.All(char.IsAsciiHexDigitLower) && !Path.Exists(given);

    /// <summary>A folder goes before a name that is written the same.</summary>
    public static bool IsFolder(string given) => Directory.Exists(given) || given.AsSpan().ContainsAny('/', '\\');

    /// <param name="server">Null if the command was given none.</param>
    public static async Task<TariffSource> LoadAsync(string given, Connection? server, CancellationToken cancellation)
    {
        if (server is null || IsFolder(given))
            return FromFolder(given);
        if (!IsId(given))
            return await PublishedAsync(given, server, cancellation);

        var request = new GetTariffRequest { TariffId = given };
        var stored = await server.Tariffs.GetTariffAsync(request, cancellationToken: cancellation);
        return new TariffSource(stored, given, stored.Terms);
    }

    private static async Task<TariffSource> PublishedAsync(
        string given,
        Connection server,
        CancellationToken cancellation
    )
    {
        string[] parts = given.Split('@', 2);
        var request = new GetPublishedTariffRequest { Name = parts[0] };
        if (parts is [_, var number])
        {
            bool isVersion = int.TryParse(number, out int version) && version >= 1;
            Require.That(isVersion, "", $"{given}: a version is a number, from 1");
            request.Version = version;
        }

        var published = await server.Publishing.GetPublishedTariffAsync(request, cancellationToken: cancellation);
        return new TariffSource(
            published.Tariff,
            $"{published.Version.Name}@{published.Version.Version}",
            published.Tariff.Terms
        );
    }

    private static void WarnOfEdits(string folder)
    {
        if (EditedTables.In(folder) is { Length: > 0 } edited)
            Terminal.Warn(
                "edits_ignored",
                $"In {folder}, {Words.List(edited)} changed after the study ran, and the edits are ignored: "
                    + "the tariff is "
                    + $"the one in {StudyOutputs.ResultName}. To price with edited tables, run a study with "
                    + $"rate_book: {{current: {{file: {RateBookFiles.TableName}}}}} on an edited copy of that file."
            );
    }

    private static TariffSource FromFolder(string folder)
    {
        string path = StudyFile.Existing(Path.Combine(folder, StudyOutputs.ResultName));
        try
        {
            var result = ContractJson.Parser.Parse<StudyResult>(File.ReadAllText(path));
            var built = result.Tariff?.Loaded;
            var tariff = built?.Tariff;
            Require.That(
                tariff?.Rating is not null,
                "",
                $"{path} holds no tariff: its study needs a tariff section, claim amounts and a model that converges"
            );

            // A tariff service gave the id after checking the tariff, so a match shows that it is sound and whole.
            Require.That(
                tariff.Id == TariffBlobs.IdOf(tariff),
                "",
                $"{path}: the tariff does not match its id, so it was changed, or made by a later release"
            );
            WarnOfEdits(folder);
            var terms = tariff.Terms ?? StudyTerms.Of(RunRecord.ReadSpec(folder), result.DataQuality);
            return new TariffSource(tariff, folder, terms) { Mix = built?.Mix };
        }
        catch (Exception failure) when (failure is InvalidJsonException or InvalidProtocolBufferException)
        {
            throw new InputException("", $"{path} is no study result: {failure.Message}");
        }
    }
}
