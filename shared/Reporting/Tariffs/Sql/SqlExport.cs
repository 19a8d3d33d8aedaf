namespace Ratewright.Reporting;

/// <summary>What an exported query reads and passes on.</summary>
public sealed record SqlExport
{
    /// <summary>The table or view of policies, with its schema before a dot if it has one.</summary>
    public string Table { get; init; } = "policies";

    /// <summary>
    /// The columns to repeat before the prices, such as an id. Default: the ids, and those that the tariff reads.
    /// </summary>
    public IReadOnlyList<string> Keep { get; init; } = [];

    /// <summary>The columns that tell policies apart, if they are known.</summary>
    public IReadOnlyList<string> Ids { get; init; } = [];

    /// <summary>
    /// The column of a renewal's annual premium before tax, for a tariff with limits. Default: all is new business.
    /// </summary>
    public string? CurrentPremium { get; init; }

    /// <summary>The column that lists each policy's covers. Default: the study's rule says who holds them.</summary>
    public string? Covers { get; init; }

    /// <summary>
    /// Names every column in small letters, as PostgreSQL holds those that were created without quotes.
    /// </summary>
    public bool LowerCaseNames { get; init; }

    /// <summary>Leaves out a rate book's model, so that the table needs only the book's own factors.</summary>
    public bool WithoutModel { get; init; }
}
