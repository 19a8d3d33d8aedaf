namespace Ratewright.Tariff.Engine;

/// <summary>What a component predicts.</summary>
public enum Response
{
    /// <summary>Claims per year.</summary>
    Frequency = 1,

    /// <summary>Cost per claim.</summary>
    Severity,

    /// <summary>Cost per year.</summary>
    PurePremium,
}

internal static class ResponseLabels
{
    public static string Label(this Response response) =>
        response switch
        {
            Response.Frequency => "frequency",
            Response.Severity => "severity",
            _ => "pure premium",
        };
}
