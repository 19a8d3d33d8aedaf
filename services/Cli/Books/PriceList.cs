using System.Runtime.CompilerServices;

namespace Ratewright.Cli;

/// <summary>The CSV that <c>quote</c> writes, and its account of the refusals and doubts.</summary>
internal sealed class PriceList
{
    private const int RefusalsShown = 5;
    private const int BytesPerLine = 128;

    private readonly Stream _target;
    private readonly List<string> _firstRefusals = [];
    private readonly OrderedDictionary<(string Code, string Message), int> _policiesInDoubt = [];
    private int _policies;

    /// <summary>Writes the header.</summary>
    /// <param name="covers">The perils whose prices are given apart.</param>
    public PriceList(Stream target, IEnumerable<string> covers, Detail detail)
    {
        _target = target;
        string[] explanation = detail == Detail.Explained ? ["explanation"] : [];
        var byCover = covers.SelectMany(cover => new[] { $"pure_premium_{cover}", $"premium_{cover}" });
        CsvLines.Header([.. FirstColumns, .. explanation, "expected_claims", .. byCover]).MoveTo(target);
    }

    /// <summary>The columns that every list of prices starts with.</summary>
    public static IReadOnlyList<string> FirstColumns { get; } =
    ["id", "exposure", "pure_premium", "premium", "annual_pure_premium", "annual_premium", "warnings", "refusal"];

    public int Refused { get; private set; }

    /// <summary>The doubts about the file itself.</summary>
    public List<Warning> Warnings { get; } = [];

    /// <summary>Spells out a batch's lines, on any thread.</summary>
    public static WrittenBatch Write(PricedBatch batch)
    {
        var lines = new CsvLines(batch.Count * BytesPerLine);
        for (int policy = 0; policy < batch.Count; policy++)
            WriteLine(batch, policy, lines);
        return new WrittenBatch(batch, lines);
    }

    /// <summary>Adds the next batch of the file.</summary>
    public void Add(WrittenBatch written)
    {
        var batch = written.Batch;
        written.Lines.MoveTo(_target);
        _policies += batch.Count;
        foreach (var (doubt, policies) in batch.Prices.Doubts)
            _policiesInDoubt[doubt] = _policiesInDoubt.GetValueOrDefault(doubt) + policies.Count;

        for (int policy = 0; policy < batch.Count; policy++)
        {
            if (batch.Refusals[policy] is not { } refusal)
                continue;
            Refused++;
            if (Refused <= RefusalsShown)
                _firstRefusals.Add($"{batch.File.Place(batch.FirstRow + policy)}: {refusal}");
        }
    }

    /// <summary>Names the first refusals, and tells of the doubts and of how many prices there are.</summary>
    public void Summarise()
    {
        _firstRefusals.ForEach(Terminal.Error);
        foreach (var warning in Warnings)
            Terminal.Warn(warning.Code, warning.Message);
        foreach (var ((code, message), policies) in _policiesInDoubt)
            Terminal.Warn(code, $"{message} ({policies:N0} policies)");
        Terminal.Note($"{_policies - Refused:N0} policies priced{(Refused > 0 ? $", {Refused:N0} refused" : "")}.");
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WriteLine(PricedBatch batch, int policy, CsvLines lines)
    {
        var file = batch.File;
        int row = batch.FirstRow + policy;
        bool isPriced = batch.Refusals[policy] is null;
        double? years = isPriced ? file.Exposure(row) : null;
        double? purePremium = batch.PurePremium(policy);
        double? premium = batch.Premium(policy);

        file.WriteId(row, lines);
        lines.Number(years);
        lines.Number(purePremium * years);
        lines.Number(premium * years);
        lines.Number(purePremium);
        lines.Number(premium);
        lines.Text(batch.WarningCodes[policy]);
        lines.Text(batch.Refusals[policy]);
        if (batch.Explanations is { } explanations)
            lines.Text(explanations[policy]);
        lines.Number(batch.ExpectedClaims(policy) * years);
        for (int cover = 0; cover < file.PricedCovers.Count; cover++)
        {
            var ofCover = batch.OfCover(file.PricedCovers[cover], policy);
            lines.Number(ofCover.PurePremium * years);
            lines.Number(ofCover.Premium * years);
        }

        lines.EndLine();
    }
}

/// <summary>A batch's prices, with their lines of CSV.</summary>
internal sealed record WrittenBatch(PricedBatch Batch, CsvLines Lines);
