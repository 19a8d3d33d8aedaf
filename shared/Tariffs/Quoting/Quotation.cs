namespace Ratewright.Tariff.Engine;

/// <summary>A policy's value for one factor: a level, or else a number before any transform.</summary>
public readonly record struct RiskValue(string Column, string? Level, double Number = double.NaN);

/// <summary>One step of a price: its amount is the one before, starting from 1, times the multiplier.</summary>
public readonly record struct QuoteStep(StepKind Kind, string Label, double Multiplier, double Amount);

public sealed record PerilQuote(string Peril, IReadOnlyList<QuoteStep> Steps);

/// <summary>One cover's part of a price, with its share of the whole policy's steps and with its tax.</summary>
public readonly record struct CoverPrice(string Peril, double Premium, double PurePremium);

/// <summary>A price, unrounded, for the years of cover and with the coefficient.</summary>
/// <param name="PurePremium">0 for a rate book with no model that prices the policy.</param>
public sealed record Quotation(double Premium, double PurePremium, IReadOnlyList<PerilQuote> Perils)
{
    /// <summary>The claims that the tariff's frequency expects in that cover. Null if it has no frequency.</summary>
    public double? ExpectedClaims { get; init; }

    /// <summary>For a tariff with covers, those wanted. Their premiums sum to the policy's.</summary>
    public IReadOnlyList<CoverPrice> Covers { get; init; } = [];
}
