using System.Text.Json;

namespace Ratewright.Numerics;

/// <summary>
/// Bounds on the size of inputs, well above real use. A host sets each by the variable that <see cref="Setting"/>
/// names.
/// </summary>
public sealed record Limits
{
    /// <summary>Rows of one table.</summary>
    public long Rows { get; init; } = 200_000_000;

    /// <summary>Bytes of one file, both as sent and after decompression.</summary>
    public long Bytes { get; init; } = 16L << 30;

    /// <summary>Characters of one row of a text file.</summary>
    public long LineLength { get; init; } = 1 << 20;

    /// <summary>Columns of one table.</summary>
    public long Columns { get; init; } = 2_000;

    /// <summary>Levels of one factor or interaction.</summary>
    public long Levels { get; init; } = 100_000;

    /// <summary>Coefficients of one model, apart from those of its largest factor.</summary>
    public long Parameters { get; init; } = 2_000;

    /// <summary>Markov states of one bonus-malus system.</summary>
    public long States { get; init; } = 3_000;

    /// <summary>Millions of operations on Markov chains in one bonus-malus request.</summary>
    public long ChainWork { get; init; } = 200_000;

    /// <summary>Points of the lattice of one distribution.</summary>
    public long GridPoints { get; init; } = 1 << 22;

    /// <summary>Millions of points over all the lattices of one reinsurance request.</summary>
    public long GridWork { get; init; } = 1_000;

    /// <summary>Steps of one study.</summary>
    public long Steps { get; init; } = 2_000;

    /// <summary>Nesting of a study file.</summary>
    public long YamlDepth { get; init; } = 32;

    /// <summary>Nodes that the aliases of a study file expand to.</summary>
    public long YamlAliasNodes { get; init; } = 100_000;

    /// <summary>Bytes of one message of a call.</summary>
    public long RequestBytes { get; init; } = 128 << 20;

    /// <summary>
    /// Nested messages and texts in one message of a call. Each takes far more memory than its bytes.
    /// </summary>
    public long RequestItems { get; init; } = 4_000_000;

    /// <summary>Bytes of one quote, or of a request that only names something.</summary>
    public long QuoteBytes { get; init; } = 1 << 20;

    /// <summary>The environment variable of a limit, given its property's name.</summary>
    public static string Setting(string limit) =>
        "RATEWRIGHT_MAX_" + JsonNamingPolicy.SnakeCaseUpper.ConvertName(limit);

    /// <summary>The refusal of something that is past a limit.</summary>
    /// <param name="what">What is too large, such as "the file has more rows".</param>
    /// <param name="limit">The limit's property name.</param>
    public static InputException Exceeded(string field, string what, long most, string limit) =>
        new(field, $"{what} than the limit of {most:N0}, which {Setting(limit)} sets");
}
