namespace Ratewright.Cli;

/// <summary>The CSV that <c>quote</c> writes, and its account of the refusals and doubts.</summary>
internal sealed class PriceList(PolicyFile file, Detail detail)
{
    private const int RefusalsShown = 5;
    private const int BytesPerLine = 128;

    private readonly Dictionary<(string Code, string Message), int> _policiesInDoubt = [];

    /// <summary>The columns that every list of prices starts with.</summary>
    public static IReadOnlyList<string> FirstColumns { get; } =
    ["id", "exposure", "pure_premium", "premium", "annual_pure_premium", "annual_premium", "warnings", "refusal"];

    public int Refused { get; private set; }

    /// <summary>Prices the whole file into a stream, and names the first refusals as they come.</summary>
    public async Task WriteAsync(Connection connection, Stream target, CancellationToken cancellation)
    {
        var pricer = new BookPricer(connection, file, detail, cancellation);
        async Task<(PricedBatch Batch, CsvLines Lines)> PriceAsync(int firstRow, int count)
        {
            var batch = await pricer.PriceAsync(firstRow, count);
            return (batch, LinesOf(batch));
        }

        string[] explanation = detail == Detail.Explained ? ["explanation"] : [];
        var byCover = file.PricedCovers.SelectMany(cover => new[] { $"pure_premium_{cover}", $"premium_{cover}" });
        await target.WriteAsync(
            CsvLines.Header([.. FirstColumns, .. explanation, "expected_claims", .. byCover]),
            cancellation
        );
        await foreach (var (batch, lines) in BookPricer.InBatchesAsync(file.Rows, PriceAsync))
        {
            await target.WriteAsync(lines.Bytes, cancellation);
            Count(batch);
        }
    }

    /// <summary>Tells of the doubts about the prices, and of how many there are.</summary>
    public void Summarise()
    {
        foreach (var ((code, message), policies) in _policiesInDoubt)
            Terminal.Warn(code, $"{message} ({policies:N0} policies)");
        Terminal.Note($"{file.Rows - Refused:N0} policies priced{(Refused > 0 ? $", {Refused:N0} refused" : "")}.");
    }

    private CsvLines LinesOf(PricedBatch batch)
    {
        var lines = new CsvLines(batch.Count * BytesPerLine);
        for (int policy = 0; policy < batch.Count; policy++)
        {
            int row = batch.FirstRow + policy;
            bool isPriced = batch.Refusals[policy] is null;
            double? years = isPriced ? file.Exposure(row) : null;
            double? purePremium = batch.PurePremium(policy);
            double? premium = batch.Premium(policy);

            lines.Text(file.Id(row));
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

        return lines;
    }

    private void Count(PricedBatch batch)
    {
        foreach (var doubt in batch.Prices.Doubts)
        {
            var key = (doubt.Warning.Code, doubt.Warning.Message);
            _policiesInDoubt[key] = _policiesInDoubt.GetValueOrDefault(key) + doubt.Policies.Count;
        }

        for (int policy = 0; policy < batch.Count; policy++)
        {
            if (batch.Refusals[policy] is not { } refusal)
                continue;
            Refused++;
            if (Refused <= RefusalsShown)
                Terminal.Error($"{file.Place(batch.FirstRow + policy)}: {refusal}");
        }
    }
}
