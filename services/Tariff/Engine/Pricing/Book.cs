namespace Ratewright.Tariff.Engine;

/// <summary>One column of a book: its distinct values, and each policy's place among them.</summary>
/// <param name="Codes">By policy. Null if <paramref name="Values"/> is itself by policy.</param>
public sealed record BookColumn(string Column, IReadOnlyList<RiskValue> Values, int[]? Codes)
{
    internal int CodeOf(int policy) => Codes is null ? policy : Codes[policy];

    /// <exception cref="InputException">Some policy has no value.</exception>
    internal BookColumn Checked(int policies)
    {
        if (Codes is null)
        {
            Require.That(
                Values.Count == policies,
                "",
                $"has {Values.Count} values and no codes for {policies} policies"
            );
            return this;
        }

        Require.That(Codes.Length == policies, "codes", $"has {Codes.Length} entries for {policies} policies");
        int stray = Codes.AsSpan().IndexOfAnyExceptInRange(0, Math.Max(0, Values.Count - 1));
        Require.That(Values.Count > 0 || policies == 0, "", "has neither levels nor numbers");
        if (stray >= 0)
            throw new InputException($"codes[{stray}]", $"must be from 0 to {Values.Count - 1}, not {Codes[stray]}");
        return this;
    }
}

/// <summary>
/// Policies to price, as columns. The lists are by policy, and null where no policy has such a figure.
/// </summary>
public sealed record Book(int Policies, IReadOnlyList<BookColumn> Columns)
{
    /// <summary>Bonus-malus coefficients, as ratios.</summary>
    public double[]? Coefficients { get; init; }

    /// <summary>Years of cover. Default: 1.</summary>
    public double[]? Exposures { get; init; }

    /// <summary>Premiums in force, with NaN for new business.</summary>
    public double[]? CurrentPremiums { get; init; }

    /// <exception cref="InputException">The lists differ in length.</exception>
    internal void Check()
    {
        InputException.Each("columns", Columns, column => column.Checked(Policies));
        CheckLength(Coefficients, "coefficients");
        CheckLength(Exposures, "exposures");
        CheckLength(CurrentPremiums, "current_premiums");
    }

    internal double? CurrentPremiumOf(int policy) =>
        CurrentPremiums is null || double.IsNaN(CurrentPremiums[policy]) ? null : CurrentPremiums[policy];

    private void CheckLength(double[]? list, string field) =>
        Require.That(
            list is null || list.Length == Policies,
            field,
            $"has {list?.Length} entries for {Policies} policies"
        );
}

/// <summary>The prices of a book, by policy. A refused policy has zeros.</summary>
public sealed class BookPrices(int policies)
{
    public double[] Premiums { get; } = new double[policies];

    public double[] PurePremiums { get; } = new double[policies];

    /// <summary>Null if the tariff has no frequency, or priced no policy.</summary>
    public double[]? ExpectedClaims { get; internal set; }

    /// <summary>The policies that have no price, by reason.</summary>
    public OrderedDictionary<string, List<int>> Refusals { get; } = [];

    /// <summary>The policies whose prices are in doubt, by the warning's code and message.</summary>
    public OrderedDictionary<(string Code, string Message), List<int>> Doubts { get; } = [];

    internal void Refuse(int policy, string reason) => Enter(Refusals, reason, policy);

    internal void Doubt(int policy, IReadOnlyList<Warning> warnings)
    {
        for (int i = 0; i < warnings.Count; i++)
            Enter(Doubts, (warnings[i].Code, warnings[i].Message), policy);
    }

    private static void Enter<TKey>(OrderedDictionary<TKey, List<int>> groups, TKey key, int policy)
        where TKey : notnull
    {
        if (!groups.TryGetValue(key, out var members))
            groups.Add(key, members = []);
        members.Add(policy);
    }
}
