namespace Ratewright.Numerics;

/// <summary>A column as codes into its distinct cells. It has levels, numbers or both.</summary>
/// <param name="Codes">For each row, the index of its cell.</param>
/// <param name="Levels">Each distinct cell as a level.</param>
/// <param name="Numbers">Each distinct cell as a finite number, or as NaN where missing values are kept.</param>
public sealed record Column(string Name, int[] Codes, string[]? Levels, double[]? Numbers)
{
    private int[]? _widened = Codes;

    /// <summary>For each row, the index of its cell, in as few bytes as it needs.</summary>
    public RowCodes RowCodes { get; private init; } = Codes;

    /// <summary>
    /// The same in four bytes a row. A stored column makes this copy when first asked, so prefer
    /// <see cref="RowCodes"/>.
    /// </summary>
    public int[] Codes
    {
        get => _widened ??= RowCodes.ToArray();
        init
        {
            _widened = value;
            RowCodes = value;
        }
    }

    public static Column Of(string name, RowCodes codes, string[]? levels, double[]? numbers) =>
        new(name, [], levels, numbers) { RowCodes = codes, _widened = null };

    public static Column OfLevels(string name, IEnumerable<string> cells)
    {
        string[] all = [.. cells];
        string[] levels = [.. all.Distinct().Order(Level.Order)];
        var codes = levels.Index().ToDictionary(level => level.Item, level => level.Index);
        return new Column(name, [.. all.Select(cell => codes[cell])], levels, null);
    }

    public static Column OfNumbers(string name, IEnumerable<double> cells)
    {
        double[] numbers = [.. cells];
        return new Column(name, [.. Enumerable.Range(0, numbers.Length)], null, numbers);
    }

    /// <summary>The same column with some codes for an unknown value, such as −999, as missing numbers.</summary>
    public Column WithMissing(IReadOnlyList<double> codes)
    {
        if (codes.Count == 0 || Numbers is null)
            return this;

        return this with
        {
            Numbers = Array.ConvertAll(Numbers, number => codes.Contains(number) ? double.NaN : number),
        };
    }

    /// <exception cref="InputException">The column holds numbers only.</exception>
    public string[] RequireLevels() =>
        Levels
        ?? throw new InputException(
            "",
            $"column '{Name}' was uploaded as numbers; band it with breaks, or upload it among the level_columns"
        );

    /// <exception cref="InputException">The column holds levels only.</exception>
    public double[] RequireNumbers() =>
        Numbers
        ?? throw new InputException("", $"column '{Name}' was not read as numbers; upload it among the number_columns");
}
