using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>
/// Looks at the policies that have several rows: for a panel, for repeats, and for covers that overlap.
/// </summary>
internal sealed class RepeatAudit(
    PolicyRows policies,
    PeriodCalendar calendar,
    DataQuality quality,
    Calculation calculation
)
{
    private readonly HashSet<int> _seen = [];
    private readonly List<int> _repeats = [];
    private readonly List<(int Row, int Earlier, double Days)> _overlaps = [];

    private RawTable Table => policies.Table.Raw;

    public void Check(ClaimRows? claims)
    {
        if (policies.Keys is not { } keys)
            return;
        List<int> rows = [];
        foreach (int policy in keys.Repeated)
        {
            rows.Clear();
            rows.AddRange(keys.RowsOf(policy).Where(policies.Table.IsUsed));
            FindRepeats(rows);
            if (policies.Dates is { } cover)
                FindOverlaps(rows, cover);
        }

        quality.DuplicateIds = _repeats.Count;

        // Dates tell a policy's rows apart, unless claims must find theirs without any.
        bool datesSettleIt = policies.Dates is not null && claims is null or { JoinedByDate: true };
        if (_repeats.Count > 0 && !datesSettleIt)
            WarnOfRepeats(keys, claims);
        if (_overlaps.Count > 0)
            WarnOfOverlaps(keys);
    }

    private void FindRepeats(List<int> rows)
    {
        _seen.Clear();
        foreach (int row in rows)
        {
            if (!_seen.Add(policies.Periods?[row] ?? 0))
                _repeats.Add(row);
        }

        if (policies.Periods is null || quality.IsPanel || quality.Years == 1)
            return;
        var years = _seen.Select(period => calendar[calendar.NearestPlace(period)].Year).ToHashSet();
        quality.IsPanel = years.Any(year => years.Contains(year + 1));
    }

    private void FindOverlaps(List<int> rows, RowDates cover)
    {
        rows.Sort((row, other) => (cover.First(row), row).CompareTo((cover.First(other), other)));

        if (policies.Spec.Exposure.Length > 0)
            KeepOneRowOfEachSplitTerm(rows, cover);

        // Of the rows so far, the one that ends last.
        int longest = rows.FirstOrDefault();
        foreach (int row in rows.Skip(1))
        {
            double shared = Math.Min(cover.Last(row), cover.Last(longest)) - cover.First(row) + 1;
            if (shared > 0)
                _overlaps.Add((row, longest, shared));
            if (cover.Last(row) > cover.Last(longest))
                longest = row;
        }
    }

    /// <summary>Rows that bear the same dates do not overlap if their exposures together fit within those.</summary>
    /// <param name="rows">By their first days.</param>
    private void KeepOneRowOfEachSplitTerm(List<int> rows, RowDates cover)
    {
        bool AreParts(IEnumerable<int> term) =>
            term.Sum(row => policies.Exposure[row]) <= cover.Days(term.First()) / Day.InYear + CoverDates.RoundingYears;

        bool someStartTogether = rows.Zip(rows.Skip(1))
            .Any(pair => cover.First(pair.First) == cover.First(pair.Second));
        if (!someStartTogether)
            return;
        var laterParts = rows.GroupBy(cover.Written).Where(AreParts).SelectMany(term => term.Skip(1)).ToHashSet();
        rows.RemoveAll(laterParts.Contains);
    }

    private void WarnOfRepeats(RowKeys keys, ClaimRows? claims)
    {
        string what = policies.Periods is null ? "id" : "id and period";
        string ofClaims = claims is null
            ? ""
            : " A claim then fits several rows and goes to the first, which biases any factor that differs between "
                + "them. With start and end dates, claims.date places it.";
        calculation.Warn(
            "duplicate_ids",
            $"{_repeats.Count:N0} rows repeat an earlier row's {what}. All are kept, as one policy.{ofClaims}",
            _repeats.Count,
            _repeats.Select(row => $"{Table.Place(row)}: {keys.Text(row)}")
        );
    }

    private void WarnOfOverlaps(RowKeys keys)
    {
        bool mostlyByADay = 2 * _overlaps.Count(overlap => overlap.Days == 1) > _overlaps.Count;
        string remedy =
            mostlyByADay && !policies.Dates!.EndsAreExclusive
                ? "Most share one day only: if cover stops as the end date begins, set policies.end_date_exclusive."
                : "If they are different vehicles, add that column to policies.id; "
                    + "if they are copies or earlier versions, remove them.";
        double years = _overlaps.Sum(overlap => overlap.Days) / Day.InYear;
        calculation.Warn(
            "covers_overlap",
            $"{_overlaps.Count:N0} rows overlap or repeat another cover of their policy. "
                + $"All are kept, so {years:N2} years may count twice. {remedy}",
            _overlaps.Count,
            _overlaps.Select(overlap =>
                $"{Table.Place(overlap.Row)} and {Table.Place(overlap.Earlier)}: {keys.Text(overlap.Row)}"
            )
        );
    }
}
