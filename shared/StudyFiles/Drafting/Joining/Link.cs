using System.Globalization;

namespace Ratewright.StudyFiles;

/// <summary>A column of the policies and a column of the claims, with the values that they share.</summary>
internal sealed class Link
{
    public const int NotShared = -1;

    // Above this, a double no longer tells neighbouring whole numbers apart.
    private const double LargestExactNumber = 1e15;

    private readonly int[] _valueOfPolicyCode;
    private readonly int[] _valueOfClaimCode;

    private Link(ColumnProfile policy, string[] policyCells, ColumnProfile claim, string[] claimCells)
    {
        Policy = policy;
        Claim = claim;
        Dictionary<string, int> values = [];
        foreach (string cell in claimCells.Where(cell => cell.Length > 0))
            values.TryAdd(cell, values.Count);
        Values = values.Count;
        _valueOfPolicyCode = Array.ConvertAll(policyCells, cell => values.GetValueOrDefault(cell, NotShared));
        _valueOfClaimCode = Array.ConvertAll(claimCells, cell => values.GetValueOrDefault(cell, NotShared));

        HashSet<int> shared = [.. _valueOfPolicyCode.Where(value => value != NotShared)];
        int claimsFound = claim.Codes.Where(code => shared.Contains(_valueOfClaimCode[code])).Sum(claim.RowsOfCode);
        ShareFound = (double)claimsFound / claim.Rows;
    }

    public ColumnProfile Policy { get; }

    public ColumnProfile Claim { get; }

    /// <summary>The number of values that the claims hold.</summary>
    public int Values { get; }

    /// <summary>The share of the claims whose value some policy has.</summary>
    public double ShareFound { get; }

    public bool HasOneName => Policy.Words.Replace(" ", "") == Claim.Words.Replace(" ", "");

    /// <summary>
    /// Every pair of columns that share a value. Fractions are no keys, and a date only matches a date.
    /// </summary>
    public static List<Link> Between(TableProfile policies, TableProfile claims)
    {
        static bool CouldBeKey(ColumnProfile column) => !column.IsNumber || column.IsWhole || column.IsNamed(Names.Id);

        var ofClaims = claims.Free.Where(CouldBeKey).Select(claim => (Column: claim, Cells: CellsOf(claim))).ToArray();
        List<Link> links = [];
        foreach (var policy in policies.Free.Where(CouldBeKey))
        {
            string[] cells = CellsOf(policy);
            var alike = ofClaims.Where(claim => claim.Column.IsDate == policy.IsDate);
            links.AddRange(alike.Select(claim => new Link(policy, cells, claim.Column, claim.Cells)));
        }

        return links.FindAll(link => link.ShareFound > 0);
    }

    /// <returns>The value's number, from 0, or <see cref="NotShared"/>.</returns>
    public int ValueOfPolicy(int row) => _valueOfPolicyCode[Policy.Code(row)];

    /// <returns>The value's number, from 0, or <see cref="NotShared"/> for an empty cell.</returns>
    public int ValueOfClaim(int row) => _valueOfClaimCode[Claim.Code(row)];

    /// <summary>
    /// The distinct cells, by code, spelt so that <c>1e+05</c>, <c>100000.0</c> and <c>0100000</c> are one.
    /// </summary>
    private static string[] CellsOf(ColumnProfile column)
    {
        string Spelling(int code)
        {
            double value = column.ValueOfCode(code);
            if (Math.Abs(value) < LargestExactNumber)
                return value.ToString("R", CultureInfo.InvariantCulture);
            string text = column.TextOfCode(code);
            bool isPaddedNumber = text is ['0', _, ..] && text.All(char.IsAsciiDigit);
            return isPaddedNumber ? text.TrimStart('0') : text;
        }

        return [.. column.Codes.Select(Spelling)];
    }
}
