using Google.Protobuf.WellKnownTypes;
using Ratewright.Orchestrator;
using Ratewright.Portfolios;
using Ratewright.Publishing.V1;

namespace Ratewright.Tests;

/// <summary>Seeded pairs of histories that share a past and then part.</summary>
public class MergerTests
{
    private static readonly DateTime NextYear = DateTime.UtcNow.AddYears(1);

    [Theory]
    [InlineData(Precedence.Catalogue)]
    [InlineData(Precedence.Database)]
    public void A_reconciliation_loses_no_publication_and_keeps_the_numbers_of_the_chosen_store(Precedence precedence)
    {
        for (int seed = 0; seed < 500; seed++)
        {
            var random = new Random(seed);
            var past = Continued(new Catalogue(), random.Next(5), random);
            var recorded = Continued(past, random.Next(4), random);
            var served = Continued(past, 1 + random.Next(4), random);
            Assert.True(recorded.Follows(past) && served.Follows(past) && !past.Follows(served));

            var stored = new StoredCatalogues(served, new Dictionary<string, Catalogue?>());
            var histories = new Merger(recorded, stored, precedence, new Signature()).Histories;
            TariffVersion[] merged = [.. histories.SelectMany(history => history.Versions)];
            Assert.All(histories, history =>
                Assert.Equal(Enumerable.Range(1, history.Count), history.Versions.Select(entry => entry.Version))
            );
            Assert.Equal(
                recorded.Entries().Union(served.Entries()).Select(entry => entry.TariffId).Distinct().Order(),
                merged.Select(entry => entry.TariffId).Order()
            );

            var chosen = precedence == Precedence.Catalogue ? served : recorded;
            foreach (var entry in chosen.Entries())
            {
                var kept = merged.Single(other => (other.Name, other.Version) == (entry.Name, entry.Version));
                Assert.Equal(entry.TariffId, kept.TariffId);
                Assert.False(entry.Withdrawn is not null && kept.Withdrawn is null, $"seed {seed} revives a version");
            }

            if (precedence == Precedence.Database)
                Assert.Equal(recorded.Versions.ToHashSet(), [.. merged.Where(entry => entry.Withdrawn is null)]);
        }
    }

    /// <summary>A catalogue after more publications, each of a new tariff, and withdrawals.</summary>
    private static Catalogue Continued(Catalogue past, int changes, Random random)
    {
        var next = past.Clone();
        var signature = new Signature { Time = DateTime.UtcNow.ToTimestamp() };
        for (next.Revision += changes; changes > 0; changes--)
        {
            if (next.Versions.Count > 0 && random.Next(3) == 0)
            {
                var withdrawn = next.Versions[random.Next(next.Versions.Count)];
                next.Versions.Remove(withdrawn);
                next.Withdrawn.Add(new TariffVersion(withdrawn) { Withdrawn = signature });
                continue;
            }

            string name = random.Next(2) == 0 ? "motor" : "fleet";
            var version = new TariffVersion
            {
                Name = name,
                Version = next.Entries().Count(entry => entry.Name == name) + 1,
                TariffId = random.GetHexString(64, lowercase: true),
                EffectiveTime = NextYear.AddDays(random.Next(3)).ToTimestamp(),
                Published = signature,
            };
            next.Versions.Add(version);
        }

        return next;
    }
}
