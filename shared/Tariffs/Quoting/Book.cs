using System.Runtime.CompilerServices;

namespace Ratewright.Tariff.Engine;

/// <summary>One column of a book: its distinct values, and each policy's place among them.</summary>
/// <param name="Codes">By policy. Null if <paramref name="Values"/> is itself by policy.</param>
public sealed record BookColumn(string Column, IReadOnlyList<RiskValue> Values, int[]? Codes)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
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

/// <summary>The distinct choices of covers in a book, and each policy's place among them.</summary>
/// <param name="Codes">By policy. Null if every policy takes the only choice.</param>
public sealed record BookCovers(IReadOnlyList<IReadOnlyList<string>> Choices, int[]? Codes)
{
    /// <exception cref="InputException">Some policy has no choice.</exception>
    internal void Check(int policies)
    {
        const string Field = "cover_codes";
        Require.That(Choices.Count > 0, "cover_choices", $"are needed beside {Field}");
        if (Codes is null)
        {
            Require.That(Choices.Count == 1, Field, $"are needed to pick among {Choices.Count} cover_choices");
            return;
        }

        Require.That(Codes.Length == policies, Field, $"has {Codes.Length} entries for {policies} policies");
        int stray = Codes.AsSpan().IndexOfAnyExceptInRange(0, Choices.Count - 1);
        if (stray >= 0)
            throw new InputException($"{Field}[{stray}]", $"must be from 0 to {Choices.Count - 1}, not {Codes[stray]}");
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

    /// <summary>For a tariff with covers, those that each policy wants.</summary>
    public BookCovers? Covers { get; init; }

    /// <exception cref="InputException">The lists differ in length.</exception>
    internal void Check()
    {
        InputException.Each("columns", Columns, column => column.Checked(Policies));
        CheckLength(Coefficients, "coefficients");
        CheckLength(Exposures, "exposures");
        CheckLength(CurrentPremiums, "current_premiums");
        Covers?.Check(Policies);
    }

    internal RiskValue[] ValuesOf(int policy) => [.. Columns.Select(column => column.Values[column.CodeOf(policy)])];

    internal IReadOnlyList<string> CoversOf(int policy) => Covers?.Choices[Covers.Codes?[policy] ?? 0] ?? [];

    internal double? CurrentPremiumOf(int policy) =>
        CurrentPremiums is null || double.IsNaN(CurrentPremiums[policy]) ? null : CurrentPremiums[policy];

    private void CheckLength(double[]? list, string field) =>
        Require.That(
            list is null || list.Length == Policies,
            field,
            $"has {list?.Length} entries for {Policies} policies"
        );
}
