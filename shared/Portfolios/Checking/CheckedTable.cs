using System.Runtime.CompilerServices;
using System.Text.Json;
using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>Why a row is left out. The account of the data gives these names in snake case.</summary>
internal enum Reason : byte
{
    Used,
    MissingNumber,
    ZeroExposure,
    NoPolicy,
    PolicyLeftOut,
    Filtered,
    AfterValuation,
    Merged,
    BeforeObservation,
}

/// <summary>What a blank cell of a column of numbers means.</summary>
internal enum Blank
{
    Missing,

    /// <summary>The column holds a policy row's claims, so the study may say that a blank is none.</summary>
    MaybeNoClaims,
}

/// <summary>A table whose numbers are being read, with the rows that are left out and why.</summary>
internal sealed class CheckedTable(RawTable table, MissingNumbers policy)
{
    private const double LargestAmount = 1e15;
    private const int LargestCount = 999_999_999;
    private const int MostExamples = 5;

    private readonly List<string> _missing = [];
    private bool _claimsMissing;

    public RawTable Raw => table;

    public int Rows => table.Rows;

    /// <summary>By row. The first reason found stays.</summary>
    public Reason[] Reasons { get; } = new Reason[table.Rows];

    public bool IsUsed(int row) => Reasons[row] == Reason.Used;

    /// <summary>The study asked to do without the row, so its cells need not be valid.</summary>
    public bool IsUnwanted(int row) =>
        Reasons[row] is Reason.Filtered or Reason.AfterValuation or Reason.BeforeObservation;

    public void LeaveOut(int row, Reason reason)
    {
        if (IsUsed(row))
            Reasons[row] = reason;
    }

    public IEnumerable<int> RowsFor(Reason reason)
    {
        for (int row = Array.IndexOf(Reasons, reason); row >= 0; row = Array.IndexOf(Reasons, reason, row + 1))
            yield return row;
    }

    /// <summary>
    /// Reads columns. If that fails, it reads them once more without their cells in the unwanted rows.
    /// </summary>
    public T Read<T>(Func<T> read, params string[] columns)
    {
        try
        {
            return read();
        }
        catch (InputException) when (Enumerable.Range(0, Rows).Any(IsUnwanted))
        {
            foreach (string column in columns)
                table.Empty(column, IsUnwanted);
            return read();
        }
    }

    /// <summary>By code; NaN for a missing one.</summary>
    public double[] Numbers(string name) => Read(() => table.Numbers(table[name]), name);

    /// <summary>By row; NaN where missing.</summary>
    public double[] AmountsOrBlanks(string name)
    {
        double[] byCode = Checked(name, amount => Math.Abs(amount) <= LargestAmount, "is too large for an amount");
        return table[name].ByRow(byCode);
    }

    /// <summary>By row; 0 where missing.</summary>
    public double[] Amounts(string name, Blank blank = Blank.Missing)
    {
        double[] amounts = AmountsOrBlanks(name);
        MarkMissing(amounts, name, blank);
        return amounts;
    }

    /// <summary>By row; 0 where missing.</summary>
    /// <param name="mayBeNegative">Some rows reverse others, and their claims with them.</param>
    public int[] ClaimCounts(string name, bool mayBeNegative)
    {
        int least = mayBeNegative ? -LargestCount : 0;
        bool IsCount(double count) => count >= least && count <= LargestCount && double.IsInteger(count);
        double[] byCode = YesOrNo.Read(table[name])
            ?? Checked(name, IsCount, "is not a claim count: it must be a whole number, 0 or more");
        MarkMissing(table[name], byCode, Blank.MaybeNoClaims);
        return table[name].ByRow(Array.ConvertAll(byCode, count => double.IsNaN(count) ? 0 : (int)count));
    }

    /// <summary>Marks the rows whose cell is NaN.</summary>
    public void MarkMissing(TextColumn column, double[] byCode, Blank blank = Blank.Missing)
    {
        if (!Array.Exists(byCode, double.IsNaN))
            return;
        for (int row = 0; row < Rows; row++)
        {
            if (double.IsNaN(byCode[column.Codes[row]]))
                MarkMissing(row, column.Name, blank);
        }
    }

    /// <summary>Marks the rows whose value is NaN, and makes it 0.</summary>
    public void MarkMissing(double[] byRow, string column, Blank blank = Blank.Missing)
    {
        for (int row = 0; row < byRow.Length; row++)
        {
            if (!double.IsNaN(byRow[row]))
                continue;
            MarkMissing(row, column, blank);
            byRow[row] = 0;
        }
    }

    /// <param name="remedy">Another way out, as the start of a list.</param>
    /// <exception cref="InputException">
    /// Numbers are missing, and the study does not say to leave such rows out.
    /// </exception>
    public void SettleMissing(Calculation calculation, string remedy = "")
    {
        if (_missing.Count == 0)
            return;
        int rows = RowsFor(Reason.MissingNumber).Count();
        if (policy != MissingNumbers.LeaveOut)
        {
            string lack = rows == 1 ? "row lacks" : "rows lack";
            string setting = _claimsMissing
                ? "no_claims if a blank means no claim, and otherwise to leave_out"
                : "leave_out";
            throw new InputException(
                "",
                $"{table.Name}: {rows:N0} {lack} a number ({string.Join("; ", _missing)}). "
                    + $"Fill them in, {remedy}or set portfolio.missing_numbers to {setting}"
            );
        }

        string advice = _claimsMissing
            ? " If a blank count or cost means no claim, this overstates every price: set missing_numbers to no_claims."
            : "";
        calculation.Warn(
            "missing_numbers",
            $"{rows:N0} rows of {table.Name} lack a number, and are left out.{advice}",
            rows,
            _missing
        );
    }

    /// <summary>Accounts for every row, each figure as used or as left out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TableAccount Account(double[]? exposure, Func<int, double> claims, Func<int, double> amount)
    {
        static string Name(Reason reason) => JsonNamingPolicy.SnakeCaseLower.ConvertName($"{reason}");
        LeftOut[] parts = [.. Enum.GetValues<Reason>().Select(reason => new LeftOut { Reason = Name(reason) })];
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
            RowsUsed = parts[(int)Reason.Used].Rows,
            ExposureRead = parts.Sum(part => part.Exposure),
            ClaimsRead = parts.Sum(part => part.Claims),
            AmountRead = parts.Sum(part => part.Amount),
            LeftOut = { parts.Skip(1).Where(part => part.Rows > 0) },
        };
    }

    /// <summary>By code, a column's numbers, each of which is missing or valid.</summary>
    private double[] Checked(string name, Func<double, bool> isValid, string fault) =>
        Read(
            () =>
            {
                double[] values = table.Numbers(table[name]);
                int invalid = Array.FindIndex(values, value => !double.IsNaN(value) && !isValid(value));
                return invalid < 0 ? values : throw table.FaultOfCell(table[name], invalid, fault);
            },
            name
        );

    private void MarkMissing(int row, string column, Blank blank)
    {
        bool meansNoClaims = blank == Blank.MaybeNoClaims && policy == MissingNumbers.NoClaims;
        if (meansNoClaims || IsUnwanted(row))
            return;
        _claimsMissing |= blank == Blank.MaybeNoClaims;
        if (_missing.Count < MostExamples)
            _missing.Add($"{table.Place(row)}, column '{column}'");
        Reasons[row] = Reason.MissingNumber;
    }
}
