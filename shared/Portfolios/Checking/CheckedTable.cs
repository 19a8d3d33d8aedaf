using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>Why a row is left out.</summary>
internal enum Reason : byte
{
    Used,
    MissingNumber,
    ZeroExposure,
    NoPolicy,
    PolicyLeftOut,
}

/// <summary>A table whose numbers are being read, with the rows that are left out and why.</summary>
internal sealed class CheckedTable(RawTable table, MissingNumbers policy)
{
    private const double LargestAmount = 1e15;

    private readonly List<string> _missing = [];
    private bool _claimsMissing;

    public RawTable Raw => table;

    /// <summary>By row. The first reason found stays.</summary>
    public Reason[] Reasons { get; } = new Reason[table.Rows];

    public void LeaveOut(int row, Reason reason) => Reasons[row] = Reasons[row] == Reason.Used ? reason : Reasons[row];

    /// <summary>A column's numbers by code. Rows that lack theirs are marked.</summary>
    /// <param name="ofClaims">It holds a policy row's claims, so a blank may mean none.</param>
    public double[] Numbers(TextColumn column, bool ofClaims = false)
    {
        double[] values = table.Numbers(column);
        if (ofClaims && policy == MissingNumbers.NoClaims)
            return Array.ConvertAll(values, value => double.IsNaN(value) ? 0 : value);
        _claimsMissing |= ofClaims && Array.Exists(values, double.IsNaN);
        if (Array.Exists(values, double.IsNaN))
            MarkMissing(column.ByRow(values), column.Name);
        return values;
    }

    /// <summary>By row; 0 where missing.</summary>
    public double[] Amounts(string name, bool ofClaims = false) =>
        table[name]
            .ByRow([
                .. Numbers(table[name], ofClaims)
                    .Select(
                        (value, code) =>
                            double.IsNaN(value) ? 0
                            : Math.Abs(value) <= LargestAmount ? value
                            : throw table.FaultOfCell(table[name], code, "is too large for an amount")
                    ),
            ]);

    /// <summary>By row; 0 where missing.</summary>
    /// <param name="what">What the numbers are, for errors.</param>
    public int[] WholeNumbers(string name, string what, bool ofClaims = false) =>
        table[name]
            .ByRow([
                .. Numbers(table[name], ofClaims)
                    .Select(
                        (value, code) =>
                            double.IsNaN(value) ? 0
                            : value is >= 0 and < 1e9 && double.IsInteger(value) ? (int)value
                            : throw table.FaultOfCell(
                                table[name],
                                code,
                                $"is not {what}: it must be a whole number, 0 or more"
                            )
                    ),
            ]);

    /// <summary>Marks the rows whose value is NaN, and makes it 0.</summary>
    public void MarkMissing(double[] byRow, string column)
    {
        for (int row = 0; row < byRow.Length; row++)
        {
            if (!double.IsNaN(byRow[row]))
                continue;
            if (_missing.Count < 5)
                _missing.Add($"{table.Place(row)}, column '{column}'");
            (Reasons[row], byRow[row]) = (Reason.MissingNumber, 0);
        }
    }

    /// <exception cref="InputException">Numbers are missing, and the study does not say to leave such rows out.</exception>
    public void SettleMissing(Calculation calculation)
    {
        if (_missing.Count == 0)
            return;
        int rows = Reasons.Count(reason => reason == Reason.MissingNumber);
        Require.That(
            policy == MissingNumbers.LeaveOut,
            "",
            $"{table.Name}: {rows:N0} {(rows == 1 ? "row lacks" : "rows lack")} a number ({string.Join("; ", _missing)}). Fill them in, or set portfolio.missing_numbers to {(_claimsMissing ? "no_claims if a blank means no claim, and otherwise to " : "")}leave_out"
        );
        calculation.Warn(
            "missing_numbers",
            $"{rows:N0} rows of {table.Name} lack a number, and are left out."
                + (
                    _claimsMissing
                        ? " If a blank count or cost means no claim, this overstates every price: set missing_numbers to no_claims."
                        : ""
                ),
            rows,
            _missing
        );
    }

    /// <summary>The first rows left out for a reason.</summary>
    public IEnumerable<int> RowsFor(Reason reason) =>
        Enumerable.Range(0, Reasons.Length).Where(row => Reasons[row] == reason);

    /// <summary>Accounts for every row, each figure as used or as left out.</summary>
    public TableAccount Account(double[]? exposure, Func<int, double> claims, Func<int, double> amount)
    {
        LeftOut[] parts =
        [
            .. ((string[])["", "missing_number", "zero_exposure", "no_policy", "policy_left_out"]).Select(
                reason => new LeftOut { Reason = reason }
            ),
        ];
        for (int row = 0; row < Reasons.Length; row++)
        {
            var part = parts[(int)Reasons[row]];
            part.Rows++;
            part.Exposure += exposure?[row] ?? 0;
            part.Claims += claims(row);
            part.Amount += amount(row);
        }

        return new TableAccount
        {
            RowsRead = table.Rows,
            RowsUsed = parts[0].Rows,
            ExposureRead = parts.Sum(part => part.Exposure),
            ClaimsRead = parts.Sum(part => part.Claims),
            AmountRead = parts.Sum(part => part.Amount),
            LeftOut = { parts.Skip(1).Where(part => part.Rows > 0) },
        };
    }
}
