using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Ratewright.Portfolios;
using Ratewright.Publishing.V1;

namespace Ratewright.Tariff.Service;

/// <summary>
/// Finds the tariff that a request names. The names, and their tariffs in force or to come, are all in memory.
/// </summary>
public sealed class TariffDirectory(TariffStore store, CatalogueMirror mirror)
{
    /// <exception cref="InputException">The request gives both an id and a name, or neither.</exception>
    /// <exception cref="NotFoundException">There is no such tariff.</exception>
    /// <exception cref="RefusalException">
    /// This replica cannot know the name, or the store has lost its tariff.
    /// </exception>
    internal async ValueTask<ChosenTariff> ChooseAsync(
        string id,
        string name,
        Timestamp? asOf,
        CancellationToken cancellation
    )
    {
        var served = mirror.Served;
        if (name.Length == 0)
        {
            Require.That(id.Length > 0, "tariff_id", "is needed, or else tariff_name");
            Require.That(asOf is null, "as_of", "needs tariff_name: a tariff given by its id never changes");
            return new ChosenTariff(await QuoterAsync(served, id, cancellation), id, "", 0, Staleness: null);
        }

        Require.That(id.Length == 0, "tariff_name", "is given beside tariff_id: give only one");
        var time = asOf is null ? DateTime.UtcNow : Timeline.CheckedTime(asOf, "as_of");
        if (served is null || !served.HasName(name))
            throw Unknown(Timeline.CheckedName(name, "tariff_name"), served);

        var version = served.InForce(name, time);
        try
        {
            var quoter = await QuoterAsync(served, version.TariffId, cancellation);
            return new ChosenTariff(quoter, version.TariffId, version.Name, version.Version, StalenessOf(version));
        }
        catch (NotFoundException)
        {
            throw new RefusalException(
                StatusCode.DataLoss,
                $"the tariff of version {version.Version} of '{version.Name}' is missing from the blob store: "
                    + $"restore {TariffBlobs.PublishedKey(version.TariffId)}, or publish that tariff again"
            );
        }
    }

    private Exception Unknown(string name, ServedCatalogue? served) =>
        served is null || mirror.IsStale
            ? new RefusalException(
                StatusCode.Unavailable,
                $"this replica has no current catalogue, so it cannot know whether '{name}' is published; try again"
            )
            : new NotFoundException("tariff_name", $"no tariff is published as '{name}'");

    private string? StalenessOf(TariffVersion version)
    {
        if (!mirror.Doubts(version))
            return null;
        string doubt = mirror.IsDueSinceConfirmed(version)
            ? "was not yet in force then, and may have been withdrawn"
            : "may have been replaced since";
        return $"The list of published tariffs was last confirmed at least {mirror.Age.TotalSeconds:F0} s ago. "
            + $"Version {version.Version} of {version.Name} {doubt}. Quote again before relying on this price.";
    }

    private ValueTask<Quoter> QuoterAsync(ServedCatalogue? served, string id, CancellationToken cancellation) =>
        served is not null && served.Ready.TryGetValue(id, out var quoter)
            ? new(quoter)
            : store.QuoterAsync(id, cancellation);
}
