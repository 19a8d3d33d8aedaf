namespace Ratewright.Tariff.Engine;

/// <summary>Each row's level, through its code in a column.</summary>
internal sealed record Categories(RowCodes Codes, int[] LevelOfCode, string[] Labels)
{
    public int this[int row] => LevelOfCode[Codes[row]];

    /// <summary>The same on some of the rows, which may repeat.</summary>
    public Categories On(int[] rows) => this with { Codes = Codes.On(rows) };

    /// <summary>A figure of the rows, summed by level.</summary>
    public double[] Sum(double[] byRow)
    {
        double[] byCode = Selection.SumByCode(Codes, LevelOfCode.Length, byRow);
        return Selection.SumByCode(LevelOfCode, Labels.Length, byCode);
    }

    /// <summary>The same over some of the rows.</summary>
    public double[] Sum(int[] rows, Func<int, double> ofRow)
    {
        var sums = new double[Labels.Length];
        foreach (int row in rows)
            sums[this[row]] += ofRow(row);

        return sums;
    }

    /// <summary>The claims of some of the rows, summed by level.</summary>
    public Tally[] Sum(int[] rows, Tally[] byRow)
    {
        var sums = new Tally[Labels.Length];
        foreach (int row in rows)
            sums[this[row]] += byRow[row];

        return sums;
    }
}

/// <summary>Each row's number, through its code in a column.</summary>
internal sealed record Covariate(RowCodes Codes, double[] ValueOfCode)
{
    public double this[int row] => ValueOfCode[Codes[row]];

    /// <exception cref="InputException">The column holds no numbers.</exception>
    public static Covariate Of(Column column) => new(column.RowCodes, column.RequireNumbers());

    /// <summary>The same on some of the rows, which may repeat.</summary>
    public Covariate On(int[] rows) => this with { Codes = Codes.On(rows) };
}
