using Ratewright.Publishing.V1;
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
            return FolderTariff.Read(given);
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
}
