using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>Matches the policies' covers with the portfolio's perils, and accounts for each.</summary>
internal sealed class HeldCovers
{
    private readonly PolicyRows _policies;
    private readonly UsedRows _used;
    private readonly Calculation _calculation;

    /// <summary>By peril; null for one that all hold.</summary>
    private readonly CoverCells?[] _covers;

    /// <exception cref="InputException">A cover names no peril of the portfolio.</exception>
    public HeldCovers(PolicyRows policies, UsedRows used, string[] perils, Calculation calculation)
    {
        _policies = policies;
        _used = used;
        _calculation = calculation;
        _covers = Array.ConvertAll(perils, peril =>
            Array.Find(policies.Covers, cover => Level.SameName(cover.Peril, peril))
        );
        foreach (var (i, cover) in policies.Covers.Index())
            Require.That(
                _covers.Contains(cover),
                $"policies.covers[{i}].peril",
                $"the claims have no peril '{cover.Peril}'; they have {string.Join(", ", perils)}"
            );
    }

    /// <summary>The covers' premiums together if every peril has one, and otherwise the policies' own column.</summary>
    /// <returns>By row used; null if neither is known.</returns>
    public double[]? PolicyPremium()
    {
        if (_covers.All(cover => cover?.Premium is not null))
            return
            [
                .. Enumerable
                    .Range(0, _used.Count)
                    .Select(index => _covers.Sum(cover => cover!.Premium![_used[index]])),
            ];
        if (_policies.Premium is null && _covers.Any(cover => cover?.Premium is not null))
            _calculation.Warn(
                "premium_of_some_covers",
                "Only some of the perils have a premium under policies.covers, so the whole premium in force is not "
                    + "known, and there is no rate review. Name each peril's premium, or policies.premium."
            );
        return _policies.Premium is null ? null : _used.Of(_policies.Premium);
    }

    public RecordedPeril WithCover(RecordedPeril recorded, int peril)
    {
        if (_covers[peril] is not { } cover)
            return recorded;
        bool[] holders = _used.Of(cover.Holders);
        Require.That(holders.Contains(true), "policies.covers", $"no row holds '{cover.Peril}'");
        return recorded with { Holders = holders, Premium = cover.Premium is null ? null : _used.Of(cover.Premium) };
    }

    /// <summary>Adds up each cover's holders, and warns of claims on the other rows.</summary>
    public IEnumerable<CoverAccount> Accounts(RecordedExperience recorded)
    {
        var costs = recorded.Costs;
        foreach (var (place, peril) in recorded.Perils.Index().Where(peril => peril.Item.Holders is not null))
        {
            bool[] holders = peril.Holders!;
            int[] entries = [.. Enumerable.Range(0, costs.Entries).Where(entry => costs.Peril[entry] == place)];
            int[] notHeld = Array.FindAll(entries, entry => !holders[costs.Row[entry]]);
            var account = new CoverAccount
            {
                Peril = peril.Name,
                Rows = holders.Count(holds => holds),
                Exposure = recorded.Exposure.Where((_, row) => holders[row]).Sum(),
                Cost = entries.Sum(entry => costs.Amount[entry]),
                CostNotHeld = notHeld.Sum(entry => costs.Amount[entry]),
            };
            if (peril.Premium is { } premium)
                account.Premium = premium.Sum();

            int[] claiming =
            [
                .. Enumerable.Range(0, holders.Length).Where(row => !holders[row] && peril.Counts[row] > 0),
            ];
            int[] rowsNotHolding = [.. notHeld.Select(entry => costs.Row[entry]).Union(claiming)];
            if (rowsNotHolding.Length > 0)
                WarnOfClaimsNotHeld(account, rowsNotHolding);
            yield return account;
        }
    }

    private void WarnOfClaimsNotHeld(CoverAccount account, int[] rows)
    {
        string share = account.Cost > 0 ? $", with {100 * account.CostNotHeld / account.Cost:G3}% of its cost" : "";
        _calculation.Warn(
            "claims_without_cover",
            $"{rows.Length:N0} rows do not hold the cover '{account.Peril}' and yet have claims under it{share}. "
                + "Those claims are left out of the fit, and their cost is charged to the holders. If the cover is "
                + "wrongly recorded, the holders' prices are too high by that share.",
            rows.Length,
            rows.Select(row => _policies.Table.Raw.Place(_used[row]))
        );
    }
}
