namespace Ratewright.Tariff.Engine.Reviews;

/// <summary>Whose premiums are scaled, so that the limits leave the total as it is.</summary>
internal enum Restore
{
    Renewals = 1,
    None,
    Everyone,
}

/// <summary>A study's limits on renewals, before their scale is known.</summary>
internal sealed record RenewalRule(ChangeLimits Limits, Restore Restore);
