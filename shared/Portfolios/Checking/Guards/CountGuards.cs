using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>
/// Notices columns of claims that are not what the study takes them for: amounts, indicators or averages.
/// </summary>
internal sealed partial class CountGuards(Portfolio portfolio, PolicyRows policies, Calculation calculation)
{
    private const double MostClaimsAYear = 1_000;
    private const double MostLikelyClaimsAYear = 20;

    // True counts lack a row of two claims, where this many are due, in under one portfolio of a thousand.
    private const double RepeatsThatProveAnIndicator = 7;

    private readonly DataQuality _quality = portfolio.Quality;

    /// <exception cref="InputException">The counts are far too large to be those of policies.</exception>
    public void Check()
    {
        CheckFrequency();
        if (!_quality.CountsAreIndicator)
            CheckIndicator();
        foreach (var (peril, cells) in policies.Perils.Index())
            new CostKindGuard(policies, calculation).Check(cells, portfolio.Perils[peril].Costs);
    }

    [GeneratedRegex(@"ind$|indic|flag|^has|^is[_ A-Z]|occurred|\by_?n$|_yn$", RegexOptions.IgnoreCase)]
    private static partial Regex NameOfIndicator();

    /// <summary>The rows that would have two claims or more if the counts were Poisson.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double RepeatsDue(double[] exposure, double frequency)
    {
        double due = 0;
        for (int row = 0; row < exposure.Length && due < RepeatsThatProveAnIndicator; row++)
        {
            double mean = frequency * exposure[row];
            due += 1 - Math.Exp(-mean) * (1 + mean);
        }

        return due;
    }

    private void CheckFrequency()
    {
        double frequency = _quality.ClaimCount / _quality.Exposure;
        if (policies.Spec.Rows != RowKind.Unspecified || frequency <= MostLikelyClaimsAYear)
            return;
        string finding = $"average {frequency:N0} claims a year";
        string remedy =
            "Check that claim_count names a count and not an amount, and that the exposure is named. "
            + "If both are right, set policies.rows to cells or policies";
        Require.That(frequency <= MostClaimsAYear, "", $"{policies.Table.Raw.Name}: the policies {finding}. {remedy}");
        calculation.Warn("frequency_unlikely", $"The policies {finding}. {remedy}.");
    }

    private void CheckIndicator()
    {
        if (
            _quality.ClaimCount == 0
            || portfolio
                .Perils.Select(peril => peril.Counts)
                .Any(counts => counts.AsSpan().ContainsAnyExceptInRange(0, 1))
        )
            return;
        string[] columns =
        [
            .. policies.Perils.Select(peril => peril.Columns.ClaimCount).Where(name => name.Length > 0),
        ];
        double repeatsDue = portfolio
            .Perils.Select(peril => peril.Counts)
            .Sum(counts => RepeatsDue(portfolio.Exposure, counts.AsSpan().Count(1) / _quality.Exposure));
        if (repeatsDue < RepeatsThatProveAnIndicator && !columns.Any(NameOfIndicator().IsMatch))
            return;
        _quality.CountsAreIndicator = true;
        string source = columns.Length > 0 ? $"'{string.Join("', '", columns)}'" : "the count of the claims table";
        calculation.Warn(
            "counts_are_indicator",
            $"No row has more than one claim, so {source} looks like a 0/1 indicator of having claimed. "
                + "Frequencies are then too low and claim sizes too high, "
                + "and the counts cannot show how drivers differ, so nothing follows for experience rating."
        );
    }
}
