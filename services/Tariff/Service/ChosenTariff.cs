using System.Diagnostics.Metrics;

namespace Ratewright.Tariff.Service;

/// <summary>The tariff that a request names.</summary>
/// <param name="Name">Empty, and the version 0, if the request gave an id.</param>
/// <param name="Staleness">Why another version may be in force; null if there is no such doubt.</param>
internal readonly record struct ChosenTariff(Quoter Quoter, string Id, string Name, int Version, string? Staleness)
{
    private static readonly Counter<long> Quotes = Telemetry.Meter.CreateCounter<long>(
        "ratewright.quotes",
        description: "Policies priced or refused, by the tariff's name and version, and by whether they were stale."
    );

    /// <summary>Names this tariff in a quotation that it made.</summary>
    public V1.Quotation Sign(V1.Quotation quotation)
    {
        quotation.TariffId = Id;
        quotation.TariffName = Name;
        quotation.TariffVersion = Version;
        if (Staleness is not null)
            quotation.Warnings.Add(StaleWarning(policies: 1));
        Count(policies: 1);
        return quotation;
    }

    public V1.BatchQuotation Sign(V1.BatchQuotation quotation)
    {
        int policies = quotation.Premiums.Count;
        quotation.TariffId = Id;
        quotation.TariffName = Name;
        quotation.TariffVersion = Version;
        if (Staleness is not null)
            quotation.Doubts.Add(
                new V1.BatchWarning { Warning = StaleWarning(policies), Policies = { Enumerable.Range(0, policies) } }
            );
        Count(policies);
        return quotation;
    }

    private Common.V1.Warning StaleWarning(int policies) =>
        new()
        {
            Code = "stale_catalogue",
            Message = Staleness,
            Count = policies,
        };

    private void Count(int policies)
    {
        if (Quotes.Enabled)
            Quotes.Add(
                policies,
                Telemetry.Tag("name", Name),
                Telemetry.Tag("version", $"{Version}"),
                Telemetry.Tag("stale", Staleness is null ? "false" : "true")
            );
    }
}
