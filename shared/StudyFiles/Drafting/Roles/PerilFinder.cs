using static Ratewright.StudyFiles.ClaimColumns;

namespace Ratewright.StudyFiles;

/// <summary>Finds the claim counts and costs that a table holds for its own rows.</summary>
/// <remarks>The surest sign is a pair: a cost that is there where a count is above zero, and nowhere else.</remarks>
internal sealed class PerilFinder(TableProfile table)
{
    private readonly ColumnProfile[] _numbers = Array.FindAll(table.FreeNumbers, CouldTellOfClaims);

    /// <returns>None if no column tells of claims. The columns are not marked as used.</returns>
    public PerilChoice[] Find()
    {
        var pairs = WithoutTotalsOrParts(Pairs());
        if (pairs.Count > 0)
            return [.. pairs.Select(pair => CostKind.Judge(table, pair.Count, pair.Cost))];

        var count = CountByName() ?? CountByYesOrNo() ?? CountByValues();
        var cost = CostByName(count?.Column);
        if (count is not null && cost is not null)
            return [CostKind.Judge(table, count, cost)];
        if (count is not null && CostByName(count: null) is { } onEveryRow && IsLossOfEveryRow(onEveryRow.Column))
            return [new PerilChoice(Count: null, onEveryRow)];
        if (count is not null || cost is not null)
            return CountsByPeril(count, cost) ?? [new PerilChoice(count, cost)];
        return VolumesOfCells() is { } cells ? [cells] : CountsNamedAsPerils();
    }

    private static bool CouldTellOfClaims(ColumnProfile column) =>
        !column.IsNamed(Names.Past)
        && !column.IsNamed(Names.ClaimFree)
        && !column.IsNamed(Names.Premium)
        && !column.IsNamed(Names.Exposure)
        && !column.IsNamed(Names.Id)
        && !Identifiers.IsRowNumber(column);

    private static bool IsLossOfEveryRow(ColumnProfile cost) =>
        cost.IsNamed(Names.Claim) && cost.ShareWhere(value => value > 0) > Thresholds.NearlyAll;

    private static bool IsAtLeast(ColumnProfile whole, ColumnProfile part) =>
        Enumerable.Range(0, whole.Rows).All(row => whole.OrZero(row) >= part.OrZero(row));

    /// <summary>
    /// The share of the rows with a claim that have a cost; 0 if costs stand where no claim is counted.
    /// </summary>
    private static double Agreement(ColumnProfile count, ColumnProfile cost, int[] rowsWithCost)
    {
        const double LeastMeanClaim = 20;
        int claimed = count.RowsWhere(value => value > 0);
        int both = rowsWithCost.Count(row => count[row] > 0);
        bool hasRowsWithoutClaim = claimed < count.Rows;
        bool costsMoreThanItCounts = IsNamedAsCost(cost) || cost.Sum > LeastMeanClaim * count.Sum;
        bool goTogether =
            hasRowsWithoutClaim && costsMoreThanItCounts && both >= Thresholds.NearlyAll * rowsWithCost.Length;
        return goTogether ? (double)both / claimed : 0;
    }

    /// <summary>Each count with the cost that goes best with it.</summary>
    private List<Pair> Pairs()
    {
        List<Pair> pairs = [];
        foreach (
            var cost in _numbers.Where(column => column.Max > 0 && (IsNamedAsCost(column) || HasShapeOfCost(column)))
        )
        {
            if (CountOf(cost) is { } count)
                pairs.Add(Describe(count, cost));
        }

        // Beside a pair that its names vouch for, one that they do not is more likely an option and its sum insured.
        if (pairs.Exists(pair => pair.IsNamed))
            pairs.RemoveAll(pair => !pair.IsNamed && pair.Count.Column.Max <= 1);
        return [.. pairs.GroupBy(pair => pair.Count.Column).Select(rivals => BestCost([.. rivals]))];
    }

    private ColumnProfile? CountOf(ColumnProfile cost)
    {
        const double LeastAgreement = 0.5;
        const double AsGood = 0.02;
        int[] rowsWithCost = [.. Enumerable.Range(0, table.Rows).Where(row => cost[row] > 0)];
        var counts = _numbers
            .Where(count => count != cost && CouldCount(count) && (IsNamedAsCount(count) || HasShapeOfCount(count)))
            .Select(count => (Column: count, Agreement: Agreement(count, cost, rowsWithCost)))
            .Where(entry => entry.Agreement > LeastAgreement)
            .ToArray();
        if (counts.Length == 0)
            return null;

        // A count and its 0/1 indicator agree equally well, and the count is the larger.
        double best = counts.Max(entry => entry.Agreement);
        var asGood = counts.Where(entry => entry.Agreement >= best - AsGood).Select(entry => entry.Column);
        return asGood.MaxBy(count => (IsNamedAsCount(count) || count.IsNamed(Names.Count) || count.Max > 1, count.Sum));
    }

    private static Pair Describe(ColumnProfile count, ColumnProfile cost)
    {
        bool isNamed = IsNamedAsCost(cost) || IsNamedAsCount(count);
        var ofCount = Verdict.Sure($"{count.Sum:N0} claims");
        if (count.Max <= 1)
            ofCount = Verdict.Unsure("only 0 or 1: if it marks the rows with a claim, it undercounts the claims");
        var ofCost = new Verdict(
            $"it is there only where {count.Name} is above 0",
            IsUnsure: !isNamed && count.Max <= 1
        );
        return new Pair(new Choice(count, ofCount), new Choice(cost, ofCost), isNamed);
    }

    /// <summary>Of the costs that go with one count, the whole cost of the row.</summary>
    private Pair BestCost(Pair[] rivals)
    {
        var originals = Array.FindAll(rivals, pair => !rivals.Any(other => other != pair && IsDerived(pair, other)));
        var ranked = (originals.Length > 0 ? originals : rivals)
            .OrderByDescending(pair => IsNamedAsCost(pair.Cost.Column))
            .ThenByDescending(pair => WholenessOf(pair.Cost.Column))
            .ThenByDescending(pair => pair.Cost.Column.Sum)
            .ToArray();
        var best = ranked[0];
        if (ranked.Length == 1 || WholenessOf(best.Cost.Column) == Wholeness.Whole)
            return best;
        string others = string.Join(", or ", ranked.Skip(1).Select(pair => pair.Cost.Column.Name));
        return best with
        {
            Cost = best.Cost with
            {
                Verdict = Verdict.Unsure(
                    $"it must be the whole cost; or is that {others}?",
                    stake: ranked.Max(pair => pair.Cost.Column.Sum) / best.Cost.Column.Sum
                ),
            },
        };
    }

    /// <summary>
    /// Whether one cost is another divided by a column, as an average is by the count and a pure premium by the
    /// exposure.
    /// </summary>
    private bool IsDerived(Pair derived, Pair original)
    {
        var quotient = derived.Cost.Column;
        var total = original.Cost.Column;
        int[] rows = Sample.RowsWhere(table.Rows, row => total[row] > 0);
        if (Sample.Agree(rows, row => total[row], row => quotient[row]) && quotient.Sum >= total.Sum)
            return false;
        return table.FreeNumbers.Any(divisor =>
            Sample.Agree(rows, row => total[row], row => quotient[row] * divisor[row])
        );
    }

    /// <summary>Keeps the perils where they add up to a total that is there too, and otherwise the total.</summary>
    private static List<Pair> WithoutTotalsOrParts(List<Pair> pairs)
    {
        foreach (var total in pairs.OrderByDescending(pair => pair.Count.Column.Sum).ToArray())
        {
            var parts = pairs.FindAll(part => part != total && IsAtLeast(total.Count.Column, part.Count.Column));
            if (!pairs.Contains(total) || parts.Count == 0)
                continue;
            double costOfParts = parts.Sum(part => part.Cost.Column.Sum);
            bool addUp = parts.Count > 1 && Math.Abs(costOfParts / total.Cost.Column.Sum - 1) < 1e-3;
            pairs.RemoveAll(pair => addUp ? pair == total : parts.Contains(pair));
        }

        return pairs;
    }

    private ColumnProfile[] NamedCounts()
    {
        // A claimant's age or sex is named after claims too.
        bool SaysCount(ColumnProfile column) => column.IsNamed(Names.Count) || column.IsNamed(Names.BareCount);
        bool IsSerial(ColumnProfile column) =>
            column.IsNamed(Names.ClaimId) && column.Min > 0 && column.Distinct > table.Rows / 4;
        bool IsNamed(ColumnProfile column) => IsNamedAsCount(column) || column.IsNamed(Names.BareCount);
        bool IsOtherQuantity(ColumnProfile column) =>
            column.IsNamed(Names.Quantity) || PeriodFinder.IsNamedAsPeriod(column);
        bool VariesAsCells(ColumnProfile column) => column.Max > 10 && column.Variation() > LeastVariationOfClaims;
        bool IsBorneOut(ColumnProfile column) =>
            HasShapeOfCount(column) || (!IsOtherQuantity(column) && (SaysCount(column) || VariesAsCells(column)));

        var counts = _numbers
            .Where(column => CouldCount(column) && IsNamed(column) && !IsSerial(column))
            .Where(IsBorneOut);
        return [.. counts.OrderByDescending(SaysCount).ThenByDescending(column => column.Sum)];
    }

    private Choice? CountByName()
    {
        var counts = NamedCounts();
        if (counts.Length == 0)
            return null;
        var count = counts[0];
        string reason = $"{count.Sum:N0} claims";
        if (counts.Skip(1).FirstOrDefault(other => !IsAtLeast(count, other)) is { } rival)
            return new Choice(count, Verdict.Unsure($"{reason}; or is it {rival.Name}?"));
        return new Choice(
            count,
            count.Max > 1
                ? Verdict.Sure(reason)
                : Verdict.Unsure($"{reason}, if it does not merely mark the rows with a claim")
        );
    }

    /// <summary>A column that says yes where there is a claim. Beside a cost it adds nothing.</summary>
    private Choice? CountByYesOrNo()
    {
        var marks = Array.FindAll(table.Free, column =>
            column.IsYesOrNo && column.Sum > 0 && IsNamedAsCount(column) && CouldTellOfClaims(column)
        );
        if (marks.Length == 0 || CostByName(count: null) is not null)
            return null;
        var mark = marks.MinBy(column => column.Words.Length)!;
        return new Choice(
            mark,
            Verdict.Unsure($"{mark.Sum:N0} rows say yes; one with several claims still counts as one")
        );
    }

    /// <summary>Without costs, several named counts that none of them holds are perils.</summary>
    private PerilChoice[]? CountsByPeril(Choice? count, Choice? cost)
    {
        var counts = Array.FindAll(NamedCounts(), HasShapeOfCount);
        if (cost is not null || count is null || counts.All(other => IsAtLeast(count.Column, other)))
            return null;
        var separate = counts.Where(part => !counts.Any(whole => whole.Sum > part.Sum && IsAtLeast(whole, part)));
        var verdict = Verdict.Unsure("taken as one peril's claims; remove it if it counts earlier claims");
        return [.. separate.Select(column => new PerilChoice(new Choice(column, verdict), null))];
    }

    /// <summary>
    /// Columns such as <c>Theft</c> and <c>Windscreen</c>. If none is ever above 1, they more likely say what is
    /// covered.
    /// </summary>
    private PerilChoice[] CountsNamedAsPerils()
    {
        var counts = Array.FindAll(_numbers, column =>
            CouldCount(column)
            && HasShapeOfCount(column)
            && (column.IsNamed(Names.PerilLevel) || column.Words is "other")
        );
        if (counts.Length < 2 || counts.All(count => count.Max <= 1))
            return [];
        var verdict = Verdict.Unsure("taken as one peril's claims, by its name and its shape");
        return [.. counts.Select(count => new PerilChoice(new Choice(count, verdict), null))];
    }

    /// <summary>The column that is shaped like a count and grows most surely with what looks like exposure.</summary>
    private Choice? CountByValues()
    {
        if (ExposureFinder.FindByLooks(table) is not { } exposure)
            return null;
        var growing = _numbers
            .Where(column => column != exposure && CouldCount(column) && HasShapeOfCount(column))
            .Select(column => (Column: column, Growth: Elasticity.Of(table.Rows, row => exposure[row], column.OrZero)))
            .Where(entry => entry.Growth.IsSurelyAbove(Thresholds.LeastGrowthOfClaims))
            .OrderByDescending(entry => entry.Column.Max > 1)
            .ThenByDescending(entry => entry.Growth.Value / entry.Growth.Error);
        var count = growing.Select(entry => entry.Column).FirstOrDefault();
        string reason = $"it is shaped like a count and grows with {exposure.Name}, though its name does not say so";
        return count is null ? null : new Choice(count, Verdict.Unsure(reason));
    }

    /// <param name="count">Null if there is none.</param>
    private Choice? CostByName(ColumnProfile? count)
    {
        bool IsNamedAsMean(ColumnProfile column) =>
            count is not null
            && column.IsNamed(Names.Average)
            && !column.IsNamed(Names.OtherMoney)
            && !column.IsNamed(Names.Quantity);
        bool IsLossByName(ColumnProfile column) =>
            column.IsNamed(Names.Claim)
            && !column.IsNamed(Names.Ratio)
            && HasShapeOfCost(column)
            && !IsClaimNumber(column);
        var costs = _numbers
            .Where(column => column != count && column.Max > 0 && column.Distinct > 2)
            .Where(column => IsNamedAsCost(column) || IsNamedAsMean(column) || IsLossByName(column))
            .Where(column => count is null || IsMostlyWithClaims(column, count))
            .OrderBy(column => column.IsNamed(Names.Average))
            .ThenByDescending(WholenessOf)
            .ToArray();
        if (costs.Length == 0)
            return null;
        var rivals = costs
            .Skip(1)
            .Where(column => !column.IsNamed(Names.Average))
            .Select(column => column.Name)
            .ToArray();
        bool isClear = rivals.Length == 0 || WholenessOf(costs[0]) == Wholeness.Whole;
        double stake = costs.Max(column => column.Sum) / costs[0].Sum;
        string doubt = $"it must be the whole cost; or is that {string.Join(", or ", rivals)}?";
        return new Choice(costs[0], isClear ? Verdict.Sure("by its name") : Verdict.Unsure(doubt, stake));
    }

    private bool IsMostlyWithClaims(ColumnProfile cost, ColumnProfile count)
    {
        const double LeastShare = 0.7;
        int[] rows = Sample.RowsWhere(table.Rows, row => cost[row] > 0);
        return rows.Count(row => count[row] > 0) >= LeastShare * rows.Length;
    }

    /// <summary>
    /// Among summed cells, exposure, count and cost all grow together. The count is the least of them, and the cost the
    /// most.
    /// </summary>
    private PerilChoice? VolumesOfCells()
    {
        const double LeastMeanClaim = 100;
        int[] rows = Sample.Rows(table.Rows);
        var varied = Array.FindAll(_numbers, column => column.Min >= 0 && HasShapeOfCost(column));
        foreach (var count in varied.Where(CouldCount).OrderBy(column => column.Sum))
        {
            var larger = varied
                .Where(other => other.Sum > count.Sum)
                .Where(other =>
                    Sample.RankCorrelation(rows, row => count[row], row => other[row]) > Thresholds.CloseRanks
                )
                .ToArray();
            if (larger.Length == 0)
                continue;
            var verdict = Verdict.Grave("judged only by its size beside the other columns that grow with it");
            var cost = larger.Where(other => other.Sum > LeastMeanClaim * count.Sum).MaxBy(other => other.Sum);
            return new PerilChoice(new Choice(count, verdict), cost is null ? null : new Choice(cost, verdict));
        }

        return null;
    }

    private sealed record Pair(Choice Count, Choice Cost, bool IsNamed);
}
