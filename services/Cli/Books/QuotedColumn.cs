using Ratewright.Tariff.Engine;

namespace Ratewright.Cli;

/// <summary>One factor's values in a table to quote. A row's value is <c>Values[Codes[row]]</c>.</summary>
internal sealed record QuotedColumn(RowCodes Codes, RiskValue[] Values)
{
    /// <summary>The column of some consecutive rows.</summary>
    public BookColumn On(int firstRow, int count)
    {
        int[] codes = GC.AllocateUninitializedArray<int>(count);
        Codes.CopyTo(firstRow, codes);

        // A column with more distinct values than these rows is shorter written out.
        string name = Values[0].Column;
        return Values.Length < count
            ? new BookColumn(name, Values, codes)
            : new BookColumn(name, Array.ConvertAll(codes, code => Values[code]), Codes: null);
    }
}
