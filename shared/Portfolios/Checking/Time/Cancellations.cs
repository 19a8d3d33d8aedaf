namespace Ratewright.Portfolios;

/// <summary>Nets each row of negative exposure against the rows of its policy that it cancels.</summary>
internal sealed class Cancellations(PolicyRows policies, TextColumn exposureCells)
{
    // What subtraction leaves of two equal exposures.
    private const double Residue = 1e-9;

    // A cancellation may exceed its policy by this, since both were rounded.
    private const double Rounding = 1.5 / Day.InYear;

    private readonly CheckedTable _table = policies.Table;
    private readonly double[] _exposure = policies.Exposure;

    /// <exception cref="InputException">A policy's rows net to less than nothing, or there are no ids.</exception>
    public void Net(Calculation calculation)
    {
        int[] negative = [.. _table.RowsFor(Reason.Used).Where(row => _exposure[row] < 0)];
        foreach (int row in negative)
            Net(row);
        foreach (var peril in policies.Perils)
            peril.RequireNoNegativeCount(_table);
        if (negative.Length > 0)
            calculation.Warn(
                "negative_exposures_netted",
                $"{negative.Length:N0} rows have a negative exposure, "
                    + "and are netted against the rows of their policies that are most like them.",
                negative.Length,
                negative.Select(_table.Raw.Place)
            );
    }

    private void Net(int cancellation)
    {
        if (policies.Keys is not { } keys)
            throw _table.Raw.Fault(
                exposureCells,
                cancellation,
                "is a negative exposure; name policies.id, so that it can be netted against its policy"
            );
        int[] ofPolicy = [.. keys.RowsOf(keys[cancellation])];
        int[] cancelled =
        [
            .. ofPolicy
                .Where(row => _table.IsUsed(row) && _exposure[row] > 0)
                .OrderByDescending(row => LikenessOf(row, cancellation)),
        ];

        bool isCovered =
            cancelled.Length > 0 && cancelled.Sum(row => _exposure[row]) + _exposure[cancellation] >= -Rounding;
        if (!isCovered)
        {
            // The row that it cancels may be left out itself.
            int leftOut = ofPolicy.FirstOrDefault(row => !_table.IsUsed(row) && _exposure[row] > 0, -1);
            if (leftOut < 0)
                throw _table.Raw.Fault(
                    exposureCells,
                    cancellation,
                    "is a negative exposure, and its policy's other rows hold too little to net it against"
                );
            _table.LeaveOut(cancellation, _table.Reasons[leftOut]);
            return;
        }

        MoveClaims(cancellation, cancelled[0]);
        foreach (int row in cancelled.TakeWhile(_ => _exposure[cancellation] < 0))
        {
            Subtract(cancellation, row);
            if (_exposure[row] == 0)
                HandOn(row, ofPolicy);
        }

        _table.LeaveOut(cancellation, Reason.Merged);
    }

    private Likeness LikenessOf(int row, int cancellation) =>
        new(
            SamePeriod(row, cancellation),
            policies.Columns.CellsInCommon(row, cancellation),
            HasItsClaims: policies.Perils.All(peril =>
                peril.Counts is not { } counts || counts[row] + counts[cancellation] >= 0
            ),
            SameSize: _exposure[row] == -_exposure[cancellation],
            LiesAbove: row < cancellation,
            RowsApart: Math.Abs(row - cancellation)
        );

    private bool SamePeriod(int row, int other) =>
        policies.Periods is not { } periods || periods[row] == periods[other];

    /// <summary>Takes as much as a row has, and the same share of the refund.</summary>
    private void Subtract(int cancellation, int row)
    {
        double owed = -_exposure[cancellation];
        double taken = Math.Min(owed, _exposure[row]);
        if (policies.Dates is { } dates && TakesAllFromItsStart(dates, cancellation, row, taken))
            dates.EndBefore(row, cancellation);
        foreach (double[] premium in policies.Premiums)
        {
            double refund = premium[cancellation] * taken / owed;
            premium[row] += refund;
            premium[cancellation] -= refund;
        }

        _exposure[row] = _exposure[row] - taken < Residue ? 0 : _exposure[row] - taken;
        _exposure[cancellation] = owed - taken < Residue ? 0 : taken - owed;
    }

    /// <summary>
    /// The cancellation starts within the row's cover and leaves it nothing after that day, as the removal of some of
    /// a fleet's vehicles would not.
    /// </summary>
    private bool TakesAllFromItsStart(RowDates dates, int cancellation, int row, double taken)
    {
        double daysBefore = dates.Start(cancellation) - dates.First(row);
        if (!(daysBefore > 0 && daysBefore < dates.Days(row)))
            return false;
        double yearsADay = _exposure[row] / dates.Days(row);
        double risks = yearsADay * Day.InYear;
        double yearsLeft = _exposure[row] - taken;
        return Math.Abs(yearsLeft - daysBefore * yearsADay) <= Math.Max(1, risks) * CoverDates.RoundingYears;
    }

    /// <summary>A row that is reversed whole is mostly issued again. Its claims then belong to the new row.</summary>
    private void HandOn(int emptied, int[] ofPolicy)
    {
        int heir = ofPolicy.FirstOrDefault(
            row => _table.IsUsed(row) && _exposure[row] > 0 && SamePeriod(row, emptied),
            -1
        );
        if (heir < 0)
            return;
        MoveClaims(emptied, heir);
        foreach (double[] premium in policies.Premiums)
        {
            premium[heir] += premium[emptied];
            premium[emptied] = 0;
        }

        _table.LeaveOut(emptied, Reason.Merged);
    }

    private void MoveClaims(int from, int to)
    {
        foreach (var peril in policies.Perils)
            peril.Move(from, to);
    }

    /// <summary>How much a row resembles a cancellation. Each sign outweighs all those after it.</summary>
    private readonly record struct Likeness(
        bool SamePeriod,
        int CellsInCommon,
        bool HasItsClaims,
        bool SameSize,
        bool LiesAbove,
        int RowsApart
    ) : IComparable<Likeness>
    {
        public int CompareTo(Likeness other)
        {
            int[] bySign =
            [
                SamePeriod.CompareTo(other.SamePeriod),
                CellsInCommon.CompareTo(other.CellsInCommon),
                HasItsClaims.CompareTo(other.HasItsClaims),
                SameSize.CompareTo(other.SameSize),
                LiesAbove.CompareTo(other.LiesAbove),
                other.RowsApart.CompareTo(RowsApart),
            ];
            return bySign.FirstOrDefault(order => order != 0);
        }
    }
}
