namespace Ratewright.Tariff.Engine;

/// <summary>One cover's part of a book's prices, by policy.</summary>
public sealed record BookCoverPrices(string Peril, double[] Premiums, double[] PurePremiums);

/// <summary>The prices of a book, by policy. A refused policy has zeros.</summary>
public sealed class BookPrices(int policies)
{
    public double[] Premiums { get; } = new double[policies];

    public double[] PurePremiums { get; } = new double[policies];

    /// <summary>Null if the tariff has no frequency, or priced no policy.</summary>
    public double[]? ExpectedClaims { get; internal set; }

    /// <summary>For a tariff with covers, each one's part of the prices. It is 0 where the cover is not held.</summary>
    public IReadOnlyList<BookCoverPrices> Covers { get; internal init; } = [];

    /// <summary>The policies that have no price, by reason.</summary>
    public OrderedDictionary<string, List<int>> Refusals { get; } = [];

    /// <summary>The policies whose prices are in doubt, by the warning's code and message.</summary>
    public OrderedDictionary<(string Code, string Message), List<int>> Doubts { get; } = [];

    internal void Refuse(int policy, string reason) => Enter(Refusals, reason, policy);

    internal void Doubt(int policy, IReadOnlyList<Warning> warnings)
    {
        for (int i = 0; i < warnings.Count; i++)
            Doubt(policy, warnings[i].Code, warnings[i].Message);
    }

    internal void Doubt(int policy, string code, string message) => Enter(Doubts, (code, message), policy);

    private static void Enter<TKey>(OrderedDictionary<TKey, List<int>> groups, TKey key, int policy)
        where TKey : notnull
    {
        if (!groups.TryGetValue(key, out var members))
            groups.Add(key, members = []);
        members.Add(policy);
    }
}
