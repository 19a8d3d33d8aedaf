using static Ratewright.StudyFiles.ClaimColumns;

namespace Ratewright.StudyFiles;

/// <summary>Finds the column of a claims table that holds the cost, or the columns that add up to it.</summary>
internal sealed class AmountFinder(TableProfile table)
{
    // Parts of a cost are equal only by chance. A whole and its paid part are equal on every settled claim.
    private const double MostShareEqualByChance = 0.1;

    private readonly int[] _sample = Sample.Rows(table.Rows);

    /// <exception cref="InputException">No column looks like a claim's cost.</exception>
    public Choices Find()
    {
        var numbers = Array.FindAll(table.FreeNumbers, CouldBeCost);
        var named = Array.FindAll(numbers, IsNamedAsCost);

        // Whatever its name, a larger column that is often the very amount paid is the incurred cost.
        bool HoldsPayments(ColumnProfile column) =>
            named.Any(paid =>
                paid.IsNamed(Names.Paid)
                && column.Sum > paid.Sum
                && OftenEqual(column, paid)
                && !column.IsNamed(Names.Premium)
            );
        named = [.. named.Union(numbers.Where(HoldsPayments))];
        var amount = named.Length > 0 ? ByNames(named) : ByValues(numbers);
        foreach (var other in named.Except(amount.Columns))
        {
            bool mayBeOwed =
                other.IsNamed(Names.Recovery) && amount.Columns.All(column => WholenessOf(column) != Wholeness.Whole);
            table.LeaveOut(
                other,
                mayBeOwed
                    ? Verdict.Unsure("recoveries are not deducted; made negative, they can join the list under amount")
                    : Verdict.Sure("another amount")
            );
        }

        return table.Use(amount.Columns, amount.Verdict);
    }

    /// <summary>A deductible or a limit is no cost, but a claim net of one is.</summary>
    private static bool CouldBeCost(ColumnProfile column)
    {
        bool isTermOfCover = column.IsNamed(Names.OtherMoney) && !column.IsNamed(Names.NetOf);
        return !column.IsNamed(Names.Id)
            && !IsClaimNumber(column)
            && !isTermOfCover
            && !PeriodFinder.HoldsYears(column);
    }

    private Choices ByNames(ColumnProfile[] amounts)
    {
        if (amounts is [var only])
        {
            bool isPart = WholenessOf(only) < Wholeness.Unsaid;
            return new Choices(
                [only],
                isPart
                    ? Verdict.Unsure("it must be a claim's whole cost, with what is still reserved")
                    : Verdict.Sure("by its name")
            );
        }

        var wholestFirst = amounts.OrderByDescending(WholenessOf).ThenByDescending(column => column.Sum).ToArray();
        if (Array.Find(wholestFirst, total => Sums.PartsOf(total, amounts).Length > 1) is { } sum)
            return new Choices([sum], Verdict.Sure("the sum of other amounts"));
        var best = wholestFirst[0];
        var rival = wholestFirst[1];
        if (WholenessOf(best) == Wholeness.Whole)
            return new Choices(
                [best],
                WholenessOf(rival) != Wholeness.Whole
                    ? Verdict.Sure("a claim's whole cost, by its name")
                    : Verdict.Unsure($"a claim's whole cost; or is that {rival.Name}?", stake: best.Sum / rival.Sum)
            );

        // Recoveries can be added only where they are booked as negative.
        var parts = Array.FindAll(amounts, column => !column.IsNamed(Names.Recovery) || column.Sum <= 0);
        if (WholeAmong(parts) is var (whole, part))
            return new Choices(
                [whole],
                Verdict.Sure($"it equals {part.Name} on many claims, so it holds that already")
            );
        bool holdsTheRest = parts.All(other => Holds(best, other));
        if (parts.Length < 2 || (WholenessOf(best) == Wholeness.Unsaid && holdsTheRest))
            return new Choices([best], Verdict.Unsure($"it must be a claim's whole cost; see {rival.Name} too"));
        return AddedUp(parts);
    }

    private static Choices AddedUp(ColumnProfile[] parts)
    {
        bool arePaidAndReserved =
            parts.Count(part => WholenessOf(part) == Wholeness.Paid) == 1
            && parts.All(part => WholenessOf(part) < Wholeness.Unsaid);
        double stake = parts.Sum(part => part.Sum) / parts.Max(part => part.Sum);
        return new Choices(
            parts,
            arePaidAndReserved
                ? Verdict.Sure("paid and reserved, added up")
                : Verdict.Unsure("added up, as the parts of a claim's cost", stake)
        );
    }

    /// <returns>The largest amount, if another is often the very same; else null.</returns>
    private (ColumnProfile Whole, ColumnProfile Part)? WholeAmong(ColumnProfile[] amounts)
    {
        // What was paid before recoveries may come to more than the cost, so a name counts before the size.
        var whole = amounts.MaxBy(column => (WholenessOf(column), column.Sum));
        if (whole is null || WholenessOf(whole) < Wholeness.Unsaid)
            return null;
        return Array.Find(amounts, other => other != whole && OftenEqual(whole, other)) is { } part
            ? (whole, part)
            : null;
    }

    private bool OftenEqual(ColumnProfile whole, ColumnProfile part) =>
        _sample.Count(row => whole[row] != 0 && whole[row] == part[row]) > MostShareEqualByChance * _sample.Length;

    private bool Holds(ColumnProfile whole, ColumnProfile part) =>
        _sample.Count(row => whole.OrZero(row) >= part.OrZero(row)) >= Thresholds.NearlyAll * _sample.Length;

    private Choices ByValues(ColumnProfile[] numbers)
    {
        var candidates = numbers
            .Where(column => column.Max > 0 && !column.IsNamed(Names.Premium))
            .Where(column => !Identifiers.IsRowNumber(column) && !column.IsNamed(Names.Exposure))
            .ToArray();
        ColumnProfile[] ranked =
            candidates is [var only] && !HasShapeOfCount(only)
                ? [only]
                :
                [
                    .. candidates
                        .Where(column => HasShapeOfCost(column) && !column.IsNamed(Names.Quantity))
                        .OrderByDescending(column =>
                            (column.IsNamed(Names.Claim), !column.IsWhole, column.Variation())
                        ),
                ];
        Require.That(
            ranked.Length > 0,
            "",
            $"{table.Name}: no column looks like a claim amount; the policies come first, and then the claims"
        );

        if (WholeAmong(ranked) is var (whole, part))
            return new Choices(
                [whole],
                Verdict.Unsure($"it equals {part.Name} on many claims, as an incurred cost does what is paid")
            );
        var amount = ranked[0];
        if (amount.IsNamed(Names.Claim) && !ranked.Skip(1).Any(other => other.IsNamed(Names.Claim)))
            return new Choices([amount], Verdict.Sure("it is named after claims, and varies as their costs do"));
        const string Reason = "its values vary as claims do, though its name does not say so";
        return new Choices(
            [amount],
            ranked is [_, var rival, ..]
                ? Verdict.Unsure($"{Reason}; or is it {rival.Name}?", stake: amount.Sum / rival.Sum)
                : Verdict.Unsure(Reason)
        );
    }
}
