namespace Ratewright.StudyFiles;

/// <summary>
/// Who holds one peril: the rows with a premium for it, or those that are not at some levels of a column.
/// </summary>
/// <param name="Premiums">Their sum is the cover's premium; none if it is not known.</param>
internal sealed record CoverChoice(string Peril, ColumnProfile[] Premiums, Verdict Verdict)
{
    public (ColumnProfile Column, string[] Levels)? Without { get; init; }
}

/// <summary>One peril's claims, by row of the policies.</summary>
internal sealed record PerilCounts(string Name, double[] Claims);

/// <summary>
/// Finds the holders of each peril, from premiums by cover or from levels that have none of its claims.
/// </summary>
/// <param name="years">Each row's exposure; NaN where it is missing.</param>
internal sealed class CoverFinder(TableProfile table, PerilCounts[] perils, double[] years)
{
    // Rows that lack a cover are known by the claims that they would have had. A few strays are booked there anyway.
    private const double FewestClaimsDue = 10;
    private const double FewestClaimsDueAtALevel = 3;
    private const double MostShareOfStrays = 0.02;
    private const int MostLevels = 30;
    private const int ShortestStem = 3;

    /// <param name="premiums">The columns that may each be a cover's premium.</param>
    /// <param name="factors">The columns that are known when a policy is priced.</param>
    public List<CoverChoice> Find(ColumnProfile[] premiums, IEnumerable<FactorChoice> factors)
    {
        if (perils.Length < 2)
            return [];
        var named = perils.ToDictionary(
            peril => peril,
            peril => Array.FindAll(premiums, premium => BestNamed(premium) == peril)
        );
        var unnamed = premiums.Except(named.Values.SelectMany(columns => columns)).ToList();
        List<CoverChoice> covers = [];
        foreach (var peril in perils)
        {
            var cover = ByNamedPremiums(peril, named[peril])
                ?? ByUnnamedPremium(peril, unnamed)
                ?? ByLevels(peril, factors);
            if (cover is null)
                continue;
            unnamed.RemoveAll(cover.Premiums.Contains);
            table.Use(cover.Premiums, cover.Verdict);
            covers.Add(cover);
        }

        return covers;
    }

    /// <summary>A name's words, without those for premiums, claims, counts and costs.</summary>
    private static string[] OwnWords(string name) =>
        Array.FindAll(Names.WordsOf(name).Split(' '), word =>
            word.Length > 0
            && (
                Names.PerilLevel.IsMatch(word)
                || !(
                    Names.Premium.IsMatch(word)
                    || Names.Claim.IsMatch(word)
                    || Names.Amount.IsMatch(word)
                    || Names.Count.IsMatch(word)
                )
            )
        );

    /// <summary>
    /// The peril that shares the most words with a premium, as <c>Damage</c> does with <c>PremDamAll</c>.
    /// </summary>
    private PerilCounts? BestNamed(ColumnProfile premium)
    {
        static bool AreAlike(string first, string second) =>
            first == second
            || (
                Math.Min(first.Length, second.Length) >= ShortestStem
                && (
                    first.StartsWith(second, StringComparison.Ordinal)
                    || second.StartsWith(first, StringComparison.Ordinal)
                )
            );
        int Shared(PerilCounts peril) =>
            OwnWords(peril.Name).Count(word => OwnWords(premium.Name).Any(own => AreAlike(word, own)));

        int most = perils.Max(Shared);
        return most > 0 && Array.FindAll(perils, peril => Shared(peril) == most) is [var only] ? only : null;
    }

    private CoverChoice? ByNamedPremiums(PerilCounts peril, ColumnProfile[] premiums)
    {
        if (premiums.Length == 0)
            return null;

        // A cover's premium may stand beside its own parts.
        if (Array.Find(premiums, total => Sums.PartsOf(total, premiums).Length > 1) is { } sum)
            premiums = [sum];
        var split = SplitOf(peril, row => premiums.Sum(premium => premium.OrZero(row)) > 0);
        string reason = $"{100 * split.ShareHeld:F0}% of the exposure pays for it";
        double outside = split.ClaimsOutside / peril.Claims.Sum();
        var verdict =
            outside > MostShareOfStrays
                ? Verdict.Unsure($"{reason}, but {100 * outside:F0}% of its claims are on the other rows")
                : Verdict.Sure(reason);
        return outside < 0.5 ? new CoverChoice(peril.Name, premiums, verdict) : null;
    }

    private CoverChoice? ByUnnamedPremium(PerilCounts peril, List<ColumnProfile> premiums)
    {
        var (premium, split) = premiums
            .Select(column => (Column: column, Split: SplitOf(peril, row => column[row] > 0)))
            .Where(candidate => candidate.Split.ShowsACover)
            .OrderByDescending(candidate => candidate.Split.DueOutside)
            .FirstOrDefault();
        return premium is null
            ? null
            : new CoverChoice(
                peril.Name,
                [premium],
                Verdict.Unsure($"the rows without this premium have {split.Finding}")
            );
    }

    private CoverChoice? ByLevels(PerilCounts peril, IEnumerable<FactorChoice> factors)
    {
        var (column, codes, split) = factors
            .Select(factor => (factor.Column, Codes: CodesWithoutClaims(peril, factor)))
            .Select(factor =>
                (
                    factor.Column,
                    factor.Codes,
                    Split: SplitOf(peril, row => !factor.Codes.Contains(factor.Column.Code(row)))
                )
            )
            .Where(candidate =>
                candidate.Split.ShowsACover && HaveOtherClaims(peril, candidate.Column, candidate.Codes)
            )
            .OrderByDescending(candidate => candidate.Split.DueOutside)
            .FirstOrDefault();
        if (column is null)
            return null;
        string[] levels =
        [
            .. codes.Select(code => Level.Of(column.TextOfCode(code))).Distinct(Level.Equality).Order(Level.Order),
        ];
        return new CoverChoice(
            peril.Name,
            [],
            Verdict.Unsure($"the rows left out have {split.Finding}, so they seem to lack the cover")
        )
        {
            Without = (column, levels),
        };
    }

    /// <summary>
    /// The levels that would have had claims. Of a number, such as a sum insured, only 0 and a blank are tried.
    /// </summary>
    private HashSet<int> CodesWithoutClaims(PerilCounts peril, FactorChoice factor)
    {
        var column = factor.Column;
        bool isOfLevels = factor.Form == FactorForm.Levels && column.Distinct <= MostLevels;
        if (!isOfLevels && factor.Form != FactorForm.Smooth)
            return [];
        var claims = new double[column.Distinct];
        var exposure = new double[column.Distinct];
        foreach (int row in Enumerable.Range(0, table.Rows).Where(row => years[row] > 0))
        {
            claims[column.Code(row)] += peril.Claims[row];
            exposure[column.Code(row)] += years[row];
        }

        // The holders' frequency is not known yet, so it is taken from the levels that are at or above the mean.
        double mean = claims.Sum() / exposure.Sum();
        int[] busy = [.. column.Codes.Where(code => claims[code] >= mean * exposure[code])];
        double frequency = isOfLevels ? busy.Sum(code => claims[code]) / busy.Sum(code => exposure[code]) : mean;
        bool IsQuiet(int code) =>
            frequency * exposure[code] >= FewestClaimsDueAtALevel
            && claims[code] <= MostShareOfStrays * frequency * exposure[code];
        return [.. column.Codes.Where(code => IsQuiet(code) && (isOfLevels || !(column.ValueOfCode(code) > 0)))];
    }

    /// <summary>Rows without any claim are not on risk at all, or are very good risks.</summary>
    private bool HaveOtherClaims(PerilCounts peril, ColumnProfile column, HashSet<int> codes) =>
        perils.Any(other =>
            other != peril && other.Claims.Where((_, row) => codes.Contains(column.Code(row))).Sum() > 0
        );

    private Split SplitOf(PerilCounts peril, Func<int, bool> holds)
    {
        int[] rows = [.. Enumerable.Range(0, table.Rows).Where(row => years[row] > 0)];
        var held = rows.ToLookup(holds);
        double heldYears = held[true].Sum(row => years[row]);
        double otherYears = held[false].Sum(row => years[row]);
        double frequency = held[true].Sum(row => peril.Claims[row]) / heldYears;
        return new Split(
            heldYears / (heldYears + otherYears),
            held[false].Sum(row => peril.Claims[row]),
            frequency * otherYears
        );
    }

    /// <param name="DueOutside">The claims that the other rows would have had at the holders' frequency.</param>
    private readonly record struct Split(double ShareHeld, double ClaimsOutside, double DueOutside)
    {
        public bool ShowsACover => DueOutside >= FewestClaimsDue && ClaimsOutside <= MostShareOfStrays * DueOutside;

        public string Finding => $"{ClaimsOutside:N0} of its claims where {DueOutside:N0} were due";
    }
}
